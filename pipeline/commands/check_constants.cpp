#include "pipeline/commands/check_constants.hpp"

#include <nlohmann/json.hpp>

#include "audit/reprints/reprints.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "core/runtime/parallel.hpp"
#include "core/runtime/progress.hpp"
#include "ingest/source/customs.hpp"
#include "ingest/source/mentions.hpp"
#include "pipeline/reading.hpp"
#include "pipeline/recovering.hpp"
#include "pipeline/releases.hpp"
#include "pipeline/requests.hpp"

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

Json check_json(const FoundConstant& found) {
  const auto& [file, name, check] = found;
  const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  return {{"label", check.label},
          {"file", file},
          {"line", check.line},
          {"key", or_null(check.key)},
          {"name", or_null(name)},
          {"status", name_of(check.status)},
          {"release", or_null(check.release)},
          {"right_release", or_null(check.right_release)},
          {"right_value", check.right ? Json(check.right->value.str()) : Json()},
          {"right_uncertainty",
           check.right && check.right->uncertainty ? Json(check.right->uncertainty->str()) : Json()},
          {"unit", or_null(check.unit)},
          {"message", check.message}};
}

std::vector<ReprintCheck> checks_of(const InputFile& file, const ReadOptions& reading,
                                    ReprintChecker& checker) {
  std::vector<ReprintCheck> checks;
  const auto take = [&](const Mention& mention) {
    for (ReprintCheck& check : checker.check(mention)) checks.push_back(std::move(check));
  };
  scan_file(file, reading, builtin_customs().glossary,
            {take, [&](std::string_view name) { return checker.may_name_a_constant(name); }});
  // A formula is worth a word only beside numbers that were compared.
  if (file.in_folder && std::all_of(checks.begin(), checks.end(), [](const ReprintCheck& check) {
        return check.status == ReprintCheck::Status::not_checked && !check.right;
      }))
    return {};
  std::stable_sort(checks.begin(), checks.end(),
                   [](const ReprintCheck& a, const ReprintCheck& b) { return a.line < b.line; });
  return checks;
}

/// The release that the files claim to follow, or empty for the latest.
std::string claimed_release(const std::string& against, const std::vector<Table>& releases) {
  const std::vector<std::string> parts = split(against, ':');
  if (lower(parts[0]) != lower(kCodata) || parts.size() > 2)
    fail("{} takes CODATA or CODATA:RELEASE, not {}", option("against"), quote(against));
  std::string claimed = parts.size() > 1 ? parts[1] : "";
  const auto is_it = [&](const Table& table) { return table.id.release == claimed; };
  if (!claimed.empty() && std::none_of(releases.begin(), releases.end(), is_it))
    fail("no values of the release {} are built in or loaded", quote(claimed));
  return claimed;
}

}  // namespace

std::size_t ConstantsCheckResult::count_wrong() const {
  return static_cast<std::size_t>(std::count_if(
      constants.begin(), constants.end(), [](const FoundConstant& found) { return found.check.is_wrong(); }));
}

bool ConstantsCheckResult::meets(const std::string& level) const {
  const auto is_cut_short = [](const FoundConstant& found) {
    return found.check.status == ReprintCheck::Status::cut_short;
  };
  if (level == "never") return false;
  return count_wrong() > 0 ||
         (level == "warning" && std::any_of(constants.begin(), constants.end(), is_cut_short));
}

ConstantsCheckResult check_constants(const ConstantsCheckRequest& request) {
  require_sense(request.reading);
  const std::vector<Table> releases = published_values(request.database);
  ReprintChecker checker(releases, claimed_release(request.against, releases), builtin_customs());
  ConstantsCheckResult result;
  for (const Table& table : releases) {
    if (table.is_our_rounding()) result.our_rounding.push_back(table.id.release);
  }
  if (!result.our_rounding.empty()) log_note(about_our_rounding("values", result.our_rounding));

  const std::vector<InputFile> files = list_files(request.paths);
  std::vector<ReprintCheck> checks;
  Progress progress("files", files.size());
  for (const InputFile& file : files) {
    try {
      for (const ReprintCheck& check : checks_of(file, request.reading, checker)) {
        result.constants.push_back({origin_of(file.path), check.name, check});
        checks.push_back(check);
      }
      ++result.files_read;
    } catch (const NotATable& error) {
      result.passed_over.emplace_back(error.what());
      if (!file.in_folder) result.failures.emplace_back(error.what());
    } catch (const Error& error) {  // a file that is past a limit, or cannot be read, may hold a fault
      result.passed_over.emplace_back(error.what());
      result.failures.emplace_back(error.what());
    }
    progress.advance();
  }
  result.releases = releases_behind(checks);
  const auto unknown = std::count_if(checks.begin(), checks.end(), [](const ReprintCheck& check) {
    return check.status == ReprintCheck::Status::unknown;
  });
  if (unknown > 0 && result.failures.empty() && result.count_wrong() == 0) {
    result.failures.push_back(fmt::format("{}: {} could not be checked", origin_of(join(request.paths, ", ")),
                                          counted(unknown, "entry", "entries")));
  }
  return result;
}

Json json_of(const ConstantsCheckResult& result) {
  Json json = {{"constants", Json::array()},
               {"releases", result.releases},
               {"passed_over", result.passed_over},
               {"our_rounding", result.our_rounding}};
  for (const FoundConstant& found : result.constants) json["constants"].push_back(check_json(found));
  return json;
}

}  // namespace constaudit
