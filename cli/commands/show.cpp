#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/runtime/log.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/lookup.hpp"
#include "pipeline/names.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

std::string name_of_key(const std::string& key) {
  const Constant* constant = builtin_glossary().find(key);
  return constant != nullptr ? constant->names.front() : key;
}

Text value_or_blank(const std::optional<Quantity>& quantity) {
  if (!quantity) return "";
  return typeset_number(concise(*quantity->measured, true)) + (quantity->measured->exact() ? " (exact)" : "");
}

std::string coefficient_or_blank(const std::optional<Decimal>& r) { return r ? r->plain() : ""; }

std::string release_of(const ConstantInRelease& entry) {
  return entry.release + (entry.is_our_rounding ? "*" : "");
}

/// A space stands for a missing mark, which keeps the digits of a column in line.
std::string published_of(const Correlation& r) {
  return r.published ? r.published->plain() + (r.is_our_rounding ? "*" : " ") : "";
}

bool has_our_rounding(const std::vector<ConstantInRelease>& history) {
  return std::any_of(history.begin(), history.end(), [](const ConstantInRelease& entry) {
    return entry.is_our_rounding || std::any_of(entry.correlations.begin(), entry.correlations.end(),
                                                [](const Correlation& r) { return r.is_our_rounding; });
  });
}

Blocks history_of_one(const std::string& key, const std::vector<ConstantInRelease>& history) {
  Listing values{"A change is in units of the earlier uncertainty.",
                 {{"Release"}, {"Value", true}, {"Unit"}, {"Relative uncertainty", true}, {"Change", true}}};
  Listing partners{"", {{"Key"}, {"Name"}, {"Published r", true}, {"Recovered r", true}}};
  std::optional<Measurement> earlier;
  for (const ConstantInRelease& entry : history) {
    const Measurement& now = *entry.values[0]->measured;
    // The 1986 report prints magnetic moments without their signs.
    const auto change = [&] {
      return (now.value.abs() - earlier->value.abs()).approximate() * now.value.sign();
    };
    values.rows.push_back(
        {release_of(entry), value_or_blank(entry.values[0]), typeset_unit(entry.values[0]->unit),
         now.uncertain() ? estimate(now.uncertainty->approximate() / now.value.abs().approximate(), 2) : "",
         earlier && earlier->uncertain()
             ? fmt::format("{:+.1f}", static_cast<double>(change() / earlier->uncertainty->approximate()))
             : ""});
    earlier = now;
    for (const Correlation& r : entry.correlations) {
      partners.caption =
          fmt::format("Its strongest correlations in {}, apart from those printed as ±1:", entry.release);
      partners.rows.push_back(
          {r.key, name_of_key(r.key), published_of(r), coefficient_or_blank(r.recovered)});
    }
  }
  Blocks blocks = {Heading{1, fmt::format("{} ({})", name_of_key(key), key)}, std::move(values)};
  if (!partners.rows.empty()) blocks.emplace_back(std::move(partners));
  return blocks;
}

Blocks history_of_pair(const std::vector<std::string>& keys, const std::vector<ConstantInRelease>& history) {
  Listing listing{
      "The recovered coefficients are constaudit's reconstruction, to the digits that are pinned.",
      {{"Release"}, {keys[0], true}, {keys[1], true}, {"Published r", true}, {"Recovered r", true}}};
  for (const ConstantInRelease& entry : history) {
    const Correlation r = entry.correlations.empty() ? Correlation{} : entry.correlations.front();
    listing.rows.push_back({release_of(entry), value_or_blank(entry.values[0]),
                            value_or_blank(entry.values[1]), published_of(r),
                            coefficient_or_blank(r.recovered)});
  }
  return {Heading{1, fmt::format("{} ({}) and {} ({})", name_of_key(keys[0]), keys[0], name_of_key(keys[1]),
                                 keys[1])},
          std::move(listing)};
}

Json history_json(const std::vector<std::string>& keys, const std::vector<ConstantInRelease>& history) {
  const auto text_or_null = [](const std::optional<Decimal>& r) { return r ? Json(r->plain()) : Json(); };
  Json json = {{"keys", keys}, {"releases", Json::array()}};
  for (const ConstantInRelease& entry : history) {
    Json release = {{"release", entry.release},
                    {"our_rounding", entry.is_our_rounding},
                    {"values", Json::array()},
                    {"correlations", Json::array()}};
    for (const auto& value : entry.values)
      release["values"].push_back(value ? quantity_json(*value) : Json());
    for (const Correlation& r : entry.correlations) {
      release["correlations"].push_back({{"key", r.key},
                                         {"published", text_or_null(r.published)},
                                         {"our_rounding", r.is_our_rounding},
                                         {"recovered", text_or_null(r.recovered)}});
    }
    json["releases"].push_back(std::move(release));
  }
  return json;
}

struct ShowCommand {
  std::vector<std::string> names;
  std::string database_path;

  void declare(Command& command) {
    command.arguments("CONSTANT", names, "One constant or two, by key, name or symbol");
    declare_optional_database(command, database_path);
  }

  Exit run() const {
    if (names.size() > 2) fail("give one constant or two; a name of several words needs quotation marks");
    const Releases releases(database_path);
    const std::vector<std::string> keys = keys_for(names, releases, releases.of_codata());
    const std::vector<ConstantInRelease> history = look_up(releases, keys);
    if (history.empty()) fail("no release lists {}", list_in_words(keys));
    Blocks blocks = keys.size() == 1 ? history_of_one(keys[0], history) : history_of_pair(keys, history);
    if (has_our_rounding(history)) {
      blocks.emplace_back(
          Paragraph{"* From constaudit's built-in reconstruction, rounded as NIST printed it, and not from "
                    "NIST's own files."});
    }
    console().json ? print_json(history_json(keys, history)) : print(blocks);
    return Exit::done;
  }
};

}  // namespace

CommandSpec show_command() {
  return command_spec<ShowCommand>("show", "Show a constant, or the correlation of two, through all releases",
                                   "constaudit show e h");
}

}  // namespace constaudit
