#include "cli/support/reprint.hpp"

#include <nlohmann/json.hpp>

#include "cli/support/console.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"

namespace constaudit {
namespace {

/// `file:line: message`, which editors can follow.
std::string check_line(const FoundConstant& found) {
  const auto& [file, name, check] = found;
  return fmt::format("{}:{}: {}: {}{}: {}\n", file, check.line, name_of(check.status), quote(check.label),
                     name.empty() || name == check.label ? "" : ", the " + name, check.message);
}

std::string summary_of(const ConstantsCheckResult& result) {
  const std::string files = counted(result.files_read, "file");
  if (result.constants.empty()) return fmt::format("No constant was found in {}.\n", files);
  const std::size_t wrong = result.count_wrong();
  std::string text =
      fmt::format("Found {} in {}; {} to be changed.", counted(result.constants.size(), "constant"), files,
                  wrong == 0 ? "none needs" : counted(wrong, "needs", "need"));
  const auto& origins = result.releases;
  std::vector<std::string> parts;
  parts.reserve(origins.size());
  for (const auto& [release, keys] : origins)
    parts.push_back(fmt::format("{} ({})", release, list_in_words(keys, 8)));
  if (origins.size() == 1)
    text += fmt::format(" Each value that any release has is that of {}.", origins.begin()->first);
  if (origins.size() > 1) text += fmt::format(" The values mix the releases {}.", list_in_words(parts));
  return text + "\n";
}

}  // namespace

Exit tell(const ConstantsCheckResult& result, const std::string& fail_on) {
  if (console().json) {
    print_json(json_of(result));
  } else {
    for (const FoundConstant& found : result.constants) print(check_line(found));
    print(summary_of(result));
  }
  for (const std::string& failure : result.failures) log_error(failure);
  if (!result.failures.empty()) return Exit::failed;
  if (!result.passed_over.empty()) {
    log_note(fmt::format("skipped {} that could not be read as text; --json lists them",
                         counted(result.passed_over.size(), "file")));
  }
  return result.meets(fail_on) ? Exit::invalid : Exit::done;
}

}  // namespace constaudit
