#pragma once

#include "audit/numeric/lapack.hpp"

/// Three more digits for the eigenvalues that doubles do not resolve, by the method of Rayleigh and Ritz.
///
/// The computed vectors V of all those eigenvalues span very nearly the right subspace. So the eigenvalues of
/// Vᵀ·SAS·V are better ones, if the images SAS·V, which cancel down to their size, are formed in more than
/// double precision. These are estimates, and no proof rests on them.
namespace constaudit {

/// An eigenvalue smaller than this share of the largest has fewer than about eight good digits in doubles.
constexpr double kResolvedShare = 1e-7;
/// The same after the step of Rayleigh and Ritz.
constexpr double kSharpenedShare = 1e-10;

/// Positions among ascending eigenvalues.
struct EigenvalueRange {
  Eigen::Index first = 0;
  Eigen::Index count = 0;
};

/// Those that are at most this share of the largest in size.
EigenvalueRange small_eigenvalues(const Vector& values, double share);

/// The eigenpairs of S·A·S within the span of the orthonormal `vectors`.
Eigenpairs ritz_pairs(const DecimalMatrix& matrix, const Scale& scale, const DenseView& vectors);

/// All eigenpairs of S·A·S, of which `dense` is the rounding, with the unresolved ones improved.
Eigenpairs sharpened_eigenpairs(const DecimalMatrix& matrix, const Scale& scale, const Dense& dense);

}  // namespace constaudit
