find_package(Catch2 REQUIRED)
include(Catch)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${unit_sources})
# host_test.cpp plays a program that uses the library, and some of its dependencies for itself.
target_link_libraries(unit_tests PRIVATE fuzz_parsers constaudit_pipeline constaudit_library PkgConfig::OPENBLAS Eigen3::Eigen
  $<IF:$<VERSION_LESS:${Catch2_VERSION},3>,Catch2::Catch2,Catch2::Catch2WithMain>)
add_library(fake_openblas MODULE fake_openblas.cpp)
add_dependencies(unit_tests fake_openblas)
target_compile_definitions(unit_tests PRIVATE
  CONSTAUDIT_CATCH_VERSION=${Catch2_VERSION_MAJOR} CONSTAUDIT_FAKE_OPENBLAS="$<TARGET_FILE:fake_openblas>")
set_source_files_properties(unit/corpus_test.cpp PROPERTIES
  COMPILE_DEFINITIONS CONSTAUDIT_CORPUS="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/corpus")
target_precompile_headers(unit_tests PRIVATE ${common_headers} unit/catch.hpp)
set_source_files_properties(unit/main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_options(unit_tests PRIVATE -O0)  # they only call the library, and this halves the build
catch_discover_tests(unit_tests PROPERTIES LABELS unit)

add_library(fault_injector MODULE cli/fault_injector.cpp)
target_link_libraries(fault_injector PRIVATE ${CMAKE_DL_LIBS})
target_compile_options(fault_injector PRIVATE -fno-sanitize=all)
target_link_options(fault_injector PRIVATE -fno-sanitize=all)

# The install test builds these against the package; here they meet our warnings and the linter.
add_library(library_example OBJECT ../examples/library/example.cpp cli/library_json.cpp)
set_target_properties(library_example PROPERTIES UNITY_BUILD OFF)
target_link_libraries(library_example PRIVATE constaudit_library)

# The Python that belongs with our libraries: that of CMAKE_PREFIX_PATH, or else the system's own.
function(has_pytest result python)
  execute_process(COMMAND "${python}" -c "import pytest" RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(NOT status EQUAL 0)
    set(${result} FALSE PARENT_SCOPE)
  endif()
endfunction()
find_program(TEST_PYTHON python3 HINTS /usr/bin VALIDATOR has_pytest REQUIRED)

# Only a build on Debian's libraries makes a Debian package.
constaudit_debian_package(debian_flint "${FLINT_LIBRARY}")
if(NOT debian_flint)
  set(selection -m "not debian_package")
endif()

file(GLOB cli_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(file IN LISTS cli_tests)
  get_filename_component(name "${file}" NAME_WE)
  string(REPLACE "test_" "cli: " name "${name}")
  add_test(NAME "${name}" COMMAND "${TEST_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider ${selection} "${file}")
  set_tests_properties("${name}" PROPERTIES LABELS cli SKIP_RETURN_CODE 77 TIMEOUT 1200 ENVIRONMENT
    "CONSTAUDIT_BUILD=${PROJECT_BINARY_DIR};CONSTAUDIT_FAULTS=$<TARGET_FILE:fault_injector>;CONSTAUDIT_CXXFLAGS=${CMAKE_CXX_FLAGS};CONSTAUDIT_PORTABLE=$<BOOL:${CONSTAUDIT_PORTABLE}>")
endforeach()
set_tests_properties("cli: faults" PROPERTIES COST 1000)  # the longest starts first
