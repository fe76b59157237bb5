#include "audit/adjustment/pdg.hpp"

#include <algorithm>
#include <cmath>

#include "audit/numeric/lapack.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

/// A datum that alone decides its fitted value would have the pull 0/0. The pulls that PDG's program prints
/// for such data show that it takes the datum's error 1.00001 times, which adds this share to the variance.
constexpr double kGuardOfPull = 2e-5;
/// Below this share of the largest, an eigenvalue has too few digits in a double.
constexpr double kLeastEigenvalue = 1e-13;
/// PDG prints χ² to 0.01, and in its older reports some values to a tenth of their errors.
constexpr double kAgreementOfChiSquared = 0.02;
constexpr double kAgreementOfValues = 0.03;

std::string node_of(const Datum& datum) {
  if (!datum.node.empty()) return datum.node;
  std::string steps;
  for (const Formula::Step& step : datum.equation.steps)
    steps +=
        fmt::format("{} {} {};", static_cast<int>(step.operation), step.number.trimmed().str(), step.name);
  return steps;
}

class Rescaling {
 public:
  Rescaling(const AdjustmentProblem& problem, Weights& weights, std::vector<Residual>& residuals)
      : weights_(weights), residuals_(residuals) {
    for (Indices& clump : weights.clumps()) {
      if (clump.size() == 1) {
        nodes_[node_of(problem.data[clump[0]])].push_back(clump[0]);
      } else {
        correlated_.push_back(std::move(clump));
      }
    }
  }

  void drop_weak_data(const LeastSquares& fit) {
    for (auto& [name, node] : nodes_) {
      std::erase_if(node, [&, count = node.size()](std::size_t i) {
        if (9 * count * fit.covariance_of_fitted(i, i) >= 1) return false;
        weights_.drop(i);
        residuals_[i].is_in_scale_factor = false;
        return true;
      });
    }
  }

  void rescale(const LeastSquares& fit) {
    for (const auto& [name, node] : nodes_) {
      Real mean_square = 0;
      for (const std::size_t i : node) {
        mean_square += sqr(fit.rows[i].at(fit.unknowns.size())) /
                       (1 - fit.covariance_of_fitted(i, i) + kGuardOfPull) / node.size();
      }
      if (mean_square <= 1) continue;
      for (const std::size_t i : node) set_covariance({i}, {{mean_square}});
    }
    for (const Indices& clump : correlated_) widen_along_pulls(clump, fit);
  }

 private:
  Vector pulls_of(const Indices& clump, const RealMatrix& correlations, const LeastSquares& fit) const {
    const auto n = static_cast<Eigen::Index>(clump.size());
    // The root of a matrix depends on the units of its rows, and PDG's is in those of the data.
    const auto size = [&](Eigen::Index a) {
      return weights_.uncertainty(clump[a]) / weights_.uncertainty(clump[0]);
    };
    Dense left_over(n, n);
    Vector residuals(n);
    for (Eigen::Index a = 0; a < n; ++a) {
      residuals[a] = (size(a) * fit.rows[clump[a]].at(fit.unknowns.size())).to_double();
      for (Eigen::Index b = 0; b <= a; ++b) {
        const Real rest =
            correlations[a][b] - fit.covariance_of_fitted(clump[a], clump[b]) + (a == b ? kGuardOfPull : 0);
        left_over(a, b) = left_over(b, a) = (size(a) * size(b) * rest).to_double();
      }
    }
    const Eigenpairs pairs = left_over.allFinite() ? eigenpairs(left_over) : Eigenpairs{Vector::Zero(n), {}};
    if (pairs.values[0] <= kLeastEigenvalue * pairs.values[n - 1] || !std::isfinite(residuals.squaredNorm()))
      fail("{} and the data that are correlated with it differ too much in size for PDG's rule; use {}",
           quote(residuals_[clump[0]].label), option("expansion"));
    Vector pulls = Vector::Zero(n);
    for (Eigen::Index k = 0; k < n; ++k)
      pulls += pairs.vectors.col(k) * (pairs.vectors.col(k).dot(residuals) / std::sqrt(pairs.values[k]));
    return pulls;
  }

  void widen_along_pulls(const Indices& clump, const LeastSquares& fit) {
    RealMatrix covariance = weights_.covariance(clump);
    const Vector pulls = pulls_of(clump, covariance, fit);
    if (pulls.norm() <= 1) return;
    const Vector direction = pulls.normalized();
    Real along = 0;
    for (Eigen::Index a = 0; a < pulls.size(); ++a) {
      for (Eigen::Index b = 0; b < pulls.size(); ++b) along += covariance[a][b] * direction[a] * direction[b];
    }
    along *= pulls.squaredNorm() - 1;
    for (Eigen::Index a = 0; a < pulls.size(); ++a) {
      for (Eigen::Index b = 0; b < pulls.size(); ++b) covariance[a][b] += along * direction[a] * direction[b];
    }
    set_covariance(clump, std::move(covariance));
  }

  void set_covariance(const Indices& clump, RealMatrix covariance) {
    for (std::size_t a = 0; a < clump.size(); ++a)
      residuals_[clump[a]].scale = sqrt(covariance[a][a]).to_double();
    weights_.set_covariance(clump, std::move(covariance));
  }

  Weights& weights_;
  std::vector<Residual>& residuals_;
  std::map<std::string, Indices> nodes_;  // of the data that have no correlations, and are still in the fit
  std::vector<Indices> correlated_;
};

void keep_largest(double& largest, const Real& difference) {
  largest = std::max(largest, abs(difference).to_double());
}

void compare_correlations(const DecimalMatrix& printed, const RealMatrix& covariance,
                          StageComparison& found) {
  for (std::size_t i = 0; i < printed.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Real variances = covariance[i][i] * covariance[j][j];
      const Real ours = variances > 0 ? covariance[i][j] / sqrt(variances) : Real(0);
      ++found.coefficients;
      if (Decimal::from(to_rational(ours), printed(i, j).decimals()) == printed(i, j))
        ++found.coefficients_reproduced;
      keep_largest(found.correlation, ours - to_real(printed(i, j)));
    }
  }
}

}  // namespace

double scale_factor_of_mean(const AdjustmentProblem& problem, const LeastSquares& fit, const Weights& weights,
                            std::vector<Residual>& residuals) {
  // In the unit of the unknown, a datum's uncertainty is the inverse of its row's slope.
  const Real least_slope = 1 / (3 * sqrt(fit.covariance[0][0] * problem.data.size()));
  std::vector<std::string> imprecise;
  std::vector<SparseRow> precise;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    residuals[i].is_in_scale_factor = fit.rows[i].contains(0) && abs(fit.rows[i].at(0)) > least_slope;
    if (residuals[i].is_in_scale_factor) {
      precise.push_back(fit.rows[i]);
    } else {
      imprecise.push_back(residuals[i].label);
    }
  }
  if (precise.size() < 2) return 1;
  AdjustmentProblem rest = problem;
  rest.remove(imprecise);
  Real chi_squared = 0;
  for (const SparseRow& row : (imprecise.empty() ? weights : Weights(rest)).whitened(precise))
    chi_squared += sqr(row.at(1));
  return std::max(1.0, sqrt(chi_squared / (precise.size() - 1)).to_double());
}

std::vector<StageFit> later_stages(const AdjustmentProblem& problem, std::vector<Unknown> unknowns,
                                   const LeastSquares& first, Weights weights,
                                   std::vector<Residual>& residuals) {
  constexpr int kDigitsOfStart = 40;
  for (std::size_t k = 0; k < unknowns.size(); ++k)
    unknowns[k].start = first.unknowns[k] == 0
                            ? Decimal()
                            : Decimal::significant(to_rational(first.unknowns[k]), kDigitsOfStart);
  std::vector<StageFit> stages;
  const auto fit_again = [&](Stage stage) {
    const auto kept = static_cast<std::size_t>(
        std::count_if(residuals.begin(), residuals.end(), std::mem_fn(&Residual::is_in_scale_factor)));
    try {
      stages.push_back({stage, kept, solve_least_squares(problem, unknowns, weights, Asymmetry::pdg)});
    } catch (const Error& error) {
      fail("{} does not suit this fit, so use {}: without the {} that it takes as weak, {}", option("pdg"),
           option("expansion"), counted(residuals.size() - kept, "datum", "data"), error.what());
    }
  };
  const bool drops_weak_data = !problem.printed || problem.printed->drops_weak_data;
  Rescaling rescaling(problem, weights, residuals);
  if (drops_weak_data) {
    rescaling.drop_weak_data(first);
    fit_again(Stage::without_weak_data);
  }
  if (problem.printed && !problem.printed->rescales) return stages;
  if (drops_weak_data) rescaling.drop_weak_data(stages.back().fit);
  rescaling.rescale(drops_weak_data ? stages.back().fit : first);
  fit_again(Stage::rescaled);
  return stages;
}

RedoneStage compare_with_printed(const AdjustmentProblem& problem, const StageFit& redone,
                                 const LeastSquares& first) {
  const LeastSquares& fit = redone.fit;
  RedoneStage result{redone.stage, redone.data, fit.chi_squared.to_double(),
                     redone.data + fit.constraints - fit.unknowns.size()};
  if (!problem.printed) return result;
  const auto& stages = problem.printed->stages;
  const auto printed = std::find_if(stages.begin(), stages.end(),
                                    [&](const PrintedStage& stage) { return stage.stage == redone.stage; });
  if (printed == stages.end()) return result;
  StageComparison found{printed->chi_squared, printed->degrees_of_freedom};
  found.agrees = std::fabs(result.chi_squared - printed->chi_squared.to_double()) <= kAgreementOfChiSquared;
  const RealVector& values = redone.stage == Stage::rescaled ? first.unknowns : fit.unknowns;
  for (std::size_t k = 0; k < values.size(); ++k) {
    const Measurement& theirs = *printed->parameters.quantities[k].measured;
    const Real uncertainty = sqrt(fit.covariance[k][k]);
    if (uncertainty == 0) continue;
    const auto beyond_rounding = [&](const Real& ours, const Decimal& number) {
      return std::max(Real(0), abs(ours - to_real(number)) - to_real(half_unit(number.exponent()))) /
             uncertainty;
    };
    keep_largest(found.value, (values[k] - to_real(theirs.value)) / uncertainty);
    if (theirs.uncertainty)
      keep_largest(found.uncertainty, beyond_rounding(uncertainty, *theirs.uncertainty));
    keep_largest(found.scale_factor,
                 uncertainty / sqrt(first.covariance[k][k]) - to_real(printed->scale_factors[k]));
    found.agrees = found.agrees && beyond_rounding(values[k], theirs.value) <= kAgreementOfValues;
  }
  compare_correlations(printed->parameters.matrix, fit.covariance, found);
  result.printed = std::move(found);
  return result;
}

}  // namespace constaudit
