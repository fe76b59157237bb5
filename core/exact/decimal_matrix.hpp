#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "core/exact/decimal.hpp"

namespace constaudit {

using Indices = std::vector<std::size_t>;

/// 0, 1, ..., n - 1.
Indices all_indices(std::size_t n);

/// A square matrix of exact decimals. Cells refer to a pool of numbers, since published tables
/// repeat few: ten million cells of five values take 40 MB, and work per number is done once.
class DecimalMatrix {
 public:
  using Id = std::uint32_t;

  /// What a cell holds until it is set. Its value is zero.
  static constexpr Id kUnset = 0;

  DecimalMatrix() : DecimalMatrix(0) {}
  explicit DecimalMatrix(std::size_t n);

  /// The symmetric matrix whose entries on and below the diagonal are entry(i, j).
  static DecimalMatrix symmetric(std::size_t n,
                                 const std::function<Decimal(std::size_t, std::size_t)>& entry);

  std::size_t size() const { return n_; }
  Id id(std::size_t i, std::size_t j) const { return cells_[i * n_ + j]; }
  const Decimal& operator()(std::size_t i, std::size_t j) const { return pool_[id(i, j)]; }
  Extended approximate(std::size_t i, std::size_t j) const { return approximations_[id(i, j)]; }
  bool is_zero(std::size_t i, std::size_t j) const { return (*this)(i, j).is_zero(); }
  const std::vector<Decimal>& pool() const { return pool_; }
  const std::vector<Extended>& approximations() const { return approximations_; }

  Id add_to_pool(Decimal number);
  void set(std::size_t i, std::size_t j, Id id) { cells_[i * n_ + j] = id; }
  void set_pair(std::size_t i, std::size_t j, Id id) { cells_[i * n_ + j] = cells_[j * n_ + i] = id; }

  DecimalMatrix submatrix(const Indices& rows) const;

  /// The matrix with `change` applied to every entry.
  DecimalMatrix map(const std::function<Decimal(const Decimal&)>& change) const;

  /// The exponent of the finest place that any entry uses.
  int finest_exponent() const;

  /// The pool, as integers in units of 10^exponent.
  IntegerVector integer_pool(int exponent) const;

  /// vᵀAv, exactly, for a symmetric A.
  Decimal quadratic_form(const IntegerVector& v) const;

 private:
  std::size_t n_;
  std::vector<Id> cells_;
  std::vector<Decimal> pool_;
  std::vector<Extended> approximations_;
};

/// The lower triangle of a symmetric matrix, one line of space-separated numbers to a row.
std::vector<std::string> to_triangle_rows(const DecimalMatrix& matrix);
DecimalMatrix from_triangle_rows(const std::vector<std::string>& rows);

/// The correlations of a covariance matrix with no negative variance, correctly rounded.
DecimalMatrix rounded_correlations(const DecimalMatrix& covariance, int decimals);

}  // namespace constaudit
