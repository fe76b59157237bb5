#include <algorithm>
#include <functional>

#include "reports/content/results.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostInFull = 2;  // of a record's tables; each takes about a page

/// A table counts under the first of these that it has.
enum class Fault { asymmetry, beyond_rounding, other };

Fault fault_of(const Entry& entry) {
  if (entry.has(finding::kNotSymmetric)) return Fault::asymmetry;
  return entry.has(finding::kBeyondRounding) ? Fault::beyond_rounding : Fault::other;
}

std::vector<const Entry*> tables_with_an_error(const Material& material) {
  return material.where([](const Entry& entry) { return !entry.details.empty(); });
}

std::vector<const Entry*> with_fault(std::vector<const Entry*> entries, Fault fault) {
  std::erase_if(entries, [&](const Entry* entry) { return fault_of(*entry) != fault; });
  return entries;
}

Paragraph request_to_authors(const std::vector<const Entry*>& record) {
  const Text lead = Text("What to do.", Run::bold) + " ";
  if (std::none_of(record.begin(), record.end(), std::mem_fn(&Entry::is_original)))
    return {lead + "We ask whoever made this copy to compare it with the original."};
  std::vector<std::string> steps;
  if (!with_fault(record, Fault::asymmetry).empty())
    steps.emplace_back("find out which of the two mirrored cells is right, wherever they differ");
  if (!with_fault(record, Fault::beyond_rounding).empty())
    steps.emplace_back(
        "compare the entries with the output of their fit, starting with any that are named here");
  if (!with_fault(record, Fault::other).empty())
    steps.emplace_back("compare the entries that are named here with their own records");
  const bool is_reprinted = record.front()->id().source == "PDG";
  return {lead + fmt::format("We ask {} to {}, and then to publish the corrected matrix as a file at full "
                             "precision. If we have misread the table, we ask them to tell us.",
                             is_reprinted ? "PDG and the authors of the measurement" : "the authors",
                             list_in_words(steps))};
}

/// A row for each table. What all their messages begin with is said once.
Listing faults_in_brief(const std::vector<const Entry*>& entries, const Wording& wording) {
  constexpr std::string_view kAsymmetry = "The matrix is not symmetric: ";
  const bool are_alike = with_fault(entries, Fault::asymmetry).size() == entries.size();
  Listing listing{are_alike ? "These matrices are not symmetric:" : "",
                  {{"Table"}, {"Size", true}, {are_alike ? "The pair that differs most" : "Fault"}}};
  for (const Entry* entry : entries) {
    Text fault = join(entry->errors, " ");
    if (std::string& start = fault.runs.front().text; are_alike && start.starts_with(kAsymmetry))
      start.erase(0, kAsymmetry.size());
    listing.rows.push_back(
        {entry->linked(wording.label(entry->id().name)), std::to_string(entry->revision.n), fault});
  }
  return listing;
}

Blocks one_record(const std::vector<const Entry*>& record, const Wording& wording) {
  const Entry& first = *record.front();
  if (record.size() == 1) {
    Blocks blocks = {Heading{2, wording.label(first.title())}};
    append(blocks, first.details);
    append(blocks,
           {request_to_authors(record), Paragraph{first.linked("Evidence") + ": " + first.source, true}});
    return blocks;
  }
  Blocks blocks = {
      Heading{2, wording.label(title_of_record(first.id())) + ": " + counted(record.size(), "table")}};
  std::vector<const Entry*> in_brief;
  std::size_t in_full = 0;
  for (const Entry* entry : record) {
    // Only an indefinite table has more to show than its findings.
    if (!entry->summary.verdict || ++in_full > kMostInFull) {
      in_brief.push_back(entry);
      continue;
    }
    blocks.emplace_back(Paragraph{entry->linked(wording.label(entry->id().name).styled(Run::bold))});
    append(blocks, entry->details);
  }
  if (!in_brief.empty()) blocks.emplace_back(faults_in_brief(in_brief, wording));
  append(blocks, {request_to_authors(record),
                  Paragraph{"The bundle has each table's source. That of the first: " + first.source, true}});
  return blocks;
}

}  // namespace

std::string errors_in_words(const Material& material) {
  constexpr std::size_t kLongestRecordName = 30;
  const std::vector<const Entry*> all = tables_with_an_error(material);
  std::vector<std::string> parts;
  for (const Fault fault : {Fault::asymmetry, Fault::beyond_rounding, Fault::other}) {
    const std::vector<const Entry*> entries = with_fault(all, fault);
    if (entries.empty()) continue;
    const std::string these = all.size() == 1 ? "it" : std::to_string(entries.size());
    const bool is_one = entries.size() == 1;
    std::string part = "no valid matrix rounds to " + these;
    if (fault == Fault::asymmetry) part = these + (is_one ? " is" : " are") + " not symmetric";
    if (fault == Fault::other) part = these + (is_one ? " has" : " have") + " an impossible entry or shape";
    // One slip of a program can spoil all the tables of a record, and should not read as so many mistakes.
    const auto records = by_record(entries);
    const auto& largest = *std::max_element(records.begin(), records.end(),
                                            [](const auto& a, const auto& b) { return a.size() < b.size(); });
    if (largest.size() > 1) {
      part += fmt::format(" ({} of them in {})", records.size() == 1 ? "all" : std::to_string(largest.size()),
                          clipped(title_of_record(largest.front()->id()), kLongestRecordName));
    }
    parts.push_back(std::move(part));
  }
  return join(parts, ", and ");
}

Blocks errors_section(const Material& material, const Wording& wording) {
  const std::vector<const Entry*> entries = tables_with_an_error(material);
  if (entries.empty()) return {};
  Blocks blocks = {
      Heading{1, "Tables with an error"},
      Paragraph{"None of these can be right as we received and read it. The audit cannot tell at "
                "what stage the fault arose, and it says nothing about the measurements."}};
  for (const auto& record : by_record(entries)) append(blocks, one_record(record, wording));
  return blocks;
}

}  // namespace constaudit
