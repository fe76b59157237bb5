#include "audit/reprints/comparison.hpp"

#include <algorithm>

namespace constaudit {
namespace {

/// A published value is itself rounded by up to this part of its two-digit uncertainty.
constexpr double kNegligible = 0.05;
/// After a few operations.
constexpr double kRoundingOfADouble = 1e-14;
/// An expression's value is rounded too, by up to half its leeway.
constexpr double kLeewaysOfAnExpression = 1.5;

/// The number, moved to the size of the values that it is compared with.
struct Copy {
  Decimal value;
  Extended size;
  Extended last_place;
  Extended leeway;

  Copy(const Mention& mention, int power)
      : value(mention.measured->value.times_ten_to(-power)),
        size(fabs(value.approximate())),
        last_place(pow(Extended(10), -last_telling_decimal(mention.measured->value) - power)),
        leeway(kLeewaysOfAnExpression * mention.leeway * pow(Extended(10), -power)) {}
};

/// Programs take a moment or a charge with whichever sign suits them; a list should have CODATA's.
Likeness likeness_to(const FormValue& published, const Copy& copy, bool needs_sign) {
  const Extended spread = published.rough.spread;
  const Extended size = fabs(published.rough.value);
  const Extended gap = fabs(copy.size - size);
  constexpr double kRoundingOfAFloat = 1e-7;
  if (gap > copy.last_place + copy.leeway + kComputedWithin * spread + kRoundingOfAFloat * size)
    return Likeness::different;
  const bool has_sign = copy.value.sign() == published.measured.value.sign();
  if (needs_sign && !has_sign) return Likeness::different;

  const Likeness exactly = published.is_printed
                               ? likeness(has_sign ? copy.value : -copy.value, published.measured)
                               : Likeness::different;
  // A long number is an exact value itself only if it agrees to its end.
  const bool agrees_in_full = gap <= std::max<Extended>(copy.last_place, kRoundingOfADouble * size);
  if (exactly == Likeness::same && published.measured.cut && !agrees_in_full) return Likeness::extended;
  if (exactly < Likeness::computed) return exactly;
  const Extended slack = kNegligible * spread;
  if (copy.leeway > 0 && gap <= copy.leeway + slack) return Likeness::shortened;
  if (published.is_printed) {
    // Two printings of one release can differ by one in the last digit.
    const bool is_one_off = published.measured.uncertain() &&
                            published.measured.uncertainty->significant_digits() > 1 &&
                            (copy.value.abs() - published.measured.value.abs()).abs() <=
                                Decimal(1, published.measured.uncertainty->exponent());
    return gap <= slack || is_one_off ? Likeness::computed : exactly;
  }
  const bool is_cut = copy.size < size && gap < copy.last_place;
  if (copy.last_place < slack * kNegligible && !agrees_in_full && gap <= slack) return Likeness::extended;
  if (is_cut || gap <= copy.last_place / 2 + slack)
    return copy.last_place / 2 > spread ? Likeness::shortened : Likeness::same;
  return gap <= (copy.last_place < slack ? kComputedWithin : 1) * spread ? Likeness::computed
                                                                         : Likeness::different;
}

class Comparer {
 public:
  Comparer(const Mention& mention, const std::string& preferred)
      : mention_(mention),
        preferred_(preferred),

        typed_(telling_digits_of(mention.measured->value)) {}

  /// Whether it is worth comparing with a form that it is not plainly named as.
  bool starts_like(const Form& form) const {
    return std::any_of(form.history.begin(), form.history.end(),
                       [&](const FormValue& value) { return start_alike(typed_, value.digits); });
  }

  /// Fills in all that depends on the digits.
  void compare(ValueComparison& found) const {
    const std::vector<FormValue>& history = found.form->history;
    const Extended size = fabs(mention_.measured->value.approximate());
    const int power = static_cast<int>(lround(log10(size / fabs(history.back().rough.value))));
    const Copy copy(mention_, power);
    std::vector<Slip> slips;
    for (const FormValue& published : history) {
      found.likenesses.push_back(likeness_to(published, copy, mention_.is_listed));
      // Nobody computes an exact value such as k, so a much longer number is something else.
      const bool is_too_long = published.measured.exact() && !published.measured.cut &&
                               typed_.size() > published.digits.size() + 1;
      slips.push_back(is_too_long ? Slip::many : slip_between(typed_, published.digits));
    }
    doubt_loose_copies(copy, slips, found);
    const auto remoteness = [&](std::size_t k) {
      const Likeness like = found.likenesses[k];
      const bool is_copy = like < Likeness::computed;
      // A right rounding of the wanted value is not stale, even if an older release has just those digits.
      const bool is_right = is_wanted(history, k) && !mention_.measured->uncertain() &&
                            like <= (history[k].rough.spread == 0 ? Likeness::extended : Likeness::shortened);
      const Extended gap = fabs(copy.size - fabs(history[k].rough.value));
      // Nearness points to a release only where it is no slip, and no gross error.
      const bool is_as_good =
          is_wanted(history, k) &&
          (like == Likeness::different ? slips[k] < Slip::two || gap > kDriftOfOldReleases * copy.size
                                       : gap <= history[k].rough.spread);
      return std::tuple(is_right                                   ? Likeness::same
                        : is_as_good && like == Likeness::computed ? Likeness::extended
                                                                   : like,
                        like == Likeness::different ? slips[k] : Slip::none,
                        is_right || is_as_good || like < Likeness::extended ? Extended(0) : gap,
                        is_copy && history[k].is_printed &&
                            !uncertainty_fault(*mention_.measured, history[k].measured).empty(),
                        !is_wanted(history, k));
    };
    found.origin = history.size() - 1;
    for (std::size_t k = found.origin; k-- > 0;) {
      if (remoteness(k) < remoteness(found.origin)) found.origin = k;
    }
    found.slip = slips[found.origin];
    // A digit too few or too many before the point moves the others.
    const int shift =
        mention_.measured->value.leading_place() - found.source().measured.value.leading_place();
    const int moved_by_a_drop =
        static_cast<int>(std::min<std::size_t>(found.source().digits.find_first_not_of('0', 1), 3));
    const bool is_moved =
        !found.is_copy() && ((found.slip == Slip::dropped && shift < 0 && shift >= -moved_by_a_drop) ||
                             (found.slip == Slip::added && shift == 1));
    if (!is_moved)
      found.power = found.is_copy() || found.slip == Slip::none ? power
                    : found.slip == Slip::many                  ? 0
                                                                : shift;
    if (power != 0 && std::abs(power) == std::abs(mention_.stated_power)) {
      found.stated_power = power;
      found.power = 0;
    }
    found.distance =
        fabs(log(size / fabs(found.source().rough.value)) - found.stated_power * log(Extended(10)));
  }

 private:
  bool is_wanted(const std::vector<FormValue>& history, std::size_t k) const {
    return history[k].release == (preferred_.empty() ? history.back().release : preferred_);
  }

  static bool is_within_uncertainty(const Copy& copy, const FormValue& published) {
    return fabs(copy.size - fabs(published.rough.value)) <= published.rough.spread;
  }

  /// A keystroke from a value of its own length is a likelier story than more digits of a shorter one. And
  /// what was computed from the wanted release must be within its uncertainty.
  void doubt_loose_copies(const Copy& copy, const std::vector<Slip>& slips, ValueComparison& found) const {
    const std::vector<FormValue>& history = found.form->history;
    bool is_a_slip = false;
    for (std::size_t k = 0; k < history.size(); ++k) {
      is_a_slip |= found.likenesses[k] == Likeness::different && slips[k] > Slip::none &&
                   slips[k] < Slip::two &&
                   (typed_.size() <= history[k].digits.size() || slips[k] == Slip::swapped);
    }
    for (std::size_t k = 0; k < history.size(); ++k) {
      const bool is_doubtful = is_wanted(history, k) ? !is_within_uncertainty(copy, history[k]) &&
                                                           found.likenesses[k] == Likeness::computed
                                                     : is_a_slip && found.likenesses[k] >= Likeness::extended;
      if (is_doubtful) found.likenesses[k] = Likeness::different;
    }
  }

  const Mention& mention_;
  const std::string& preferred_;

  std::string typed_;
};

}  // namespace

std::vector<ValueComparison> compare_with_forms(const Mention& mention, const Clue& clue,
                                                const std::string& preferred, Forms& forms) {
  if (forms.published(*clue.constant) == nullptr) return {};
  const StatedUnits stated = stated_units(mention, clue, forms);
  const Comparer comparer(mention, preferred);
  std::vector<ValueComparison> all;
  const auto add = [&](const Form* form, UnitIs unit_is) -> ValueComparison& {
    ValueComparison& found = all.emplace_back(
        ValueComparison{clue, form, unit_is, nullptr, stated.text, stated.is_operand || !stated.name_fits});
    if (!stated.name_fits) found.clue.naming = std::min(clue.naming, NameFit::hinted);
    if (stated.is_operand) found.clue.naming = std::min(found.clue.naming, NameFit::likely);
    comparer.compare(found);
    return found;
  };
  const auto is_worth_it = [&](const Form* form) {
    return clue.naming == NameFit::plain || comparer.starts_like(*form);
  };
  for (const std::vector<const Form*>* some : {&stated.firm, &stated.allowed}) {
    for (const Form* form : *some) {
      if (is_worth_it(form)) add(form, UnitIs::stated);
    }
  }
  for (const bool is_inverse : {false, true}) {
    if (is_inverse && !clue.may_be_inverse) break;
    for (const Form* form : forms.customary(*clue.constant, is_inverse)) {
      // Electrical quantities in cgs units are Gaussian ones, unless the file says otherwise.
      const std::string& own_unit = clue.constant->unit;
      const bool is_electrical = own_unit.find_first_of("ACFSV") != std::string::npos || own_unit == "ohm";
      if ((is_electrical && form->unit == kInCgsUnits) || !is_worth_it(form)) continue;
      if (stated.firm.empty() && !stated.is_misfit && !stated.is_unread) {
        add(form, form->is_usual ? UnitIs::usual : UnitIs::customary);
        continue;
      }
      ValueComparison& found = add(form, UnitIs::foreign);
      if (!found.is_copy() || found.power != 0) {
        if (!stated.firm.empty()) all.pop_back();
        continue;
      }
      // With no name, 5.6e32 eV/m² is only some number. But 9.1093837139e-31 g is a mass in the wrong unit.
      const Form* stated_form = stated.firm.empty() ? nullptr : stated.firm.front();
      const bool is_only_scaled = stated_form != nullptr && stated_form->key == form->key && form->is_usual;
      const bool is_named = clue.naming != NameFit::none && !is_inverse && mention.multiplier.empty();
      if (stated.is_unread || !(is_named || is_only_scaled)) continue;
      found.unit_is = UnitIs::wrong;
      found.stated_form = stated_form;
    }
  }
  return all;
}

}  // namespace constaudit
