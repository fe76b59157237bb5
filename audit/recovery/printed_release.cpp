#include "audit/recovery/printed_release.hpp"

#include <algorithm>

namespace constaudit {

PrintedRelease::PrintedRelease(const PrintedTables& tables, const std::vector<RecoveredConstant>& constants)
    : whole_(tables.matrix) {
  const Table& listing = tables.listing;
  // An alias, such as e for the electron volt, was not printed itself.
  const auto position_in = [](const Table& table, const std::string& key) {
    const auto position = table.find(key);
    return position && table.quantities[*position].key == key ? position : std::nullopt;
  };
  for (const RecoveredConstant& constant : constants) {
    const auto position = position_in(listing, constant.key);
    listed_.push_back(position && listing.quantities[*position].measured ? &listing.quantities[*position]
                                                                         : nullptr);
    rows_.push_back(position_in(whole_, constant.key));
  }
  std::vector<std::pair<std::size_t, std::size_t>> members;  // each row of the covariances, and its constant
  for (std::size_t i = 0; tables.covariances != nullptr && i < constants.size(); ++i) {
    if (const auto row = tables.covariances->find(constants[i].key)) members.emplace_back(*row, i);
  }
  for (const auto& [row, first] : members) {
    for (const auto& [column, second] : members) {
      if (column <= row) covariances_.push_back({first, second, tables.covariances->matrix(row, column)});
    }
  }
}

int PrintedRelease::last_place(const Decimal& coefficient) const {
  if (!precision_) precision_ = printed_precision(whole_);
  return precision_->last_place(coefficient);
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

void take_evaluated(const std::vector<Evaluated>& evaluated, Recovery& recovery) {
  for (std::size_t i = 0; i < evaluated.size(); ++i) {
    RecoveredConstant& constant = recovery.constants[i];
    if (i >= recovery.independent()) constant.value = evaluated[i].value.trimmed();
    constant.sensitivities = evaluated[i].sensitivities;
  }
}

std::vector<Evaluated> update_constants(Recovery& recovery, const Glossary& glossary) {
  std::vector<Evaluated> evaluated = evaluate_constants(recovery, glossary);
  take_evaluated(evaluated, recovery);
  return evaluated;
}

}  // namespace constaudit
