#pragma once

#include <optional>
#include <vector>

#include "audit/exact/dyadic_matrix.hpp"
#include "audit/spectrum/ritz.hpp"
#include "core/model/result.hpp"

namespace constaudit {

/// Finds every eigenvalue of S·A·S to a small relative error, however small the eigenvalue.
///
/// Doubles resolve the large eigenvalues. The vectors of the others span nearly the right subspace.
/// They are made orthogonal under A to the resolved ones, in exact arithmetic, until the coupling
/// is negligible. A's restriction to them is then formed exactly, and solved in doubles at its own
/// scale; each such level gains seven digits or more. The basis T stays orthonormal to about 1e-15,
/// so by Ostrowski's theorem TᵀAT has A's eigenvalues to that relative error.
class Refinement {
 public:
  /// `first` is the result of `sharpened_eigenpairs`.
  Refinement(const DecimalMatrix& matrix, const Scale& scale, const Eigenpairs& first);

  /// Exact.
  std::size_t nullity() const { return nullity_; }

  /// The nonzero eigenvalues, in no order.
  const std::vector<Extended>& values() const { return values_; }

  /// The vector of values()[index], for the unscaled A.
  IntegerVector vector(std::size_t index) const { return resolved_.column(index); }

  /// The same vectors as columns, for S·A·S.
  Dense unit_vectors(const Scale& scale) const;

  /// By a congruence with these vectors, in exact arithmetic (see congruence.hpp).
  std::optional<Inertia> prove_inertia() const;

 private:
  void resolve(const Eigenpairs& pairs, Extended magnitude, const Scale& row_scale, bool first_level);
  void descend();

  DyadicMatrix integers_;
  Extended unit_;  // A = unit_ · integers_
  std::size_t nullity_;
  DyadicMatrix resolved_;
  DyadicMatrix open_;
  std::vector<Extended> values_;
};

}  // namespace constaudit
