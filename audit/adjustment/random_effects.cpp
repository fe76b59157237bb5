#include "audit/adjustment/random_effects.hpp"

#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

constexpr int kDigitsOfSpread = 8;

}  // namespace

Real dark_uncertainty(const AdjustmentProblem& problem, const LeastSquares& fit, const Weights& weights) {
  const std::size_t n = problem.data.size();
  if (fit.unknowns.size() != 1 || n < 2)
    fail("{} is for two or more measurements of one quantity, and there are {} of {}",
         option("random-effects"), counted(n, "datum", "data"), counted(fit.unknowns.size(), "unknown"));
  std::vector<SparseRow> each_alone(n);
  for (std::size_t i = 0; i < n; ++i) {
    const Datum& datum = problem.data[i];
    if (datum.equation.steps.size() != 1 || !fit.rows[i].contains(0))
      fail_at(datum.line, "{} needs each datum to measure the unknown itself, and {} has another equation",
              option("random-effects"), quote(datum.label));
    each_alone[i][i] = fit.rows[i].at(0);
  }
  Real trace = 0;
  for (const SparseRow& row : weights.whitened(std::move(each_alone))) {
    for (const auto& [i, entry] : row) trace.add_product(entry, entry);
  }
  const std::vector<SparseRow> weighted = weights.weighted(weights.whitened(fit.rows));
  for (std::size_t i = 0; i < n; ++i)
    trace -= sqr(fit.rows[i].at(0) * weighted[i].at(0)) * fit.covariance[0][0];
  return sqrt(std::max(Real(0), (fit.chi_squared - (n - 1)) / trace));
}

void add_dark_uncertainty(const Real& tau, const LeastSquares& fit, Weights& weights) {
  for (const Indices& clump : weights.clumps()) {
    RealMatrix covariance = weights.covariance(clump);
    for (std::size_t a = 0; a < clump.size(); ++a) covariance[a][a] += sqr(tau * fit.rows[clump[a]].at(0));
    weights.set_covariance(clump, std::move(covariance));
  }
}

RandomEffects degrees_of_equivalence(const Real& tau, const LeastSquares& fit, const Weights& weights) {
  RandomEffects effects{tau == 0 ? Decimal() : Decimal::significant(to_rational(tau), kDigitsOfSpread), {}};
  for (std::size_t i = 0; i < fit.rows.size(); ++i) {
    const Real variance = weights.covariance({i})[0][0] - fit.covariance_of_fitted(i, i);
    const Real unit = 1 / fit.rows[i].at(0);  // its uncertainty, in the unit of the mean
    const Real spread = unit * sqrt(std::max(variance, Real(0)));
    const int decimals =
        kDigitsOfSpread - Decimal::significant(to_rational(spread > 0 ? spread : unit), 1).leading_place();
    effects.degrees_of_equivalence.push_back(
        measurement(Decimal::from(to_rational(unit * fit.rows[i].at(1)), decimals),
                    Decimal::from(to_rational(spread), decimals)));
  }
  return effects;
}

}  // namespace constaudit
