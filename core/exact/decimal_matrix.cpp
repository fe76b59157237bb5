#include "core/exact/decimal_matrix.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <unordered_map>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/exact/wide.hpp"

namespace constaudit {
namespace {

std::size_t checked_cells(std::size_t n) {
  limits::check_quantities(n);
  return n * n;
}

/// Empty unless all are so short that a row's sum of products of two such numbers fits in 128 bits.
std::vector<std::int64_t> as_machine_integers(const IntegerVector& integers) {
  constexpr std::size_t kMostBits = 56;
  static_assert(limits::kQuantities < (std::size_t{1} << (127 - 2 * kMostBits)));
  std::vector<std::int64_t> result;
  result.reserve(integers.size());
  for (const Integer& integer : integers) {
    if (mpz_sizeinbase(integer.get_mpz_t(), 2) > kMostBits) return {};
    result.push_back(integer.get_si());
  }
  return result;
}

}  // namespace

Indices all_indices(std::size_t n) {
  Indices indices(n);
  std::iota(indices.begin(), indices.end(), std::size_t{0});
  return indices;
}

DecimalMatrix::DecimalMatrix(std::size_t n)
    : n_(n), cells_(checked_cells(n), kUnset), pool_(1), approximations_(1) {}

DecimalMatrix DecimalMatrix::symmetric(std::size_t n,
                                       const std::function<Decimal(std::size_t, std::size_t)>& entry) {
  DecimalMatrix result(n);
  std::unordered_map<long, Id> seen;  // by significand; a clash only costs a pool entry
  constexpr std::size_t kMostRemembered = 1U << 18U;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      Decimal number = entry(i, j);
      const std::optional<long> word = number.word_in_units_of(number.exponent());
      const long hash = word ? *word : number.significand().get_si();
      const auto known = seen.find(hash);
      if (known != seen.end() && result.pool_[known->second].exponent() == number.exponent() &&
          result.pool_[known->second] == number) {
        result.set_pair(i, j, known->second);
        continue;
      }
      result.set_pair(i, j, result.add_to_pool(std::move(number)));
      if (seen.size() < kMostRemembered) seen[hash] = result.id(i, j);
    }
  }
  return result;
}

DecimalMatrix::Id DecimalMatrix::add_to_pool(Decimal number) {
  approximations_.push_back(number.approximate());
  pool_.push_back(std::move(number));
  return static_cast<Id>(pool_.size() - 1);
}

DecimalMatrix DecimalMatrix::submatrix(const Indices& rows) const {
  DecimalMatrix result(rows.size());
  std::vector<Id> renumbered(pool_.size(), kUnset);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows.size(); ++j) {
      const Id old = id(rows[i], rows[j]);
      if (old != kUnset && renumbered[old] == kUnset) {
        renumbered[old] = static_cast<Id>(result.pool_.size());
        result.pool_.push_back(pool_[old]);
        result.approximations_.push_back(approximations_[old]);
      }
      result.set(i, j, renumbered[old]);
    }
  }
  return result;
}

DecimalMatrix DecimalMatrix::map(const std::function<Decimal(const Decimal&)>& change) const {
  DecimalMatrix result(0);
  result.n_ = n_;
  result.cells_ = cells_;
  result.pool_.clear();
  result.approximations_.clear();
  for (const Decimal& number : pool_) result.add_to_pool(change(number));
  return result;
}

int DecimalMatrix::finest_exponent() const {
  int finest = std::numeric_limits<int>::max();
  for (const Decimal& number : pool_) {
    if (!number.is_zero()) finest = std::min(finest, number.exponent());
  }
  return finest == std::numeric_limits<int>::max() ? 0 : finest;
}

IntegerVector DecimalMatrix::integer_pool(int exponent) const {
  IntegerVector integers;
  integers.reserve(pool_.size());
  for (const Decimal& number : pool_) integers.push_back(number.in_units_of(exponent));
  return integers;
}

Decimal DecimalMatrix::quadratic_form(const IntegerVector& v) const {
  const int exponent = finest_exponent();
  const IntegerVector entries = integer_pool(exponent);
  const std::vector<std::int64_t> short_entries = as_machine_integers(entries);
  const std::vector<std::int64_t> short_v = as_machine_integers(v);
  Integer sum;
  Integer row;
  for (std::size_t i = 0; i < n_; ++i) {
    if (sgn(v[i]) == 0) continue;
    if (!short_entries.empty() && !short_v.empty()) {
      Wide wide = 0;
      for (std::size_t j = 0; j < i; ++j) wide += Wide{short_entries[id(i, j)]} * short_v[j];
      row = to_integer(wide);
    } else {
      row = 0;
      for (std::size_t j = 0; j < i; ++j)
        mpz_addmul(row.get_mpz_t(), entries[id(i, j)].get_mpz_t(), v[j].get_mpz_t());
    }
    sum += v[i] * (2 * row + entries[id(i, i)] * v[i]);
  }
  return Decimal(sum, exponent);
}

std::vector<std::string> to_triangle_rows(const DecimalMatrix& matrix) {
  std::vector<std::string> texts;
  texts.reserve(matrix.pool().size());
  for (const Decimal& number : matrix.pool()) texts.push_back(number.str());
  std::vector<std::string> rows(matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) rows[i].append(j == 0 ? "" : " ").append(texts[matrix.id(i, j)]);
  }
  return rows;
}

DecimalMatrix from_triangle_rows(const std::vector<std::string>& rows) {
  DecimalMatrix matrix(rows.size());
  std::unordered_map<std::string_view, DecimalMatrix::Id> ids;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto cells = words(rows[i]);
    if (cells.size() != i + 1) fail("row {} of a triangle has {}", i + 1, counted(cells.size(), "number"));
    for (std::size_t j = 0; j <= i; ++j) {
      auto [entry, is_new] = ids.try_emplace(cells[j]);
      if (is_new) entry->second = matrix.add_to_pool(Decimal::from_str(cells[j]));
      matrix.set_pair(i, j, entry->second);
    }
  }
  return matrix;
}

DecimalMatrix rounded_correlations(const DecimalMatrix& covariance, int decimals) {
  return DecimalMatrix::symmetric(covariance.size(), [&](std::size_t i, std::size_t j) {
    const Decimal variances = covariance(i, i) * covariance(j, j);
    if (i == j || variances.is_zero()) return Decimal(i == j ? 1 : 0).rounded(decimals);
    const Decimal& entry = covariance(i, j);
    if (variances == Decimal(1)) return entry.rounded(decimals);
    const Decimal size = square_root((entry * entry).rational() / variances.rational(), decimals);
    return entry.sign() < 0 ? -size : size;
  });
}

}  // namespace constaudit
