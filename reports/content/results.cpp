#include "reports/content/results.hpp"

#include <algorithm>
#include <functional>
#include <numeric>

#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostSources = 6;

/// An override shows beside the digits, since the threshold and the answer rest on it.
std::string digits_of(const AuditSummary& summary, const Wording& wording) {
  const std::string digits = std::to_string(summary.published_digits.value_or(0));
  return summary.printing_is_stated ? fmt::format("{} (taken as {})", digits, wording.prose(summary.printing))
                                    : digits;
}

/// The tally is of the matrices alone, so this accounts for every other table.
std::string what_is_tallied(const Material& material) {
  const std::size_t judged = ResultCounts(material.where(std::mem_fn(&Entry::is_matrix))).audited();
  const std::size_t groups = material.where(std::mem_fn(&Entry::is_group)).size();
  const std::size_t others = material.entries.size() - judged - groups;
  std::vector<std::string> besides;
  if (others > 0) besides.push_back(counted(others, "table") + " with no complete matrix");
  if (groups > 0) besides.push_back(counted(groups, "selection") + " of constants");
  return fmt::format("The database has {}{}{}:", counted(judged, "matrix", "matrices"),
                     besides.empty() ? "" : ", besides ", list_in_words(besides));
}

}  // namespace

TableResult result_of(const AuditSummary& summary) {
  if (summary.is_incomplete) return TableResult::incomplete;
  if (summary.worst_finding == Severity::error) return TableResult::error;
  if (!summary.verdict) return TableResult::no_matrix;
  if (summary.verdict != Verdict::indefinite) return TableResult::valid;
  return summary.rounding == RoundingAnswer::explains ? TableResult::too_few_digits : TableResult::undecided;
}

Text result_in_words(const AuditSummary& summary) {
  constexpr std::array<const char*, 6> kWords = {"valid",     "too few digits", "error",
                                                 "undecided", "no matrix",      "incomplete"};
  const TableResult result = result_of(summary);
  return {kWords.at(static_cast<std::size_t>(result)),
          result == TableResult::error ? Run::alert : Run::plain};
}

std::vector<std::vector<const Entry*>> by_record(const std::vector<const Entry*>& entries) {
  std::vector<std::vector<const Entry*>> records;
  for (const Entry* entry : entries) {
    const TableId* last = records.empty() ? nullptr : &records.back().front()->id();
    if (last == nullptr || last->source != entry->id().source || last->release != entry->id().release)
      records.emplace_back();
    records.back().push_back(entry);
  }
  return records;
}

std::string title_of_record(const TableId& id) {
  return id.source == "local" ? id.release : id.source + " " + id.release;
}

ResultCounts::ResultCounts(const std::vector<const Entry*>& entries) {
  for (const Entry* entry : entries) ++counts[static_cast<std::size_t>(result_of(entry->summary))];
}

std::size_t ResultCounts::audited() const {
  return std::accumulate(counts.begin(), counts.end(), std::size_t{0}) - (*this)[TableResult::no_matrix] -
         (*this)[TableResult::incomplete];
}

Listing side_by_side(const std::vector<const Entry*>& entries, Text caption, const Wording& wording,
                     int digits) {
  Listing listing{std::move(caption),
                  {{"Table"},
                   {"Size", true},
                   {"Digits", true},
                   {"Threshold", true},
                   {"Smallest eigenvalue", true},
                   {wording.typeset ? "Result" : "Rounding"}}};
  for (const Entry* entry : entries) {
    const AuditSummary& summary = entry->summary;
    auto& row = listing.rows.emplace_back(
        std::vector<Text>{entry->linked(wording.label(entry->title())), std::to_string(entry->revision.n)});
    if (summary.verdict) {
      const auto threshold = summary.has_no_safe_digits ? std::nullopt : summary.threshold_digits;
      row.insert(row.end(),
                 {digits_of(summary, wording), wording.threshold(threshold, summary.threshold_is_lower_bound),
                  wording.eigenvalue(summary.min_eigenvalue, digits)});
    }
    row.resize(listing.columns.size() - 1);
    row.push_back(!wording.typeset && summary.rounding ? in_words(*summary.rounding)
                                                       : result_in_words(summary));
  }
  return listing;
}

Blocks note_printings(const std::vector<const Entry*>& entries, Listing& listing, const Wording& wording) {
  constexpr std::size_t kWaysPerParagraph = 16;  // a paragraph must fit a page
  std::vector<std::string> ways;
  std::map<std::size_t, std::ptrdiff_t> way_of_row;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const AuditSummary& summary = entries[k]->summary;
    if (result_of(summary) != TableResult::too_few_digits) continue;
    const std::string way = wording.prose(summary.printing);
    way_of_row[k] = std::find(ways.begin(), ways.end(), way) - ways.begin();
    if (way_of_row[k] == std::ssize(ways)) ways.push_back(way);
  }
  const std::string lead = "The result “too few digits” takes a table as";
  if (ways.size() == 1) return {Paragraph{fmt::format("{} {}.", lead, ways.front()), true}};
  for (const auto& [row, way] : way_of_row)
    listing.rows[row].back() += Text(std::to_string(way + 1), Run::superscript);
  Blocks notes;
  for (std::size_t k = 0; k < ways.size(); ++k) {
    if (k % kWaysPerParagraph == 0) notes.emplace_back(Paragraph{k == 0 ? lead + ":" : "", true});
    std::get<Paragraph>(notes.back()).text += " " + Text(std::to_string(k + 1), Run::superscript) + "\u00A0" +
                                              ways[k] + (k + 1 < ways.size() ? ";" : ".");
  }
  return notes;
}

Listing tally_by_source(const Material& material) {
  const auto matrices = material.where(std::mem_fn(&Entry::is_matrix));
  std::vector<std::pair<std::string, std::vector<const Entry*>>> sources;
  for (const Entry* entry : matrices) {
    if (sources.empty() || sources.back().first != entry->id().source)
      sources.push_back({entry->id().source, {}});
    sources.back().second.push_back(entry);
  }
  std::stable_sort(sources.begin(), sources.end(), [](const auto& a, const auto& b) {
    return std::pair(a.first == kCodata, a.second.size()) > std::pair(b.first == kCodata, b.second.size());
  });
  for (; sources.size() > kMostSources; sources.pop_back()) {
    auto& [name, rest] = sources[kMostSources - 1];
    name = "other sources";
    rest.insert(rest.end(), sources.back().second.begin(), sources.back().second.end());
  }
  Listing listing{{},
                  {{"Source"}, {"Tables", true}, {"Valid", true}, {"Too few digits", true}, {"Error", true}}};
  if (ResultCounts(matrices)[TableResult::undecided] > 0) listing.columns.push_back({"Undecided", true});
  for (const auto& [source, entries] : sources) {
    const ResultCounts tally(entries);
    if (tally.audited() == 0) continue;
    auto& row = listing.rows.emplace_back(std::vector<Text>{
        source == "local" ? "local files" : clipped(source, 30), std::to_string(tally.audited())});
    for (const std::size_t count : tally.counts) row.emplace_back(std::to_string(count));
    row.resize(listing.columns.size());
  }
  return listing;
}

Blocks overview_for_terminal(const Material& material, const Wording& wording) {
  constexpr std::size_t kMostRows = 3;
  Listing tally = tally_by_source(material);
  tally.caption = what_is_tallied(material);
  Blocks blocks = {std::move(tally)};
  const Group* group = material.groups.empty() ? nullptr : &material.groups.front();
  std::vector<const Entry*> cases;
  for (const GroupYear& year : group != nullptr ? material.history(*group) : std::vector<GroupYear>{}) {
    if (year.entry != nullptr && year.entry->revision.n == group->keys.size()) cases.push_back(year.entry);
  }
  if (!cases.empty()) {
    cases.erase(cases.begin(),
                cases.end() - static_cast<std::ptrdiff_t>(std::min<std::size_t>(cases.size(), 8)));
    Text caption = group_title(*group, wording) + ": " + group_story(material, *group, wording);
    if (std::ranges::any_of(cases, [](const Entry* entry) { return entry->summary.has_no_safe_digits; }))
      caption +=
          " Where the threshold is none, the matrix is singular by construction, "
          "at least to first order, so no ordinary number of decimals is safe.";
    Listing listing = side_by_side(cases, std::move(caption), wording, 6);
    for (std::size_t k = 0; k < cases.size(); ++k) listing.rows[k][0] = "CODATA " + cases[k]->id().release;
    blocks.emplace_back(std::move(listing));
  }
  // An answer that rests on the user's word is shown with it.
  auto notable = material.where([](const Entry& entry) {
    return entry.is_matrix() &&
           (entry.summary.worst_finding == Severity::error || entry.summary.printing_is_stated);
  });
  const std::size_t count = notable.size();
  notable.resize(std::min(count, kMostRows));
  if (count == 0) return blocks;
  Listing listing = side_by_side(
      notable,
      count > kMostRows ? fmt::format("The first {} of {} tables that need a look:", kMostRows, count)
                        : "Tables that need a look:",
      wording);
  for (auto& row : listing.rows) row[0] = clipped(row[0].characters(), 44);
  blocks.emplace_back(std::move(listing));
  return blocks;
}

}  // namespace constaudit
