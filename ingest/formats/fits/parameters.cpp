#include "ingest/formats/fits/parameters.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

using Words = std::vector<std::string_view>;

/// MINUIT prints a value to five digits or more, and then up to three more numbers.
constexpr std::ptrdiff_t kDigitsOfMinuitValue = 5;
constexpr std::ptrdiff_t kMostNumbersInMinuitRow = 4;

/// What stands before a value, without its "=" or ":", or the initial value that RooFit puts there.
std::string name_in(Words before) {
  if (before.empty()) return {};
  std::string_view& last = before.back();
  if (last == "=" || (before.size() > 1 && parse_decimal(last) && !parse_int(last))) {
    before.pop_back();
  } else if (last.ends_with(':') || last.ends_with('=')) {
    last.remove_suffix(1);
  }
  return join({before.begin(), before.end()}, " ");
}

std::optional<FitParameter> with_plus_minus(std::string_view line) {
  const std::size_t sign = line.find("+/-");
  if (sign == std::string_view::npos || contains(line, "==")) return std::nullopt;
  const Words before = words(line.substr(0, sign));
  const Words after = words(line.substr(sign + 3));
  if (before.size() < 2 || after.empty()) return std::nullopt;
  auto found = parameter_from(name_in({before.begin(), before.end() - 1}), before.back(), after.front());
  if (found) found->has_limits = contains(line, "(limited)");
  return found;
}

std::optional<FitParameter> with_two_sides(const Words& cells) {
  const auto sides = std::find_if(cells.begin(), cells.end(), [](std::string_view cell) {
    return cell.starts_with("(+") && cell.ends_with(')');
  });
  if (sides == cells.end() || sides - cells.begin() < 2) return std::nullopt;
  const std::vector<std::string> sizes = split(sides->substr(1, sides->size() - 2), ',');
  if (sizes.size() != 2 || !parse_decimal(sizes[1])) return std::nullopt;
  auto found = parameter_from(name_in({cells.begin(), sides - 1}), sides[-1], sizes[0]);
  if (!found) return std::nullopt;
  std::optional<Measurement>& measured = found->quantity.measured;
  measured = combined_measurement(decimal(sides[-1]), {{decimal(sizes[0]), decimal(sizes[1])}});
  return found;
}

std::optional<FitParameter> in_minuit_list(const Words& cells) {
  const auto is_number = [](std::string_view cell) { return parse_decimal(cell).has_value(); };
  for (auto value = cells.begin() + 2; value + 1 < cells.end(); ++value) {
    if (contains(*value, ".") &&
        std::count_if(value->begin(), value->end(), is_digit) >= kDigitsOfMinuitValue && is_number(*value) &&
        std::count_if(value, cells.end(), is_number) <= kMostNumbersInMinuitRow)
      return parameter_from(join({cells.begin() + 1, value}, " "), value[0], value[1]);
  }
  return std::nullopt;
}

/// The columns are the number, name, value, error, two MINOS errors, two limits, and whether it is fixed.
std::optional<FitParameter> in_box(std::string_view line) {
  constexpr std::size_t kColumns = 9;
  const std::vector<std::string> cells = split(replace_all(replace_all(line, "\t", " "), "│", "\t"), '\t');
  if (cells.size() != kColumns + 2 || !parse_int(cells[1]) || !cells[kColumns].empty()) return std::nullopt;
  auto found = parameter_from(squeeze(cells[2]), cells[3], cells[4]);
  if (found) found->has_limits = !cells[7].empty() || !cells[8].empty();
  return found;
}

/// A parameter with no error of its own, or a remark on one.
bool may_stand_in_a_list(std::string_view line) {
  const std::string text = lower(trim(line));
  const auto has = [&](std::string_view mark) { return contains(text, mark); };
  return text.empty() || has("+/-") || has("fixed") || has("const") || has("warning") || has("==") ||
         text.starts_with("│");
}

}  // namespace

std::string DistinctNames::add(const std::string& name) {
  const int count = ++counts_[name];
  return count == 1 ? name : fmt::format("{} ({})", name, count);
}

std::optional<FitParameter> parameter_from(std::string_view name, std::string_view value,
                                           std::string_view error) {
  const auto number = parse_decimal(value);
  const auto uncertainty = parse_decimal(error);
  if (!number || !uncertainty || uncertainty->sign() <= 0 || name.empty()) return std::nullopt;
  return FitParameter{{std::string(name), std::string(name), "", "", measurement(*number, *uncertainty)}};
}

std::vector<ParameterList> parameter_lists(std::span<const std::string_view> lines) {
  std::vector<ParameterList> lists;
  DistinctNames names;
  bool is_in_list = false;
  bool is_minuit = false;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const Words cells = words(lines[k]);
    const bool is_minuit_row = is_minuit && cells.size() > 3 && parse_int(cells[0]);
    std::optional<FitParameter> found = on_line(k + 1, [&] {
      if (is_minuit_row) return in_minuit_list(cells);
      if (contains(lines[k], "│")) return in_box(lines[k]);
      return contains(lines[k], "(+") ? with_two_sides(cells) : with_plus_minus(lines[k]);
    });
    is_minuit = is_minuit_row || (is_minuit && contains(lines[k], "WARNING")) ||
                squeeze(lines[k]).starts_with("NO. NAME VALUE ERROR");
    if (!found) {
      is_in_list = is_in_list && (is_minuit_row || may_stand_in_a_list(lines[k]));
      continue;
    }
    Quantity& quantity = found->quantity;
    // A name that comes again after a gap starts the list of a later fit.
    if (!is_in_list || (names.has(quantity.key) && trim(lines[k - 1]).empty())) {
      lists.emplace_back();
      names = {};
    }
    is_in_list = true;
    quantity.key = quantity.published_key = names.add(quantity.key);
    quantity.line = k + 1;
    lists.back().push_back(std::move(*found));
    on_line(k + 1, [&] { limits::check_quantities(lists.back().size()); });
  }
  return lists;
}

}  // namespace constaudit
