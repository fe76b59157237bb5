# scripts/packages.txt names these as Debian does, and environment.yml as conda-forge does.
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(spdlog REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)  # asked for 3.4, Eigen 5 would call itself unfit
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen ${Eigen3_VERSION} is too old; 3.4 or later is needed")
endif()
find_package(Iconv REQUIRED)
find_package(SQLite3 3.37 REQUIRED)
set(sqlite_target $<IF:$<TARGET_EXISTS:SQLite3::SQLite3>,SQLite3::SQLite3,SQLite::SQLite3>)  # CMake 4 renames it
find_package(SQLiteCpp REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(LibArchive REQUIRED)
find_package(LibXml2 REQUIRED)
find_package(pugixml REQUIRED)
pkg_check_modules(CURL REQUIRED IMPORTED_TARGET libcurl>=7.85)
pkg_check_modules(DEFLATE REQUIRED IMPORTED_TARGET libdeflate)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(GMP REQUIRED IMPORTED_TARGET gmpxx)
pkg_check_modules(MPFR REQUIRED IMPORTED_TARGET mpfr>=4)
pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(PANGO REQUIRED IMPORTED_TARGET pangocairo cairo-pdf)
find_path(BOOST_INCLUDE_DIR boost/math/distributions.hpp REQUIRED)  # only headers, which come with no CMake package
find_path(LAPACK_INCLUDE_DIR lapack.h HINTS ${OPENBLAS_INCLUDE_DIRS} REQUIRED)

# constaudit_find(NAME LIBRARY HEADER) makes the target Found::NAME, for a library that not every distribution
# describes to CMake or pkg-config.
function(constaudit_find name library header)
  find_library(${name}_LIBRARY ${library} REQUIRED)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${library} REQUIRED)
  add_library(Found::${name} UNKNOWN IMPORTED)
  set_target_properties(Found::${name} PROPERTIES
    IMPORTED_LOCATION "${${name}_LIBRARY}" INTERFACE_INCLUDE_DIRECTORIES "${${name}_INCLUDE_DIR}")
endfunction()
constaudit_find(FLINT flint flint/flint.h)
constaudit_find(MPFI mpfi mpfi.h)
