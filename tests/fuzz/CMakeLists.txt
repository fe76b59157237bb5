add_library(fuzz_parsers OBJECT parsers.cpp)
target_link_libraries(fuzz_parsers PUBLIC constaudit_audit constaudit_ingest constaudit_reports)

# Compiled with the tests too, so that the compiler and the linter see it.
add_library(fuzz_entry OBJECT entry.cpp)
target_link_libraries(fuzz_entry PRIVATE constaudit_core)

if(CONSTAUDIT_FUZZ)
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE fuzz_entry fuzz_parsers)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
