#include "audit/reprints/likeness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/model/glossary.hpp"

namespace constaudit {
namespace {

constexpr int kDigitsOfADouble = 16;
constexpr int kDigitsOfAFloat = 9;
constexpr int kComputedWithin = 5;  // uncertainties; its ingredients may be from several releases

std::string digits_of(const Decimal& number) { return number.trimmed().abs().significand().get_str(); }

bool is_shortened(const Decimal& copy, const Decimal& original) {
  // The zeros of 300000000 or 6.6740e-11 may only fill places.
  const int decimals = copy.trimmed().decimals();
  const bool is_padded = copy.decimals() <= 0 || copy.significant_digits() >= kDigitsOfADouble;
  const int place = is_padded ? decimals : copy.decimals();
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

std::size_t slips_between(const Decimal& copy, const Decimal& published) {
  const int digits = std::clamp(copy.significant_digits(), 1, published.significant_digits());
  const std::string typed = digits_of(copy);
  return std::min({std::size_t{3}, keystrokes_between(typed, digits_of(published)),
                   keystrokes_between(typed, digits_of(Decimal::significant(published.rational(), digits)))});
}

std::string wrong_power(const Decimal& copy, const Measurement& published) {
  if (copy.is_zero() || published.value.is_zero()) return {};
  const int power = copy.leading_place() - published.value.leading_place();
  const Decimal moved = copy.abs().times_ten_to(-power) * Decimal(published.value.sign());
  if (likeness(moved, published) > Likeness::extended) return {};
  return power == 0 ? "of the wrong sign"
                    : fmt::format("1e{} times too {}", std::abs(power), power > 0 ? "large" : "small");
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
