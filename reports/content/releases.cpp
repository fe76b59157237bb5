#include "reports/content/releases.hpp"

#include <algorithm>
#include <cmath>

#include "reports/content/adjustment.hpp"
#include "reports/content/examples.hpp"
#include "reports/content/results.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kSpectraInAFigure = 24;
constexpr std::size_t kDataWorthAFigure = 50;

std::vector<DigitsColumn> digits_by_release(const Material& material) {
  std::vector<DigitsColumn> columns;
  for (const std::string& release : material.releases()) {
    const Entry* entry = material.main_matrix(release);
    if (entry == nullptr || entry->revision.kind != TableKind::correlation) continue;
    columns.push_back({release, entry->summary.published_digits.value_or(0), entry->summary.threshold_digits,
                       entry->summary.threshold_is_lower_bound});
    for (const GroupYear& year :
         material.groups.empty() ? std::vector<GroupYear>{} : material.history(material.groups.front())) {
      if (year.release == release && year.entry != nullptr && year.entry->audit.rebuilt &&
          year.entry->summary.is_invalid())
        columns.back().rebuilt = year.entry->audit.rebuilt->threshold_digits;
    }
  }
  return columns;
}

void add_figures(const Material& material, Blocks& blocks) {
  if (const auto columns = digits_by_release(material); columns.size() > 1)
    blocks.emplace_back(digits_figure(columns));
  std::vector<SpectrumRow> rows;
  for (const std::string& release : material.releases()) {
    const Entry* entry = material.main_matrix(release);
    if (entry != nullptr) rows.push_back({release, entry->audit.spectrum->eigenvalues});
  }
  if (!rows.empty())
    blocks.emplace_back(spectra_figure(std::span(rows).last(std::min(rows.size(), kSpectraInAFigure))));
}

/// The notes that nearly every release has, each said once.
Bullets common_notes(const std::vector<const Entry*>& entries) {
  const std::vector<std::pair<FindingKind, const char*>> notes = {
      {finding::kSingularByConstruction,
       "Most constants are functions of a few others. So a true matrix of many of them is singular, and "
       "almost any "
       "rounding makes it indefinite; more digits alone would not cure that."},
      {finding::kUnitCorrelation,
       "Some pairs are printed with a correlation of exactly 1 or −1, although neither constant determines "
       "the other. "
       "Their ratio then seems to be better known than it is."},
      {finding::kFewValueDigits,
       "The values and uncertainties also have too few digits to be used together: a formula in which they "
       "nearly "
       "cancel can miss its listed value by many uncertainties."},
      {finding::kRoundingMatters,
       "To measure the harm, we take each formula that is a product or quotient of two constants and is "
       "itself listed. We say "
       "that the printed table gets it wrong if its uncertainty is off by more than a factor of two."},
      {finding::kNoCorrelations,
       "Some listed values have no published correlations, or none that were loaded."}};
  Bullets bullets;
  for (const auto& [kind, text] : notes) {
    if (std::any_of(entries.begin(), entries.end(),
                    [wanted = kind](const Entry* entry) { return entry->has(wanted); }))
      bullets.items.emplace_back(text);
  }
  if (std::any_of(entries.begin(), entries.end(), [](const Entry* entry) { return entry->id().is_inputs(); }))
    bullets.items.emplace_back(
        "The tables of input data hold the correlations of the measurements that went into each "
        "adjustment, as its report prints them. Nobody can redo a fit with an indefinite one as it stands.");
  return bullets;
}

Blocks one_codata_release(const std::string& release, const Material& material, const Wording& wording) {
  const auto entries = material.where([&](const Entry& entry) {
    return entry.id().source == kCodata && entry.id().release == release && !entry.is_group();
  });
  Blocks blocks = {Heading{2, "CODATA " + release}};
  Bullets remarks;
  std::vector<Text> sources;
  for (const Entry* entry : entries) {
    const std::string name = entry->title().substr(entry->title().find(", ") + 2);
    if (entry->is_matrix() && entry->table.size() > 1 && entry->summary.verdict && !entry->id().is_inputs() &&
        is_small(entry->table.matrix)) {
      blocks.emplace_back(triangle_of(
          entry->table, entry->table.matrix,
          entry->id().name == "selected" ? "The printed table of selected constants:" : entry->title() + ":",
          wording));
    }
    if (entry->id().name != "selected values")
      sources.push_back(Text(name, Run::italic) + ": " + entry->source);
    for (const Text& remark : entry->remarks)
      remarks.items.push_back(Text(name, Run::italic) + ": " + remark);
  }
  std::vector<const Entry*> matrices = entries;
  std::erase_if(matrices, [](const Entry* entry) { return !entry->is_matrix(); });
  Listing tables = side_by_side(matrices, {}, wording);
  for (auto& row : tables.rows) row[0] = row[0].characters().substr(row[0].characters().find(", ") + 2);
  Blocks listed = note_printings(matrices, tables);
  if (matrices.empty()) {
    listed.emplace_back(
        Paragraph{"No table of correlations was loaded for this release, so none was audited."});
  } else {
    listed.insert(listed.begin(), std::move(tables));
  }
  blocks.insert(blocks.begin() + 1, listed.begin(), listed.end());
  const ReleaseExtras& extras = material.extras.at(release);
  append(blocks, extras.recovery);
  if (!remarks.items.empty()) blocks.emplace_back(std::move(remarks));
  append(blocks, extras.adjustments);
  if (!sources.empty()) blocks.emplace_back(Paragraph{"Sources. " + join(sources, " "), true});
  return blocks;
}

}  // namespace

Blocks recovery_in_report(const Recovery& recovery, const Wording& wording) {
  if (recovery.is_doubtful()) return {};
  const Agreement& agreement = recovery.agreement;
  const bool is_proved_here = !recovery.is_built_in() || recovery.provenance == Provenance::verified;
  Text text = Text("Recovery.", Run::bold) +
              fmt::format(" {} give back {} values and {} coefficients{}.",
                          counted(recovery.independent(), "independent constant"), agreement.values,
                          agreement.coefficients,
                          recovery.reproduces() ? ""
                          : is_proved_here      ? ", apart from those named below"
                                                : ", apart from a few that constaudit recover names");
  if (!is_proved_here)
    text += " This is our built-in reconstruction, which was proved against files that are not loaded here.";
  for (const std::string& sentence : {recovery.limits(), recovery.warning()}) {
    if (!sentence.empty()) text += " " + sentence;
  }
  const RoundingHarm& harm = recovery.harm;
  if (harm.tried > 0)
    text += fmt::format(" The printed table gets {} of {} formulas wrong.", harm.wrong, harm.tried);
  if (const auto& example = harm.example) {
    text += " For example, " + wording.constant(example->first) +
            (example->is_quotient ? " divided by " : " times ") + wording.constant(example->second) +
            " determines " + wording.constant(example->result) + ", but comes out with " +
            (example->ratio == 0 ? "no uncertainty at all" : ratio_in_words(example->ratio)) + ".";
  }
  return {Paragraph{text}};
}

Blocks adjustment_in_report(const RedoneAdjustment& redone, const Table& values, const Wording& wording) {
  const std::vector<Shift> shifts = shifts_between(values, redone.result.table);
  double largest = 0;
  for (const Shift& shift : shifts) largest = std::max(largest, std::fabs(shift.in_uncertainties));
  Blocks blocks = adjustment_in_words(redone.result);
  Text text = Text(redone.problem.title + ".", Run::bold) + " " + std::get<Paragraph>(blocks.front()).text;
  if (!shifts.empty()) {
    text += fmt::format(" {} within {:.2f} of {}.",
                        shifts.size() == 1 ? "The result is"
                                           : fmt::format("The {} results that are listed are", shifts.size()),
                        std::ceil(100 * largest) / 100,
                        shifts.size() == 1 ? "its listed uncertainty from the listed value"
                                           : "their listed uncertainties from the listed values");
  }
  if (redone.result.choice) {
    text +=
        " Its input correlations are indefinite as printed, so we fit with a valid matrix that rounds to "
        "them. Another such "
        "matrix would move no result by more than " +
        wording.estimated(redone.result.choice->value, 1) + " of its uncertainty.";
  }
  blocks = {Paragraph{text}};
  if (redone.result.residuals.size() >= kDataWorthAFigure)
    blocks.emplace_back(residuals_figure(redone.result.residuals));
  return blocks;
}

Blocks releases_section(const Material& material, const Wording& wording) {
  const auto entries =
      material.where([](const Entry& entry) { return entry.id().source == kCodata && !entry.is_group(); });
  if (entries.empty()) return {};
  std::vector<const Entry*> matrices = entries;
  std::erase_if(matrices, [](const Entry* entry) { return !entry->is_matrix() || entry->id().is_inputs(); });
  Blocks blocks = {Heading{1, "CODATA's releases"}, Heading{2, "What they have in common"},
                   Paragraph{"Each report prints a small table of selected constants. For each release since "
                             "1998, NIST also gives the correlation of every pair, which we call the whole "
                             "matrix. These are the tables of constants that were loaded:"}};
  Listing all = side_by_side(matrices, {}, wording);
  all.sortable = true;
  if (!matrices.empty()) blocks.emplace_back(std::move(all));
  if (Bullets notes = common_notes(entries); !notes.items.empty()) blocks.emplace_back(std::move(notes));
  add_figures(material, blocks);
  if (material.picture) blocks.emplace_back(*material.picture);
  for (const std::string& release : material.releases())
    append(blocks, one_codata_release(release, material, wording));
  return blocks;
}

}  // namespace constaudit
