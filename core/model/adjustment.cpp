#include "core/model/adjustment.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/limits.hpp"
#include "core/model/blocks.hpp"

namespace constaudit {
namespace {

bool answers_to(const Datum& datum, std::string_view name) {
  return datum.label == name || datum.group == name;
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

const Datum* AdjustmentProblem::find(std::string_view label) const {
  const auto found =
      std::find_if(data.begin(), data.end(), [&](const Datum& datum) { return datum.label == label; });
  return found == data.end() ? nullptr : &*found;
}

bool AdjustmentProblem::has(std::string_view label) const {
  return std::any_of(data.begin(), data.end(), [&](const Datum& datum) { return answers_to(datum, label); });
}

std::vector<std::string> AdjustmentProblem::add(std::vector<Datum> more) {
  std::set<std::string> known;
  for (const Unknown& unknown : unknowns) known.insert(unknown.key);
  std::vector<std::string> added;
  for (Datum& datum : more) {
    if (find(datum.label) != nullptr) fail("the label {} is used twice", quote(datum.label));
    for (std::string& key : within("the equation of " + quote(datum.label),
                                   [&] { return definitions.free_names(datum.equation); })) {
      if (!known.insert(key).second) continue;
      unknowns.push_back({key});
      added.push_back(std::move(key));
    }
    for (Unknown& unknown : unknowns) {
      if (!datum.measures(unknown.key) || datum.unit.empty()) continue;
      if (!unknown.unit.empty() && unknown.unit != datum.unit)
        fail("{} is in {}, but it measures {}, which is in {}; units are not converted", quote(datum.label),
             quote(datum.unit), quote(unknown.key), quote(unknown.unit));
      unknown.unit = datum.unit;
    }
    data.push_back(std::move(datum));
    limits::check_quantities(std::max(data.size(), unknowns.size()));
  }
  return added;
}

void AdjustmentProblem::correlate(Table table) {
  if (table.kind != TableKind::correlation) fail("{}", kNeedsCorrelations);
  for (const std::string& label : table.keys()) {
    if (find(label) == nullptr) fail("{} has correlations, but no datum has that label", quote(label));
    for (const Table& other : correlations) {
      if (other.find(label))
        fail("{} already has its correlations in {}", quote(label), quote(other.id.name));
    }
  }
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

std::optional<double> Adjustment::birge_ratio() const {
  if (degrees_of_freedom == 0) return std::nullopt;
  return std::sqrt(chi_squared / static_cast<double>(degrees_of_freedom));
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
