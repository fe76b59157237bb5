#include "audit/reprints/digit_index.hpp"

#include <algorithm>

#include "audit/reprints/evidence.hpp"

namespace constaudit {
namespace {

/// What was computed from an old release is this near to its value.
constexpr double kReachOfComputed = 1e-7;
/// A slip costs at least one digit, and the number seldom has every other credit.
constexpr double kLostByASlip = 2;
/// With fewer digits, not even a unit and a large exponent are evidence enough.
constexpr std::size_t kLeastForASlip = 5;

double mantissa_from(std::string_view digits) {
  double mantissa = 0;
  for (auto digit = digits.rbegin(); digit != digits.rend(); ++digit)
    mantissa = mantissa / 10 + (*digit - '0');
  return mantissa;
}

}  // namespace

DigitIndex::DigitIndex(const Customs& customs, Forms& forms) {
  for (const Constant& constant : customs.glossary.constants()) {
    const bool is_measure = customs.measures.contains(constant.key);
    if (is_measure || customs.common.contains(constant.key)) common_.insert(&constant);
    std::vector<const Form*> all = {forms.published(constant)};
    if (all.front() == nullptr) continue;
    if (is_common(constant)) all = forms.customary(constant, false);
    if (is_measure)
      all.insert(all.end(), forms.customary(constant, true).begin(), forms.customary(constant, true).end());
    for (const Form* form : all) {
      const int place = form->history.back().measured.value.leading_place();
      by_leading_place_[place].push_back({&constant, form, place, form->history.back().digits});
      for (const FormValue& value : form->history)
        by_mantissa_.emplace(mantissa_from(value.digits), by_leading_place_[place].back());
    }
  }
}

void DigitIndex::add_clues(const Mention& mention, double most_evidence, std::vector<Clue>& clues) const {
  const Decimal& number = mention.measured->value;
  const double most = most_evidence + most_evidence_for(NameFit::none);
  if (most < kEvidenceToReport) return;
  const auto add = [&](const Entry& entry) {
    auto known = std::find_if(clues.begin(), clues.end(),
                              [&](const Clue& clue) { return clue.constant == entry.constant; });
    if (known == clues.end()) known = clues.insert(clues.end(), {entry.constant});
    if (known->naming == NameFit::none) known->may_be_inverse |= entry.form->is_inverse;
  };
  const std::string digits = telling_digits_of(number);
  const int place = number.leading_place();
  const double mantissa = mantissa_from(digits);
  const double reach =
      std::max(std::pow(10.0, 1 - static_cast<int>(digits.size())), kReachOfComputed * mantissa);
  // A number of another size may still be in a unit that the file states.
  const bool may_have_unit = !mention.unit.empty() || !mention.multiplier.empty() ||
                             !mention.remarks.empty() || mention.stated_power != 0;
  for (auto at = by_mantissa_.lower_bound(mantissa - reach);
       at != by_mantissa_.end() && at->first <= mantissa + reach; ++at) {
    if (may_have_unit || at->second.place == place) add(at->second);
  }
  if (mention.labels.empty() || most - kLostByASlip < kEvidenceToCharge) return;
  // A digit that is dropped before the point lowers the place.
  for (auto at = by_leading_place_.lower_bound(place); at != by_leading_place_.upper_bound(place + 1); ++at) {
    for (const Entry& entry : at->second) {
      const auto is_a_slip = [&](const FormValue& value) {
        return comparable_digits(digits, value.digits) >= kLeastForASlip &&
               slip_between(digits, value.digits) < Slip::two;
      };
      if (start_alike(digits, entry.digits) &&
          std::any_of(entry.form->history.begin(), entry.form->history.end(), is_a_slip))
        add(entry);
    }
  }
}

}  // namespace constaudit
