#include "audit/recovery/safe_digits.hpp"

#include <algorithm>

#include "audit/recovery/rebuild.hpp"
#include "audit/recovery/use.hpp"
#include "audit/spectrum/thresholds.hpp"
#include "core/model/recovered_figures.hpp"

namespace constaudit {
namespace {

// The threshold for values only keeps them inside the ellipsoid. With four digits of each uncertainty, their
// rounding is also negligible in a formula that raises a constant to a high power.
constexpr int kLeastDigitsOfAnUncertainty = 4;

RecoveredThreshold threshold_of_correlations(std::string name, Table table) {
  for (Quantity& quantity : table.quantities) quantity.measured.reset();  // or each would get a threshold too
  const Analysis analysis = analyse(table.matrix);
  const bool is_definite = analysis.inertia.verdict() == Verdict::positive_definite;
  return {std::move(name), table.size(), static_cast<double>(analysis.eigenvalues.front()),
          is_definite ? find_thresholds(table, analysis, false).digits : std::nullopt, !is_definite};
}

std::optional<RecoveredThreshold> threshold_of_group(const Recovery& recovery, const Table& independent,
                                                     const Group& group, const Glossary& glossary) {
  const std::string name = std::string(kGroupPrefix) + group.name;
  Indices members;
  for (const std::string& key : group.keys) {
    if (const auto position = independent.find(key)) members.push_back(*position);
  }
  if (members.size() > 1 && members.size() == group.keys.size())
    return threshold_of_correlations(name, independent.subtable(members));
  const std::optional<Rebuilt> rebuilt = rebuild_for_report(recovery, group.keys, glossary);
  if (!rebuilt || rebuilt->quantities.size() < 2) return std::nullopt;
  return RecoveredThreshold{name, rebuilt->quantities.size(), rebuilt->eigenvalues.front(),
                            rebuilt->threshold_digits, rebuilt->singular_at_first_order};
}

/// Computes one constant from the recommended table, to first order, and notes how far it is from the
/// recovery. Does nothing if it needs an independent constant that has no value.
void try_on_recommended(const Recovery& recovery, const RecoveredConstant& constant, Recommended& result) {
  const Table& table = result.table;
  std::vector<std::pair<std::size_t, Extended>> terms;  // a row, and its signed relative contribution
  Extended shift = 0;
  for (const auto& [j, sensitivity] : constant.sensitivities) {
    const auto row = table.find(recovery.constants[j].key);
    if (!row) return;
    const Decimal& unrounded = *recovery.constants[j].value;
    const Measurement& rounded = *table.quantities[*row].measured;
    const Extended slope = sensitivity.approximate() / unrounded.approximate();
    shift += slope * (rounded.value - unrounded).approximate();
    terms.emplace_back(*row, slope * rounded.uncertainty->approximate());
  }
  Extended variance = 0;
  for (const auto& [i, first] : terms) {
    for (const auto& [j, second] : terms) variance += first * second * table.matrix.approximate(i, j);
  }
  const Extended right =
      uncertainty_of(recovery, constant).approximate() / constant.value->abs().approximate();
  ++result.constants;
  result.largest_shift_of_value =
      std::max(result.largest_shift_of_value, static_cast<double>(fabs(shift) / right));
  result.largest_shift_of_uncertainty =
      std::max(result.largest_shift_of_uncertainty, static_cast<double>(fabs(sqrt(variance) / right - 1)));
}

}  // namespace

std::vector<RecoveredThreshold> thresholds_of_release(const Recovery& recovery,
                                                      const std::vector<Group>& groups,
                                                      const Glossary& glossary) {
  std::vector<RecoveredThreshold> thresholds;
  const Table independent = independent_constants(recovery);
  if (recovery.is_doubtful() || independent.size() < 2) return thresholds;
  const auto inexact = static_cast<std::size_t>(
      std::count_if(recovery.constants.begin(), recovery.constants.end(),
                    [](const RecoveredConstant& constant) { return !constant.sensitivities.empty(); }));
  if (inexact > recovery.independent())
    thresholds.push_back({std::string(kWholeMatrix), inexact, 0, std::nullopt, true});
  thresholds.push_back(threshold_of_correlations(std::string(kIndependent), independent));
  for (const Group& group : groups) {
    if (auto threshold = threshold_of_group(recovery, independent, group, glossary))
      thresholds.push_back(std::move(*threshold));
  }
  return thresholds;
}

std::optional<Recommended> recommend_table(const Recovery& recovery) {
  Recommended result{independent_constants(recovery)};
  Table& table = result.table;
  if (table.size() < 2) return std::nullopt;
  const Analysis analysis = analyse(table.matrix);
  if (analysis.inertia.verdict() != Verdict::positive_definite) return std::nullopt;
  const Thresholds thresholds = find_thresholds(table, analysis, false);
  result.decimals = *thresholds.digits;
  table.matrix = rounded_correlations(table.matrix, result.decimals);
  if (verdict_of(table.matrix) != Verdict::positive_definite) return std::nullopt;
  for (const ValueThreshold& threshold : thresholds.values) {
    auto& measured = table.quantities[*table.find(threshold.quantity)].measured;
    const int decimals = std::max(threshold.decimals,
                                  kLeastDigitsOfAnUncertainty - 1 - measured->uncertainty->leading_place());
    measured = measurement(measured->value.rounded(decimals), measured->uncertainty->rounded(decimals));
  }
  for (const RecoveredConstant& constant : recovery.constants) {
    if (constant.value && !constant.value->is_zero() && !constant.sensitivities.empty())
      try_on_recommended(recovery, constant, result);
  }
  return result;
}

}  // namespace constaudit
