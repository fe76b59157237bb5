#pragma once

#include "audit/adjustment/least_squares.hpp"

/// Laboratories that disagree by more than their uncertainties allow. Each is taken to have a further error
/// of its own, with the standard deviation τ, the "dark uncertainty".
///
/// τ² is DerSimonian and Laird's estimate, which makes χ² equal to its expectation: (χ² − ν)/tr P, or zero if
/// that is negative. Here P = W − W11ᵀW/1ᵀW1, and W is the inverse of the data's covariance. For independent
/// data, tr P is Σw − Σw²/Σw. The mean is then taken again, with τ² added to each variance. A laboratory's
/// degree of equivalence is its difference from that mean, and has the variance u² + τ² − u²(mean).
namespace constaudit {

/// τ, from the plain weighted mean. Throws unless two or more data all measure the one unknown itself.
Real dark_uncertainty(const AdjustmentProblem& problem, const LeastSquares& fit, const Weights& weights);

void add_dark_uncertainty(const Real& tau, const LeastSquares& fit, Weights& weights);

/// `fit` and `weights` are those with τ.
RandomEffects degrees_of_equivalence(const Real& tau, const LeastSquares& fit, const Weights& weights);

}  // namespace constaudit
