#pragma once

#include <map>
#include <vector>

#include "audit/numeric/multiprecision.hpp"
#include "core/model/table.hpp"

/// Vectors and matrices in floating point of any precision.
namespace constaudit {

using RealVector = std::vector<Real>;
using RealMatrix = std::vector<RealVector>;
/// A row of a matrix that is mostly zeros, by column.
using SparseRow = std::map<std::size_t, Real>;

Real to_real(const Decimal& number);
RealMatrix to_real(const DecimalMatrix& matrix);

/// C = LLᵀ for a positive semidefinite C, by Cholesky's method with pivoting. L has one column for
/// each unit of rank: what is left of a variance is dropped once it is `tolerance` of the whole.
struct Factor {
  RealMatrix rows;
  Indices pivots;
  RealVector shares;  ///< Of each pivot's variance, what the earlier ones left.

  Factor(RealMatrix covariance, const Real& tolerance);

  /// The z with Lz = x, for an x in L's range.
  RealVector solve(const RealVector& x) const;
};

/// Quantities, with the identity for their correlations.
Table uncorrelated(std::vector<Quantity> quantities);

/// uᵢuⱼrᵢⱼ, exactly. Throws if an uncertainty is not known.
DecimalMatrix covariance_of(const Table& table);

}  // namespace constaudit
