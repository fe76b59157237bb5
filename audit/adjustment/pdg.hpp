#pragma once

#include "audit/adjustment/least_squares.hpp"

/// The Particle Data Group's scale factors, which widen the uncertainties of data that disagree. They never
/// move a value.
///
/// For a mean, the factor is √(χ²/(N − 1)) if that exceeds 1, over the data whose uncertainty is below 3√N
/// times that of the mean. A fit of many unknowns has three stages. The rules below are those that reproduce
/// the reports of PDG's own program. The data that measure one thing form a node.
///
///  1. All data are fitted. This gives the values.
///  2. A datum that has no correlations is weak if its uncertainty is above 3√N times that of its fitted
///     value, where N counts such data in its node. The fit is repeated without the weak data.
///  3. Data that have now become weak go too. A datum's pull is its residual over √(u² − u²(fitted)), and the
///     uncertainties in each node are multiplied by the root mean square of its pulls, if that exceeds 1. A
///     set of correlated data has the vector of pulls p = (V − V(fitted))^(−1/2) r. If |p| exceeds 1, the
///     variance of its correlation matrix along p is multiplied by |p|². The fit is repeated, and gives the
///     covariance.
///
/// An unknown's scale factor is its last uncertainty over its first.
namespace constaudit {

/// Marks the residuals of the data that are too imprecise to count.
double scale_factor_of_mean(const AdjustmentProblem& problem, const LeastSquares& fit, const Weights& weights,
                            std::vector<Residual>& residuals);

struct StageFit {
  Stage stage;
  std::size_t data;
  LeastSquares fit;
};

/// The second and third stages, as far as the problem's report allows them. Marks the residuals of the weak
/// data, and gives the others their scale.
std::vector<StageFit> later_stages(const AdjustmentProblem& problem, std::vector<Unknown> unknowns,
                                   const LeastSquares& first, Weights weights,
                                   std::vector<Residual>& residuals);

/// With its distance from the printed stage, if the problem has that.
RedoneStage compare_with_printed(const AdjustmentProblem& problem, const StageFit& redone,
                                 const LeastSquares& first);

}  // namespace constaudit
