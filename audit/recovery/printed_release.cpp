#include "audit/recovery/printed_release.hpp"

#include <algorithm>

namespace constaudit {

PrintedRelease::PrintedRelease(const Table& listing, const Table& whole,
                               const std::vector<RecoveredConstant>& constants)
    : whole_(whole), precision_(printed_precision(whole)) {
  // An alias, such as e for the electron volt, was not printed itself.
  const auto position_in = [](const Table& table, const std::string& key) {
    const auto position = table.find(key);
    return position && table.quantities[*position].key == key ? position : std::nullopt;
  };
  for (const RecoveredConstant& constant : constants) {
    const auto position = position_in(listing, constant.key);
    listed_.push_back(position && listing.quantities[*position].measured ? &listing.quantities[*position]
                                                                         : nullptr);
    rows_.push_back(position_in(whole, constant.key));
  }
}

Extended PrintedRelease::relative_uncertainty(std::size_t constant) const {
  const Quantity* quantity = listed_[constant];
  if (quantity == nullptr || distrusted_.contains(constant) || !quantity->measured->uncertain() ||
      quantity->measured->value.is_zero())
    return 0;
  return quantity->measured->uncertainty->approximate() / quantity->measured->value.abs().approximate();
}

ValueRange::ValueRange(const Measurement& listed) {
  const Decimal half = half_unit(listed.value.exponent());
  const Decimal middle = listed.cut ? listed.value + half * Decimal(listed.value.sign()) : listed.value;
  low = (middle - half).rational();
  high = (middle + half).rational();
}

std::vector<Evaluated> evaluate_constants(const Recovery& recovery, const Glossary& glossary) {
  FormulaEvaluator evaluator(glossary, recovery.release);
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    const RecoveredConstant& constant = recovery.constants[i];
    const Definition* definition = glossary.definition(constant.key, recovery.release);
    if (i < recovery.independent()) {
      evaluator.set(constant.key, constant.value.value_or(Decimal(1)), i);
    } else if ((definition == nullptr || !definition->formula) && constant.value) {
      evaluator.set(constant.key, *constant.value, std::nullopt);
    }
  }
  std::vector<Evaluated> results;
  results.reserve(recovery.constants.size());
  for (const RecoveredConstant& constant : recovery.constants)
    results.push_back(evaluator.evaluate(constant.key));
  return results;
}

}  // namespace constaudit
