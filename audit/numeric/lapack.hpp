#pragma once

#include "audit/numeric/dense.hpp"

/// Symmetric eigenproblems and large products, by OpenBLAS. These only guide proofs. They run on
/// one thread each, so that no result depends on the number of jobs.
namespace constaudit {

struct Eigenpairs {
  Vector values;  ///< All of them, ascending.
  Dense vectors;  ///< One column for each of the first values.
};

Vector eigenvalues(Dense a);
Eigenpairs eigenpairs(Dense a);

/// One reduction to tridiagonal form, which gives all the eigenvalues, and then any few vectors cheaply.
class Tridiagonal {
 public:
  explicit Tridiagonal(Dense a);

  const Vector& values() const { return values_; }  ///< Ascending.
  /// For `count` of the values, starting at `first`.
  Dense vectors(Eigen::Index first, Eigen::Index count) const;

 private:
  Dense reflectors_;
  Vector reflector_scales_;
  Vector diagonal_;
  Vector beside_;
  Vector values_;
};

/// Replaces the lower triangle by its Cholesky factor. False if the matrix is not positive definite.
bool factor_in_place(Dense& a);
/// The lower triangle of the inverse of LLᵀ.
Dense inverse_from_factor(Dense factor);
/// The inverse of the lower triangle, with zeros above it.
Dense inverse_of_triangle(Dense lower);

using DenseView = Eigen::Ref<const Dense>;

Dense product(const DenseView& a, const DenseView& b);             ///< AB
Dense transposed_product(const DenseView& a, const DenseView& b);  ///< AᵀB
Dense outer_product(const DenseView& a);                           ///< AAᵀ

}  // namespace constaudit
