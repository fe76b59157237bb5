#include "audit/spectrum/ritz.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"

namespace constaudit {
namespace {

/// So few that every sum of products of two such numbers, along a row, is exact in doubles.
constexpr int kLeadingBits = 20;
static_assert(limits::kQuantities <= std::size_t{1} << (53 - 2 * kLeadingBits));

/// So that a large matrix is not held twice more.
constexpr Eigen::Index kRowsAtATime = 64;

/// The entries, rounded to the leading bits of the largest.
Dense leading_part(const DenseView& a) {
  int exponent = 0;
  std::frexp(a.cwiseAbs().maxCoeff(), &exponent);
  // The last bit of this number is the last one that is to be kept, so adding it drops all the others.
  const double lever = std::ldexp(1.5, exponent + 52 - kLeadingBits);
  return (a.array() + lever) - lever;
}

/// SAS·V. Both are split into a leading part and a rest (Ozaki, Ogita, Oishi and Rump, Numer. Algorithms 59,
/// 2012). The product of the leading parts is exact, and the other products are too small for their rounding
/// to matter.
Dense accurate_images(const DecimalMatrix& matrix, const Scale& scale, const DenseView& vectors) {
  const Eigen::Index n = vectors.rows();
  const Dense leading_vectors = leading_part(vectors);
  const Dense rest_of_vectors = vectors - leading_vectors;
  Dense images(n, vectors.cols());
  for (Eigen::Index first = 0; first < n; first += kRowsAtATime) {
    Dense rows(n, std::min(kRowsAtATime, n - first));  // each as a column
    Dense rest(n, rows.cols());
    for (Eigen::Index k = 0; k < rows.cols(); ++k) {
      for (Eigen::Index j = 0; j < n; ++j) {
        const Extended entry = matrix.approximate(first + k, j) * (scale[first + k] * scale[j]);
        rows(j, k) = static_cast<double>(entry);
        rest(j, k) = static_cast<double>(entry - rows(j, k));
      }
    }
    const Dense leading = leading_part(rows);
    rest += rows - leading;
    images.middleRows(first, rows.cols()) =
        transposed_product(leading, leading_vectors) +
        (transposed_product(leading, rest_of_vectors) + transposed_product(rest, vectors));
  }
  return images;
}

}  // namespace

EigenvalueRange small_eigenvalues(const Vector& values, double share) {
  const double floor = share * values.cwiseAbs().maxCoeff();
  return {(values.array() < -floor).count(), (values.array().abs() <= floor).count()};
}

Eigenpairs ritz_pairs(const DecimalMatrix& matrix, const Scale& scale, const DenseView& vectors) {
  Eigenpairs pairs = eigenpairs(transposed_product(vectors, accurate_images(matrix, scale, vectors)));
  pairs.vectors = product(vectors, pairs.vectors);
  return pairs;
}

Eigenpairs sharpened_eigenpairs(const DecimalMatrix& matrix, const Scale& scale, const Dense& dense) {
  Eigenpairs pairs = eigenpairs(dense);
  const auto [first, count] = small_eigenvalues(pairs.values, kResolvedShare);
  if (count == 0) return pairs;
  const Eigenpairs better = ritz_pairs(matrix, scale, pairs.vectors.middleCols(first, count));
  pairs.values.segment(first, count) = better.values;
  pairs.vectors.middleCols(first, count) = better.vectors;
  return pairs;
}

}  // namespace constaudit
