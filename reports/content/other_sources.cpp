#include <algorithm>

#include "core/model/nuclear.hpp"
#include "reports/content/results.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/sources.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestName = 64;  // so that a row is one line
constexpr std::size_t kMostValidListed =
    20;  // a third of a page; more would bury the tables that need a look

/// Long names mostly differ at their ends.
Text name_for_one_line(const Text& whole) {
  const std::string characters = whole.flattened();
  std::string_view name = characters;
  if (count_code_points(name) <= kLongestName) return whole;
  const std::string start = clipped(name, kLongestName / 3);
  while (count_code_points(name) > kLongestName - kLongestName / 3) take_code_point(name);
  return start + std::string(name);
}

std::vector<const Entry*> audited_of_other_sources(const Material& material) {
  return material.where([](const Entry& entry) {
    return entry.is_matrix() && entry.id().source != kCodata && !entry.summary.is_incomplete &&
           result_of(entry.summary) != TableResult::no_matrix && !nuclear_name(entry.id());
  });
}

/// Only the records that have a table that is not valid.
Listing tally_by_record(const std::vector<const Entry*>& entries, const Wording& wording) {
  Listing listing{"These records have a table that is not valid as printed:",
                  {{"Record"}, {"Tables", true}, {"Valid", true}, {"Too few digits", true}, {"Error", true}}};
  if (ResultCounts(entries)[TableResult::undecided] > 0) listing.columns.push_back({"Undecided", true});
  for (const auto& record : by_record(entries)) {
    const ResultCounts tally(record);
    if (tally[TableResult::valid] == tally.audited()) continue;
    auto& row = listing.rows.emplace_back(
        std::vector<Text>{name_for_one_line(wording.label(title_of_record(record.front()->id()))),
                          std::to_string(tally.audited())});
    for (const std::size_t count : tally.counts) row.emplace_back(std::to_string(count));
    row.resize(listing.columns.size());
  }
  return listing;
}

/// The whole table whose non-zero coefficients are those of an incomplete one, if there is one.
const Entry* judged_twin(const Entry& incomplete, const std::vector<const Entry*>& judged) {
  const auto twin = std::find_if(judged.begin(), judged.end(), [&](const Entry* entry) {
    return entry->pairs_hash == incomplete.pairs_hash;
  });
  return twin == judged.end() ? nullptr : *twin;
}

}  // namespace

Blocks incomplete_section(const Material& material, const Wording& wording) {
  const auto judged =
      material.where([](const Entry& entry) { return entry.summary.verdict && !entry.pairs_hash.empty(); });
  Listing repeated{
      "Each of these has the same non-zero coefficients as a table that this report has judged, so that "
      "table's result holds for it too if its absent pairs are zero:",
      {{"File"}, {"The same as"}, {"Result"}}};
  Listing unjudged{
      "These get no verdict as they were loaded. We ask their authors to say whether "
      "the absent pairs are zero:",
      {{"Table"}, {"What is absent"}}};
  for (const Entry* entry : material.where([](const Entry& any) { return any.summary.is_incomplete; })) {
    const Text title = entry->linked(wording.label(entry->title()));
    if (const Entry* twin = judged_twin(*entry, judged)) {
      repeated.rows.push_back({title, twin->title(), result_in_words(twin->summary)});
    } else {
      unjudged.rows.push_back({title, join(entry->errors, " ")});
    }
  }
  if (repeated.rows.empty() && unjudged.rows.empty()) return {};
  Blocks blocks = {
      Heading{1, "Incomplete tables"},
      Paragraph{"These give no number for some pairs. That need not be a mistake, as many authors "
                "leave out the pairs that are zero, but we do not assume it."}};
  if (!repeated.rows.empty()) blocks.emplace_back(std::move(repeated));
  if (!unjudged.rows.empty()) blocks.emplace_back(std::move(unjudged));
  return blocks;
}

std::vector<const Entry*> listed_of_other_sources(const Material& material) {
  std::vector<const Entry*> entries = audited_of_other_sources(material);
  if (ResultCounts(entries)[TableResult::valid] <= kMostValidListed) return entries;
  // Those with an error have their own chapter.
  std::erase_if(entries, [](const Entry* entry) {
    return result_of(entry->summary) == TableResult::valid || result_of(entry->summary) == TableResult::error;
  });
  return entries;
}

Blocks other_sources_section(const Material& material, const Wording& wording) {
  const std::vector<const Entry*> all = audited_of_other_sources(material);
  if (all.empty()) return {};
  const std::vector<const Entry*> listed = listed_of_other_sources(material);
  const ResultCounts counts(all);
  Blocks blocks = {Heading{1, "Other sources"}};
  if (listed.size() < all.size()) {
    blocks.emplace_back(
        Paragraph{fmt::format("Of {} in {}, {} are valid as printed. Those are listed only in ",
                              counted(all.size(), "table"), counted(by_record(all).size(), "record"),
                              counts[TableResult::valid]) +
                  in_bundle("summary.csv") + "."});
    if (Listing records = tally_by_record(all, wording); !records.rows.empty())
      blocks.emplace_back(std::move(records));
  }
  if (counts[TableResult::too_few_digits] + counts[TableResult::undecided] > 0) {
    blocks.emplace_back(Paragraph{
        Text("What to do.", Run::bold) +
        " We ask the authors of a table that is indefinite as printed to publish their matrix as a file at "
        "full precision. If its quantities obey a constraint, as the bins of a normalised distribution do, "
        "more digits will not help: they should state the constraint, and leave one quantity out. For each "
        "table with too few digits, the bundle has a valid matrix that rounds to it."});
  }
  if (listed.empty()) return blocks;
  Listing listing = side_by_side(listed, {}, wording);
  listing.sortable = true;
  listing.columns[4].head = "Eigenvalue";
  for (std::size_t k = 0; k < listed.size(); ++k)
    listing.rows[k].front() = listed[k]->linked(name_for_one_line(wording.label(listed[k]->title())));
  const Blocks printings = note_printings(listed, listing, wording);
  blocks.emplace_back(std::move(listing));
  append(blocks, printings);
  return blocks;
}

}  // namespace constaudit
