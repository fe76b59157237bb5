#pragma once

#include <vector>

#include "core/exact/decimal_matrix.hpp"
#include "core/model/blocks.hpp"

/// Two exact reductions of a symmetric matrix. Most of a CODATA table is aliases and multiples, so
/// these turn 348 rows into 137.
namespace constaudit {

/// The rows of a matrix, in classes that are equal up to sign. With P the signed membership matrix,
/// the whole is P·M·Pᵀ, where M holds one row of each class: each further row adds one zero eigenvalue.
struct RowClasses {
  Indices representatives;  ///< The first row of each class.
  Indices sizes;
  Indices class_of;        ///< For each row.
  std::vector<int> signs;  ///< For each row, against its representative.

  bool merges_any() const { return representatives.size() < class_of.size(); }

  /// P·merged·Pᵀ.
  DecimalMatrix expand(const DecimalMatrix& merged) const;
};

RowClasses merge_equal_rows(const DecimalMatrix& matrix);

/// Each of n rows in a class of its own.
RowClasses separate_rows(std::size_t n);

/// Both reductions of one matrix, so that they are made once.
struct Reduction {
  RowClasses classes;
  DecimalMatrix distinct;       ///< One row of each class.
  std::vector<Indices> blocks;  ///< Of `distinct`.

  explicit Reduction(const DecimalMatrix& matrix)
      : classes(merge_equal_rows(matrix)),
        distinct(matrix.submatrix(classes.representatives)),
        blocks(diagonal_blocks(distinct)) {}

  /// Calls `use` with the matrix of one of the blocks. The only block is not copied.
  template <typename Use>
  auto with_block(const Indices& block, const Use& use) const {
    return blocks.size() == 1 ? use(distinct) : use(distinct.submatrix(block));
  }
};

/// from[positions[0]], from[positions[1]], ...
Indices pick(const Indices& from, const Indices& positions);

/// The vector of length n that has `part` at `positions`, and zeros elsewhere.
IntegerVector scatter(const IntegerVector& part, const Indices& positions, std::size_t n);

}  // namespace constaudit
