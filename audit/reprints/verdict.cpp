#include "audit/reprints/verdict.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

using Status = ReprintCheck::Status;

/// As 1.672 621 898 21 is 1.672 621 898(21).
bool has_uncertainty_run_in(const Decimal& copy, const FormValue& source) {
  return source.is_printed && source.measured.uncertain() &&
         copy.trimmed().abs().significand() ==
             Decimal(Integer(source.digits + source.measured.uncertainty->significand().get_str()))
                 .trimmed()
                 .significand();
}

std::string as_a_copy(const Mention& mention, const ValueComparison& found) {
  const FormValue& source = found.source();
  const Decimal& copy = mention.measured->value;
  if (found.like() == Likeness::same) return fmt::format("it is {}'s value", source.release);
  if (found.like() == Likeness::shortened) return fmt::format("it is {}'s value, cut short", source.release);
  if (has_uncertainty_run_in(copy, source))
    return fmt::format("it is {}'s {}, with its uncertainty run into the digits", source.release,
                       concise(source.measured));
  if (found.like() == Likeness::extended)
    return fmt::format("it is {}'s value, with more digits", source.release);
  if (source.is_printed && copy.significant_digits() <= source.measured.value.significant_digits())
    return fmt::format("it is {}'s value but for its last digit, which is far within the uncertainty",
                       source.release);
  return fmt::format("it is near {}'s value, so it was probably computed from other constants",
                     source.release);
}

std::string as_a_mistake(const Mention& mention, const ValueComparison& found) {
  const FormValue& source = found.source();
  const Measurement nearest = times_ten_to(source.measured, found.stated_power);
  const std::string text =
      fmt::format("no loaded release has it; the nearest is {} ({})", nearest.value.str(), source.release);
  if (found.is_copy()) return text + ", and this is " + too_large_or_small(found.power);
  if (const std::string power = wrong_power(mention.measured->value, nearest);
      mention.is_listed && !power.empty())
    return text + ", and this is " + power;
  if (found.slip == Slip::swapped) return text + ", and this has two digits swapped";
  if (found.slip == Slip::dropped) return text + ", and this lacks a digit";
  const bool may_be_older = found.slip == Slip::many && found.distance < kDriftOfOldReleases;
  return may_be_older ? fmt::format("{}, though it may be from a release before {}", text,
                                    found.form->history.front().release)
                      : text;
}

std::string why_not_checked(const Mention& mention, const ValueComparison& found) {
  if (found.unit_is == UnitIs::foreign && !found.stated_unit.empty()) {
    const std::string& unit = found.clue.constant->unit;
    return fmt::format("its unit {} cannot be converted from the published one, {}", quote(found.stated_unit),
                       unit.empty() ? "which is none" : quote(unit));
  }
  if (found.is_copy())
    return as_a_copy(mention, found) + ", but with a power of ten that could not be checked";
  return "it is no release's value in any customary unit, and may be another quantity";
}

/// Single precision is a fault where it loses what the author meant to keep.
void note_single_precision(const Mention& mention, const ValueComparison& found, ReprintCheck& check) {
  using Variable = SinglePrecision::Variable;
  const Decimal& written = mention.measured->value;
  const SinglePrecision& single = *mention.single;
  const Extended loss = fabs(single.value.approximate()) - fabs(written.approximate());
  const Extended last_digit =
      std::max(half_unit(-last_telling_decimal(written)).approximate(), mention.leeway);
  const bool is_meant_in_full = single.variable == Variable::wider && found.like() != Likeness::shortened;
  if (fabs(loss) <= (is_meant_in_full ? std::min(last_digit, found.source().rough.spread) : last_digit))
    return;
  constexpr int kDigitsShown = 9;  // enough to tell floats apart
  const Decimal kept = single.value.is_zero()
                           ? single.value
                           : Decimal::significant(single.value.abs().rational(), kDigitsShown);
  check.message +=
      fmt::format(", but single precision {}", kept.is_zero() ? "cannot hold it" : "makes it " + kept.str());
  const bool is_silent =
      single.variable != Variable::single || !std::isnormal(static_cast<float>(kept.to_double()));
  if (!check.is_wrong()) check.status = is_silent ? Status::single_precision : Status::cut_short;
}

void judge_copy(const Mention& mention, const ValueComparison& found, ReprintCheck& check) {
  const FormValue& source = found.source();
  check.message = as_a_copy(mention, found);
  check.status = found.like() == Likeness::shortened ? Status::cut_short : Status::matches;
  if (source.release != check.right_release)
    check.status = source.release < check.right_release ? Status::stale : Status::other_release;
  const bool has_uncertainty = source.is_printed && found.power == 0;
  const std::string fault =
      has_uncertainty
          ? uncertainty_fault(*mention.measured, times_ten_to(source.measured, found.stated_power))
          : "";
  if (found.unit_is == UnitIs::wrong) {
    check.status = Status::wrong_unit;
    check.message += fmt::format(", but not in the unit {}", quote(found.stated_unit));
  } else if (!fault.empty()) {
    check.status = Status::wrong_uncertainty;
    check.message += ", but " + fault;
  }
  if (mention.single && found.power == 0) note_single_precision(mention, found, check);
  if (found.unit_is == UnitIs::foreign && mention.is_listed)
    check.message += fmt::format("; its unit {} was not understood", quote(found.stated_unit));
  for (std::size_t k = 0; k < found.likenesses.size() && found.like() != Likeness::computed; ++k) {
    const std::string& release = found.form->history[k].release;
    if (found.likenesses[k] <= found.like() && (check.releases.empty() || check.releases.back() != release))
      check.releases.push_back(release);
  }
}

}  // namespace

std::string right_value_of(const ReprintCheck& check) {
  return fmt::format("{} has {}{}", check.right_release, concise(*check.right),
                     check.unit.empty() ? "" : " " + check.unit);
}

ReprintCheck verdict_on(const Mention& mention, const ValueComparison& found, const std::string& release,
                        bool may_be_mistyped) {
  const Form& form = found.stated_form != nullptr ? *found.stated_form : *found.form;
  ReprintCheck check{"", mention.line, found.form->key, found.form->name};
  const Status unchecked = mention.is_listed ? Status::unknown : Status::not_checked;
  const auto wanted = std::find_if(form.history.rbegin(), form.history.rend(), [&](const FormValue& value) {
    return release.empty() || value.release == release;
  });
  if (wanted == form.history.rend()) {
    check.status = unchecked;
    check.message = fmt::format("no {} value of it is loaded", release);
    return check;
  }
  const bool is_right_copy = found.is_copy() && found.power == 0;
  // Old digits are stale whatever their power of ten. But those of an exact value, such as 4π, have other
  // uses.
  const bool is_only_old = found.is_copy() && !is_right_copy && !may_be_mistyped &&
                           found.source().measured.uncertain() && found.source().release != wanted->release;
  const int power = is_only_old ? found.power : found.stated_power;
  check.right = times_ten_to(wanted->measured, power);
  check.right_release = wanted->release;
  check.unit = power == 0 ? form.unit
                          : std::string(trim(fmt::format("in units of 1e{} {}", -power,
                                                         form.unit == kInCgsUnits ? "cgs" : form.unit)));
  if (is_right_copy || is_only_old) {
    check.release = found.source().release;
    judge_copy(mention, found, check);
  } else if (may_be_mistyped) {
    check.release = found.source().release;
    check.status = Status::mistyped;
    check.message = as_a_mistake(mention, found);
  } else {
    check.status = unchecked;
    check.message = why_not_checked(mention, found);
  }
  const bool is_unit_assumed = found.unit_is != UnitIs::stated && form.unit != found.clue.constant->unit;
  if (check.status != Status::matches || is_unit_assumed || form.is_inverse || power != 0)
    check.message += "; " + right_value_of(check);
  return check;
}

}  // namespace constaudit
