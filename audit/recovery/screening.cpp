#include <Eigen/Cholesky>

#include <cmath>

#include "audit/numeric/dense.hpp"
#include "audit/recovery/fits.hpp"
#include "core/base/error.hpp"

namespace constaudit {
namespace {

constexpr double kGross = 1e-3;  // relative, beyond ten uncertainties
constexpr double kLargestPower =
    20;  // a constant with a larger sensitivity is a small difference, and has no vote
constexpr double kLargestChange = 2000;  // of a logarithm; no two numbers that we read are further apart
constexpr int kReweightings = 60;

/// Each listed value over its formula's; nothing for a constant that is not listed. Empty if a formula has no
/// value.
std::vector<std::optional<Extended>> quotients(const Recovery& recovery, const PrintedRelease& printed,
                                               const Glossary& glossary, std::vector<Evaluated>& evaluated) {
  try {
    evaluated = evaluate_constants(recovery, glossary);
  } catch (const Error&) {
    return {};
  }
  std::vector<std::optional<Extended>> result(evaluated.size());
  for (std::size_t i = 0; i < evaluated.size(); ++i) {
    if (printed.relative_uncertainty(i) > 0)
      result[i] = printed.listed(i)->measured->value.approximate() / evaluated[i].value.approximate();
  }
  return result;
}

std::size_t count_wrong_signs(const std::vector<std::optional<Extended>>& found) {
  return found.empty()
             ? SIZE_MAX
             : static_cast<std::size_t>(std::count_if(found.begin(), found.end(), [](const auto& quotient) {
                 return quotient.value_or(1) < 0;
               }));
}

/// The changes of the logarithms with the least sum of absolute misfits, by reweighted least squares.
Vector vote_on_logarithms(const std::vector<std::optional<Extended>>& found,
                          const std::vector<Evaluated>& evaluated, Eigen::Index m) {
  Dense powers = Dense::Zero(static_cast<Eigen::Index>(found.size()), m);
  Vector misfits = Vector::Zero(powers.rows());
  for (Eigen::Index i = 0; i < powers.rows(); ++i) {
    if (found[i].value_or(0) <= 0) continue;
    for (const auto& [j, sensitivity] : evaluated[i].sensitivities)
      powers(i, static_cast<Eigen::Index>(j)) = sensitivity.to_double() * evaluated[i].value.sign();
    if (powers.row(i).norm() > kLargestPower) powers.row(i).setZero();
    misfits[i] = static_cast<double>(log(*found[i]));
  }
  Vector changes = Vector::Zero(m);
  Vector weights = Vector::Ones(powers.rows());
  for (int round = 0; round < kReweightings; ++round) {
    const Dense weighted = weights.asDiagonal() * powers;
    changes = (powers.transpose() * weighted + 1e-9 * Dense::Identity(m, m))
                  .ldlt()
                  .solve(weighted.transpose() * misfits);
    weights = (misfits - powers * changes).cwiseAbs().cwiseMax(1e-9).cwiseInverse();
  }
  return changes;
}

}  // namespace

void screen_values(Recovery& recovery, PrintedRelease& printed, const Glossary& glossary) {
  std::vector<Evaluated> evaluated;
  auto found = quotients(recovery, printed, glossary, evaluated);
  for (std::size_t j = 0; j < recovery.independent() && count_wrong_signs(found) > 1; ++j) {
    auto& value = recovery.constants[j].value;
    if (!value) continue;
    value = -*value;
    const bool is_better =
        count_wrong_signs(quotients(recovery, printed, glossary, evaluated)) < count_wrong_signs(found);
    if (!is_better) value = -*value;
    found = quotients(recovery, printed, glossary, evaluated);
  }
  const auto far_ones = [&] {
    Indices far = all_indices(found.size());
    std::erase_if(far, [&](std::size_t i) {
      return !found[i] ||
             fabs(*found[i] - 1) < kGross + 10 * std::min<Extended>(printed.relative_uncertainty(i), 0.01);
    });
    return far;
  };
  if (far_ones().size() > 1) {
    const Vector changes =
        vote_on_logarithms(found, evaluated, static_cast<Eigen::Index>(recovery.independent()));
    for (std::size_t j = 0; j < recovery.independent(); ++j) {
      auto& value = recovery.constants[j].value;
      const double change = changes[static_cast<Eigen::Index>(j)];
      if (value && std::fabs(change) > kGross / 10 && std::fabs(change) < kLargestChange)
        value = Decimal::significant(value->rational() * exact_rational(exp(Extended{change})), 20);
    }
    found = quotients(recovery, printed, glossary, evaluated);
  }
  for (const std::size_t i : far_ones()) printed.distrust(i);
  // If a formula has no value, evaluating it again says which.
  take_evaluated(found.empty() ? evaluate_constants(recovery, glossary) : evaluated, recovery);
}

}  // namespace constaudit
