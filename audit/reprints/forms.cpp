#include "audit/reprints/forms.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

/// NIST cuts an exact value after ten digits, and programs compute with what is left.
constexpr double kSpreadOfExact = 1e-9;
/// Two values of one quantity differ by their rounding, which is well below this part of their uncertainty.
constexpr double kSameWithin = 0.2;
constexpr double kNoiseOfDoubles = 2e-14;
constexpr double kWidestRounding = 1e-4;
constexpr double kRoundWithin = 1e-7;

FormValue printed_value(const std::string& release, const Measurement& measured) {
  return {release,
          measured,
          true,
          {measured.value.approximate(), measured.uncertainty.value_or(Decimal()).approximate()},
          measured.value.abs().significand().get_str()};
}

/// To the second digit of its spread. That is too rough to be shown as an uncertainty.
FormValue computed_value(const std::string& release, RoughValue rough) {
  if (rough.spread < kNoiseOfDoubles * fabs(rough.value)) rough.spread = kSpreadOfExact * fabs(rough.value);
  const Decimal value = Decimal::near(rough.value, 1 - static_cast<int>(lround(floor(log10(rough.spread)))));
  return {release, {value}, false, rough, value.abs().significand().get_str()};
}

std::vector<FormValue> times_ten_to(std::vector<FormValue> history, int power) {
  const Extended factor = pow(Extended(10), power);
  for (FormValue& value : history) {
    value.measured = times_ten_to(value.measured, power);
    value.rough = {value.rough.value * factor, value.rough.spread * factor};
  }
  return history;
}

int nearest_power(Extended ratio) { return static_cast<int>(lround(log10(fabs(ratio)))); }

std::string or_one(const std::string& unit) { return unit.empty() ? "1" : unit; }

}  // namespace

Extended mantissa_of(Extended number) { return fabs(number) / pow(Extended(10), floor(log10(fabs(number)))); }

Measurement times_ten_to(Measurement measured, int power) {
  measured.value = measured.value.times_ten_to(power);
  if (measured.uncertainty) measured.uncertainty = measured.uncertainty->times_ten_to(power);
  return measured;
}

Forms::Forms(std::vector<Table> releases, const Customs& customs)
    : customs_(customs), values_(std::move(releases), customs.glossary), units_(customs.glossary) {
  for (const Constant& constant : customs.glossary.constants()) {
    const Quantity* listed =
        values_.releases().empty() ? nullptr : values_.listed(values_.releases().size() - 1, constant.key);
    if (listed != nullptr)
      listed_by_mantissa_.emplace(mantissa_of(listed->measured->value.approximate()), &constant);
  }
}

std::optional<Decimal> Forms::factor(const std::string& from, const std::string& to) {
  return units_.factor(or_one(from), or_one(to), releases().back());
}

std::vector<FormValue> Forms::own_history(const Constant& constant) {
  std::vector<FormValue> history;
  for (std::size_t k = 0; k < releases().size(); ++k) {
    const std::string& release = releases()[k].id.release;
    for (const Customs::Variant& variant : customs_.variants) {
      if (variant.release == release && variant.key == constant.key)
        history.push_back(printed_value(release, variant.measured));
    }
    const Quantity* listed = values_.listed(k, constant.key);
    const bool needs_formula = listed == nullptr || listed->measured->cut;
    const auto derived = needs_formula ? values_.derived(k, Formula::variable(constant.key)) : std::nullopt;
    // An exact value that this release only failed to list has the digits that the latest gives it.
    const Quantity* latest = values_.listed(releases().size() - 1, constant.key);
    if (listed == nullptr && derived && derived->spread == 0 && latest != nullptr &&
        latest->measured->exact() &&
        fabs(latest->measured->value.approximate() / derived->value - 1) < kSpreadOfExact)
      listed = latest;
    if (listed != nullptr) {
      FormValue& value = history.emplace_back(printed_value(release, *listed->measured));
      if (derived && fabs(value.rough.value / derived->value - 1) < kSpreadOfExact)
        value.rough.value = derived->value;
    } else if (derived) {
      history.push_back(computed_value(release, *derived));
    }
  }
  return history;
}

std::vector<std::optional<Extended>> Forms::factors_by_release(const Constant& constant,
                                                               const std::string& unit) {
  std::string from = or_one(constant.unit);
  Formula size = Formula::number(Decimal(1));
  for (auto bridge = customs_.bridges.begin(); !factor(from, unit); ++bridge) {
    if (bridge == customs_.bridges.end() || constant.unit.empty()) return {};
    from = fmt::format("({}) ({})", constant.unit, bridge->unit);
    size = bridge->size;
  }
  std::vector<std::optional<Extended>> factors(releases().size());
  for (std::size_t k = 0; k < factors.size(); ++k) {
    const auto between_units = units_.factor(from, or_one(unit), releases()[k]);
    const auto of_bridge = values_.derived(k, size);
    if (between_units && of_bridge) factors[k] = between_units->approximate() * of_bridge->value;
  }
  return factors;
}

std::optional<Form> Forms::converted(const Constant& constant, const std::string& unit, bool is_inverse) {
  Form form{constant.key, constant.names.front(), unit, is_inverse};
  form.unit_words = words_of_unit(unit);
  std::optional<int> power = 0;
  if (unit == kInCgsUnits) {
    power = units_.power_to_cgs(or_one(constant.unit));
  } else if (unit != constant.unit) {
    const auto direct = factor(constant.unit, unit);
    power = direct && direct->trimmed().significand() == 1 ? std::optional(direct->leading_place())
                                                           : std::nullopt;
  }
  if (power && !is_inverse) {
    form.history = times_ten_to(own_history(constant), *power);
    if (form.history.empty()) return std::nullopt;
    if (!form.history.back().is_printed) take_listed_digits(constant, form);
    return form;
  }

  const auto factors =
      power ? std::vector<std::optional<Extended>>(releases().size(), pow(Extended(10), *power))
            : factors_by_release(constant, unit);
  for (std::size_t k = 0; k < factors.size(); ++k) {
    const auto own = values_.derived(k, Formula::variable(constant.key));
    if (!own || !factors[k]) continue;
    // A unit such as the hartree is as uncertain as it changes from one release to the next.
    const auto& neighbour = factors[k + 1 < factors.size() ? k + 1 : std::max<std::size_t>(k, 1) - 1];
    const Extended change = fabs(neighbour.value_or(*factors[k]) / *factors[k] - 1);
    const Extended value = is_inverse ? 1 / (own->value * *factors[k]) : own->value * *factors[k];
    const Extended spread = std::max(fabs(own->spread / own->value), change) * fabs(value);
    form.history.push_back(computed_value(releases()[k].id.release, {value, spread}));
  }
  if (form.history.empty()) return std::nullopt;
  const Extended mantissa = mantissa_of(form.history.back().rough.value);
  form.is_trivial = fabs(mantissa - lround(mantissa)) < kRoundWithin;
  form.name = (is_inverse ? "inverse of the " : "") + form.name.substr(0, form.name.find(" in "));
  if (!form.is_trivial) take_listed_digits(constant, form);
  if (is_inverse && !unit.empty() && unit != kInCgsUnits)
    form.unit = fmt::format(
        fmt::runtime(unit.find_first_of(" /") == std::string::npos ? "per {}" : "per ({})"), unit);
  return form;
}

void Forms::take_listed_digits(const Constant& constant, Form& form) {
  const std::size_t latest = releases().size() - 1;
  const RoughValue own = form.history.back().rough;
  const Extended mantissa = mantissa_of(own.value);
  const Constant* best = nullptr;
  const auto standing = [&](const Constant* listed) {
    return std::tuple(!factor(listed->unit, form.unit),
                      !listed->names.front().starts_with(constant.names.front()),
                      customs_.glossary.rank(listed->key));
  };
  for (auto at = listed_by_mantissa_.lower_bound(mantissa * (1 - kWidestRounding));
       at != listed_by_mantissa_.upper_bound(mantissa * (1 + kWidestRounding)); ++at) {
    const auto unrounded = values_.derived(latest, Formula::variable(at->second->key));
    const bool is_same = unrounded && fabs(mantissa_of(unrounded->value) / mantissa - 1) <=
                                          kSameWithin * own.spread / fabs(own.value);
    if (is_same && (best == nullptr || standing(at->second) < standing(best))) best = at->second;
  }
  if (best == nullptr) return;
  const std::vector<FormValue> history = own_history(*best);
  form.history = times_ten_to(history, nearest_power(own.value / history.back().rough.value));
  form.key = best->key;
  // "Planck constant times c" says more than "inverse meter-joule relationship".
  if (values_.listed(latest, constant.key) != nullptr || form.is_inverse) form.name = best->names.front();
}

const Form* Forms::in_unit(const Constant& constant, const std::string& unit, bool is_inverse) {
  const auto [entry, is_new] = forms_.try_emplace({&constant, unit, is_inverse});
  std::optional<Form>& form = entry->second;
  if (is_new && !releases().empty()) form = converted(constant, unit, is_inverse);
  if (!is_new || !form || (unit != constant.unit && unit != kInCgsUnits)) return form ? &*form : nullptr;

  form->is_usual = !is_inverse;
  const std::set<std::string> published_words = words_of_unit(constant.unit);
  if (unit == constant.unit && !published_words.contains("mev")) form->unit_words.insert("si");
  if (unit == kInCgsUnits || units_.power_to_cgs(or_one(unit)) == 0) form->unit_words.insert("cgs");
  static const std::map<std::string, std::string> kInCgs = {{"m", "cm"}, {"kg", "g"}, {"j", "erg"}};
  for (const std::string& word : unit == kInCgsUnits ? published_words : std::set<std::string>())
    form->unit_words.insert(kInCgs.contains(word) ? kInCgs.at(word) : word);
  return &*form;
}

const std::vector<const Form*>& Forms::customary(const Constant& constant, bool is_inverse) {
  const auto [entry, is_new] = customary_.try_emplace({&constant, is_inverse});
  if (!is_new) return entry->second;
  std::vector<std::string> units = {constant.unit};
  if (units_.power_to_cgs(or_one(constant.unit)).value_or(0) != 0) units.emplace_back(kInCgsUnits);
  for (const std::string& row : {constant.unit, constant.key}) {
    if (const auto found = customs_.units.find(row); found != customs_.units.end())
      units.insert(units.end(), found->second.begin(), found->second.end());
  }
  for (const std::string& unit : units) {
    const Form* form = in_unit(constant, unit, is_inverse);
    if (form != nullptr && !form->is_trivial) entry->second.push_back(form);
  }
  return entry->second;
}

std::set<std::string> Forms::words_of_unit(const std::string& unit) const {
  std::string text = lower(replace_all(replace_all(unit, "Å", "angstrom"), "µ", "u"));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return !is_letter(c); }, ' ');
  std::set<std::string> found;
  for (const std::string_view word : words(text)) {
    if (const auto known = customs_.unit_words.find(std::string(word)); known != customs_.unit_words.end())
      found.insert(known->second);
  }
  if (contains(unit, "cm^-1")) found.insert("wavenumber");
  if (found.contains("hartree") || found.contains("rydberg") || found.contains("bohr") || unit == "m_e")
    found.insert("au");
  if (found.contains("statc") || found.contains("erg")) found.insert("cgs");
  if (unit == "J m") found.insert("si");
  if (contains(unit, "Hz^-1")) found.insert("s");
  return found;
}

}  // namespace constaudit
