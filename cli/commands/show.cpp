#include "pipeline/commands/show.hpp"

#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/base/text.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
namespace {

std::string name_of_key(const std::string& key) {
  const Constant* constant = plain_wording().glossary.find(key);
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

Listing listing_of_deciders(const std::string& key, const std::vector<ConstantInRelease>& history) {
  Listing listing{
      "The data with 5% or more of its variance, in the adjustments as constaudit has redone them:",
      {{"Release"}, {"Share", true}, {"Label"}, {"What was measured"}}};
  bool follows_another = false;
  for (const ConstantInRelease& entry : history) {
    if (!entry.deciders) continue;
    const std::string& unknown = entry.deciders->unknown;
    follows_another = follows_another || unknown != key;
    std::string release = entry.release + (unknown == key ? "" : " (" + unknown + ")");
    for (const auto& [datum, share] : entry.deciders->parts)
      listing.rows.push_back(
          {std::exchange(release, ""), fmt::format("{:.0f}%", 100 * share), datum.label, datum.in_words()});
  }
  if (follows_another)
    listing.caption =
        "It almost wholly follows the unknown in brackets. These data have 5% or more of the variance, in "
        "the adjustments as constaudit has redone them:";
  return listing;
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
  if (Listing deciders = listing_of_deciders(key, history); !deciders.rows.empty())
    blocks.emplace_back(std::move(deciders));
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

Blocks constants_in_words(const ShowResult& result) {
  const auto& [keys, history] = result;
  Blocks blocks = keys.size() == 1 ? history_of_one(keys[0], history) : history_of_pair(keys, history);
  if (has_our_rounding(history)) {
    blocks.emplace_back(
        Paragraph{"* From constaudit's built-in reconstruction, rounded as NIST printed it, and not from "
                  "NIST's own files."});
  }
  return blocks;
}

struct ShowCommand {
  ShowRequest request;

  void declare(Command& command) {
    command.arguments("CONSTANT", request.names, "One constant or two, by key, name or symbol");
    declare_optional_database(command, request.database);
  }

  Exit run() const {
    print_result(show_constants(request), constants_in_words);
    return Exit::done;
  }
};

}  // namespace

CommandSpec show_command() {
  return command_spec<ShowCommand>("show", "Show a constant, or the correlation of two, through all releases",
                                   "constaudit show e h");
}

}  // namespace constaudit
