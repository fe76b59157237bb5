#pragma once

#include <optional>

#include "audit/numeric/dense.hpp"

/// Proofs of the signs of eigenvalues, by Cholesky's method with signs.
///
/// With its rows in the order of the pivots, B = A − cI is factored as GSGᵀ, where G is lower triangular and
/// S is diagonal with entries of ±1. If that completes in floating point, then
///
///     B + ΔB = GSGᵀ,   |ΔB| ≤ γₙ₊₁|G||Gᵀ|,   and so   ‖ΔB‖₂ ≤ γₙ₊₁‖G‖²_F,
///
/// where γₖ = ku/(1 − ku). This holds for any order of summation, with or without fused multiply-add (Higham,
/// Accuracy and Stability of Numerical Algorithms, lemma 8.4 and theorem 10.3; the signs add no rounding).
/// GSGᵀ has as many positive eigenvalues as S (Sylvester), so A has at least that many above c − ‖ΔB‖₂
/// (Weyl).
///
/// All the arithmetic is our own, so no proof rests on the machine's BLAS. Only A's lower triangle is read.
/// Each proof holds for every symmetric matrix within `error` of A, in the 2-norm.
namespace constaudit {

/// At least `count` eigenvalues are above `bound`, which is positive.
struct EigenvaluesAbove {
  std::size_t count = 0;
  double bound = 0;
};

/// For sign·A, where the sign is ±1, and c = `shift`. Nothing if the errors could exceed the shift. The
/// pivots are all on the diagonal, so that may also happen if the diagonal is far smaller than the other
/// entries.
std::optional<EigenvaluesAbove> prove_eigenvalues_above(const Dense& a, double sign, double shift,
                                                        double error);

struct Definiteness {
  bool is_proved = false;  ///< A is positive definite. False proves nothing.
  Vector objection{};      ///< If it is not empty, vᵀAv is probably not positive for this v.
};

/// If all the signs are +1, then ‖G‖²_F ≤ tr B/(1 − γₙ₊₁), so the shift that is needed is known beforehand.
Definiteness test_definiteness(const Dense& a, double error);

}  // namespace constaudit
