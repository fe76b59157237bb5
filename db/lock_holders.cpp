#include "db/lock_holders.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <set>

#include "core/base/text.hpp"

namespace constaudit {

std::string lock_holders(const std::string& file) {
  struct stat status {};
  std::set<std::string> holders;
  std::ifstream locks(stat(file.c_str(), &status) == 0 ? "/proc/locks" : "");
  for (std::string line; std::getline(locks, line);) {
    const auto fields = words(line);  // "1: POSIX ADVISORY READ 4711 08:01:123456 0 EOF"
    if (fields.size() < 6 || !fields[5].ends_with(fmt::format(":{}", status.st_ino))) continue;
    const int process = parse_int(fields[4]).value_or(0);
    if (process <= 0 || process == getpid()) continue;
    std::string name;
    std::getline(std::ifstream(fmt::format("/proc/{}/comm", process)), name);
    holders.insert(fmt::format("{} (process {})", name.empty() ? "a program" : name, process));
  }
  return holders.empty() ? "another program" : list_in_words({holders.begin(), holders.end()});
}

}  // namespace constaudit
