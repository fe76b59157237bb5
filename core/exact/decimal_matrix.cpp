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

/// Integers that are so short that a row's sum of products of two of them fits in 128 bits.
class ShortIntegers {
 public:
  /// `word(k)` is the k-th, if it fits in a machine word.
  template <typename Word>
  ShortIntegers(std::size_t count, const Word& word) : words_(count) {
    constexpr long kLimit = 1L << 56U;
    static_assert(limits::kQuantities < (std::size_t{1} << (127 - 2 * 56)));
    for (std::size_t k = 0; k < count; ++k) {
      const std::optional<long> value = word(k);
      words_[k] = value && *value > -kLimit && *value < kLimit ? *value : kTooLong;
    }
  }

  bool has(std::size_t k) const { return words_[k] != kTooLong; }
  long operator[](std::size_t k) const { return words_[k]; }

 private:
  static constexpr long kTooLong = std::numeric_limits<long>::min();

  std::vector<long> words_;
};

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
  const std::size_t most_numbers = std::min(pool_.size(), result.cells_.size() + 1);
  result.pool_.reserve(most_numbers);
  result.approximations_.reserve(most_numbers);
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
  const ShortIntegers entries(pool_.size(),
                              [&](std::size_t k) { return pool_[k].word_in_units_of(exponent); });
  const ShortIntegers short_v(
      n_, [&](std::size_t k) { return v[k].fits_slong_p() ? std::optional(v[k].get_si()) : std::nullopt; });
  IntegerVector long_entries(pool_.size());  // each is made when a product first needs it
  const auto long_entry = [&](Id k) -> const Integer& {
    if (sgn(long_entries[k]) == 0) long_entries[k] = pool_[k].in_units_of(exponent);
    return long_entries[k];
  };
  Integer sum;
  Integer row;
  for (std::size_t i = 0; i < n_; ++i) {
    if (sgn(v[i]) == 0) continue;
    Wide short_part = 0;
    row = 0;
    for (std::size_t j = 0; j < i; ++j) {
      const Id k = id(i, j);
      if (entries.has(k) && short_v.has(j)) {
        short_part += Wide{entries[k]} * short_v[j];
      } else if (sgn(v[j]) != 0 && !pool_[k].is_zero()) {
        mpz_addmul(row.get_mpz_t(), long_entry(k).get_mpz_t(), v[j].get_mpz_t());
      }
    }
    row += to_integer(short_part);
    sum += v[i] * (2 * row + long_entry(id(i, i)) * v[i]);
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
  // An estimate is within a relative 2^-55, so below this size it is within 3e-5 of a unit. If it is further
  // than that from a tie, it rounds as the exact root does.
  constexpr double kLargestEstimate = 1e12;
  constexpr double kClearOfATie = 0.499;
  const Extended units = Decimal(1, decimals).approximate();
  return DecimalMatrix::symmetric(covariance.size(), [&](std::size_t i, std::size_t j) {
    const Extended product = covariance.approximate(i, i) * covariance.approximate(j, j);
    const Extended estimate = units * covariance.approximate(i, j) / sqrt(product);
    if (i != j && isnormal(product) && fabs(estimate) < kLargestEstimate) {
      const long nearest = std::lround(static_cast<double>(estimate));
      if (fabs(estimate - nearest) < kClearOfATie) return Decimal(nearest, -decimals);
    }
    const Decimal variances = covariance(i, i) * covariance(j, j);
    if (i == j || variances.is_zero()) return Decimal(i == j ? 1 : 0).rounded(decimals);
    const Decimal& entry = covariance(i, j);
    if (variances == Decimal(1)) return entry.rounded(decimals);
    const Decimal size = square_root((entry * entry).rational() / variances.rational(), decimals);
    return entry.sign() < 0 ? -size : size;
  });
}

}  // namespace constaudit
