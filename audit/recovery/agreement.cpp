#include "audit/recovery/agreement.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "core/base/limits.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kFewestOfARow = 5;  // so many wrong coefficients of one constant are one fault
constexpr int kExtraDigitsShown = 2;

/// Of a correlation, for as many independent constants as a table can have.
constexpr double kErrorOfAnEstimate = 1e-12;
static_assert(static_cast<double>(limits::kQuantities + 4) * 0x1p-53 < 0.9 * kErrorOfAnEstimate);

/// The relative covariances of the families' first members, as integers in one unit.
class ExactCovariances {
 public:
  ExactCovariances(const Recovery& recovery, const Families& families) {
    std::vector<std::vector<Decimal>> rows;
    int exponent = 0;
    for (const std::size_t i : families.first_members) {
      auto& row = rows.emplace_back(recovery.independent());
      for (std::size_t k = 0; k < row.size(); ++k) {
        for (const auto& [j, sensitivity] : recovery.constants[i].sensitivities)
          row[k] = row[k] + sensitivity * recovery.factor[j][k];
        exponent = std::min(exponent, row[k].exponent());
      }
    }
    for (const auto& row : rows) {
      IntegerVector& integers = shifts_.emplace_back();
      for (const Decimal& shift : row) integers.push_back(shift.in_units_of(exponent));
      variances_.push_back(between(shifts_.size() - 1, shifts_.size() - 1));
      // A length that overflows gives no estimate, which leaves all to the integers.
      Extended length = sqrt(approximate(variances_.back()));
      if (!isfinite(length)) length = std::nan("");
      std::vector<double>& direction = directions_.emplace_back();
      for (const Integer& integer : integers)
        direction.push_back(static_cast<double>(approximate(integer) / length));
    }
    unit_ = Decimal(1, 2 * exponent).rational();
  }

  Integer between(std::size_t a, std::size_t b) const {
    Integer sum;
    for (std::size_t k = 0; k < shifts_[a].size(); ++k)
      mpz_addmul(sum.get_mpz_t(), shifts_[a][k].get_mpz_t(), shifts_[b][k].get_mpz_t());
    return sum;
  }
  /// Two unit vectors are rounded, and their product is summed in doubles. With m entries, that is within
  /// (m + 4)·2⁻⁵³ of the correlation, and so within kErrorOfAnEstimate.
  double estimated_correlation(std::size_t a, std::size_t b) const {
    return std::inner_product(directions_[a].begin(), directions_[a].end(), directions_[b].begin(), 0.0);
  }
  const Integer& variance(std::size_t family) const { return variances_[family]; }
  const Rational& unit() const { return unit_; }

 private:
  std::vector<IntegerVector> shifts_;
  std::vector<std::vector<double>> directions_;
  IntegerVector variances_;
  Rational unit_;
};

/// r = covariance/√variances, which is compared with decimals through the signed square r·|r|.
struct ExactCorrelation {
  Integer signed_square;
  Integer variances;

  bool rounds_to(const Decimal& printed, int place) const {
    const int exponent = std::min({printed.exponent(), place - 1, 0});
    const Integer scaled = signed_square * power_of_ten(-2 * exponent);
    Integer product;
    const auto compare = [&](const Decimal& bound) {
      product = (bound * bound.abs()).in_units_of(2 * exponent) * variances;
      return cmp(scaled, product);
    };
    return compare(printed - half_unit(place)) >= 0 && compare(printed + half_unit(place)) <= 0;
  }
  Decimal to_decimals(int decimals) const {
    Rational square(abs(signed_square), variances);
    square.canonicalize();
    return square_root(square, decimals) * Decimal(sgn(signed_square));
  }
};

Outlier outlier(Outlier::Kind kind, const std::string& key, const Decimal& printed, const Decimal& recovered,
                int place, std::size_t line) {
  const Decimal units = Decimal::significant((recovered - printed).abs().times_ten_to(-place).rational(), 3);
  return {kind, key, "", printed.str(), recovered.str(), std::min(units.to_double(), 1e300), 1, line};
}

class PrintComparison {
 public:
  PrintComparison(const Recovery& recovery, const PrintedRelease& printed)
      : recovery_(recovery),
        printed_(printed),
        families_(recovery.constants),
        covariances_(recovery, families_) {}

  Agreement run(const std::vector<Evaluated>& evaluated) {
    std::vector<Indices> members(families_.size() + 1);  // the exact constants come last
    for (std::size_t i = 0; i < recovery_.constants.size(); ++i) {
      if (printed_.listed(i) != nullptr && recovery_.constants[i].value) {
        ++result_.values;
        if (auto found = value_outlier(*printed_.listed(i), evaluated[i])) result_.outliers.push_back(*found);
        compare_uncertainty(i);
      }
      if (printed_.row(i)) members[std::min(families_.family_of[i], families_.size())].push_back(i);
    }
    for (std::size_t a = 0; a < members.size(); ++a) {
      for (std::size_t b = 0; b <= a; ++b) compare_coefficients(members[a], members[b]);
    }
    gather_rows();
    for (const PrintedCovariance& covariance : printed_.covariances()) compare_covariance(covariance);
    return std::move(result_);
  }

 private:
  using Cells = std::vector<std::pair<DecimalMatrix::Id, int>>;  // printed numbers, each with a sign

  struct Miss {
    std::size_t first;
    std::size_t second;
    Outlier outlier;
  };

  void compare_uncertainty(std::size_t i) {
    const Quantity& listed = *printed_.listed(i);
    const std::size_t family = families_.family_of[i];
    if (!listed.measured->uncertainty || (listed.measured->exact() && family == Families::kExact)) return;
    const Decimal& uncertainty = *listed.measured->uncertainty;
    const Rational scale = recovery_.constants[i].value->rational() * families_.ratio[i];
    const Rational variance =
        family == Families::kExact
            ? Rational(0)
            : Rational(scale * scale * covariances_.unit() * covariances_.variance(family));
    const int place = uncertainty.is_zero() ? listed.measured->value.exponent() : uncertainty.exponent();
    const Decimal low = uncertainty - half_unit(place);
    const Decimal high = uncertainty + half_unit(place);
    ++result_.uncertainties;
    if (!uncertainty.is_zero() && variance >= (low * low).rational() && variance <= (high * high).rational())
      return;
    result_.outliers.push_back(outlier(Outlier::Kind::uncertainty, listed.key, uncertainty,
                                       square_root(variance, kExtraDigitsShown - place), place, listed.line));
  }

  void compare_covariance(const PrintedCovariance& printed) {
    const auto& [a, b, value] = printed;
    Rational covariance = families_.ratio[a] * families_.ratio[b] * covariances_.unit();
    if (covariance != 0) covariance *= covariances_.between(families_.family_of[a], families_.family_of[b]);
    const int place = value.exponent();
    ++result_.covariances;
    if (abs(covariance - value.rational()) <= half_unit(place).rational()) return;
    result_.outliers.push_back(outlier(Outlier::Kind::covariance, recovery_.constants[a].key, value,
                                       Decimal::from(covariance, kExtraDigitsShown - place), place, 0));
    result_.outliers.back().other_key = recovery_.constants[b].key;
  }

  /// Between two families, of which the first may be that of the exact constants.
  void compare_coefficients(const Indices& some, const Indices& others) {
    if (some.empty() || others.empty()) return;
    const std::size_t first = families_.family_of[some.front()];
    const std::size_t second = families_.family_of[others.front()];
    agreeing_.clear();
    for (const std::size_t a : some) {
      for (const std::size_t b : others) {
        if (first != second || b <= a) compare_pair(a, b);
      }
    }
  }

  ExactCorrelation correlation(std::size_t a, std::size_t b) const {
    const std::size_t first = families_.family_of[a];
    const std::size_t second = families_.family_of[b];
    if (a == b || first == Families::kExact) return {a == b ? 1 : 0, 1};
    const Integer covariance = covariances_.between(first, second);
    return {covariance * abs(covariance), covariances_.variance(first) * covariances_.variance(second)};
  }

  /// For the first members of their families. Only a number near the edge of its rounding needs integers.
  bool rounds_to(std::size_t a, std::size_t b, const Decimal& printed, int place) const {
    if (a != b && families_.family_of[a] != Families::kExact) {
      const double r = covariances_.estimated_correlation(families_.family_of[a], families_.family_of[b]);
      if (r - kErrorOfAnEstimate > (printed - half_unit(place)).approximate() &&
          r + kErrorOfAnEstimate < (printed + half_unit(place)).approximate())
        return true;
    }
    return correlation(a, b).rounds_to(printed, place);
  }

  void compare_pair(std::size_t a, std::size_t b) {
    Cells& agreeing = a == b ? on_diagonal_ : agreeing_;
    const Table& whole = printed_.whole();
    const int sign = sgn(families_.ratio[a]) * sgn(families_.ratio[b]) < 0 ? -1 : 1;
    const auto [low, high] = std::minmax(*printed_.row(a), *printed_.row(b));
    if (a != b && (!whole.is_missing(low, high) || !whole.is_missing(high, low))) ++result_.coefficients;
    for (const auto& [row, column] : {std::pair(high, low), std::pair(low, high)}) {
      const std::pair cell(whole.matrix.id(row, column), sign);
      if (whole.is_missing(row, column) ||
          std::find(agreeing.begin(), agreeing.end(), cell) != agreeing.end())
        continue;
      const Decimal& printed = whole.matrix(row, column);
      const int place = printed_.last_place(printed);
      if (rounds_to(a, b, sign < 0 ? -printed : printed, place)) {
        agreeing.push_back(cell);
        continue;
      }
      const auto [first, second] = std::minmax(a, b);
      misses_.push_back(
          {first, second,
           outlier(Outlier::Kind::coefficient, recovery_.constants[first].key, printed,
                   correlation(a, b).to_decimals(kExtraDigitsShown - place) * Decimal(sign), place, 0)});
      misses_.back().outlier.other_key = recovery_.constants[second].key;
      return;
    }
  }

  /// Lays the wrong coefficients to the fewest constants.
  void gather_rows() {
    std::stable_sort(misses_.begin(), misses_.end(),
                     [](const Miss& a, const Miss& b) { return a.outlier.units > b.outlier.units; });
    while (true) {
      Indices counts(recovery_.constants.size());
      for (const Miss& miss : misses_) ++counts[miss.first], ++counts[miss.second];
      const auto worst =
          static_cast<std::size_t>(std::max_element(counts.begin(), counts.end()) - counts.begin());
      if (counts[worst] < kFewestOfARow) break;
      const auto is_its = [&](const Miss& miss) { return miss.first == worst || miss.second == worst; };
      Outlier row = std::find_if(misses_.begin(), misses_.end(), is_its)->outlier;
      if (row.key != recovery_.constants[worst].key) std::swap(row.key, row.other_key);
      row.kind = Outlier::Kind::row;
      row.count = counts[worst];
      result_.outliers.push_back(row);
      std::erase_if(misses_, is_its);
    }
    for (const Miss& miss : misses_) result_.outliers.push_back(miss.outlier);
  }

  const Recovery& recovery_;
  const PrintedRelease& printed_;
  Families families_;
  ExactCovariances covariances_;
  std::vector<Miss> misses_;
  Cells agreeing_;  // between the two families in hand; most of their pairs print the same
  Cells on_diagonal_;
  Agreement result_;
};

}  // namespace

std::optional<Outlier> value_outlier(const Quantity& listed, const Evaluated& evaluated) {
  const ValueRange range(*listed.measured);
  if (evaluated.low >= range.low && evaluated.high <= range.high) return std::nullopt;
  const Decimal& value = listed.measured->value;
  const Decimal shown =
      Decimal::significant(evaluated.value.rational(), value.significant_digits() + kExtraDigitsShown);
  return outlier(Outlier::Kind::value, listed.key, value, shown, value.exponent(), listed.line);
}

Agreement prove_agreement(const Recovery& recovery, const PrintedRelease& printed,
                          const std::vector<Evaluated>& evaluated) {
  return PrintComparison(recovery, printed).run(evaluated);
}

DecimalMatrix relative_covariance(const Recovery& recovery, const Indices& positions) {
  return DecimalMatrix::symmetric(positions.size(), [&](std::size_t i, std::size_t j) {
    Decimal sum;
    for (std::size_t k = 0; k < recovery.independent(); ++k)
      sum = sum + recovery.factor[positions[i]][k] * recovery.factor[positions[j]][k];
    return sum;
  });
}

}  // namespace constaudit
