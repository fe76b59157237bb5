#include "audit/reprints/likeness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/model/glossary.hpp"

namespace constaudit {
namespace {

constexpr int kDigitsOfADouble = 16;
constexpr int kDigitsOfAFloat = 9;
constexpr int kZerosOfPadding = 3;
constexpr std::size_t kDigitsOfAStart = 6;
constexpr std::size_t kDigitsOfNearness = 3;

/// The first so many digits, cut or rounded. A carry out of the first is lost.
std::string first_digits(std::string_view digits, std::size_t count, bool is_rounded) {
  std::string kept(digits.substr(0, count));
  bool carries = is_rounded && count < digits.size() && digits[count] >= '5';
  for (std::size_t k = kept.size(); carries && k-- > 0;) {
    carries = kept[k] == '9';
    kept[k] = carries ? '0' : static_cast<char>(kept[k] + 1);
  }
  return kept;
}

Slip one_slip_between(std::string_view typed, std::string_view meant) {
  const auto same = static_cast<std::size_t>(
      std::mismatch(typed.begin(), typed.end(), meant.begin(), meant.end()).first - typed.begin());
  typed.remove_prefix(same);
  meant.remove_prefix(same);
  if (typed.empty() || meant.empty()) return typed.size() == meant.size() ? Slip::none : Slip::many;
  if (typed == meant.substr(1)) return Slip::dropped;
  if (typed.substr(1) == meant) return Slip::added;
  if (typed.substr(1) == meant.substr(1)) return Slip::changed;
  const bool is_swapped = typed.size() > 1 && meant.size() > 1 && typed[0] == meant[1] &&
                          typed[1] == meant[0] && typed.substr(2) == meant.substr(2);
  return is_swapped ? Slip::swapped : Slip::many;
}

/// As .022 140 76 lacks that of 6.022 140 76, so that the zero after it is lost too.
bool lacks_first_digit(std::string_view typed, std::string_view published) {
  if (published.size() < 2 || published[1] != '0' || typed.size() < kDigitsOfAStart) return false;
  const std::string_view rest =
      published.substr(std::min(published.find_first_not_of('0', 1), published.size()));
  return rest.starts_with(typed);
}

bool is_shortened(const Decimal& copy, const Decimal& original) {
  const int place = last_telling_decimal(copy);
  return place < original.decimals() && !copy.is_zero() &&
         (original.rounded(place) == copy || original.rounded(place, Round::toward_zero) == copy);
}

bool is_nearest_float(const Decimal& copy, const Decimal& original) {
  const auto single = static_cast<float>(original.to_double());
  const int digits = copy.significant_digits();
  return std::isnormal(single) && digits >= kDigitsOfAFloat - 1 &&
         Decimal::significant(exact_rational(single), digits) == copy;
}

}  // namespace

Likeness likeness(const Decimal& copy, const Measurement& published) {
  const Decimal& original = published.value;
  if (copy == original) return Likeness::same;
  if (copy.significant_digits() >= kDigitsOfADouble) {
    const Decimal meant =
        std::isnormal(copy.to_double()) ? decimal(fmt::format("{}", copy.to_double())) : copy;
    if (meant.significant_digits() < kDigitsOfADouble) return likeness(meant, published);
  }
  const bool is_longer = copy.trimmed().decimals() > original.decimals();
  if (published.cut) {
    if (is_longer && copy.rounded(original.decimals(), Round::toward_zero) == original) return Likeness::same;
    // The digits that were cut may round up.
    if (copy == original + Decimal(original.sign(), original.exponent())) return Likeness::shortened;
  }
  if (is_shortened(copy, original) || is_nearest_float(copy, original)) return Likeness::shortened;
  const bool may_go_on = !published.exact() || original.significant_digits() > kDigitsOfAFloat;
  if (is_longer && may_go_on && copy.rounded(original.decimals()) == original) return Likeness::extended;
  // One digit more is as likely a key that was struck twice.
  const bool is_computed = copy.trimmed().decimals() > original.decimals() + 1 && published.uncertain() &&
                           (copy - original).abs() <= Decimal(kComputedWithin) * *published.uncertainty;
  return is_computed ? Likeness::computed : Likeness::different;
}

std::string telling_digits_of(const Decimal& number) {
  std::string digits = Integer(abs(number.significand())).get_str();
  const std::size_t kept = digits.find_last_not_of('0') + 1;
  const bool is_padded =
      number.decimals() <= 0 || digits.size() >= kDigitsOfADouble || digits.size() - kept >= kZerosOfPadding;
  if (is_padded && kept > 0) digits.resize(kept);
  return digits;
}

int last_telling_decimal(const Decimal& number) {
  return static_cast<int>(telling_digits_of(number).size()) - 1 - number.leading_place();
}

bool start_alike(std::string_view typed, std::string_view published) {
  if (lacks_first_digit(typed, published)) return true;
  // The last digit of either may be rounded.
  const std::size_t count = std::min({typed.size() - 1, published.size() - 1, kDigitsOfAStart});
  std::size_t same = 0;
  while (same < count && typed[same] == published[same]) ++same;
  if (same + 1 >= count || same >= kDigitsOfNearness) return true;
  const auto agree = [&](std::size_t a, std::size_t b) {
    for (; a < count && b < count; ++a, ++b) {
      if (typed[a] != published[b]) return false;
    }
    return true;
  };
  const bool is_swapped = typed[same] == published[same + 1] && typed[same + 1] == published[same];
  return agree(same + 1, same + 1) || agree(same, same + 1) || agree(same + 1, same) ||
         (is_swapped && agree(same + 2, same + 2));
}

std::size_t comparable_digits(std::string_view typed, std::string_view published) {
  // The last published digit is rounded, and a dropped digit brings the next one in.
  return typed.size() > published.size() ? std::max<std::size_t>(published.size(), 3) - 2 : typed.size();
}

Slip slip_between(std::string_view typed, std::string_view published) {
  if (!start_alike(typed, published)) return Slip::many;
  if (lacks_first_digit(typed, published)) return Slip::dropped;
  const bool is_longer = typed.size() > published.size();
  const Slip in_full = typed.size() == published.size() + 1 ? one_slip_between(typed, published) : Slip::many;
  typed = typed.substr(0, comparable_digits(typed, published));
  Slip least = Slip::many;
  for (const bool is_rounded : {false, true}) {
    for (const std::size_t count : {typed.size(), typed.size() + 1, typed.size() - 1})
      least = std::min(least, one_slip_between(typed, first_digits(published, count, is_rounded)));
  }
  if (is_longer && least == Slip::none) return in_full;
  // Two slips can be told from chance only in a long number.
  constexpr std::size_t kLeastForTwo = 8;
  const bool may_be_two = least == Slip::many && typed.size() >= kLeastForTwo;
  return may_be_two && keystrokes_between(typed, first_digits(published, typed.size(), true)) == 2
             ? Slip::two
             : std::min(least, in_full);
}

std::string too_large_or_small(int power) {
  constexpr int kMostZerosWritten = 3;
  const Decimal factor(1, std::abs(power));
  return fmt::format("{} times too {}", std::abs(power) <= kMostZerosWritten ? factor.plain() : factor.str(),
                     power > 0 ? "large" : "small");
}

std::string wrong_power(const Decimal& copy, const Measurement& published) {
  if (copy.is_zero() || published.value.is_zero()) return {};
  const int power = copy.leading_place() - published.value.leading_place();
  const Decimal moved = copy.abs().times_ten_to(-power) * Decimal(published.value.sign());
  if (likeness(moved, published) > Likeness::extended) return {};
  return power == 0 ? "of the wrong sign" : too_large_or_small(power);
}

std::string uncertainty_fault(const Measurement& copy, const Measurement& published) {
  if (!copy.uncertainty || !published.uncertainty) return {};
  const Measurement right{*published.uncertainty};
  if (likeness(*copy.uncertainty, right) <= Likeness::shortened) return {};
  if (published.exact()) return "it is exact, and has no uncertainty";
  const std::string power = wrong_power(*copy.uncertainty, right);
  return fmt::format("the uncertainty {}should be {}", power.empty() ? "" : "is " + power + ": it ",
                     right.value.str());
}

}  // namespace constaudit
