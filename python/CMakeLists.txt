# The Python that belongs with our libraries: pip's, or that of CMAKE_PREFIX_PATH, or else the system's own.
find_program(Python_EXECUTABLE python3 HINTS /usr/bin)
find_package(Python 3.11 QUIET COMPONENTS Interpreter Development.Module)
if(Python_FOUND)
  find_package(pybind11 2.10 CONFIG QUIET)
endif()
if(NOT pybind11_FOUND)
  if(SKBUILD)
    message(FATAL_ERROR "The Python package needs pybind11 and Python's headers")
  endif()
  message(STATUS "The Python package is not built, for want of pybind11 or of Python's headers")
  return()
endif()

# The module holds its own copy of the library, so that it is one file wherever it is installed.
set(package "${PROJECT_BINARY_DIR}/python/constaudit")
Python_add_library(constaudit_python MODULE WITH_SOABI core.cpp)
target_link_libraries(constaudit_python PRIVATE constaudit_api pybind11::headers)
target_include_directories(constaudit_python PRIVATE "${PROJECT_SOURCE_DIR}")
constaudit_optimise(constaudit_python -Og)
constaudit_link_options(constaudit_python --as-needed --exclude-libs,ALL)
set_target_properties(constaudit_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "$<1:${package}>" INSTALL_RPATH_USE_LINK_PATH ON)

file(GLOB modules CONFIGURE_DEPENDS constaudit/*.py constaudit/*.pyi constaudit/py.typed)
file(COPY ${modules} DESTINATION "${package}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${modules})

if(SKBUILD)
  set(destination constaudit)
elseif(Python_SITEARCH MATCHES dist-packages)  # Debian's place, which its Python searches under /usr
  set(destination lib/python3/dist-packages/constaudit)
else()
  set(destination lib/python${Python_VERSION_MAJOR}.${Python_VERSION_MINOR}/site-packages/constaudit)
endif()
install(TARGETS constaudit_python LIBRARY DESTINATION ${destination} COMPONENT python)
install(FILES ${modules} DESTINATION ${destination} COMPONENT python)
