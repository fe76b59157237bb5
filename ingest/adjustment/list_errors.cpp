#include "ingest/adjustment/list_errors.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/adjustment/bars.hpp"
#include "ingest/grid/qualifiers.hpp"

namespace constaudit {
namespace {

constexpr int kDigitsOfQuotient = 12;
/// Student's factor for 99% and one degree of freedom is 64. A larger number is a percentage, or something
/// else.
constexpr int kLargestCoverageFactor = 64;

Decimal in_quadrature(const std::vector<ErrorBar>& bars, Decimal ErrorBar::*side) {
  Decimal variance;
  for (const ErrorBar& bar : bars) variance = variance + bar.*side * bar.*side;
  return variance.is_zero()
             ? variance
             : square_root(variance.rational(), kDigitsOfQuotient - variance.leading_place() / 2).trimmed();
}

Decimal mean_size(const ErrorBar& bar) {
  return bar.up == bar.down ? bar.up : (bar.up + bar.down) * half_unit(0);
}

enum class Reach { all, within_group, between_groups };

Reach reach_of(const Grid& grid, std::size_t row) {
  std::string text;
  for (const Grid::Cell cell : grid.row(row)) text += " " + grid.text(cell);
  const bool is_within = has_word(text, "within same intra inside");
  const bool is_between = has_word(text, "between across different inter");
  if (is_within) return Reach::within_group;
  return is_between ? Reach::between_groups : Reach::all;
}

}  // namespace

void set_errors(Datum& datum, const Decimal& value, const std::vector<ErrorBar>& bars) {
  datum.measured = bars.empty() ? measurement(value, std::nullopt) : combined_measurement(value, bars);
  if (datum.measured.is_symmetrized)
    datum.asymmetric = ErrorBar{in_quadrature(bars, &ErrorBar::up), in_quadrature(bars, &ErrorBar::down)};
}

ListErrors::ListErrors(const ListLayout& list) : list_(list) {
  Table probe;
  probe.quantities.emplace_back();
  apply_heads(probe, list.printed_head(list.column(ListHead::Part::value)), {}, 0);
  unit_ = probe.quantities.front().unit;
  for (const std::string& note : probe.reading) log_note(note);
  for (const ListLayout::ErrorColumn& error : list.errors) columns_.push_back({error, power_of(error)});

  if (list.has(ListHead::Part::coverage)) {
    uses_coverage_ = std::none_of(columns_.begin(), columns_.end(),
                                  [](const Column& column) { return column.place.head.is_standard; });
    const std::string head = quote(list.printed_head(list.column(ListHead::Part::coverage)));
    if (uses_coverage_) {
      log_note("the uncertainties were divided by the coverage factors in the column " + head);
    } else {
      log_warning(
          fmt::format("the column {} was set aside, as the uncertainties are headed as standard ones; if "
                      "they are expanded, head them 'U'",
                      head));
    }
  }
  if (!list.total) return;
  const Column total{*list.total, power_of(*list.total)};
  if (is_total(total)) {
    log_note(fmt::format("the column {} is the sum of the other errors, and was set aside",
                         quote(list.printed_head(total.place.up))));
  } else {
    columns_.push_back(total);
  }
}

int ListErrors::power_of(const ListLayout::ErrorColumn& error) {
  if (!list_.head_row) return 0;
  const std::string value_head = list_.printed_head(list_.column(ListHead::Part::value));
  const auto power_under = [&](const std::string& head) {
    Table probe;
    probe.quantities.push_back({"", "", "", "", measurement(Decimal(), Decimal(1))});
    apply_heads(probe, value_head, {head}, list_.grid.line(*list_.head_row));
    const int power = probe.quantities.front().measured->uncertainty->exponent();
    if (power != 0) log_note(probe.reading.front());
    return power;
  };
  std::string head = replace_all(error.head.scale, "(" + before_unit(value_head) + ")", "");  // as in u(x)
  if (ListHead::from(list_.printed_head(error.up)).part == ListHead::Part::error) return power_under(head);
  // A source may be called anything, such as "beam/gas" or "JES (b-jet)".
  try {
    return power_under(head);
  } catch (const Error&) {
    const bool has_brackets = head.find_first_of("([") != std::string::npos;
    std::replace_if(
        head.begin(), head.end(), [](char c) { return c == '(' || c == '[' || c == '/'; }, ' ');
    const int power = power_under(replace_all(head, " in ", " "));
    const auto tell = has_brackets || !unit_.empty() ? log_warning : log_note;
    tell(
        fmt::format("the column {} is taken to be in the value's unit", quote(list_.printed_head(error.up))));
    return power;
  }
}

/// Throws if it is headed as the total, and is not.
bool ListErrors::is_total(const Column& total) const {
  for (const std::size_t r : list_.rows) {
    const bool agrees = on_line(list_.grid.line(r), [&] {
      const auto stated = bar_at(r, total);
      std::vector<ErrorBar> parts;
      Decimal rounding = stated ? half_unit(stated->up.exponent()) : Decimal();
      for (const Column& column : columns_) {
        if (const auto bar = bar_at(r, column)) parts.push_back(*bar);
        if (!parts.empty()) rounding = rounding + half_unit(parts.back().up.exponent());
      }
      const Decimal sum = in_quadrature(parts, &ErrorBar::up);
      if (!stated || (sum - stated->up).abs() <= rounding + sum * Decimal(1, -6)) return true;
      if (total.place.head.is_total)
        fail("the total uncertainty is {}, but the others add in quadrature to {}", stated->up.str(),
             estimate(sum.approximate()));
      return false;
    });
    if (!agrees) return false;
  }
  return true;
}

std::optional<ErrorBar> ListErrors::bar_at(std::size_t row, const Column& column) const {
  const std::string up = list_.number(row, column.place.up);
  const std::string down = list_.number(row, column.place.down);
  if (up.empty() && down.empty()) return std::nullopt;
  if (up.empty() || down.empty()) fail("{} has an error on one side only", quote(column.place.head.name));
  ErrorBar bar = read_bar(up);
  if (column.place.up != column.place.down) bar = {bar.up.abs(), read_bar(down).down.abs()};
  return as_standard({bar.up.times_ten_to(column.power), bar.down.times_ten_to(column.power)}, row,
                     column.place.head);
}

ErrorBar ListErrors::as_standard(const ErrorBar& bar, std::size_t row, const ListHead& head) const {
  if (!uses_coverage_ && !head.is_expanded) return bar;
  const std::string own = uses_coverage_ ? list_.number(row, list_.column(ListHead::Part::coverage)) : "";
  const std::optional<Decimal> factor = own.empty() ? head.coverage : decimal(own);
  if (!factor && uses_coverage_) fail("the coverage factor is missing");
  if (!factor)
    fail(
        "the uncertainty looks expanded{}, so its coverage factor is needed; give that in a column 'k', "
        "or in the head, as in 'U (k=2)'. A standard uncertainty is headed 'u'",
        head.is_bare_u ? ", as U is in the GUM" : "");
  if (*factor < Decimal(1) || *factor > Decimal(kLargestCoverageFactor))
    fail("{} is no coverage factor; it must be from 1 to {}", factor->str(), kLargestCoverageFactor);
  const auto divided = [&](const Decimal& size) {
    return size.is_zero()
               ? size
               : Decimal::significant(size.rational() / factor->rational(), kDigitsOfQuotient).trimmed();
  };
  return {divided(bar.up), divided(bar.down)};
}

void ListErrors::read(std::size_t row, Datum& datum) const {
  auto [value, bars] = read_value_with_bars(list_.number(row, list_.column(ListHead::Part::value)));
  for (ErrorBar& bar : bars) bar = as_standard(bar, row, {});
  const bool has_own = !bars.empty();
  if (has_own && !list_.correlation_rows.empty())
    fail("the uncertainty is given with the value, so it has no source for the row of correlations");
  for (const Column& column : columns_) {
    const auto bar = bar_at(row, column);
    if (!bar) continue;
    if (has_own) fail("the uncertainty is given both with the value and beside it");
    // The sign of a correlated component says which way the datum moves.
    const auto is_correlated = [&](std::size_t r) { return !correlation_of(column, r).is_zero(); };
    if (bar->up.sign() < 0 &&
        std::none_of(list_.correlation_rows.begin(), list_.correlation_rows.end(), is_correlated))
      fail("the uncertainty {} is negative", bar->up.str());
    bars.push_back(*bar);
    if (columns_.size() > 1 || !list_.correlation_rows.empty())
      datum.components[column.place.head.name] = mean_size(*bar);
  }
  set_errors(datum, value, bars);
}

Decimal ListErrors::correlation_of(const Column& column, std::size_t row) const {
  const Grid& grid = list_.grid;
  const std::string& name = column.place.head.name;
  const auto number_under = [&](std::size_t c) -> std::optional<Decimal> {
    const Grid::Cell cell = list_.correlation_at(row, c);
    if (cell == Grid::kBlank) return std::nullopt;
    if (grid.type(cell) == Grid::Type::filler || has_word(grid.text(cell), "no none uncorrelated"))
      return Decimal();
    if (has_word(grid.text(cell), "yes full fully") || lower(grid.text(cell)) == "correlated")
      return Decimal(1);
    const auto number = parse_decimal(grid.spelled(cell));
    if (!number) fail("the correlation of {}, {}, is not a number", quote(name), quote(grid.text(cell)));
    return number->times_ten_to(contains(grid.text(cell), "%") ? -2 : 0);
  };
  const auto up = number_under(column.place.up);
  const auto down = number_under(column.place.down);
  if (up && down && *up != *down) fail("the source {} has two correlations", quote(name));
  if (!up && !down && !name.starts_with("stat"))
    fail("the source {} has no correlation; give 0 if it has none", quote(name));
  Decimal found = up.value_or(down.value_or(Decimal()));
  if (found.abs() > Decimal(1))
    fail("the source {} has the correlation {}, which is beyond ±1; for percent, write {}%", quote(name),
         found.str(), found.str());
  return found;
}

std::vector<ErrorSource> ListErrors::sources() const {
  std::vector<ErrorSource> found;
  if (columns_.size() < 2 && list_.correlation_rows.empty()) return found;
  for (const Column& column : columns_) found.push_back({column.place.head.name});
  const bool has_groups = list_.has(ListHead::Part::group);
  bool has_within = false;
  bool has_between = false;
  for (const std::size_t r : list_.correlation_rows) {
    on_line(list_.grid.line(r), [&] {
      Reach reach = reach_of(list_.grid, r);
      if (reach == Reach::between_groups && !has_groups) reach = Reach::all;  // "between measurements"
      if (found.empty()) fail("no column has the uncertainties that these correlations are of");
      if (reach == Reach::within_group && !has_groups)
        fail("correlations within a group need a column headed 'group'");
      const bool is_within = reach != Reach::between_groups;
      const bool is_between = reach != Reach::within_group;
      if ((is_within && std::exchange(has_within, true)) || (is_between && std::exchange(has_between, true)))
        fail(
            "there is already such a row of correlations; label two rows 'correlation within' and "
            "'correlation between'");
      for (std::size_t k = 0; k < found.size(); ++k) {
        if (is_within) found[k].within_group = correlation_of(columns_[k], r);
        if (is_between) found[k].between_groups = correlation_of(columns_[k], r);
        found[k].line = list_.grid.line(r);
      }
    });
  }
  if (has_between && !has_within)
    fail_at(found.front().line, "the correlations between groups need a row 'correlation within' too");
  if (has_within && !has_between) log_note("no source is taken to be correlated between groups");
  return found;
}

}  // namespace constaudit
