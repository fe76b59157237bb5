#include <algorithm>

#include "core/base/text.hpp"
#include "reports/content/examples.hpp"
#include "reports/content/results.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

Text named(const std::vector<std::string>& keys, const Wording& wording) {
  Text text;
  for (std::size_t k = 0; k < keys.size(); ++k)
    text += (k == 0 ? "" : k + 1 < keys.size() ? ", " : " and ") + wording.constant(keys[k]);
  return text;
}

std::vector<std::string> exact_members(const GroupYear& year) {
  std::vector<std::string> keys;
  for (const Quantity& member : year.members) {
    if (member.measured && member.measured->exact()) keys.push_back(member.key);
  }
  return keys;
}

std::vector<Listing::Column> columns_of_pairs(const Group& group, const Wording& wording) {
  std::vector<Listing::Column> columns = {{"Release"}};
  for (std::size_t i = 0; i < group.keys.size() && group.keys.size() <= kMostMembersSpelledOut; ++i) {
    for (std::size_t j = 0; j < i; ++j)
      columns.push_back(
          {wording.constant(group.keys[j]) + ",\u00A0" + wording.constant(group.keys[i]), true});
  }
  return columns;
}

Blocks as_recovered(const Material& material, const Group& group, const Wording& wording) {
  Listing listing{
      "The same correlations as recovered by constaudit, to the digits that the printed numbers pin down, "
      "by our estimate. Cut to these digits they need not be valid either, so compute from the "
      "recovered release itself:",
      columns_of_pairs(group, wording)};
  for (const auto& [release, extras] : material.extras) {
    const auto pairs = extras.recovered_pairs.find(group.name);
    if (pairs == extras.recovered_pairs.end()) continue;
    auto& row = listing.rows.emplace_back(1, release);
    for (const std::optional<Decimal>& r : pairs->second) row.push_back(r ? wording.number(r->plain()) : "");
  }
  return listing.rows.empty() ? Blocks{} : Blocks{std::move(listing)};
}

/// With each coefficient, if there are few. That of an exact member is left blank.
Listing through_the_years(const Group& group, const std::vector<GroupYear>& years, const Wording& wording) {
  const std::size_t n = group.keys.size() <= kMostMembersSpelledOut ? group.keys.size() : 0;
  Listing listing{"The published correlations:", columns_of_pairs(group, wording)};
  listing.columns.insert(listing.columns.end(), {{"Smallest eigenvalue", true}, {"Result"}});
  for (const GroupYear& year : years) {
    if (year.entry == nullptr) continue;
    const Table& table = year.entry->table;
    auto& row = listing.rows.emplace_back(1, year.entry->linked(year.release));
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const auto [a, b] = std::pair(table.find(group.keys[i]), table.find(group.keys[j]));
        row.push_back(a && b ? wording.number(table.matrix(*a, *b).str()) : "");
      }
    }
    row.insert(row.end(), {wording.eigenvalue(year.entry->summary.min_eigenvalue, 6),
                           result_in_words(year.entry->summary)});
  }
  return listing;
}

/// What the table does to a formula that everybody knows.
std::optional<Text> consequence_of(const std::vector<GroupYear>& years) {
  for (std::size_t k = 0; k < familiar_examples().size(); ++k) {
    std::vector<std::string> cases;
    for (const GroupYear& year : years) {
      if (year.entry == nullptr || !year.entry->example_ratios[k]) continue;
      const double ratio = *year.entry->example_ratios[k];
      cases.push_back(fmt::format(
          "{} in {}",
          ratio < 0 ? "a negative variance" : Decimal::significant(exact_rational(ratio), 2).plain(),
          year.release));
    }
    const FamiliarExample& example = familiar_examples()[k];
    if (!cases.empty())
      return fmt::format("Compute {}, ", example.name) + markup(example.formula) +
             fmt::format(
                 ", from this table and the printed uncertainties, which are rounded too. Its uncertainty "
                 "should come out as the listed one; the ratio of the two is {}.",
                 list_in_words(cases));
  }
  return std::nullopt;
}

/// To the digits that the table of recovered correlations shows, if that has the pair.
std::optional<Decimal> pinned_first_pair(const Group& group, const GroupYear& year,
                                         const Material& material) {
  const auto& pairs = material.extras.at(year.release).recovered_pairs;
  const auto found = pairs.find(group.name);
  const bool is_whole = year.entry->table.size() == group.keys.size();
  return found != pairs.end() && is_whole ? found->second.front() : std::nullopt;
}

/// The first pair as recovered against as published; failing that, any tight pair under the GUM's own
/// rounding.
std::optional<Figure> ellipses(const Group& group, const std::vector<GroupYear>& years,
                               const Material& material, const Wording& wording) {
  constexpr int kMostDecimals = 12;  // that fit under an ellipse
  const auto shortened = [&](const Decimal& r) { return r.rounded(std::min(kMostDecimals, r.decimals())); };
  std::vector<EllipsePanel> panels;
  Text pair;
  for (const GroupYear& year : years) {
    if (year.entry == nullptr || !year.entry->audit.rebuilt ||
        year.entry->summary.verdict != Verdict::indefinite || year.entry->table.size() < 2)
      continue;
    pair = named(year.entry->table.keys({0, 1}), wording);
    const Decimal recovered = pinned_first_pair(group, year, material)
                                  .value_or(shortened(year.entry->audit.rebuilt->correlations(1, 0)));
    panels.push_back({year.release, recovered, year.entry->table.matrix(1, 0)});
  }
  if (!panels.empty())
    return ellipses_figure(panels,
                           "The scatter ellipse of " + pair +
                               " as recovered (solid) and with the published, rounded coefficient (dashed).");
  for (const Entry& entry : material.entries) {
    const Table& table = entry.table;
    if (!entry.is_matrix() || table.size() != 2 || table.kind != TableKind::correlation ||
        entry.summary.verdict != Verdict::positive_definite)
      continue;
    const Decimal& r = table.matrix(1, 0);
    if (r.rounded(3) == r) continue;
    panels.push_back({title_of(entry.id()), shortened(r), r.rounded(3)});
    return ellipses_figure(panels,
                           "What rounding can do: a scatter ellipse as published (solid), and with its "
                           "coefficient at three decimals (dashed).");
  }
  return std::nullopt;
}

}  // namespace

Text group_title(const Group& group, const Wording& wording) {
  std::vector<Text> symbols;
  for (const std::string& key : group.keys) symbols.push_back(wording.constant(key));
  return "(" + join(symbols, ", ") + ")";
}

Text group_story(const Material& material, const Group& group, const Wording& wording) {
  const std::vector<GroupYear> years = material.history(group);
  std::vector<std::string> indefinite;
  std::vector<std::string> valid;
  std::size_t explained = 0;
  for (const GroupYear& year : years) {
    if (year.entry == nullptr || year.entry->revision.n < group.keys.size()) continue;
    auto& releases = year.entry->summary.verdict == Verdict::indefinite ? indefinite : valid;
    releases.push_back(year.release);
    explained += year.entry->summary.rounding == RoundingAnswer::explains ? 1 : 0;
  }
  std::vector<Text> sentences;
  if (!indefinite.empty()) {
    sentences.emplace_back(
        fmt::format("CODATA's table has a negative eigenvalue in {}, and rounding explains {}.",
                    span_of(indefinite, material.releases()),
                    explained == indefinite.size() ? (explained > 1 ? "each" : "it")
                                                   : fmt::format("{} of these", explained)));
  }
  if (!valid.empty())
    sentences.emplace_back(fmt::format("The table is valid in {}.", span_of(valid, material.releases())));
  const std::vector<std::string> exact =
      years.empty() ? std::vector<std::string>{} : exact_members(years.back());
  if (!exact.empty()) {
    const auto before = std::find_if(years.rbegin(), years.rend(),
                                     [&](const GroupYear& year) { return exact_members(year) != exact; });
    sentences.push_back("The " + Text(exact.size() > 1 ? "constants " : "constant ") + named(exact, wording) +
                        fmt::format(" {} exact {} {}.", exact.size() > 1 ? "are" : "is",
                                    before == years.rend() ? "in" : "from",
                                    before == years.rend() ? span_of(material.releases(), material.releases())
                                                           : before.base()->release));
  }
  return join(sentences, " ");
}

Blocks group_section(const Material& material, const Group& group, const Wording& wording) {
  const std::vector<GroupYear> years = material.history(group);
  if (std::none_of(years.begin(), years.end(), [](const GroupYear& year) { return year.entry != nullptr; }))
    return {};
  Blocks blocks = {Heading{1, group_title(group, wording) + " through the years"}};
  append(blocks,
         {Paragraph{group_story(material, group, wording)}, through_the_years(group, years, wording)});
  if (auto consequence = consequence_of(years)) blocks.emplace_back(Paragraph{*consequence});
  append(blocks, as_recovered(material, group, wording));
  std::vector<HistoryPanel> panels;
  for (std::size_t k = 0; k < std::min<std::size_t>(group.keys.size(), 6); ++k) {
    HistoryPanel panel{wording.constant(group.keys[k]), {}};
    for (const GroupYear& year : years) {
      if (const auto& measured = year.members[k].measured; measured && measured->uncertainty)
        panel.values.emplace_back(year.release, *measured);
    }
    if (panel.values.size() > 1 && !panel.values.back().second.value.is_zero())
      panels.push_back(std::move(panel));
  }
  if (!panels.empty()) blocks.emplace_back(history_figure(panels));
  if (auto figure = group.name == material.groups.front().name ? ellipses(group, years, material, wording)
                                                               : std::nullopt)
    blocks.emplace_back(std::move(*figure));
  return blocks;
}

}  // namespace constaudit
