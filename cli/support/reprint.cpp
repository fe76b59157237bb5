#include "cli/support/reprint.hpp"

#include <nlohmann/json.hpp>

#include "audit/reprints/reprints.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "core/runtime/parallel.hpp"
#include "core/runtime/progress.hpp"
#include "db/tables.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/source/mentions.hpp"
#include "pipeline/recovering.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

std::vector<Table> published_values(const std::string& database_path) {
  const Releases known(database_path);
  const std::vector<Release> releases = known.of_codata();
  std::vector<Table> tables(releases.size());
  parallel_for(releases.size(), [&](std::size_t k) {
    tables[k] = known.values(releases[k]).value_or(Table());
    if (tables[k].is_our_rounding()) return;
    if (const auto recovery = known.recovered_if_any(releases[k]))
      correct_powers_of_ten(tables[k], *recovery);
  });
  std::erase_if(tables, [](const Table& table) { return table.size() == 0; });
  return tables;
}

std::string name_of_constant(const ReprintCheck& check) {
  return check.key.empty() ? "" : builtin_glossary().find(check.key)->names.front();
}

Json check_json(const std::string& file, const ReprintCheck& check) {
  const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  return {{"label", check.label},
          {"file", file},
          {"line", check.line},
          {"key", or_null(check.key)},
          {"name", or_null(name_of_constant(check))},
          {"status", name_of(check.status)},
          {"release", or_null(check.release)},
          {"right_release", or_null(check.right_release)},
          {"right_value", check.right ? Json(check.right->value.str()) : Json()},
          {"right_uncertainty",
           check.right && check.right->uncertainty ? Json(check.right->uncertainty->str()) : Json()},
          {"unit", or_null(check.unit)},
          {"message", check.message}};
}

/// `file:line: message`, which editors can follow.
std::string check_line(const std::string& file, const ReprintCheck& check) {
  const std::string name = name_of_constant(check);
  return fmt::format("{}:{}: {}: {}{}: {}\n", file, check.line, name_of(check.status), quote(check.label),
                     name.empty() || name == check.label ? "" : ", the " + name, check.message);
}

std::vector<ReprintCheck> checks_of(const InputFile& file, const ReadOptions& reading,
                                    ReprintChecker& checker) {
  std::vector<ReprintCheck> checks;
  scan_file(file, reading, builtin_glossary(), [&](const Mention& mention) {
    if (auto check = checker.check(mention)) checks.push_back(std::move(*check));
  });
  // A formula is worth a word only beside constants that were checked.
  if (file.in_folder && std::all_of(checks.begin(), checks.end(), [](const ReprintCheck& check) {
        return check.status == ReprintCheck::Status::not_checked;
      }))
    return {};
  std::stable_sort(checks.begin(), checks.end(),
                   [](const ReprintCheck& a, const ReprintCheck& b) { return a.line < b.line; });
  return checks;
}

std::string summary_of(const std::vector<ReprintCheck>& checks, std::size_t files) {
  if (checks.empty()) return fmt::format("No constant was found in {}.\n", counted(files, "file"));
  const auto wrong = std::count_if(checks.begin(), checks.end(), std::mem_fn(&ReprintCheck::is_wrong));
  std::string text =
      fmt::format("Found {} in {}; {} to be changed.", counted(checks.size(), "constant"),
                  counted(files, "file"), wrong == 0 ? "none needs" : counted(wrong, "needs", "need"));
  const auto origins = releases_behind(checks);
  std::vector<std::string> parts;
  parts.reserve(origins.size());
  for (const auto& [release, keys] : origins)
    parts.push_back(fmt::format("{} ({})", release, list_in_words(keys, 8)));
  if (origins.size() == 1) text += fmt::format(" The values are those of {}.", origins.begin()->first);
  if (origins.size() > 1) text += fmt::format(" The values mix the releases {}.", list_in_words(parts));
  return text + "\n";
}

}  // namespace

Exit check_against(const std::vector<std::string>& paths, const ReadOptions& reading,
                   const std::string& against, const std::string& database_path) {
  const std::vector<std::string> parts = split(against, ':');
  if (lower(parts[0]) != lower(kCodata) || parts.size() > 2)
    fail("--against takes CODATA or CODATA:RELEASE, not {}", quote(against));
  const std::string claimed = parts.size() > 1 ? parts[1] : "";
  const std::vector<Table> releases = published_values(database_path);
  if (!claimed.empty() && std::none_of(releases.begin(), releases.end(),
                                       [&](const Table& table) { return table.id.release == claimed; })) {
    fail("no values of the release {} are built in or loaded", quote(claimed));
  }
  std::vector<std::string> ours;
  for (const Table& table : releases) {
    if (table.is_our_rounding()) ours.push_back(table.id.release);
  }
  if (!ours.empty()) log_note(about_our_rounding("values", ours));

  ReprintChecker checker(releases, claimed, builtin_glossary());
  const std::vector<InputFile> files = list_files(paths);
  Json json = {{"constants", Json::array()},
               {"releases", Json::object()},
               {"passed_over", Json::array()},
               {"our_rounding", ours}};
  std::vector<ReprintCheck> checks;
  bool failed = false;
  Progress progress("files", files.size());
  for (const InputFile& file : files) {
    try {
      for (ReprintCheck& check : checks_of(file, reading, checker)) {
        console().json ? json["constants"].push_back(check_json(origin_of(file.path), check))
                       : print(check_line(origin_of(file.path), check));
        checks.push_back(std::move(check));
      }
    } catch (const Error& error) {
      json["passed_over"].push_back(error.what());
      if (!file.in_folder) log_error(error.what());
      failed = failed || !file.in_folder;
    }
    progress.advance();
  }
  if (const std::size_t skipped = json["passed_over"].size(); skipped > 0 && !failed)
    log_note(fmt::format("skipped {} that could not be read as text; --json lists them",
                         counted(skipped, "file")));
  json["releases"] = releases_behind(checks);
  console().json ? print_json(json) : print(summary_of(checks, files.size() - json["passed_over"].size()));
  if (failed) return Exit::failed;
  if (std::any_of(checks.begin(), checks.end(), [](const ReprintCheck& check) { return check.is_wrong(); }))
    return Exit::invalid;
  const auto unknown = std::count_if(checks.begin(), checks.end(), [](const ReprintCheck& check) {
    return check.status == ReprintCheck::Status::unknown;
  });
  if (unknown > 0)
    fail("{}: {} could not be checked", origin_of(join(paths, ", ")), counted(unknown, "entry", "entries"));
  return Exit::done;
}

}  // namespace constaudit
