// What a table's digits say about how it was printed. Every rule errs towards the wider box, since a
// fault that is missed does less harm than a false charge. docs/method.md gives the rules in words.

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <map>

#include "core/base/error.hpp"
#include "core/exact/number.hpp"
#include "core/printing/carried.hpp"
#include "core/printing/correlation_step.hpp"
#include "core/printing/printing.hpp"

namespace constaudit {
namespace {

using Entries = std::vector<Decimal>;

constexpr int kFloatDigits = 7;    // more than these, if they are a float's, are noise
constexpr int kDoubleDigits = 15;  // likewise for a double
constexpr int kFewestFloatDigits = 6;
constexpr int kFewestDoubleDigits = 13;
constexpr int kMostLeadingZeros = 3;
constexpr std::size_t kFewestToShowPadding = 3;
constexpr std::size_t kFewestForStatistics = 20;
constexpr int kFewestDecimalsOfUnit = 2;  // a bare ±1 may always stand for 0.995

// How seldom uniform rounding must give a pattern before the pattern counts as a clue.
constexpr double kUnlikely = 0.05;
constexpr double kVeryUnlikely = 1e-3;
constexpr double kSuggestive = 0.25;
constexpr double kFaint = 0.9;  // all that a table of a few entries can show
constexpr std::size_t kMostRowsForFaintClues = 4;

const Decimal& largest_zero_limit() {
  static const Decimal kLimit(5, -2);
  return kLimit;
}

Decimal as_printed(const Decimal& entry, bool percent) { return entry.times_ten_to(percent ? 2 : 0); }

/// Whether some number of this floating-point type gives these digits when it is printed.
template <typename Float>
bool is_print_of(const Decimal& number) {
  const double value = number.to_double();
  if (std::fabs(value) > std::numeric_limits<Float>::max()) return false;
  const auto binary = static_cast<Float>(value);
  if (sizeof(Float) < sizeof(double) && binary == value && number.significant_digits() <= DBL_DECIMAL_DIG)
    return true;
  return abs(exact_rational(binary) - number.rational()) <= Decimal(1, number.exponent()).rational() / 2;
}

int most_digits(const Entries& entries) {
  int most = 0;
  for (const Decimal& entry : entries) most = std::max(most, entry.trimmed().significant_digits());
  return most;
}

Binary stored_as(const Entries& entries, int digits, bool percent) {
  const auto all = [&](const auto& is_print) {
    return std::all_of(entries.begin(), entries.end(),
                       [&](const Decimal& entry) { return is_print(as_printed(entry, percent).trimmed()); });
  };
  if (digits > kFloatDigits && all(is_print_of<float>)) return Binary::single_precision;
  const auto could_be_double = [](const Decimal& number) {
    return number.significant_digits() <= DBL_DECIMAL_DIG
               ? number.is_zero() || std::isnormal(number.to_double())
               : is_print_of<double>(number);
  };
  return digits > kDoubleDigits && all(could_be_double) ? Binary::double_precision : Binary::none;
}

/// The distinct magnitudes that rounding has shaped: no zero, and no correlation of ±1.
Entries telling_entries(const Entries& entries, bool correlation) {
  Entries telling;
  for (const Decimal& entry : entries) {
    if (correlation ? !entry.is_whole() : !entry.is_zero()) telling.push_back(entry.abs());
  }
  // Of two spellings of one number, the shorter is kept.
  std::sort(telling.begin(), telling.end(), [](const Decimal& a, const Decimal& b) {
    const auto order = a <=> b;
    return std::is_eq(order) ? a.exponent() > b.exponent() : std::is_lt(order);
  });
  telling.erase(std::unique(telling.begin(), telling.end()), telling.end());
  return telling;
}

/// In 25900 and 25900.0 the zeros only place the point.
Precision uniform_precision(Entries entries, bool correlation, bool padded) {
  const int decimals = Precision::shown_by(entries, correlation).decimals;
  for (Decimal& entry : entries) {
    if (padded || (!correlation && entry.decimals() <= 1 && entry.is_whole())) entry = entry.trimmed();
  }
  Precision uniform = Precision::shown_by(entries, correlation);
  uniform.decimals = std::max(uniform.decimals, std::min(decimals, 0));
  return uniform;
}

/// The chance that uniform rounding leaves so many entries short by so many digits. If c of m entries
/// are short by k digits or more, it is at most C(m, c)·10^(−kc).
double chance_of_short_entries(const Entries& telling, const Precision& uniform, bool without_zeros) {
  std::map<int, double, std::greater<>> counts;
  for (const Decimal& entry : telling) {
    const int lacking = own_place(entry, uniform.correlation, without_zeros) - uniform.last_place(entry);
    if (lacking > 0) ++counts[lacking];
  }
  const auto m = static_cast<double>(telling.size());
  double log_ways = 0;
  double c = 0;
  double log_chance = 0;
  for (const auto& [lacking, count] : counts) {
    for (const double end = c + count; c < end; ++c) log_ways += std::log10((m - c) / (c + 1));
    log_chance = std::min(log_chance, log_ways - lacking * c);
  }
  return std::pow(10.0, log_chance);
}

/// `has_short_unit`: some correlation of ±1 is printed with fewer decimals than the table has.
OwnDigits own_digits(const Entries& telling, const Printing& printing, bool has_short_unit, bool by_column) {
  const Precision& uniform = printing.uniform;
  const auto any = [&](const auto& has) { return std::any_of(telling.begin(), telling.end(), has); };
  const auto chance = [&](bool without_zeros) {
    return chance_of_short_entries(telling, uniform, without_zeros);
  };
  const bool keeps_zeros =
      !printing.padded && any([](const Decimal& entry) { return !entry.is_whole() && entry.ends_in_zero(); });
  if (keeps_zeros && chance(true) < std::min(kVeryUnlikely, chance(false))) return OwnDigits::without_zeros;
  const auto is_short = [&](const Decimal& entry) {
    return own_place(entry, uniform.correlation, printing.padded) > uniform.last_place(entry);
  };
  if (!has_short_unit && !any(is_short)) return OwnDigits::no;
  if (by_column) return OwnDigits::by_column;
  // Short entries may only have lost their zeros. That is believed of a long table that shows no others.
  if (!keeps_zeros && telling.size() >= kFewestForStatistics && chance(printing.padded) >= kUnlikely)
    return OwnDigits::no;
  return printing.padded ? OwnDigits::without_zeros : OwnDigits::as_shown;
}

bool divides_all(const Decimal& step, const Entries& entries) {
  return std::all_of(entries.begin(), entries.end(), [&](const Decimal& entry) {
    const int place = std::min(entry.exponent(), step.exponent());
    return entry.in_units_of(place) % step.in_units_of(place) == 0;
  });
}

/// The largest of 1, 2, 2.5 and 5 times a power of ten that divides every entry, and not by chance.
std::optional<Decimal> common_step(const Entries& telling, const Precision& uniform) {
  if (telling.empty()) return std::nullopt;
  const Extended unit = Decimal(1, -uniform.decimals).approximate();
  const Decimal coarsest = uniform.correlation ? Decimal(1, -1) : telling.front();
  int place = telling.front().trimmed().exponent();
  for (const Decimal& entry : telling) place = std::min(place, entry.trimmed().exponent());
  for (const int multiple : {25, 5, 2, 1}) {
    const Decimal step(multiple, place);
    const Extended ratio = step.approximate() / unit;
    if (ratio < 1.5 || step > coarsest || !divides_all(step, telling)) continue;
    if ((uniform.correlation && ratio > 4) ||
        pow(ratio, -static_cast<double>(telling.size())) <= kVeryUnlikely)
      return step;
  }
  return std::nullopt;
}

Extended spread_of(const DecimalMatrix& matrix, std::size_t i, std::size_t j) {
  return sqrt(fabs(matrix.approximate(i, i) * matrix.approximate(j, j)));
}

/// Zeros may hide correlations that are smaller than any that is printed.
std::optional<Decimal> zero_limit(const DecimalMatrix& matrix, const Precision& uniform) {
  bool has_zero = false;
  Extended smallest = 1;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Extended size = fabs(matrix.approximate(i, j));
      has_zero = has_zero || size == 0;
      if (size > 0)
        smallest = std::min(smallest, uniform.correlation ? size : size / spread_of(matrix, i, j));
    }
  }
  if (!has_zero) return std::nullopt;
  const Decimal limit =
      std::min(largest_zero_limit(),
               Decimal::significant(exact_rational(smallest * (1 - 1e-15)), 2, Round::up).trimmed());
  // A table that prints a single unit of its last place hides nothing.
  return uniform.correlation && limit <= Decimal(1, -uniform.decimals) ? std::nullopt : std::optional(limit);
}

/// Floats that were widened to doubles and then scaled, as to percent, are floats no longer.
bool is_nearly_float(const Decimal& entry) {
  const Extended value = entry.approximate();
  return fabs(value) < FLT_MAX && fabs(static_cast<float>(value) - value) <= 1e-15 * fabs(value);
}

Binary arithmetic(const Entries& entries, const Printing& printing, Binary noise_seen) {
  const Precision& uniform = printing.uniform;
  // Small correlations at fixed decimals are as precise as their decimals say.
  const int digits = uniform.digits() <= uniform.significant + kMostLeadingZeros
                         ? std::max(uniform.digits(), uniform.significant)
                         : uniform.significant;
  const bool could_be_floats =
      printing.stored_as == Binary::single_precision ||
      (!entries.empty() &&
       (uniform.significant <= kFloatDigits || std::all_of(entries.begin(), entries.end(), is_nearly_float)));
  if (noise_seen == Binary::single_precision || (digits >= kFewestFloatDigits && could_be_floats))
    return Binary::single_precision;
  const bool could_be_doubles = digits >= kFewestDoubleDigits && uniform.significant <= DBL_DECIMAL_DIG;
  return could_be_doubles ? Binary::double_precision : noise_seen;
}

/// The coarser of the noise on a correlation's diagonal and that between mirrored cells.
Binary look_for_noise(const DecimalMatrix& matrix, Binary seen, Printing& printing) {
  for (std::size_t i = 0; i < matrix.size() && printing.uniform.correlation; ++i) {
    const Decimal gap = (matrix(i, i) - Decimal(1)).abs();
    if (gap.is_zero() || !is_one_within_noise(matrix(i, i))) continue;
    printing.noisy_diagonal = true;
    if (gap > noise_allowance(Binary::double_precision)) seen = Binary::single_precision;
    if (seen == Binary::none) seen = Binary::double_precision;
  }
  return seen;
}

Printing as_stated(Printing printing, const PrintingNotes& notes) {
  printing = narrowest_printing(printing);
  printing.is_stated = true;
  printing.step = notes.stated_step;
  if (notes.stated_digits) printing.uniform = printing.uniform.with_digits(*notes.stated_digits);
  return printing;
}

Printing as_carried(const std::shared_ptr<const CarriedBox>& box) {
  Printing printing{box->uniform, box->uniform.digits()};
  printing.carried = box;
  printing.carried_way = box->ways.size() - 1;
  return printing;
}

}  // namespace

std::optional<Decimal> correlation_step(const Box& box, Extended noise, const Decimal& coarsest) {
  const DecimalMatrix& a = box.centre;
  const auto doubt = [&](std::size_t i) { return box.radius.approximate(i, i) / a.approximate(i, i); };
  const auto chance_of_fit = [&](Extended unit) {
    Extended chance = 1;
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (a.is_zero(i, j) || a(i, i).sign() <= 0 || a(j, j).sign() <= 0) continue;
        const Extended spread = spread_of(a, i, j);
        const Extended r = a.approximate(i, j) / spread;
        const Extended slack =
            noise + box.radius.approximate(i, j) / spread + 0.6 * fabs(r) * (doubt(i) + doubt(j));
        if (fabs(remainder(r, unit)) > slack + 1e-15) return Extended{1};
        chance *= std::min<Extended>(1, 2 * slack / unit);
      }
    }
    return chance;
  };
  for (const char* text : {"0.1", "0.05", "0.01", "0.001", "0.0001", "0.00001", "0.000001"}) {
    // Correlations are seldom rounded to more than 0.01, so that needs stronger evidence.
    Decimal step = Decimal::from_str(text);
    if (step > coarsest) continue;
    const double enough = step > Decimal(1, -2)                ? kUnlikely
                          : a.size() <= kMostRowsForFaintClues ? kFaint
                                                               : kSuggestive;
    if (chance_of_fit(step.approximate()) < enough) return step;
  }
  return std::nullopt;
}

Decimal without_noise(const Decimal& entry, Binary stored_as, bool percent) {
  if (stored_as == Binary::none || entry.is_zero()) return stored_as == Binary::none ? entry : Decimal();
  const double value = as_printed(entry, percent).to_double();
  const bool single = stored_as == Binary::single_precision;
  if (!std::isnormal(value) || (single && std::fabs(value) > FLT_MAX)) return entry;
  Decimal shortest =
      decimal(single ? fmt::format("{}", static_cast<float>(value)) : fmt::format("{}", value));
  // 0.1 + 0.2 is a few bits away from the double whose shortest decimal is 0.3.
  if (!single && shortest.significant_digits() > kDoubleDigits) {
    const Decimal shorter = shortest.rounded(kDoubleDigits - 1 - shortest.leading_place()).trimmed();
    if (shorter.significant_digits() < kFewestDoubleDigits) shortest = shorter;
  }
  if (!shortest.is_whole() || shortest.leading_place() > kDoubleDigits) shortest = shortest.trimmed();
  return shortest.times_ten_to(percent ? -2 : 0);
}

Printing widest_printing(const DecimalMatrix& matrix, bool correlation, bool percent,
                         const PrintingNotes& notes) {
  if (notes.carried && !notes.stated_digits && !notes.stated_step) return as_carried(notes.carried);
  if (notes.of_whole) return *notes.of_whole;
  Printing printing;
  Entries entries = rounded_entries(matrix, correlation);
  printing.percent = percent;
  printing.stored_as = stored_as(entries, most_digits(entries), percent);
  for (Decimal& entry : entries) entry = without_noise(entry, printing.stored_as, percent);
  const Entries telling = telling_entries(entries, correlation);
  printing.padded =
      telling.size() >= kFewestToShowPadding && std::ranges::all_of(telling, &Decimal::ends_in_zero);
  printing.uniform = uniform_precision(entries, correlation, printing.padded);
  printing.published_digits = printing.uniform.digits();
  const Binary noise_seen = look_for_noise(matrix, notes.mirror_noise, printing);
  if (notes.stated_digits || notes.stated_step) return as_stated(printing, notes);
  if (printing.uniform.exact) return printing;

  printing.arithmetic = arithmetic(telling, printing, noise_seen);
  if (!correlation) {
    printing.correlation_step = correlation_step(box_of(matrix, narrowest_printing(printing)),
                                                 noise_allowance(printing.arithmetic).approximate());
  }
  printing.step = common_step(telling, printing.uniform);
  if (notes.caption_step > printing.step && divides_all(*notes.caption_step, telling))
    printing.step = notes.caption_step;
  const bool has_short_unit =
      correlation && std::any_of(entries.begin(), entries.end(), [&](const Decimal& entry) {
        return entry.is_whole() && !entry.is_zero() &&
               (printing.padded || entry.decimals() < printing.uniform.decimals) &&
               (printing.uniform.decimals > kFewestDecimalsOfUnit ||
                (!printing.padded && entry.decimals() > 0));
      });
  printing.own_digits = own_digits(telling, printing, has_short_unit, notes.by_column);
  if (printing.own_digits != OwnDigits::no && correlation) {
    printing.coarsest_place = -kFewestDecimalsOfUnit;
    for (const Decimal& entry : telling) {
      printing.coarsest_place = std::max(
          printing.coarsest_place, own_place(entry, true, printing.own_digits == OwnDigits::without_zeros));
    }
  }
  printing.zero_limit =
      notes.caption_zero_limit ? notes.caption_zero_limit : zero_limit(matrix, printing.uniform);
  printing.cutting = notes.caption_says_cut ? Cutting::possibly : Cutting::no;
  return printing;
}

}  // namespace constaudit
