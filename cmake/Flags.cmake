# The builder's flags and build type stand. Only where neither says how to optimise do we choose.
get_property(has_many_configurations GLOBAL PROPERTY GENERATOR_IS_MULTI_CONFIG)
if(NOT CMAKE_BUILD_TYPE AND NOT has_many_configurations)
  add_compile_definitions(NDEBUG)
  if(NOT CMAKE_CXX_FLAGS MATCHES "(^| )-O")
    set(we_choose_optimisation ON)
    add_compile_options(-O2)
  endif()
endif()

# constaudit_optimise(TARGET [LEVEL]) gives the target another level than -O2, if the choice is ours.
function(constaudit_optimise target)
  if(we_choose_optimisation)
    target_compile_options(${target} PRIVATE ${ARGN})
  endif()
endfunction()

# The exception is a flag that gives up IEEE arithmetic, which the proofs' error bounds assume. Given to the linker,
# some of these also change the arithmetic of every program that loads the library.
set(unsafe_flags -Ofast -ffast-math -funsafe-math-optimizations -fassociative-math -freciprocal-math
  -ffinite-math-only -fno-signed-zeros -fno-honor-nans -fno-honor-infinities -fapprox-func -fsingle-precision-constant
  "-ffp-model=(fast|aggressive)" "-fp-model[= ]fast" "-mfpmath=[a-z,+]*(387|both)" "-mpc(32|64)" -mdaz-ftz)
list(JOIN unsafe_flags "|" unsafe_pattern)
set(flag_variables CMAKE_CXX_COMPILER_ARG1)
foreach(variable IN ITEMS CMAKE_CXX_FLAGS CMAKE_EXE_LINKER_FLAGS CMAKE_SHARED_LINKER_FLAGS CMAKE_MODULE_LINKER_FLAGS)
  list(APPEND flag_variables ${variable})
  foreach(configuration IN LISTS CMAKE_BUILD_TYPE CMAKE_CONFIGURATION_TYPES)
    string(TOUPPER "${variable}_${configuration}" variable_of_configuration)
    list(APPEND flag_variables ${variable_of_configuration})
  endforeach()
endforeach()
foreach(variable IN LISTS flag_variables)
  if("${${variable}}" MATCHES "${unsafe_pattern}")
    message(FATAL_ERROR "${variable} has ${CMAKE_MATCH_0}, which would void the proofs: their error bounds assume "
                        "IEEE 754 arithmetic. Build constaudit without it.")
  endif()
endforeach()

# Warnings are errors in the presets and in CI, by CMAKE_COMPILE_WARNING_AS_ERROR; a newer compiler may have new ones.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC raises these falsely inside std::string, std::optional and Eigen.
  add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
endif()

# constaudit_link_options(TARGET OPTION...) passes on those options that this linker knows.
include(CheckLinkerFlag)
function(constaudit_link_options target)
  foreach(option IN LISTS ARGN)
    string(MAKE_C_IDENTIFIER "LINKER_KNOWS${option}" known)
    check_linker_flag(CXX "LINKER:${option}" ${known})
    if(${known})
      target_link_options(${target} PRIVATE "LINKER:${option}")
    endif()
  endforeach()
endfunction()
