#pragma once

#include <vector>

#include "audit/exact/row_classes.hpp"
#include "core/model/result.hpp"

/// Is a symmetric matrix of decimals valid, and what are its eigenvalues?
///
/// Rows equal up to sign are merged, and the rest split into blocks. In a block A, with V the
/// floating-point eigenvectors of the k eigenvalues that are not clearly positive:
///
///  - A + VCVᵀ ≻ 0, for some C ⪰ 0, proves at least n − k positive eigenvalues (interlacing);
///  - V₋ᵀAV₋ ≺ 0, for the k₋ clearly negative ones, proves at least k₋ negative (Sylvester);
///  - the exact rank gives the number of zeros, and so closes the count.
///
/// Both definiteness tests carry rigorous bounds on all rounding. If they do not close the count,
/// a congruence does (see congruence.hpp), and exact elimination is the last resort.
///
/// A large block would spend most of its time on V. So there two factorisations are tried first: that of
/// A − cI proves how many eigenvalues are positive, and that of −A − cI how many are negative. Where the two
/// counts add up to n, nothing more is needed. audit/numeric/signed_cholesky.hpp gives all the error bounds.
namespace constaudit {

struct Analysis {
  Inertia inertia;  ///< Proved.
  std::vector<Extended>
      eigenvalues;                 ///< At unit diagonal, ascending, to six digits or more. Zeros are exact.
  IntegerVector witness;           ///< Short, and checked exactly. Empty unless indefinite.
  IntegerVector lowest_direction;  ///< Near the eigenvector of the distinct rows' lowest eigenvalue.
  double smallest_exceeds = 0;     ///< If it is positive, all the eigenvalues are proved to be above it.

  Spectrum spectrum() const;
};

Analysis analyse(const Reduction& reduced);
inline Analysis analyse(const DecimalMatrix& matrix) { return analyse(Reduction(matrix)); }

/// The proved verdict alone, which is usually much quicker.
Verdict verdict_of(const DecimalMatrix& matrix);

inline bool is_valid(const DecimalMatrix& matrix) { return verdict_of(matrix) != Verdict::indefinite; }

/// Whether the smallest eigenvalue at unit diagonal is above `bound`. Proved.
bool smallest_eigenvalue_exceeds(const DecimalMatrix& matrix, const Rational& bound);

}  // namespace constaudit
