#include "reports/content/releases.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/names.hpp"
#include "reports/content/results.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kSpectraInAFigure = 24;
constexpr std::size_t kDataWorthAFigure = 50;

void add_figures(const Material& material, Blocks& blocks) {
  std::vector<SpectrumRow> rows;
  for (const std::string& release : material.releases()) {
    const Entry* entry = material.main_matrix(release);
    if (entry != nullptr) rows.push_back({release, entry->audit.spectrum->eigenvalues});
  }
  if (!rows.empty())
    blocks.emplace_back(spectra_figure(std::span(rows).last(std::min(rows.size(), kSpectraInAFigure))));
  if (material.picture) blocks.emplace_back(*material.picture);
}

/// The notes that nearly every release has, each said once.
Bullets common_notes(const std::vector<const Entry*>& entries) {
  const auto any = [&](const auto& holds) { return std::any_of(entries.begin(), entries.end(), holds); };
  Bullets bullets;
  if (any([](const Entry* entry) { return entry->has(finding::kUnitCorrelation); }))
    bullets.items.emplace_back(
        "Some pairs are printed with a correlation of exactly 1 or −1, although neither constant determines "
        "the other. A combination of the two then seems to be exact.");
  if (any([](const Entry* entry) { return entry->has(finding::kNoCorrelations); }))
    bullets.items.emplace_back("Some listed values have no correlations in the files that were loaded.");
  if (any([](const Entry* entry) { return entry->id().is_inputs(); }))
    bullets.items.emplace_back(
        "The tables of input data hold the correlations of the measurements that went into each adjustment, "
        "as its report prints them. An indefinite one cannot weight a fit as it stands, but a valid matrix "
        "that rounds to it can. We redo the adjustments below in that way.");
  return bullets;
}

Blocks codata_tables(const Material& material, const std::vector<const Entry*>& entries,
                     const Wording& wording) {
  std::vector<const Entry*> matrices = entries;
  std::erase_if(matrices, [](const Entry* entry) { return !entry->is_matrix(); });
  std::vector<std::string> bare = material.releases();
  for (const Entry* entry : matrices) std::erase(bare, entry->id().release);
  Text lead =
      "Most reports print a small table of selected constants. For each release since 1998, NIST also gives "
      "the correlation of every pair, which we call the whole matrix.";
  if (!bare.empty())
    lead +=
        fmt::format(" No table of correlations was loaded for {}, so none was audited.", list_in_words(bare));
  Blocks blocks = {Heading{2, "The tables"}, Paragraph{lead}};
  if (matrices.empty()) return blocks;
  Listing all = side_by_side(matrices, {}, wording);
  all.sortable = true;
  const Blocks printings = note_printings(matrices, all, wording);
  blocks.emplace_back(std::move(all));
  append(blocks, printings);
  if (Bullets notes = common_notes(entries); !notes.items.empty()) blocks.emplace_back(std::move(notes));
  add_figures(material, blocks);
  return blocks;
}

Blocks recoveries(const Material& material, const Wording& wording) {
  Listing listing{
      "For each of these releases, one set of independent constants with a valid covariance gives back the "
      "printed values, uncertainties and coefficients, apart from those in the last column:",
      {{"Release"}, {"Independent", true}, {"Values", true}, {"Coefficients", true}, {"Not given back"}}};
  std::vector<std::string> built_in;
  std::vector<Text> notes;
  for (const auto& [release, extras] : material.extras) {
    if (extras.independent == 0) continue;
    const std::string outliers = outliers_in_words(extras.agreement.outliers);
    listing.rows.push_back(
        {release, std::to_string(extras.independent), std::to_string(extras.agreement.values),
         std::to_string(extras.agreement.coefficients), outliers.empty() ? "none" : outliers});
    if (!extras.is_proved_here) built_in.push_back(release);
    if (!extras.reservations.empty())
      notes.push_back(release + ": " + wording.message({}, extras.reservations));
  }
  if (listing.rows.empty()) return {};
  if (!built_in.empty()) {
    notes.insert(notes.begin(),
                 fmt::format("For {}, this is our built-in reconstruction, which was proved against files "
                             "that are not loaded here.",
                             span_of(built_in, material.releases())));
  }
  Blocks blocks = {Heading{2, "The covariance behind each release"}, std::move(listing)};
  if (!notes.empty()) blocks.emplace_back(Paragraph{join(notes, " "), true});
  return blocks;
}

Text against_the_rest(const Outlier& outlier, const Wording& wording) {
  const bool is_of_pair = outlier.is_of_pair() || outlier.kind == Outlier::Kind::row;
  const char* what = outlier.kind == Outlier::Kind::covariance ? "the report's relative covariance"
                     : is_of_pair                              ? "the correlation"
                     : outlier.kind == Outlier::Kind::value    ? "the value"
                                                               : "the uncertainty";
  return what + Text(" of ") + wording.constant(outlier.key) +
         (is_of_pair ? " with " + wording.constant(outlier.other_key) : "") + " is printed as " +
         wording.number(outlier.printed) +
         (outlier.line > 0 ? fmt::format(" on line {}", outlier.line) : "") +
         ", where the rest of the release gives " + wording.number(outlier.recovered) + ".";
}

/// Without the values that `entries` already charge as errors.
std::vector<Text> remarks_on_outliers(const ReleaseExtras& extras, const std::vector<const Entry*>& entries,
                                      const Wording& wording) {
  const auto is_charged = [&](const Outlier& outlier) {
    return std::any_of(entries.begin(), entries.end(), [&](const Entry* entry) {
      return std::any_of(
          entry->audit.findings.begin(), entry->audit.findings.end(), [&](const Finding& found) {
            return found.code == finding::kContradictsRelease.code && found.quantities.front() == outlier.key;
          });
    });
  };
  std::vector<Text> remarks;
  std::vector<Outlier> rows;
  std::vector<Text> names;
  for (const Outlier& outlier : extras.agreement.outliers) {
    if (outlier.kind == Outlier::Kind::row) {
      rows.push_back(outlier);
      names.push_back(wording.constant(outlier.key));
    } else if (outlier.is_of_pair() || !is_charged(outlier)) {
      remarks.push_back("In these files, " + against_the_rest(outlier, wording));
    }
  }
  if (!rows.empty()) {
    remarks.push_back(outliers_in_words(rows) + " contradict the rest of the release" +
                      (extras.has_only_empty_rows ? ". They are printed as zero, as if left unfilled" : "") +
                      (rows.size() > 1 ? ". The rows are those of: " : ". The row is that of ") +
                      join(names, "; ") + ". For example, " + against_the_rest(rows.front(), wording));
  }
  return remarks;
}

Blocks entries_to_check(const Material& material, const std::vector<const Entry*>& all,
                        const Wording& wording) {
  Bullets bullets;
  for (const auto& [release, extras] : material.extras) {
    std::vector<const Entry*> entries = all;
    std::erase_if(entries, [&name = release](const Entry* entry) { return entry->id().release != name; });
    for (const Entry* entry : entries) {
      std::vector<Text> remarks = entry->remarks;
      if (extras.is_proved_here && entry->has(finding::kRecoveryOutlier)) {
        const std::vector<Text> outliers = remarks_on_outliers(extras, entries, wording);
        remarks.insert(remarks.end(), outliers.begin(), outliers.end());
      }
      if (!remarks.empty() && !entry->is_original() && !entry->is_copy())
        remarks.back() += " This file is not NIST's own, so the fault may be the copy's.";
      for (const Text& remark : remarks)
        bullets.items.push_back(entry->linked(Text(entry->title(), Run::bold)) + ": " + remark);
    }
  }
  if (bullets.items.empty()) return {};
  return {
      Heading{2, "Entries to check"},
      Paragraph{"We ask NIST, or for a copy whoever made it, to compare each of these with their own "
                "records, and to correct the file if it is wrong. Where we say what the rest of a release "
                "gives, that rests on our formulas for the constants."},
      std::move(bullets)};
}

/// Rounded up, so that "within" is true.
Text at_most_hundredths(double value) {
  return fmt::format("{:.2f}", std::max(1.0, std::ceil(100 * value)) / 100);
}

Blocks redone_adjustments(const Material& material, const Wording& wording) {
  Listing listing{
      "We have redone these adjustments from the data that the reports print. "
      "The last column is the largest distance of a result from its listed value, in listed uncertainties, "
      "among the values that are loaded:",
      {{"Adjustment"},
       {"Data", true},
       {"Unknowns", true},
       {"χ²", true},
       {"Degrees of freedom", true},
       {"Within", true}}};
  std::optional<double> by_choice;
  std::optional<Figure> latest;
  for (const auto& [release, extras] : material.extras) {
    for (const AdjustmentRow& row : extras.adjustments) {
      listing.rows.push_back({row.title, std::to_string(row.data), std::to_string(row.unknowns),
                              fmt::format("{:.2f}", row.chi_squared), std::to_string(row.degrees_of_freedom),
                              row.largest_shift ? at_most_hundredths(*row.largest_shift) : "–"});
      by_choice = std::max(by_choice, row.shift_by_choice);
      if (row.residuals) latest = row.residuals;
    }
  }
  if (listing.rows.empty()) return {};
  Blocks blocks = {Heading{2, "The adjustments, redone"}, std::move(listing)};
  if (by_choice) {
    blocks.emplace_back(
        Paragraph{"Where the correlations of the data are indefinite as printed, "
                  "we fit with a valid matrix that rounds to them. To first order, "
                  "another such matrix would move no result by more than " +
                  wording.number(at_most_hundredths(*by_choice).characters()) + " of its uncertainty."});
  }
  if (latest) blocks.emplace_back(std::move(*latest));
  return blocks;
}

}  // namespace

std::string outliers_in_words(const std::vector<Outlier>& outliers) {
  std::map<Outlier::Kind, std::size_t> counts;
  std::size_t in_rows = 0;
  for (const Outlier& outlier : outliers) {
    ++counts[outlier.kind];
    if (outlier.kind == Outlier::Kind::row) in_rows += outlier.count;
  }
  std::vector<std::string> parts;
  for (const auto& [kind, count] : counts) {
    if (kind == Outlier::Kind::row) {
      parts.push_back(fmt::format("{} in {}", counted(in_rows, "coefficient"), counted(count, "whole row")));
    } else {
      parts.push_back(
          counted(count, name_of(kind), kind == Outlier::Kind::uncertainty ? "uncertainties" : ""));
    }
  }
  return parts.empty() ? "" : list_in_words(parts);
}

AdjustmentRow adjustment_in_report(const RedoneAdjustment& redone, const Table& values) {
  const Adjustment& fit = redone.result;
  AdjustmentRow row;
  row.title = replace_all(redone.problem.title, ", redone by constaudit", "");
  row.data = fit.residuals.size();
  row.unknowns = fit.table.size();
  row.chi_squared = fit.chi_squared;
  row.degrees_of_freedom = fit.degrees_of_freedom;
  for (const Shift& shift : shifts_between(values, fit.table))
    row.largest_shift = std::max(row.largest_shift.value_or(0), std::fabs(shift.in_uncertainties));
  if (fit.choice) row.shift_by_choice = fit.choice->value;
  if (row.data >= kDataWorthAFigure) {
    row.residuals = residuals_figure(fit.residuals);
    row.residuals->caption = row.title + ", with its report's labels. " + row.residuals->caption;
  }
  return row;
}

Blocks releases_section(const Material& material, const Wording& wording) {
  const auto entries =
      material.where([](const Entry& entry) { return entry.id().source == kCodata && !entry.is_group(); });
  if (entries.empty()) return {};
  Blocks blocks = {Heading{1, "CODATA's releases"}};
  append(blocks, codata_tables(material, entries, wording));
  append(blocks, recoveries(material, wording));
  append(blocks, entries_to_check(material, entries, wording));
  append(blocks, redone_adjustments(material, wording));
  return blocks;
}

}  // namespace constaudit
