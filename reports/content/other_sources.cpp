#include <set>

#include "core/model/nuclear.hpp"
#include "reports/content/results.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestName = 52;  // so that a row is one line

/// Long names mostly differ at their ends.
std::string name_for_one_line(std::string_view name) {
  if (count_code_points(name) <= kLongestName) return std::string(name);
  const std::string start = clipped(name, kLongestName / 3);
  while (count_code_points(name) > kLongestName - kLongestName / 3) take_code_point(name);
  return start + std::string(name);
}

void add_citations(const std::vector<const Entry*>& entries, Blocks& blocks) {
  constexpr std::size_t kPerParagraph = 16;  // a paragraph must fit a page
  std::set<std::string> seen;
  for (const Entry* entry : entries) {
    const std::string& citation = entry->table.citation;
    if (citation.empty() || citation.ends_with(entry->id().release) || !seen.insert(citation).second)
      continue;
    if (seen.size() % kPerParagraph == 1)
      blocks.emplace_back(Paragraph{seen.size() == 1 ? "Sources:" : "", true});
    std::get<Paragraph>(blocks.back()).text += (seen.size() == 1 ? " " : " · ") + citation + ".";
  }
}

Blocks one_source(const std::vector<const Entry*>& entries, const Wording& wording) {
  const std::string& source = entries.front()->id().source;
  Listing listing = side_by_side(entries, {}, wording);
  const Blocks printings = note_printings(entries, listing);
  listing.columns[0].head = "Record and table";
  listing.columns[4].head = "Eigenvalue";
  std::vector<std::vector<Text>> rows;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const TableId& id = entries[k]->id();
    if (k == 0 || entries[k - 1]->id().release != id.release)
      rows.emplace_back(listing.columns.size()).front() = Text(name_for_one_line(id.release), Run::bold);
    rows.push_back(std::move(listing.rows[k]));
    rows.back().front() = name_for_one_line(id.name + (entries[k]->is_copy() ? " (a copy)" : ""));
  }
  listing.rows = std::move(rows);
  Blocks blocks = {Heading{2, source == "local" ? "Local files" : source}, std::move(listing)};
  append(blocks, printings);
  add_citations(entries, blocks);
  return blocks;
}

}  // namespace

Blocks errors_section(const Material& material) {
  const auto entries = material.where([](const Entry& entry) { return !entry.details.empty(); });
  if (entries.empty()) return {};
  Blocks blocks = {
      Heading{1, "Tables with an error"},
      Paragraph{
          "Each of these cannot be right as we received it. The audit cannot tell at what stage the fault "
          "arose. The command “constaudit report --notice” writes a page about one of them for its "
          "authors."}};
  for (const Entry* entry : entries) append(blocks, entry->details);
  return blocks;
}

Blocks incomplete_section(const Material& material) {
  Bullets tables;
  for (const Entry* entry : material.where([](const Entry& any) { return any.summary.is_incomplete; }))
    tables.items.push_back(Text(entry->title() + ".", Run::bold) + " " + entry->gaps);
  if (tables.items.empty()) return {};
  return {
      Heading{1, "Incomplete tables"},
      Paragraph{
          "These give no number for some pairs, so they have no verdict. That need not be a mistake, as many "
          "authors leave out the pairs that are zero. We do not assume it."},
      std::move(tables)};
}

Blocks other_sources_section(const Material& material, const Wording& wording) {
  const auto entries = material.where([](const Entry& entry) {
    return entry.is_matrix() && entry.id().source != kCodata && !entry.summary.is_incomplete &&
           result_of(entry.summary) != TableResult::no_matrix && !nuclear_name(entry.id());
  });
  if (entries.empty()) return {};
  Blocks blocks = {
      Heading{1, "Other sources"},
      Paragraph{
          "Each table has one line, with its smallest eigenvalue, under the record that it belongs to. For "
          "each table with too few digits, the bundle has a valid matrix that rounds to it."}};
  for (auto first = entries.begin(); first != entries.end();) {
    const auto last = std::find_if(first, entries.end(), [&](const Entry* entry) {
      return entry->id().source != (*first)->id().source;
    });
    append(blocks, one_source({first, last}, wording));
    first = last;
  }
  return blocks;
}

}  // namespace constaudit
