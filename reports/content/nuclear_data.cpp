#include "reports/content/nuclear_data.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {

void MaterialLines::add(const Table& table, const Audit& audit) {
  Outcome outcome;
  if (audit.spectrum) {
    outcome.verdict = audit.spectrum->inertia.verdict();
    outcome.min_eigenvalue = audit.spectrum->eigenvalues.front();
  }
  if (audit.rounding) outcome.rounding = audit.rounding->answer;
  if (audit.has_finding(Severity::error)) outcome.worst_finding = Severity::error;
  count(table.id, outcome, audit.findings);
}

void MaterialLines::add(const Entry& entry) {
  const AuditSummary& summary = entry.summary;
  count(entry.id(), {summary.verdict, summary.rounding, summary.worst_finding, summary.min_eigenvalue},
        entry.audit.findings);
}

void MaterialLines::count(const TableId& id, const Outcome& outcome, const std::vector<Finding>& findings) {
  const auto name = nuclear_name(id);
  if (!name) return;
  Line& line = lines_[{id.source, id.release, name->material}];
  if (outcome.worst_finding == Severity::error) {
    ++line.errors;
  } else if (outcome.verdict && outcome.verdict != Verdict::indefinite) {
    ++line.valid;
  } else {
    ++(outcome.rounding == RoundingAnswer::explains ? line.explained : line.open);
  }
  if (outcome.verdict && (!line.lowest || outcome.min_eigenvalue < *line.lowest)) {
    line.lowest = outcome.min_eigenvalue;
    line.lowest_part = name->part;
  }
  for (const Finding& found : findings) {
    if (found.code == finding::kSectionsNotRead.code) line.unread = found.message;
    if (found.code == finding::kRowSums.code || found.code == finding::kCovarianceWithoutVariance.code ||
        found.code == finding::kPartialSumIndefinite.code)
      ++line.warnings[found.code];
  }
}

Blocks MaterialLines::blocks(const Wording& wording) const {
  if (lines_.empty()) return {};
  Listing listing{
      "The matrices of each material: valid, indefinite within rounding, indefinite with the cause left "
      "open, or in error.",
      {{"Material"},
       {"Valid", true},
       {"Rounding", true},
       {"Open", true},
       {"Error", true},
       {"Lowest", true},
       {"In"}}};
  Bullets remarks;
  const TableId* previous = nullptr;
  for (const auto& [id, line] : lines_) {
    if (previous == nullptr || previous->source != id.source || previous->release != id.release)
      listing.rows.emplace_back(listing.columns.size()).front() =
          Text(id.source + " " + id.release, Run::bold);
    previous = &id;
    listing.rows.push_back({id.name, std::to_string(line.valid), std::to_string(line.explained),
                            std::to_string(line.open),
                            Text(std::to_string(line.errors), line.errors > 0 ? Run::alert : Run::plain),
                            line.lowest ? wording.eigenvalue(*line.lowest) : Text(), line.lowest_part});
    std::vector<std::string> warnings;
    warnings.reserve(line.warnings.size());
    for (const auto& [code, count] : line.warnings)
      warnings.push_back(fmt::format("{} for {}", code, counted(count, "matrix", "matrices")));
    const std::string warned =
        warnings.empty() ? "" : fmt::format("{} has the warning {}. ", id.name, list_in_words(warnings));
    if (!warned.empty() || !line.unread.empty())
      remarks.items.emplace_back(std::string(trim(warned + line.unread)));
  }
  Blocks blocks = {std::move(listing)};
  if (!remarks.items.empty()) blocks.emplace_back(std::move(remarks));
  return blocks;
}

Blocks lines_of_materials(const Material& material, const Wording& wording) {
  MaterialLines lines;
  for (const Entry& entry : material.entries) lines.add(entry);
  return lines.blocks(wording);
}

Blocks nuclear_data_section(const Material& material, const Wording& wording) {
  Blocks lines = lines_of_materials(material, wording);
  if (lines.empty()) return {};
  Blocks blocks = {
      Heading{1, "Nuclear data"},
      Paragraph{"These covariances are from files in the format ENDF-6. A reaction's matrix is the sum "
                "of its terms, and the rounding of each printed number is carried through that sum. "
                "A matrix is left open if rounding could not be decided, or if the file has further terms "
                "that could cure it. “Lowest” is the lowest eigenvalue of any of the material's matrices, "
                "as correlations. The bundle has the result for every matrix."}};
  append(blocks, std::move(lines));
  return blocks;
}

}  // namespace constaudit
