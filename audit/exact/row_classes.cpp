#include "audit/exact/row_classes.hpp"

#include <algorithm>
#include <cmath>

namespace constaudit {
namespace {

bool nearly_equal(double a, double b) { return std::fabs(a - b) <= 1e-12 * a + 1e-280; }

/// Of each number in the pool, capped so that sums of them stay finite.
std::vector<double> magnitudes_of(const DecimalMatrix& matrix) {
  std::vector<double> magnitudes;
  for (const Extended value : matrix.approximations())
    magnitudes.push_back(static_cast<double>(std::min<Extended>(fabs(value), 1e280)));
  return magnitudes;
}

/// Equal for rows that are equal up to sign, and seldom for others.
double fingerprint(const DecimalMatrix& matrix, const std::vector<double>& magnitudes, std::size_t row) {
  const auto term = [&](std::size_t k) { return magnitudes[matrix.id(row, k)] * static_cast<int>(1 + k); };
  // Two sums, so that no addition waits for the one before.
  double even = 0;
  double odd = 0;
  for (std::size_t k = 0; k + 1 < matrix.size(); k += 2) {
    even += term(k);
    odd += term(k + 1);
  }
  return even + odd + (matrix.size() % 2 == 1 ? term(matrix.size() - 1) : 0);
}

/// The s for which row i is s times row j, or 0.
int sign_between(const DecimalMatrix& matrix, std::size_t i, std::size_t j) {
  const int sign = matrix(i, j).sign() * matrix(j, j).sign() < 0 ? -1 : 1;
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    if (sign > 0 && matrix.id(i, k) == matrix.id(j, k)) continue;
    if (sign > 0 ? matrix(i, k) != matrix(j, k) : matrix(i, k) != -matrix(j, k)) return 0;
  }
  return sign;
}

}  // namespace

DecimalMatrix RowClasses::expand(const DecimalMatrix& merged) const {
  if (!merges_any()) return merged;
  DecimalMatrix result(class_of.size());
  std::vector<DecimalMatrix::Id> ids(2 * merged.pool().size(), DecimalMatrix::kUnset);
  for (std::size_t i = 0; i < result.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const std::size_t source = merged.id(class_of[i], class_of[j]);
      const bool negated = signs[i] != signs[j];
      auto& id = ids[2 * source + (negated ? 1 : 0)];
      if (id == DecimalMatrix::kUnset)
        id = result.add_to_pool(negated ? -merged.pool()[source] : merged.pool()[source]);
      result.set_pair(i, j, id);
    }
  }
  return result;
}

RowClasses merge_equal_rows(const DecimalMatrix& matrix) {
  RowClasses classes;
  const std::vector<double> magnitudes = magnitudes_of(matrix);
  std::vector<double> fingerprints;
  for (std::size_t row = 0; row < matrix.size(); ++row) {
    const double print = fingerprint(matrix, magnitudes, row);
    std::size_t match = 0;
    int sign = 0;
    for (; match < fingerprints.size(); ++match) {
      if (nearly_equal(print, fingerprints[match]))
        sign = sign_between(matrix, row, classes.representatives[match]);
      if (sign != 0) break;
    }
    if (sign == 0) {
      classes.representatives.push_back(row);
      classes.sizes.push_back(0);
      fingerprints.push_back(print);
    }
    ++classes.sizes[match];
    classes.class_of.push_back(match);
    classes.signs.push_back(sign == 0 ? 1 : sign);
  }
  return classes;
}

RowClasses separate_rows(std::size_t n) {
  return {all_indices(n), Indices(n, 1), all_indices(n), std::vector<int>(n, 1)};
}

Indices pick(const Indices& from, const Indices& positions) {
  Indices result;
  result.reserve(positions.size());
  for (const std::size_t position : positions) result.push_back(from[position]);
  return result;
}

IntegerVector scatter(const IntegerVector& part, const Indices& positions, std::size_t n) {
  IntegerVector whole(n);
  for (std::size_t k = 0; k < part.size(); ++k) whole[positions[k]] = part[k];
  return whole;
}

}  // namespace constaudit
