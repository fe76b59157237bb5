#include "audit/reprints/comparison.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

using Unit = ValueComparison::Unit;

Measurement in_other_unit(Measurement measured, const Decimal& factor) {
  const auto convert = [&](const Decimal& number, int digits) {
    return factor.significand() == 1 || number.is_zero()
               ? number.times_ten_to(factor.exponent())
               : Decimal::significant((number * factor).rational(), digits);
  };
  // A value that is exact as it stands has as many digits in another unit as the factor has.
  constexpr int kDigitsOfExact = 12;
  const int digits = measured.exact() && !measured.cut ? kDigitsOfExact : measured.value.significant_digits();
  const Decimal last_place = Decimal(1, measured.value.exponent()) * factor;
  measured.value = convert(measured.value, digits);
  if (measured.uncertainty) measured.uncertainty = convert(*measured.uncertainty, 2);
  if (factor.significand() == 1) return measured;
  // Only the places that the rounding of the published value leaves alone can be compared.
  if (digits != kDigitsOfExact) measured.value = measured.value.rounded(-last_place.leading_place() - 1);
  measured.cut = false;
  return measured;
}

class Comparer {
 public:
  Comparer(const Mention& mention, const Clue& clue, const std::vector<Table>& releases,
           const std::string& preferred, Units& units)
      : mention_(mention), clue_(clue), preferred_(preferred), units_(units) {
    for (const Table& release : releases) {
      const auto position = release.find(clue.constant->key);
      if (position && release.quantities[*position].measured)
        sources_.emplace_back(&release, &release.quantities[*position]);
    }
  }

  std::optional<ValueComparison> run() {
    if (sources_.empty()) return std::nullopt;
    ValueComparison plain =
        compare(Unit::published, published_unit(), [](const Source&) { return Decimal(1); });
    if (!mention_.unit.empty() && (units_.is_unit(mention_.unit) || mention_.is_listed))
      return in_unit(mention_.unit, plain);
    for (const std::string& remark : mention_.remarks) {
      if (const std::string unit = unit_meant_by(remark, plain); !unit.empty()) return in_unit(unit, plain);
    }
    if (plain.like() != Likeness::different) return plain;
    const auto other = in_unstated_unit();
    return other && (other->slips < 3 || other->distance < 0.01) ? *other : plain;
  }

 private:
  using Source = std::pair<const Table*, const Quantity*>;

  const std::string& published_unit() const { return sources_.back().second->unit; }

  bool converts_to(const std::string& unit) const {
    return units_.factor(published_unit(), unit, *sources_.back().first).has_value();
  }

  /// Empty if the remark gives no unit for this constant.
  std::string unit_meant_by(const std::string& remark, const ValueComparison& plain) const {
    if (!units_.is_unit(remark)) return {};
    const Table& latest = *sources_.back().first;
    if (const auto factor = units_.factor(published_unit(), remark, latest)) {
      // The c of "speed of light (c)" is its symbol.
      const Extended size = (sources_.back().second->measured->value * *factor).approximate();
      return plain.like() != Likeness::different && fabs(size - 1) < 1e-6 ? "" : remark;
    }
    // A conversion factor, such as "eV per hartree", is in the first unit.
    if (units_.factor(remark, "1", latest)) {
      const std::string first = remark.substr(0, std::min(remark.find('/'), remark.find(" per ")));
      return converts_to(first) ? first : "";
    }
    // A lone word that measures something else, as the h in "// h" does, is no unit here.
    return remark.find_first_of(" /^") == std::string::npos ? "" : remark;
  }

  ValueComparison in_unit(const std::string& unit, ValueComparison plain) const {
    const bool has_published_digits = plain.like() != Likeness::different;
    plain.stated_unit = unit;
    if (!converts_to(unit)) {
      plain.unit_is = has_published_digits && units_.is_unit(unit) ? Unit::wrong : Unit::foreign;
      return plain;
    }
    ValueComparison converted = compare(Unit::stated, unit, [&](const Source& source) {
      return units_.factor(source.second->unit, unit, *source.first)
          .value_or(*units_.factor(published_unit(), unit, *source.first));
    });
    converted.stated_unit = unit;
    if (converted.like() != Likeness::different || !has_published_digits) return converted;
    converted.unit_is = Unit::wrong;
    for (std::size_t k = 0; k < plain.history.size(); ++k)
      converted.history[k].likeness = plain.history[k].likeness;
    converted.origin = plain.origin;
    return converted;
  }

  std::optional<ValueComparison> in_unstated_unit() const {
    const Decimal& value = mention_.measured->value;
    const Extended ratio = fabs(value.approximate() / sources_.back().second->measured->value.approximate());
    if (value.is_zero() || published_unit().empty()) return std::nullopt;
    if (published_unit() == "C" && ratio > 2.9e9 && ratio < 3.1e9)
      return compare(Unit::cgs, "esu", [](const Source&) { return Decimal(2'997'924'580L); });
    const auto power = static_cast<int>(lround(log10(ratio)));
    const bool is_cgs = units_.power_to_cgs(published_unit()) == power;
    // A prefix; a unit such as the ångström that makes the value near 1; or a power written apart.
    const bool is_hecto = published_unit() == "Pa" && power == -2;
    const bool is_usual =
        power % 3 == 0 || is_hecto || std::abs(value.leading_place()) <= 1 || mention_.is_factor;
    if (power == 0 || !(is_cgs || (is_usual && !mention_.is_listed))) return std::nullopt;
    return compare(is_cgs ? Unit::cgs : Unit::scaled,
                   is_cgs ? "in cgs units" : fmt::format("in units of 1e{} {}", -power, published_unit()),
                   [&](const Source&) { return Decimal(1, power); });
  }

  template <typename Factor>
  ValueComparison compare(Unit unit_is, const std::string& unit, const Factor& factor) const {
    // Programs take a moment or a charge with whichever sign suits them; a list should have CODATA's.
    const Measurement& copy = *mention_.measured;
    ValueComparison result{clue_, unit_is, unit};
    for (const Source& source : sources_) {
      Measurement published = in_other_unit(*source.second->measured, factor(source));
      if (!mention_.is_listed && published.value.sign() != copy.value.sign())
        published.value = -published.value;
      result.history.push_back({source.first->id.release, published, likeness(copy.value, published)});
    }
    // A keystroke or two from a value of the same length is a likelier story than more digits of a shorter
    // one.
    const bool is_a_slip = std::any_of(result.history.begin(), result.history.end(), [&](const auto& origin) {
      return origin.measured.value.significant_digits() == copy.value.significant_digits() &&
             origin.likeness == Likeness::different && slips_between(copy.value, origin.measured.value) <= 2;
    });
    for (ValueComparison::Published& origin : result.history) {
      if (is_a_slip && origin.likeness >= Likeness::extended) origin.likeness = Likeness::different;
    }
    result.is_converted = factor(sources_.back()).significand() != 1;
    const auto remoteness = [&](const ValueComparison::Published& origin) {
      const Decimal& value = origin.measured.value;
      const bool is_copied = origin.likeness < Likeness::computed;
      const std::size_t slips =
          is_copied || origin.likeness == Likeness::computed ? 0 : slips_between(copy.value, value);
      const bool is_current =
          origin.release == (preferred_.empty() ? result.history.back().release : preferred_);
      // Listings cut an exact value at different places, which makes none of them stale.
      const bool is_cut_exact = is_current && origin.likeness == Likeness::shortened &&
                                origin.measured.exact() && !copy.uncertain();
      return std::tuple(is_cut_exact ? Likeness::same : origin.likeness, slips,
                        is_copied ? Decimal() : (copy.value - value).abs(),
                        !uncertainty_fault(copy, origin.measured).empty(), !is_current);
    };
    const auto origin =
        std::min_element(result.history.rbegin(), result.history.rend(),
                         [&](const auto& a, const auto& b) { return remoteness(a) < remoteness(b); });
    result.origin = static_cast<std::size_t>(result.history.rend() - origin - 1);
    result.slips = std::get<1>(remoteness(*origin));
    result.distance = fabs(copy.value.approximate() / origin->measured.value.approximate() - 1);
    return result;
  }

  const Mention& mention_;
  Clue clue_;
  const std::string& preferred_;
  Units& units_;
  std::vector<Source> sources_;
};

}  // namespace

std::optional<ValueComparison> compare_with_releases(const Mention& mention, const Clue& clue,
                                                     const std::vector<Table>& releases,
                                                     const std::string& preferred, Units& units) {
  return Comparer(mention, clue, releases, preferred, units).run();
}

}  // namespace constaudit
