#pragma once

#include <vector>

#include "audit/adjustment/weights.hpp"

namespace constaudit {

/// Generalised least squares by the Gauss-Newton method (Mohr and Taylor, Rev. Mod. Phys. 72, 351 (2000),
/// appendix E). The normal equations square the condition number, which the working precision can afford.
struct LeastSquares {
  RealVector unknowns;
  RealMatrix covariance;
  RealVector fitted;
  /// For each datum, in units of its uncertainty: the derivative of its equation by each unknown and then, in
  /// the column after the last unknown, its residual.
  std::vector<SparseRow> rows;
  Real chi_squared;
  std::size_t iterations = 0;
  std::size_t constraints = 0;  ///< The independent ones.

  /// The covariance of two data's fitted values, in units of their uncertainties.
  Real covariance_of_fitted(std::size_t i, std::size_t j) const;
};

/// What becomes of asymmetric errors: see asymmetry.hpp.
enum class Asymmetry { averaged, pdg };

/// Throws an Error that names the unknowns which the data do not determine, or which do not settle. Under
/// PDG's rule, `weights` is left with the uncertainties that hold at the result.
LeastSquares solve_least_squares(const AdjustmentProblem& problem, const std::vector<Unknown>& unknowns,
                                 Weights& weights, Asymmetry asymmetry);

}  // namespace constaudit
