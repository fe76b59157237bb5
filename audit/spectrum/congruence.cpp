#include "audit/spectrum/congruence.hpp"

#include <algorithm>
#include <cmath>

namespace constaudit {
namespace {

/// An exact number reaches a double in steps that lose 2⁻⁵², 2⁻⁵⁸, twice 2⁻⁶⁴, and 2⁻⁵³ of it.
constexpr double kErrorOfExact = 4 * kUnitRoundoff;

/// Covers underflow in the conversions, in the products, and in the squares that give a length.
constexpr double kUnderflowInAnImage = 1e-150;

/// `diagonal` has C's signs and at most its sizes, and `beside(i, j)` is at least |Cᵢⱼ|. Both may be off by a
/// few roundings, against which a half is ample margin.
template <typename Beside>
std::optional<Inertia> inertia_if_dominant(std::size_t n, const std::vector<Extended>& diagonal,
                                           const Beside& beside) {
  constexpr double kMostBeside = 0.5;
  std::vector<Extended> factors;
  for (const Extended entry : diagonal) {
    if (!isnormal(entry)) return std::nullopt;
    factors.push_back(1 / sqrt(fabs(entry)));
  }
  Inertia inertia{0, n - diagonal.size(), 0};
  for (std::size_t i = 0; i < diagonal.size(); ++i) {
    Extended others = 0;
    for (std::size_t j = 0; j < diagonal.size(); ++j) {
      if (j != i) others += beside(i, j) * factors[j];
    }
    if (!(others * factors[i] < kMostBeside)) return std::nullopt;
    if (diagonal[i] < 0) ++inertia.negative;
    if (diagonal[i] > 0) ++inertia.positive;
  }
  return inertia;
}

/// Vectors and their images, with a bound on the length of each image's error.
struct Images {
  Dense vectors;  // each entry within kErrorOfExact of the vector that it stands for
  Dense images;
  Vector errors;
};

/// Each of these columns comes to stand for an exact vector very near it, whose image is formed exactly.
void make_exact(const ScaledBlock& block, const Indices& columns, Images& pairs) {
  const DyadicMatrix exact = unscaled_columns(pairs.vectors, columns, block.scale);
  const LongDense vectors = exact.approximate();
  const LongDense images = (DyadicMatrix(block.matrix) * exact).approximate();
  const Extended unit = Decimal(1, block.matrix.finest_exponent()).approximate();
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const auto column = static_cast<Eigen::Index>(columns[k]);
    for (Eigen::Index i = 0; i < pairs.vectors.rows(); ++i) {
      pairs.vectors(i, column) = static_cast<double>(vectors(i, k) / block.scale[i]);
      pairs.images(i, column) = static_cast<double>(images(i, k) * unit * block.scale[i]);
    }
    pairs.errors[column] = kErrorOfExact * pairs.images.col(column).norm();
  }
}

Images images_of(const ScaledBlock& block, const Dense& vectors) {
  const double error = block.conversion_error() + product_gamma(vectors.rows()) * block.norm;
  Images pairs{vectors, block.dense * vectors, error * vectors.colwise().norm().transpose()};
  // A row of C has an error in each entry. Together they may take a quarter of its diagonal.
  const double least_resolved = 4 * static_cast<double>(vectors.cols()) * error;
  Indices small;
  for (Eigen::Index k = 0; k < vectors.cols(); ++k) {
    if (pairs.images.col(k).norm() < least_resolved) small.push_back(k);
  }
  if (!small.empty()) make_exact(block, small, pairs);
  return pairs;
}

}  // namespace

DyadicMatrix unscaled_columns(const Dense& vectors, const Indices& columns, const Scale& scale) {
  LongDense values{scale.size(), columns.size()};
  for (std::size_t i = 0; i < values.rows; ++i) {
    for (std::size_t k = 0; k < columns.size(); ++k) values(i, k) = scale[i] * vectors(i, columns[k]);
  }
  return {values, DyadicMatrix::kResolutionOfDoubles * *std::min_element(scale.begin(), scale.end())};
}

// The products are Eigen's, which are compiled in, so this proof does not rest on the machine's BLAS either.
std::optional<Inertia> inertia_by_congruence(const ScaledBlock& block, const Dense& vectors) {
  require_rounding_to_nearest();
  if (!vectors.allFinite()) return std::nullopt;
  const Images pairs = images_of(block, vectors);
  const Dense congruent = pairs.vectors.transpose() * pairs.images;
  const Vector lengths = pairs.vectors.colwise().norm();
  const Vector sizes = pairs.images.colwise().norm();
  // Doubling covers the products of two errors, and the rounding of the lengths.
  const Vector slack = 2 * (pairs.errors + (product_gamma(vectors.rows()) + kErrorOfExact) * sizes).array() +
                       kUnderflowInAnImage;
  if (!congruent.allFinite() || !slack.allFinite()) return std::nullopt;

  std::vector<Extended> diagonal;
  for (Eigen::Index i = 0; i < congruent.rows(); ++i) {
    const double least = std::fabs(congruent(i, i)) - lengths[i] * slack[i];
    diagonal.emplace_back(std::copysign(std::max(least, 0.0), congruent(i, i)));
  }
  const auto at_most = [&](Eigen::Index i, Eigen::Index j) {
    return std::fabs(congruent(i, j)) + lengths[i] * slack[j];
  };
  return inertia_if_dominant(block.matrix.size(), diagonal, [&](std::size_t i, std::size_t j) {
    return std::min(at_most(i, j), at_most(j, i));
  });
}

std::optional<Inertia> inertia_by_congruence(const DyadicMatrix& matrix, const DyadicMatrix& vectors) {
  const LongDense congruent = (vectors.transposed() * (matrix * vectors)).approximate();
  std::vector<Extended> diagonal;
  for (std::size_t i = 0; i < congruent.rows; ++i) diagonal.push_back(congruent(i, i));
  return inertia_if_dominant(matrix.rows(), diagonal,
                             [&](std::size_t i, std::size_t j) { return fabs(congruent(i, j)); });
}

}  // namespace constaudit
