/// libFuzzer's entry points. `--parser=NAME` chooses the target.

#include <cstdint>
#include <cstdlib>

#include "core/base/error.hpp"
#include "core/runtime/parallel.hpp"
#include "tests/fuzz/parsers.hpp"

namespace {
constaudit::testing::Parser chosen = nullptr;
}

extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  for (int k = 1; k < *argc; ++k) {
    for (const auto& [name, parser] : constaudit::testing::parsers()) {
      if ((*argv)[k] == "--parser=" + name) chosen = parser;
    }
  }
  if (chosen == nullptr) {
    fmt::print(stderr, "Give --parser=NAME, with the name of a folder in tests/fuzz/corpus.\n");
    std::exit(2);
  }
  constaudit::set_jobs(1);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen({reinterpret_cast<const char*>(data), size});
  } catch (const constaudit::Error&) {  // a refusal is a right answer
  }
  return 0;
}
