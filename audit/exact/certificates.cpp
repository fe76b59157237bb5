#include "audit/exact/certificates.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "audit/exact/elimination.hpp"
#include "audit/exact/row_classes.hpp"
#include "audit/numeric/dense.hpp"
#include "core/exact/wide.hpp"

namespace constaudit {
namespace {

constexpr int kFactorBits = 50;

/// Rows of an integer L with LLᵀ a little below 2^100 · Ñ, where Ñᵢⱼ = Nᵢⱼ / 2^(eᵢ + eⱼ). Empty on failure.
std::vector<std::vector<std::int64_t>> suggest_factor(const DecimalMatrix& matrix,
                                                      const std::vector<int>& halves) {
  const Extended unit = pow(Extended{10}, -0.5 * matrix.finest_exponent());
  Scale scale;
  for (const int half : halves) scale.push_back(ldexp(unit, -half));
  const auto n = static_cast<double>(matrix.size());
  const Dense factor = cholesky_factor(scaled(matrix, scale), std::ldexp(n * std::sqrt(n), 2 - kFactorBits));
  std::vector<std::vector<std::int64_t>> rows(factor.rows());
  for (Eigen::Index i = 0; i < factor.rows(); ++i) {
    for (Eigen::Index j = 0; j <= i; ++j) {
      // The clamp keeps 5000 products inside 128 bits, whatever the doubles did.
      rows[i].push_back(std::llround(std::ldexp(std::clamp(factor(i, j), -4.0, 4.0), kFactorBits)));
    }
  }
  return rows;
}

bool is_factor_plus_dominant(const DecimalMatrix& matrix) {
  const std::size_t n = matrix.size();
  const IntegerVector entries = matrix.integer_pool(matrix.finest_exponent());
  std::vector<int> halves;
  for (std::size_t i = 0; i < n; ++i) {
    halves.push_back(static_cast<int>(mpz_sizeinbase(entries[matrix.id(i, i)].get_mpz_t(), 2) / 2));
  }
  const auto factor = suggest_factor(matrix, halves);
  if (factor.empty()) return false;

  const int common = 2 * *std::max_element(halves.begin(), halves.end());
  IntegerVector margins(n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      Wide dot = 0;
      for (std::size_t k = 0; k <= j; ++k) dot += Wide{factor[i][k]} * factor[j][k];
      const Integer rest = (entries[matrix.id(i, j)] << (2 * kFactorBits + common - halves[i] - halves[j])) -
                           (to_integer(dot) << common);
      if (i == j) {
        margins[i] += rest;
      } else {
        margins[i] -= abs(rest);
        margins[j] -= abs(rest);
      }
    }
  }
  return std::all_of(margins.begin(), margins.end(), [](const Integer& margin) { return sgn(margin) > 0; });
}

}  // namespace

bool is_witness(const DecimalMatrix& published, const IntegerVector& v) {
  return v.size() == published.size() && published.quadratic_form(v).sign() < 0;
}

Verdict exact_verdict(const DecimalMatrix& matrix) {
  const Reduction reduced(matrix);
  Verdict verdict = reduced.classes.merges_any() ? Verdict::singular : Verdict::positive_definite;
  for (const Indices& rows : reduced.blocks) {
    const DecimalMatrix block = reduced.distinct.submatrix(rows);
    if (!is_factor_plus_dominant(block)) verdict = std::max(verdict, inertia_by_elimination(block).verdict());
  }
  return verdict;
}

bool proves_rounding_explains(const Box& box, const DecimalMatrix& x) {
  const auto& [published, radii] = box;
  if (x.size() != published.size()) return false;
  const int exponent = std::min({published.finest_exponent(), radii.finest_exponent(), x.finest_exponent()});
  const IntegerVector centres = published.integer_pool(exponent);
  const IntegerVector bounds = radii.integer_pool(exponent);
  const IntegerVector entries = x.integer_pool(exponent);
  Integer gap;
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      gap = abs(entries[x.id(i, j)] - centres[published.id(i, j)]);
      if (gap > bounds[radii.id(i, j)] || entries[x.id(i, j)] != entries[x.id(j, i)]) return false;
    }
  }
  return exact_verdict(x) != Verdict::indefinite;
}

DualSums dual_sums(const DecimalMatrix& published, const DecimalMatrix& radii,
                   const std::vector<IntegerVector>& vectors) {
  const IntegerVector centres = published.integer_pool(published.finest_exponent());
  const IntegerVector bounds = radii.integer_pool(radii.finest_exponent());
  Integer inner;
  Integer spread;
  Integer z;
  for (std::size_t i = 0; i < published.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      z = 0;
      for (const IntegerVector& v : vectors) mpz_addmul(z.get_mpz_t(), v[i].get_mpz_t(), v[j].get_mpz_t());
      if (i != j) z *= 2;
      mpz_addmul(inner.get_mpz_t(), z.get_mpz_t(), centres[published.id(i, j)].get_mpz_t());
      z = abs(z);
      mpz_addmul(spread.get_mpz_t(), z.get_mpz_t(), bounds[radii.id(i, j)].get_mpz_t());
    }
  }
  return {Decimal(inner, published.finest_exponent()), Decimal(spread, radii.finest_exponent())};
}

bool proves_rounding_cannot_explain(const Box& box, const std::vector<IntegerVector>& vectors) {
  const auto fits = [&](const IntegerVector& v) { return v.size() == box.centre.size(); };
  if (!std::all_of(vectors.begin(), vectors.end(), fits)) return false;
  const DualSums sums = dual_sums(box.centre, box.radius, vectors);
  return (sums.inner + sums.spread).sign() < 0;
}

}  // namespace constaudit
