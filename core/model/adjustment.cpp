#include "core/model/adjustment.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/model/blocks.hpp"

namespace constaudit {
namespace {

bool answers_to(const Datum& datum, std::string_view name) {
  return datum.label == name || datum.group == name || datum.node == name;
}

void require_named(const std::vector<Datum>& data, std::string_view name) {
  std::vector<std::string> groups;
  std::vector<std::string> labels;
  for (const Datum& datum : data) {
    if (!name.empty() && answers_to(datum, name)) return;
    labels.push_back(datum.label);
    if (!datum.group.empty() && std::find(groups.begin(), groups.end(), datum.group) == groups.end())
      groups.push_back(datum.group);
  }
  fail("there is no datum or group {}; the data are {}{}", quote(name), list_in_words(labels),
       groups.empty() ? "" : ", and the groups are " + list_in_words(groups));
}

/// Throws unless the uncertainty and the root of the variance can be roundings of one number.
void require_same(const Datum& datum, const Decimal& variance, std::size_t line) {
  // The zeros of 60 may only place the point.
  const auto rounding = [](const Decimal& x) {
    return half_unit((x.decimals() > 0 ? x : x.trimmed()).exponent());
  };
  const Decimal& stated = *datum.measured.uncertainty;
  // Components were rounded too, and programs print more digits than they have.
  const Decimal slack = rounding(stated) + stated * Decimal(datum.measured.is_combined ? 50 : 1, -3);
  const Decimal low = stated - slack;
  const Decimal high = stated + slack;
  if (low * low > variance + rounding(variance) || high * high < variance - rounding(variance))
    fail_at(line, "the variance of {} is {}, which is not the square of its uncertainty, {}",
            quote(datum.label), variance.str(), stated.str());
}

void reconcile_variances(Table& table, std::vector<Datum>& data) {
  constexpr int kDigitsOfRoot = 10;
  for (Datum& datum : data) {
    const auto i = table.find(datum.label);
    if (!i) continue;
    auto& uncertainty = datum.measured.uncertainty;
    if (table.is_missing(*i, *i)) {
      if (!uncertainty) fail("{} has neither a variance nor an uncertainty", quote(datum.label));
      table.texts.push_back((*uncertainty * *uncertainty).str());
      table.matrix.set(*i, *i, table.matrix.add_to_pool(*uncertainty * *uncertainty));
    }
    const Decimal& variance = table.matrix(*i, *i);
    if (variance.sign() <= 0)
      fail_at(table.line(*i, *i), "the variance of {} must be above zero", quote(datum.label));
    if (uncertainty) {
      require_same(datum, variance, table.line(*i, *i));
    } else {
      uncertainty = square_root(variance.rational(), kDigitsOfRoot - variance.leading_place() / 2);
    }
  }
}

/// Sizes that agree to nine decimals keep their order, so that it does not hang on the last bit.
template <typename Size>
Indices largest_first(std::size_t count, const Size& size_of) {
  const auto rounded = [&](std::size_t i) { return std::round(1e9 * std::fabs(size_of(i))); };
  Indices order = all_indices(count);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return rounded(a) > rounded(b); });
  return order;
}

}  // namespace

std::string Datum::in_words() const {
  if (description.empty() || source.empty()) return description + source;
  return fmt::format("{} ({})", description, source);
}

Constraint Constraint::parse(std::string_view text, std::size_t line) {
  const std::vector<std::string> sides = split(text, '=');
  if (sides.size() != 2) fail("the constraint {} must have one '=', as in 'a + b = 1'", quote(text));
  Formula difference;
  for (const std::string& side : sides) {
    const Formula formula = within(fmt::format("the side {} of the constraint {}", quote(side), quote(text)),
                                   [&] { return Formula::parse_with_functions(side); });
    difference.steps.insert(difference.steps.end(), formula.steps.begin(), formula.steps.end());
  }
  difference.steps.push_back({Formula::Operation::subtract});
  return {std::string(trim(text)), std::move(difference), line};
}

std::string Constraint::in_words() const {
  return line == 0 ? quote(text) : fmt::format("{} (line {})", quote(text), line);
}

const Datum* AdjustmentProblem::find(std::string_view label) const {
  const auto found =
      std::find_if(data.begin(), data.end(), [&](const Datum& datum) { return datum.label == label; });
  return found == data.end() ? nullptr : &*found;
}

bool AdjustmentProblem::has(std::string_view label) const {
  return std::any_of(data.begin(), data.end(),
                     [&](const Datum& datum) { return !label.empty() && answers_to(datum, label); });
}

std::vector<std::string> AdjustmentProblem::add_unknowns_of(const Formula& formula) {
  std::vector<std::string> added = definitions.free_names(formula);
  std::erase_if(added, [&](const std::string& key) {
    return std::any_of(unknowns.begin(), unknowns.end(),
                       [&](const Unknown& known) { return known.key == key; });
  });
  for (const std::string& key : added) unknowns.push_back({key});
  return added;
}

std::vector<std::string> AdjustmentProblem::add(std::vector<Datum> more) {
  std::vector<std::string> added;
  for (Datum& datum : more) {
    if (find(datum.label) != nullptr) fail("the label {} is used twice", quote(datum.label));
    for (std::string& key :
         within("the equation of " + quote(datum.label), [&] { return add_unknowns_of(datum.equation); }))
      added.push_back(std::move(key));
    for (Unknown& unknown : unknowns) {
      if (datum.measures(unknown.key) && unknown.unit.empty() && !unknown.is_pure_number)
        unknown.unit = datum.unit;
    }
    data.push_back(std::move(datum));
    limits::check_quantities(std::max(data.size(), unknowns.size()));
  }
  return added;
}

std::vector<std::string> AdjustmentProblem::constrain(Constraint constraint) {
  std::vector<std::string> added = within("the constraint " + quote(constraint.text), [&] {
    if (definitions.free_names(constraint.difference).empty()) fail("it has no unknown");
    return add_unknowns_of(constraint.difference);
  });
  constraints.push_back(std::move(constraint));
  limits::check_quantities(std::max(constraints.size(), unknowns.size()));
  return added;
}

void AdjustmentProblem::add_source(ErrorSource source) {
  const auto known = std::find_if(sources.begin(), sources.end(),
                                  [&](const ErrorSource& other) { return other.name == source.name; });
  if (known == sources.end()) return sources.push_back(std::move(source));
  if (source.line != 0 &&
      (known->within_group != source.within_group || known->between_groups != source.between_groups))
    fail_at(source.line, "the source {} has another correlation among the earlier data", quote(source.name));
}

void AdjustmentProblem::correlate(Table table) {
  if (!table.has_matrix()) fail("it has no square matrix of correlations or covariances");
  for (const std::string& label : table.keys()) {
    if (find(label) == nullptr) fail("{} has correlations, but no datum has that label", quote(label));
    for (const Table& other : correlations) {
      if (other.find(label))
        fail("{} already has its correlations in {}", quote(label), quote(other.id.name));
    }
  }
  if (table.kind == TableKind::covariance) reconcile_variances(table, data);
  // The audit of a large table would cost far more than the fit, and such a table is mostly zeros.
  constexpr std::size_t kMostRowsKeptWhole = 400;
  if (table.size() <= kMostRowsKeptWhole) return correlations.push_back(std::move(table));
  for (Table& block : split_into_blocks(std::move(table))) correlations.push_back(std::move(block));
}

void AdjustmentProblem::remove(const std::vector<std::string>& labels) {
  for (const std::string& label : labels) require_named(data, label);
  for (const std::string& label : labels)
    std::erase_if(data, [&](const Datum& datum) { return answers_to(datum, label); });
  for (Table& table : correlations) {
    Indices kept = all_indices(table.size());
    std::erase_if(kept, [&](std::size_t i) { return find(table.quantities[i].key) == nullptr; });
    table = table.subtable(kept);
  }
  std::erase_if(correlations, [](const Table& table) { return table.size() < 2; });
}

void AdjustmentProblem::expand(std::string_view setting) {
  const std::size_t equals = setting.rfind('=');
  const bool for_all = equals == std::string_view::npos;
  const std::string_view group = trim(setting.substr(0, equals));
  const auto factor = parse_decimal(trim(setting.substr(equals + 1)));
  if (!factor || factor->sign() <= 0)
    fail("{} is no expansion factor; give a positive number, or GROUP=number", quote(setting));
  if (!for_all) require_named(data, group);
  for (Datum& datum : data) {
    if (for_all || answers_to(datum, group)) datum.expansion = *factor;
  }
}

Extended Adjustment::wide_chi_squared() const {
  return std::isfinite(chi_squared) ? Extended(chi_squared) : unbounded_chi_squared.approximate();
}

std::optional<double> Adjustment::birge_ratio() const {
  if (degrees_of_freedom == 0) return std::nullopt;
  return static_cast<double>(sqrt(wide_chi_squared() / static_cast<double>(degrees_of_freedom)));
}

std::optional<double> Adjustment::weight(std::size_t datum) const {
  return table.size() == 1 ? std::optional(residuals[datum].self_sensitivity) : std::nullopt;
}

Indices Adjustment::by_disagreement() const {
  return largest_first(residuals.size(), [&](std::size_t i) { return residuals[i].normalized; });
}

Indices Adjustment::by_share(std::size_t unknown) const {
  constexpr double kNoShare = 1e-15;  // it would not change their sum
  Indices order = largest_first(residuals.size(), [&](std::size_t i) { return shares[unknown][i]; });
  std::erase_if(order, [&](std::size_t i) { return std::fabs(shares[unknown][i]) < kNoShare; });
  return order;
}

std::string to_hundredths(Extended number) {
  constexpr double kLongest = 1e9;
  return fabs(number) < kLongest ? fmt::format("{:.2f}", static_cast<double>(number)) : estimate(number);
}

std::vector<Shift> shifts_between(const Table& before, const Table& after) {
  std::vector<Shift> shifts;
  for (const Quantity& now : after.quantities) {
    const auto at = before.find(now.key);
    if (!at || !before.quantities[*at].measured || !before.quantities[*at].measured->uncertain()) continue;
    const Measurement& then = *before.quantities[*at].measured;
    const Extended unit = then.uncertainty->approximate();
    shifts.push_back({now.key, static_cast<double>((now.measured->value - then.value).approximate() / unit),
                      static_cast<double>(now.measured->uncertainty->approximate() / unit)});
  }
  return shifts;
}

}  // namespace constaudit
