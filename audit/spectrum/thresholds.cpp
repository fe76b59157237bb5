#include "audit/spectrum/thresholds.hpp"

#include <algorithm>
#include <cmath>

#include "audit/exact/row_classes.hpp"

namespace constaudit {
namespace {

/// The smallest eigenvalue, or an upper bound on it, as far as comparisons need it. Each comparison is
/// proved, and remembered, so that most are settled by the ones before.
class Smallest {
 public:
  explicit Smallest(const Rational& bound) : estimate_(approximate(bound)), at_most_(bound) {}

  Smallest(const DecimalMatrix& matrix, const Analysis& analysis)
      : matrix_(&matrix), estimate_(analysis.eigenvalues.front()) {
    const IntegerVector& v = analysis.lowest_direction;
    Decimal length;
    for (std::size_t i = 0; i < v.size(); ++i) length = length + Decimal(v[i] * v[i]) * matrix(i, i);
    at_most_ = matrix.quadratic_form(v).rational() / length.rational();  // Rayleigh's quotient
    // One proof just below the estimate settles nearly every later comparison. The analysis may have made it.
    above_ = exact_rational(analysis.smallest_exceeds);
    exceeds(Decimal::significant(exact_rational(estimate_), 3, Round::down).rational() * Rational(999, 1000));
  }

  /// The least N with λ > factor · 10^(−step·N).
  int least_digits(const Rational& factor, int step) {
    const auto is_enough = [&](int digits) {
      return exceeds(factor * Decimal(1, -step * digits).rational());
    };
    int digits = static_cast<int>(ceil(log10(approximate(factor) / estimate_) / step));
    while (!is_enough(digits)) ++digits;
    while (is_enough(digits - 1)) --digits;
    return digits;
  }

 private:
  bool exceeds(const Rational& threshold) {
    if (threshold >= at_most_) return false;
    if (matrix_ == nullptr || threshold <= above_) return true;
    const bool holds = smallest_eigenvalue_exceeds(*matrix_, threshold);
    if (holds) {
      above_ = threshold;
    } else {
      at_most_ = threshold;
    }
    return holds;
  }

  const DecimalMatrix* matrix_ = nullptr;  // null for a bound
  Extended estimate_;
  Rational above_;
  Rational at_most_;
};

/// The vector that tests the pair with the largest |r|, which for aliases is the tightest there is.
IntegerVector tightest_pair(const DecimalMatrix& matrix) {
  std::size_t row = 1;
  std::size_t column = 0;
  Extended largest = -1;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Extended entry = matrix.approximate(i, j);
      const Extended square = entry * entry / (matrix.approximate(i, i) * matrix.approximate(j, j));
      if (!(square > largest)) continue;
      largest = square;
      row = i;
      column = j;
    }
  }
  const int exponent = matrix.finest_exponent();
  return scatter({matrix(column, column).in_units_of(exponent), -matrix(row, column).in_units_of(exponent)},
                 {row, column}, matrix.size());
}

/// An upper bound on λ for every valid matrix in the rounding box. A covariance's diagonal moves too.
std::optional<Rational> bound_smallest(const Box& box, const std::vector<IntegerVector>& directions) {
  const auto& [matrix, radii] = box;
  std::optional<Rational> best;
  for (IntegerVector v : directions) {
    const Decimal form = matrix.quadratic_form(v);
    Decimal length;
    for (std::size_t i = 0; i < v.size(); ++i) {
      v[i] = abs(v[i]);
      length = length + Decimal(v[i] * v[i]) * (matrix(i, i) - radii(i, i));
    }
    const Decimal largest_form = form + radii.quadratic_form(v);
    if (largest_form.sign() < 0) return Rational(-1);
    if (length.sign() <= 0) continue;
    const Rational bound = largest_form.rational() / length.rational();
    if (!best || bound < *best) best = bound;
  }
  return best;
}

void add_value_thresholds(const Table& table, Smallest& smallest, Thresholds& result) {
  for (std::size_t i = 0; i < table.size(); ++i) {
    const auto variance = table.variance(i);
    if (!variance || variance->sign() <= 0) continue;
    ValueThreshold threshold{table.quantities[i].key, 0, std::nullopt, std::nullopt};
    threshold.decimals =
        smallest.least_digits(result.n / (4 * result.radius_squared * variance->rational()), 2);
    if (const auto& measured = table.quantities[i].measured) {
      threshold.printed_decimals = measured->value.decimals();
      if (measured->uncertainty) {
        threshold.printed_decimals = std::min(measured->value.decimals(), measured->uncertainty->decimals());
      }
      if (!measured->value.is_zero()) {
        threshold.significant_digits = std::max(1, measured->value.leading_place() + 1 + threshold.decimals);
      }
    }
    result.values.push_back(std::move(threshold));
  }
}

/// Validity is not monotonic in the digits, so this walks down from where it is certain.
void add_rounding_floors(const Table& table, Verdict verdict, Thresholds& result) {
  const bool correlation = table.kind == TableKind::correlation;
  const bool definite = verdict == Verdict::positive_definite;
  if (!correlation && !definite) return;  // its correlations never end, and no threshold covers the tail
  int digits = correlation ? std::max(0, -table.matrix.finest_exponent()) : *result.digits;
  // The threshold is about the matrix at unit diagonal, so it says nothing of one whose diagonal is off.
  const Indices rows = all_indices(table.size());
  const bool is_covered = !correlation || std::all_of(rows.begin(), rows.end(), [&](std::size_t i) {
    return table.matrix(i, i) == Decimal(1);
  });
  if (definite && is_covered) digits = std::min(digits, *result.digits);
  if (definite) result.definite_from = digits;
  result.valid_from = digits;
  while (digits-- > 0) {
    const Verdict shorter =
        verdict_of(correlation ? table.matrix.map([&](const Decimal& r) { return r.rounded(digits); })
                               : rounded_correlations(table.matrix, digits));
    if (shorter == Verdict::indefinite) break;
    if (shorter == Verdict::positive_definite && result.definite_from == digits + 1)
      result.definite_from = digits;
    result.valid_from = digits;
  }
}

void set_digits(const Table& table, Smallest smallest, Thresholds& result) {
  result.digits = result.n < 2 ? 0 : std::max(0, smallest.least_digits(Rational(result.n - 1) / 2, 1));
  add_value_thresholds(table, smallest, result);
}

void set_lower_bounds(const Table& table, const Analysis& analysis, const Printing& assumed,
                      Thresholds& result) {
  std::vector<IntegerVector> directions = {analysis.lowest_direction};
  if (!analysis.witness.empty()) directions.push_back(analysis.witness);
  if (result.n > 1) directions.push_back(tightest_pair(table.matrix));
  const auto bound = bound_smallest(box_of(table.matrix, assumed), directions);
  if (bound && sgn(*bound) <= 0) {
    withdraw_thresholds(result);
    return;
  }
  if (bound) set_digits(table, Smallest(*bound), result);
  if (result.digits > 0) {
    result.is_lower_bound = true;
    result.reason =
        "the table is not positive definite, so this bounds the threshold of any matrix that rounds to it";
  } else {
    withdraw_thresholds(result);
    result.reason = kNoBoundFound;
  }
}

/// For a table with no row that could be left out.
Thresholds thresholds_of(const Table& table, const Analysis& analysis, bool cramer,
                         const std::optional<Printing>& assumed) {
  Thresholds result;
  result.n = table.size();
  result.radius_squared = cramer ? result.n + 2 : 1;
  const Verdict verdict = analysis.inertia.verdict();
  if (verdict == Verdict::positive_definite) {
    set_digits(table, Smallest(table.matrix, analysis), result);
  } else {
    set_lower_bounds(table, analysis, assumed ? *assumed : narrowest_printing(widest_printing(table)),
                     result);
  }
  if (verdict != Verdict::indefinite) add_rounding_floors(table, verdict, result);
  return result;
}

/// The analysis of the table without its rows of exact quantities. Those are blocks of their own, so they
/// change no negative eigenvalue. What an indefinite table's thresholds need is therefore known already.
Analysis analysis_of_part(const Table& part, const Indices& rows, const Analysis& whole) {
  const auto within_part = [&](const IntegerVector& v) {
    IntegerVector entries;
    for (const std::size_t i : rows) entries.push_back(v[i]);
    return entries;
  };
  if (whole.inertia.negative == 0) return analyse(part.matrix);
  Analysis known = whole;
  known.witness = within_part(whole.witness);
  known.lowest_direction = within_part(whole.lowest_direction);
  const auto is_all_there = [&](const IntegerVector& kept, const IntegerVector& all) {
    return scatter(kept, rows, all.size()) == all;
  };
  const bool fits = is_all_there(known.witness, whole.witness) &&
                    is_all_there(known.lowest_direction, whole.lowest_direction);
  return fits ? known : analyse(part.matrix);
}

}  // namespace

Thresholds find_thresholds(const Table& table, const Analysis& analysis, bool cramer,
                           const std::optional<Printing>& assumed) {
  const Indices rows = table.constraining_positions();
  Thresholds result;
  if (rows.size() == table.size()) {
    result = thresholds_of(table, analysis, cramer, assumed);
  } else if (rows.empty()) {
    result.reason = "every quantity is exact";
  } else {
    const Table part = table.subtable(rows);
    result = thresholds_of(part, analysis_of_part(part, rows, analysis), cramer,
                           assumed ? assumed->part(rows) : assumed);
  }
  if (table.observations > 1) {
    result.uncertainty_of_uncertainties = 1 / std::sqrt(2 * static_cast<double>(table.observations - 1));
  }
  return result;
}

void withdraw_thresholds(Thresholds& thresholds) {
  thresholds.digits.reset();
  thresholds.is_lower_bound = false;
  thresholds.values.clear();
  thresholds.reason = "no positive definite matrix rounds to the table, so no number of digits is safe";
}

}  // namespace constaudit
