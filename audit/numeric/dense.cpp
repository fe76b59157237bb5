#include "audit/numeric/dense.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

namespace constaudit {

Scale unit_scale(const DecimalMatrix& matrix) {
  const std::size_t n = matrix.size();
  Scale scale(n, 1);
  for (std::size_t i = 0; i < n; ++i) {
    if (!matrix.is_zero(i, i)) scale[i] = 1 / sqrt(fabs(matrix.approximate(i, i)));
  }
  for (std::size_t i = 0; i < n; ++i) {
    if (!matrix.is_zero(i, i)) continue;
    Extended largest = 0;
    for (std::size_t j = 0; j < n; ++j)
      largest = std::max(largest, fabs(matrix.approximate(i, j)) * scale[j]);
    if (largest > 0) scale[i] = 1 / largest;
  }
  return scale;
}

Dense scaled(const DecimalMatrix& matrix, const Scale& scale) {
  const auto n = static_cast<Eigen::Index>(matrix.size());
  Dense result(n, n);
  if (std::all_of(scale.begin(), scale.end(), [](Extended factor) { return factor == 1; })) {
    // As for any table of correlations: then each number of the pool is rounded only once.
    std::vector<double> numbers;
    for (const Extended number : matrix.approximations()) numbers.push_back(static_cast<double>(number));
    for (Eigen::Index j = 0; j < n; ++j) {
      for (Eigen::Index i = 0; i < n; ++i) result(i, j) = numbers[matrix.id(j, i)];
    }
    return result;
  }
  for (Eigen::Index j = 0; j < n; ++j) {
    for (Eigen::Index i = 0; i < n; ++i) {
      result(i, j) = static_cast<double>(matrix.approximate(j, i) * (scale[i] * scale[j]));
    }
  }
  return result;
}

std::vector<IntegerVector> to_integers(const Dense& directions, const Scale& scale, double resolution) {
  if (directions.isZero(0)) return {};
  // Each factor is split into a power of ten, which is exact, and a mantissa.
  const Extended smallest = *std::min_element(scale.begin(), scale.end());
  std::vector<int> powers;
  Dense weighted = directions;
  for (Eigen::Index i = 0; i < directions.rows(); ++i) {
    powers.push_back(std::max(0, static_cast<int>(log10(scale[i] / smallest)) - 1));
    weighted.row(i) *= static_cast<double>(scale[i] / smallest / pow(Extended{10}, powers.back()));
  }
  weighted *= resolution / weighted.cwiseAbs().maxCoeff();

  std::vector<IntegerVector> vectors;
  for (Eigen::Index k = 0; k < weighted.cols(); ++k) {
    if (!(weighted.col(k).cwiseAbs().maxCoeff() >= 0.5)) continue;
    IntegerVector& vector = vectors.emplace_back();
    for (Eigen::Index i = 0; i < weighted.rows(); ++i) {
      vector.push_back(Integer(std::round(weighted(i, k))) * power_of_ten(powers[i]));
    }
  }
  return vectors;
}

Dense cholesky_factor(const Dense& a, double shift) {
  Dense factor = a;
  factor.diagonal().array() -= shift;
  const Eigen::LLT<Eigen::Ref<Dense>> cholesky(factor);
  if (cholesky.info() != Eigen::Success || !factor.diagonal().allFinite()) return {};
  return factor;
}

bool cholesky_succeeds(const Dense& a, double shift) { return cholesky_factor(a, shift).size() > 0; }

}  // namespace constaudit
