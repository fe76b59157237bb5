#include "audit/reprints/evidence.hpp"

#include <algorithm>

namespace constaudit {
namespace {

constexpr double kForAPlainName = kEvidenceToReport;  // so that any value of it gets an answer
constexpr double kForALikelyName = 6;
constexpr double kForAHint = 4;
constexpr double kForAnyName = 1;     // most numbers are data, and have none
constexpr double kForACommonOne = 1;  // a tenth of the constants make up nearly all that programs have
constexpr double kForAStatedUnit = 1;
constexpr int kPowersOfTenToADigit = 7;
constexpr int kMostForAnExponent = 3;

constexpr double kCostOfAUnit = 1;       // there are about ten customary ones
constexpr double kCostOfAPower = 2;      // and about a hundred exponents
constexpr double kCostOfNearness = 3;    // related quantities lie near,
constexpr double kNearOfRelated = 1e-4;  // as hydrogen's mass is 5e-4 from the proton's

/// A longer number was computed, as the coefficients of special functions are, so nobody slipped in typing
/// it.
constexpr int kMostTypedDigits = 21;

/// Ten digits can be swapped or dropped in about ten ways, and changed or added to in about a hundred.
double cost_of(Slip slip) {
  switch (slip) {
    case Slip::none:
      return 0;
    case Slip::swapped:
    case Slip::dropped:
      return 1;
    case Slip::changed:
    case Slip::added:
      return 2;
    case Slip::two:
      return 4;
    case Slip::many:
      break;
  }
  return HUGE_VAL;
}

double for_name(NameFit naming) {
  return naming == NameFit::plain ? kForAPlainName : naming == NameFit::likely ? kForALikelyName : kForAHint;
}

double for_exponent(const Decimal& number) {
  return std::min(std::abs(number.leading_place()) / kPowersOfTenToADigit, kMostForAnExponent);
}

/// Without the zeros or nines that only say that a number is near a round one.
double count_telling(std::string_view digits) {
  while (digits.ends_with("00")) digits.remove_suffix(1);
  const std::size_t run = digits.substr(std::min<std::size_t>(1, digits.size())).starts_with("00")
                              ? digits.find_first_not_of('0', 1)
                          : digits.starts_with("99") ? digits.find_first_not_of('9')
                                                     : 1;
  return static_cast<double>(digits.size() + 1 - std::min(run, digits.size()));
}

/// 1 within a factor of e, 2 within 10%, and so on.
double leading_digits_within(Extended distance) {
  return distance > 0 ? std::max(0.0, 1 - std::log10(static_cast<double>(distance))) : HUGE_VAL;
}

double for_digits(const Mention& mention, const ValueComparison& found) {
  const FormValue& source = found.source();
  const double length =
      std::min(count_telling(telling_digits_of(mention.measured->value)), count_telling(source.digits)) -
      (mention.leeway > 0 ? 1 : 0);
  const double for_power = found.power == 0 ? 0 : kCostOfAPower;
  if (found.like() == Likeness::computed)
    return std::min(
               length,
               leading_digits_within(kComputedWithin * source.rough.spread / fabs(source.rough.value)) - 1) -
           for_power;
  if (found.is_copy()) return length - for_power;
  if (found.clue.naming == NameFit::none && mention.measured->value.significant_digits() > kMostTypedDigits)
    return 0;
  const auto compared =
      static_cast<double>(comparable_digits(telling_digits_of(mention.measured->value), source.digits));
  const double as_a_slip = std::min(length, compared) - cost_of(found.slip) - for_power;
  const bool is_plain = found.clue.naming == NameFit::plain;
  if (found.unit_is == UnitIs::foreign || (!is_plain && found.distance > kNearOfRelated)) return as_a_slip;
  return std::max(as_a_slip, std::min(length + 1, leading_digits_within(found.distance)) -
                                 (is_plain ? 0 : kCostOfNearness));
}

}  // namespace

double evidence_for(const Mention& mention, const ValueComparison& found, bool is_common) {
  const Clue& clue = found.clue;
  const double digits = for_digits(mention, found);
  const bool is_plain = clue.naming == NameFit::plain;
  if (digits < 1 && (!is_plain || found.unit_is == UnitIs::foreign)) return is_plain ? kForAPlainName : 0;

  double evidence = std::max(digits, 0.0) + for_exponent(mention.measured->value);
  if (clue.naming != NameFit::none) {
    evidence += for_name(clue.naming);
  } else if (!mention.labels.empty()) {
    const bool is_expected = is_common && (mention.is_definition || !found.is_copy());
    // A slip is looked for in long tables of data too, whose labels say nothing; a formula is no such place.
    const bool is_in_formula = mention.is_operand || !mention.multiplier.empty();
    evidence += (found.is_copy() || is_in_formula ? kForAnyName : 0) + (is_expected ? kForACommonOne : 0);
  }
  const bool is_stated = found.unit_is == UnitIs::stated;
  if (is_stated && !found.stated_unit.empty() && !clue.is_one_of_several) evidence += kForAStatedUnit;
  if (is_stated ? clue.is_one_of_several && !found.is_copy()
                : clue.is_one_of_several || !found.form->is_usual)
    evidence -= kCostOfAUnit;
  return is_plain ? std::max(evidence, kForAPlainName) : evidence;
}

double most_evidence_for(const Decimal& number) {
  return count_telling(telling_digits_of(number)) + for_exponent(number) + kForAStatedUnit;
}

double most_evidence_for(NameFit naming) {
  return naming == NameFit::none ? kForAnyName + kForACommonOne : for_name(naming);
}

}  // namespace constaudit
