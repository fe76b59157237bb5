#pragma once

#include "audit/adjustment/least_squares.hpp"

namespace constaudit {

/// How a fit answers to each datum, all in units of the uncertainties. G is the covariance of the unknowns, V
/// that of the data, and J has the derivatives of the equations.
struct Influence {
  std::vector<std::vector<double>> on_unknowns;  ///< By unknown and then by datum: K = G Jᵀ V⁻¹.
  std::vector<double> on_itself;                 ///< The diagonal of J K.
  std::vector<double> weighted_residuals;        ///< w = V⁻¹ r
  /// By unknown: the terms of its variance K V Kᵀ = K J G, one for each datum, over their sum.
  std::vector<std::vector<double>> shares;

  Influence(const LeastSquares& fit, const Weights& weights);
};

/// A change δV moves the unknowns by −K δV w, their covariance by K δV Kᵀ and χ² by −wᵀ δV w. Each is linear
/// in δV, so its worst case has every coefficient at one end of its range.
ChoiceOfMatrix effect_of_choice(const Influence& influence, const Weights& weights,
                                const std::vector<Unknown>& unknowns);

}  // namespace constaudit
