#include "audit/adjustment/adjust.hpp"

#include <cmath>
#include <set>

#include "audit/adjustment/least_squares.hpp"
#include "audit/propagation/tabulate.hpp"
#include "core/base/error.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostUnknowns = 300;
constexpr int kExtraDecimalsOfFitted = 4;
constexpr int kUnroundedDigits = 40;

/// Without the auxiliary ones that no equation has.
std::vector<Unknown> unknowns_in_use(const AdjustmentProblem& problem) {
  std::set<std::string> used;
  for (const Datum& datum : problem.data) {
    for (std::string& key : problem.definitions.free_names(datum.equation)) used.insert(std::move(key));
  }
  std::vector<Unknown> unknowns = problem.unknowns;
  std::erase_if(unknowns,
                [&](const Unknown& unknown) { return unknown.is_auxiliary && !used.contains(unknown.key); });
  if (unknowns.empty()) fail("the equations have no unknown");
  if (unknowns.size() > kMostUnknowns)
    fail("there are more than {} unknowns, which is the limit", kMostUnknowns);
  return unknowns;
}

/// How the fit answers to each datum, all in units of the uncertainties.
struct Influence {
  std::vector<std::vector<double>> on_unknowns;  ///< By datum: the columns of K = G Jᵀ V⁻¹.
  std::vector<double> on_itself;                 ///< The diagonal of J K.
  std::vector<double> weighted_residuals;        ///< w = V⁻¹ r
  /// By unknown: the terms of its variance K V Kᵀ = K J G, one for each datum, over their sum.
  std::vector<std::vector<double>> shares;

  Influence(const LeastSquares& fit, const Weights& weights)
      : shares(fit.unknowns.size(), std::vector<double>(fit.rows.size())) {
    const std::size_t m = fit.unknowns.size();
    RealVector uncertainties;
    std::vector<SparseRow> covariance(m);
    for (std::size_t k = 0; k < m; ++k) {
      uncertainties.push_back(sqrt(fit.covariance[k][k]));
      for (std::size_t j = 0; j < m; ++j) {
        if (fit.covariance[k][j] != 0) covariance[k][j] = fit.covariance[k][j];
      }
    }
    for (const SparseRow& row : weights.weighted(weights.whitened(fit.rows))) {
      SparseRow column;
      for (const auto& [k, entry] : row) {
        if (k < m) add_multiple(column, entry, covariance[k]);
      }
      const std::size_t i = on_itself.size();
      Real own = 0;
      SparseRow with_datum;  // the covariance of each unknown with it
      for (const auto& [k, slope] : fit.rows[i]) {
        if (k == m) continue;
        own += slope * column[k];
        add_multiple(with_datum, slope, covariance[k]);
      }
      for (const auto& [k, entry] : with_datum)
        shares[k][i] = (column[k] * entry / fit.covariance[k][k]).to_double();
      on_itself.push_back(own.to_double());
      weighted_residuals.push_back(row.at(m).to_double());
      auto& changes = on_unknowns.emplace_back(m);
      for (const auto& [k, entry] : column) changes[k] = (entry / uncertainties[k]).to_double();
    }
  }
};

/// A change δV moves the unknowns by −K δV w, their covariance by K δV Kᵀ and χ² by −wᵀ δV w. Each is linear
/// in δV, so its worst case has every coefficient at one end of its range.
ChoiceOfMatrix effect_of_choice(const Influence& influence, const Weights& weights,
                                const std::vector<Unknown>& unknowns) {
  const std::vector<double>& w = influence.weighted_residuals;
  ChoiceOfMatrix worst;
  for (const auto& [i, j, reach] : weights.freedoms) worst.chi_squared += 2 * reach * std::fabs(w[i] * w[j]);
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    double value = 0;
    double uncertainty = 0;
    for (const auto& [i, j, reach] : weights.freedoms) {
      value += reach * std::fabs(influence.on_unknowns[i][k] * w[j] + influence.on_unknowns[j][k] * w[i]);
      uncertainty += reach * std::fabs(influence.on_unknowns[i][k] * influence.on_unknowns[j][k]);
    }
    worst.uncertainty = std::max(worst.uncertainty, uncertainty);
    if (value < worst.value) continue;
    worst.value = value;
    worst.unknown = unknowns[k].key;
  }
  return worst;
}

/// Marks the residuals of the data that are too imprecise to count.
double pdg_scale_factor(const AdjustmentProblem& problem, const LeastSquares& fit, const Weights& weights,
                        std::vector<Residual>& residuals) {
  if (fit.unknowns.size() != 1)
    fail("{} is for measurements of one quantity, and there are {} unknowns; use {}", option("pdg"),
         fit.unknowns.size(), option("expansion"));
  // In the unit of the unknown, a datum's uncertainty is the inverse of its row's slope.
  const Real least_slope = 1 / (3 * sqrt(fit.covariance[0][0] * problem.data.size()));
  std::vector<std::string> imprecise;
  std::vector<SparseRow> precise;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    residuals[i].is_in_scale_factor = fit.rows[i].contains(0) && abs(fit.rows[i].at(0)) > least_slope;
    residuals[i].is_in_scale_factor ? precise.push_back(fit.rows[i])
                                    : imprecise.push_back(residuals[i].label);
  }
  if (precise.size() < 2) return 1;
  AdjustmentProblem rest = problem;
  rest.remove(imprecise);
  Real chi_squared = 0;
  for (const SparseRow& row : (imprecise.empty() ? weights : Weights(rest)).whitened(precise))
    chi_squared += sqr(row.at(1));
  return std::max(1.0, sqrt(chi_squared / (precise.size() - 1)).to_double());
}

Decimal unrounded(const Real& number) {
  return number == 0 ? Decimal() : Decimal::significant(to_rational(number), kUnroundedDigits);
}

/// Fills the table, the values and the factor.
void state_unknowns(const LeastSquares& fit, const std::vector<Unknown>& unknowns, Adjustment& result) {
  Moments moments{fit.unknowns, fit.covariance, kAdjustmentBits};
  for (RealVector& row : moments.covariance) {
    for (Real& entry : row) entry *= sqr(Real(result.scale_factor));
  }
  std::vector<Quantity> quantities;
  quantities.reserve(unknowns.size());
  for (const Unknown& unknown : unknowns) quantities.push_back({unknown.key, "", unknown.name, unknown.unit});
  const Factor factor(moments.covariance, kTaylorRankTolerance);
  result.table = tabulate(checked(moments), factor, std::move(quantities));
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    result.values.push_back(unrounded(fit.unknowns[k]));
    auto& row = result.factor.emplace_back();
    for (const Real& entry : factor.rows[k]) row.push_back(unrounded(entry));
  }
}

}  // namespace

Adjustment adjust(const AdjustmentProblem& problem, Scaling scaling) {
  if (problem.data.empty()) fail("there are no data");
  const WorkingPrecision precision(kAdjustmentBits);
  const std::vector<Unknown> unknowns = unknowns_in_use(problem);
  Weights weights(problem);
  const LeastSquares fit = solve_least_squares(problem, unknowns, weights, Asymmetry::averaged);
  const Influence influence(fit, weights);

  Adjustment result;
  result.chi_squared = fit.chi_squared.to_double();
  result.degrees_of_freedom = problem.data.size() - unknowns.size();
  result.iterations = fit.iterations;
  result.inputs = weights.audits;
  result.shares = influence.shares;
  if (!weights.freedoms.empty()) result.choice = effect_of_choice(influence, weights, unknowns);
  for (std::size_t i = 0; i < problem.data.size(); ++i) {
    const int decimals = kExtraDecimalsOfFitted - problem.data[i].measured.uncertainty->leading_place();
    result.residuals.push_back({problem.data[i].label, Decimal::from(to_rational(fit.fitted[i]), decimals),
                                fit.rows[i].at(unknowns.size()).to_double(), influence.on_itself[i]});
  }
  if (scaling == Scaling::pdg)
    result.scale_factor = pdg_scale_factor(problem, fit, weights, result.residuals);
  state_unknowns(fit, unknowns, result);
  result.table.id.name = problem.name;
  result.table.title = problem.title;
  result.table.reading = {fmt::format("generalised least squares by constaudit, of {} in {}",
                                      counted(problem.data.size(), "datum", "data"),
                                      counted(unknowns.size(), "unknown"))};
  if (!problem.citation.empty()) result.table.reading.push_back("the data are from " + problem.citation);
  if (result.scale_factor > 1)
    result.table.reading.push_back("the uncertainty includes the scale factor " +
                                   estimate(result.scale_factor));
  return result;
}

}  // namespace constaudit
