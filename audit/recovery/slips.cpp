#include "audit/recovery/slips.hpp"

#include "audit/recovery/agreement.hpp"
#include "audit/recovery/fits.hpp"
#include "audit/recovery/recover.hpp"
#include "audit/recovery/selection.hpp"

namespace constaudit {

std::vector<Outlier> misprinted_values(const Table& listing, const Glossary& glossary) {
  Recovery recovery = select_constants_to_recover(listing, glossary);
  const Table no_correlations = computed_table({}, {}, TableKind::correlation);
  PrintedRelease printed({listing, no_correlations}, recovery.constants);
  screen_values(recovery, printed, glossary);
  fit_values(recovery, printed, glossary);
  const std::vector<Evaluated> evaluated = evaluate_constants(recovery, glossary);
  for (std::size_t i = 0; i < evaluated.size(); ++i) {
    if (auto found =
            printed.listed(i) != nullptr ? value_outlier(*printed.listed(i), evaluated[i]) : std::nullopt)
      recovery.agreement.outliers.push_back(std::move(*found));
  }
  return recovery.is_doubtful() ? std::vector<Outlier>() : recovery.agreement.outliers;
}

bool is_slip(const Outlier& outlier) {
  constexpr double kBeyondTheLastDigit =
      9.5;  // units of the last place; a wrong last digit is off by 9 at most
  return (outlier.kind == Outlier::Kind::value || outlier.kind == Outlier::Kind::uncertainty) &&
         outlier.units >= kBeyondTheLastDigit;
}

Finding about_slip(const Outlier& outlier) {
  return finding::kContradictsRelease(
      {outlier.key},
      in_words(outlier) +
          " This rests on constaudit's formulas for the constants, and on this copy of the file.");
}

}  // namespace constaudit
