#include "db/lock_holders.hpp"

#include <fmt/format.h>

#include <set>

#include "core/base/text.hpp"
#include "core/platform/system.hpp"

namespace constaudit {

std::string lock_holders(const std::string& file) {
  std::set<std::string> holders;
  for (const auto& [id, name] : processes_locking(file))
    holders.insert(fmt::format("{} (process {})", name.empty() ? "a program" : name, id));
  return holders.empty() ? "another program" : list_in_words({holders.begin(), holders.end()});
}

}  // namespace constaudit
