#include <filesystem>

#include "ingest/files.hpp"
#include "tests/fuzz/parsers.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {

TEST_CASE("each input of the fuzzers' corpus is read, or refused if its name says so") {
  for (const auto& entry : parsers()) {
    const auto folder = std::filesystem::path(CONSTAUDIT_CORPUS) / entry.first;
    for (const auto& file : std::filesystem::directory_iterator(folder)) {
      INFO(file.path());
      const std::string bytes = read_file(file.path().string());
      if (file.path().filename().string().starts_with("refused-")) {
        CHECK_THROWS_AS(entry.second(bytes), Error);
      } else {
        CHECK_NOTHROW(entry.second(bytes));
      }
    }
  }
}

}  // namespace constaudit::testing
