# constaudit_lazy(TARGET NAME IMPORTED FILE) lets TARGET use a library that core/runtime/lazy_library.hpp loads on
# first use. The name by which it is loaded is read from FILE, and defined as CONSTAUDIT_NAME_FILE.
function(constaudit_lazy target name imported file)
  target_include_directories(${target} SYSTEM PRIVATE $<TARGET_PROPERTY:${imported},INTERFACE_INCLUDE_DIRECTORIES>)
  if(NOT CONSTAUDIT_LAZY_LOADING)
    target_link_libraries(${target} INTERFACE $<LINK_ONLY:${imported}>)  # its flags would spoil the precompiled header
    target_compile_definitions(${target} PRIVATE CONSTAUDIT_PLAIN_LINKING CONSTAUDIT_${name}_FILE="")
    return()
  endif()
  execute_process(COMMAND "${CMAKE_OBJDUMP}" -p "${file}" OUTPUT_VARIABLE headers ERROR_QUIET)
  if(NOT headers MATCHES "SONAME +([^ \n]+)")
    message(FATAL_ERROR "${file} is no shared library that can be loaded by name; use -DCONSTAUDIT_LAZY_LOADING=OFF")
  endif()
  target_compile_definitions(${target} PRIVATE CONSTAUDIT_${name}_FILE="${CMAKE_MATCH_1}")
  set_property(GLOBAL APPEND PROPERTY constaudit_lazy_files "${file}")
endfunction()

# constaudit_debian_package(VARIABLE FILE) names the Debian package that installed FILE, if one did.
function(constaudit_debian_package variable file)
  file(REAL_PATH "${file}" real)
  execute_process(COMMAND dpkg-query --search "${real}" OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[^:]+" package "${owner}")
  set(${variable} "${package}" PARENT_SCOPE)
endfunction()

# constaudit_lazy_packages(VARIABLE) lists the Debian packages of those libraries, which dpkg-shlibdeps cannot see.
function(constaudit_lazy_packages variable)
  get_property(files GLOBAL PROPERTY constaudit_lazy_files)
  set(packages "")
  foreach(file IN LISTS files)
    constaudit_debian_package(package "${file}")
    list(APPEND packages ${package})
  endforeach()
  list(REMOVE_DUPLICATES packages)
  set(${variable} "${packages}" PARENT_SCOPE)
endfunction()
