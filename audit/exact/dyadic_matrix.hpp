#pragma once

#include <memory>
#include <vector>

#include "core/exact/decimal_matrix.hpp"

namespace constaudit {

/// A matrix in extended precision, row by row.
struct LongDense {
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::vector<Extended> cells = std::vector<Extended>(rows * columns);

  Extended& operator()(std::size_t i, std::size_t j) { return cells[i * columns + j]; }
  Extended operator()(std::size_t i, std::size_t j) const { return cells[i * columns + j]; }
  Extended largest_magnitude() const;
};

/// An integer matrix times a power of two, with exact arithmetic by FLINT.
class DyadicMatrix {
 public:
  /// Doubles are cut to integers a little below their own last bit, so that the cut loses nothing.
  static constexpr double kResolutionOfDoubles = 0x1p-58;

  /// The entries in units of 10^finest_exponent.
  explicit DyadicMatrix(const DecimalMatrix& matrix);

  /// `values`, cut to multiples of a power of two at most `resolution`.
  DyadicMatrix(const LongDense& values, Extended resolution);

  std::size_t rows() const;
  std::size_t columns() const;
  std::size_t rank() const;
  LongDense approximate() const;

  /// A column, up to a positive factor.
  IntegerVector column(std::size_t index) const;

  DyadicMatrix transposed() const;
  DyadicMatrix operator*(const DyadicMatrix& right) const;
  DyadicMatrix operator-(const DyadicMatrix& right) const;

  /// The columns of this matrix, then those of `right`.
  DyadicMatrix beside(const DyadicMatrix& right) const;

 private:
  class Integers;
  DyadicMatrix(std::size_t rows, std::size_t columns, int exponent);
  DyadicMatrix with_exponent(int lower) const;

  std::shared_ptr<Integers> integers_;  // never changed once made, so copies may share it
  int exponent_ = 0;
};

}  // namespace constaudit
