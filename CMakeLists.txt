cmake_minimum_required(VERSION 3.25)
project(constaudit VERSION 1.2.0 LANGUAGES C CXX
        DESCRIPTION "Audits the published correlations of the fundamental constants")

string(COMPARE EQUAL "${CMAKE_EXECUTABLE_FORMAT}" ELF libraries_have_sonames)
option(CONSTAUDIT_LAZY_LOADING "Load the large libraries on first use, instead of linking them" ${libraries_have_sonames})
option(CONSTAUDIT_PORTABLE "Use the fallbacks of core/platform, as a system other than Linux on x86 would" OFF)
set(CONSTAUDIT_PDFTOTEXT pdftotext CACHE STRING "The command that reads PDF files: a name on the PATH, or a path")
option(CONSTAUDIT_TESTS "Build the tests" OFF)
option(CONSTAUDIT_BENCH "Build the benchmarks" OFF)
option(CONSTAUDIT_FUZZ "Build the libFuzzer targets (needs clang)" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

include(cmake/Flags.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Embed.cmake)
include(cmake/LazyLibraries.cmake)

if(CONSTAUDIT_PORTABLE)
  add_compile_definitions(CONSTAUDIT_PORTABLE)
endif()

# Parsing the standard headers is half of each file's compile time, so it is done once. scripts/lint does without.
set(common_headers <algorithm> <array> <atomic> <chrono> <cmath> <filesystem> <functional> <map> <memory> <mutex>
    <optional> <set> <span> <string> <unordered_map> <variant> <vector> <fmt/format.h> <gmpxx.h>)
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
add_library(common_headers OBJECT "${PROJECT_BINARY_DIR}/empty.cpp")
target_precompile_headers(common_headers PRIVATE ${common_headers})
target_link_libraries(common_headers PRIVATE PkgConfig::GMP fmt::fmt)

# For the same reason the files of a folder are compiled as one. While editing, -DCMAKE_UNITY_BUILD=OFF is quicker.
option(CMAKE_UNITY_BUILD "Compile the files of each folder together" ON)
function(constaudit_join_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    get_filename_component(folder "${source}" DIRECTORY)
    get_filename_component(folder "${folder}" NAME)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${folder}")
  endforeach()
endfunction()

# constaudit_part(NAME [OPTIMISE LEVEL] [HEADERS HEADER...]) makes the static library constaudit_NAME from the folder
# NAME. The headers are precompiled besides the common ones.
function(constaudit_part name)
  cmake_parse_arguments(PARSE_ARGV 1 part "" OPTIMISE HEADERS)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${name}/*.cpp")
  add_library(constaudit_${name} STATIC ${sources})
  constaudit_join_by_folder(constaudit_${name} ${sources})
  target_include_directories(constaudit_${name} PUBLIC "${PROJECT_SOURCE_DIR}")
  constaudit_optimise(constaudit_${name} ${part_OPTIMISE})
  if(part_HEADERS OR part_OPTIMISE)  # a precompiled header is good for one level only
    target_precompile_headers(constaudit_${name} PRIVATE ${common_headers} ${part_HEADERS})
  elseif(NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
    target_precompile_headers(constaudit_${name} REUSE_FROM common_headers)
  endif()
endfunction()

constaudit_part(core)
constaudit_lazy(constaudit_core CRYPTO OpenSSL::Crypto ${OPENSSL_CRYPTO_LIBRARY})
constaudit_lazy(constaudit_core BLAS PkgConfig::OPENBLAS ${pkgcfg_lib_OPENBLAS_openblas})
target_link_libraries(constaudit_core
  PUBLIC PkgConfig::GMP PkgConfig::MPFR fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE ${CMAKE_DL_LIBS} Eigen3::Eigen Threads::Threads)

constaudit_part(audit HEADERS <Eigen/Core>)
constaudit_lazy(constaudit_audit BLAS PkgConfig::OPENBLAS ${pkgcfg_lib_OPENBLAS_openblas})
target_include_directories(constaudit_audit SYSTEM PRIVATE ${BOOST_INCLUDE_DIR} ${LAPACK_INCLUDE_DIR})
target_link_libraries(constaudit_audit PUBLIC constaudit_core PRIVATE Eigen3::Eigen Found::MPFI Found::FLINT)

constaudit_part(ingest)
constaudit_embed(constaudit_ingest builtin_catalogue "${PROJECT_SOURCE_DIR}/data/tables/*.catalogue")
constaudit_embed(constaudit_ingest builtin_glossary_files "${PROJECT_SOURCE_DIR}/data/glossary/*.catalogue")
constaudit_embed(constaudit_ingest builtin_customs_files "${PROJECT_SOURCE_DIR}/data/code/*.catalogue")
constaudit_embed(constaudit_ingest builtin_sources "${PROJECT_SOURCE_DIR}/data/sources.catalogue")
constaudit_embed(constaudit_ingest builtin_report_rows "${PROJECT_SOURCE_DIR}/data/report-rows/*.catalogue")
constaudit_embed(constaudit_ingest builtin_report_covariances "${PROJECT_SOURCE_DIR}/data/report-covariances.catalogue")
constaudit_embed(constaudit_ingest builtin_release_files "${PROJECT_SOURCE_DIR}/data/releases/*.catalogue")
constaudit_embed(constaudit_ingest builtin_adjustment_files "${PROJECT_SOURCE_DIR}/data/adjustments/*.catalogue")
constaudit_embed(constaudit_ingest builtin_adjustment_parts "${PROJECT_SOURCE_DIR}/data/adjustments/parts/*.catalogue")
constaudit_embed(constaudit_ingest builtin_adjustment_results "${PROJECT_SOURCE_DIR}/data/adjustments/results/*.catalogue")
constaudit_lazy(constaudit_ingest CURL PkgConfig::CURL ${pkgcfg_lib_CURL_curl})
constaudit_lazy(constaudit_ingest ARCHIVE LibArchive::LibArchive ${LibArchive_LIBRARY})
constaudit_lazy(constaudit_ingest XML LibXml2::LibXml2 ${LIBXML2_LIBRARY})
target_link_libraries(constaudit_ingest PUBLIC constaudit_core PRIVATE Iconv::Iconv pugixml::pugixml PkgConfig::YAML)
target_compile_definitions(constaudit_ingest PRIVATE CONSTAUDIT_PDFTOTEXT="${CONSTAUDIT_PDFTOTEXT}")

constaudit_part(db)
constaudit_embed(constaudit_db schema_migrations "${PROJECT_SOURCE_DIR}/migrations/*.sql")
target_link_libraries(constaudit_db PUBLIC constaudit_core PRIVATE SQLiteCpp ${sqlite_target} PkgConfig::DEFLATE)
set_source_files_properties(core/base/version.cpp PROPERTIES COMPILE_DEFINITIONS CONSTAUDIT_VERSION="${PROJECT_VERSION}")

constaudit_part(reports)
constaudit_embed(constaudit_reports report_assets "${PROJECT_SOURCE_DIR}/reports/assets/*")
constaudit_lazy(constaudit_reports PANGO PkgConfig::PANGO ${pkgcfg_lib_PANGO_pangocairo-1.0})
constaudit_lazy(constaudit_reports ARCHIVE LibArchive::LibArchive ${LibArchive_LIBRARY})
target_link_libraries(constaudit_reports PUBLIC constaudit_db)

# From here on there are only calls of the parts above, so less optimisation costs little and shortens the build.
constaudit_part(pipeline OPTIMISE -O1)
target_link_libraries(constaudit_pipeline PUBLIC constaudit_audit constaudit_ingest constaudit_reports)

file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS cli/*.cpp)
add_library(constaudit_cli OBJECT ${cli_sources})
constaudit_join_by_folder(constaudit_cli ${cli_sources})
target_precompile_headers(constaudit_cli PRIVATE ${common_headers} <nlohmann/json.hpp>)
target_link_libraries(constaudit_cli PUBLIC constaudit_pipeline CLI11::CLI11 spdlog::spdlog)
constaudit_optimise(constaudit_cli -Og)
# Of a template that several files use, the linker keeps the first copy. So the most optimised files come first.
add_executable(constaudit $<TARGET_OBJECTS:constaudit_core> $<TARGET_OBJECTS:constaudit_ingest>
  $<TARGET_OBJECTS:constaudit_reports>)
target_link_libraries(constaudit PRIVATE constaudit_cli)
constaudit_link_options(constaudit --as-needed)

# The installed library shows only library/include, so its users need none of our dependencies.
file(GLOB library_sources CONFIGURE_DEPENDS library/*.cpp)
add_library(constaudit_api OBJECT ${library_sources})
constaudit_join_by_folder(constaudit_api ${library_sources})
target_link_libraries(constaudit_api PRIVATE constaudit_pipeline)
target_include_directories(constaudit_api PUBLIC library/include)
constaudit_optimise(constaudit_api -Og)
add_library(constaudit_library SHARED)
target_link_libraries(constaudit_library PRIVATE constaudit_api)
constaudit_link_options(constaudit_library --as-needed --exclude-libs,ALL)
target_include_directories(constaudit_library PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/library/include>)
target_compile_features(constaudit_library PUBLIC cxx_std_17)
set_target_properties(constaudit_library PROPERTIES
  OUTPUT_NAME constaudit EXPORT_NAME constaudit VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

add_subdirectory(python)
include(cmake/Install.cmake)

if(CONSTAUDIT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(CONSTAUDIT_TESTS OR CONSTAUDIT_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
if(CONSTAUDIT_BENCH)
  add_subdirectory(bench)
endif()
