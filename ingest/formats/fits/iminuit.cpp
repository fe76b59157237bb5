// iminuit prints its covariance, or the correlations, in a box with one inner rule and an empty corner. A
// fixed parameter has a row of zeros.
//
//     ┌───┬────────────────┐
//     │   │    a    b    c │
//     ├───┼────────────────┤
//     │ a │    1    0 -0.8 │
//     │ b │    0    0    0 │
//     │ c │ -0.8    0    1 │

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "ingest/formats/fits/fit_log.hpp"

namespace constaudit {
namespace {

/// The texts left and right of a line's inner rule.
std::optional<std::pair<std::string, std::string>> box_halves(std::string_view line) {
  const std::vector<std::string> parts = split(replace_all(squeeze(line), "│", "\t"), '\t');
  if (parts.size() != 4 || !parts.front().empty() || !parts.back().empty()) return std::nullopt;
  return std::pair(parts[1], parts[2]);
}

std::vector<LogRow> rows_in_box(FitLog& log, const std::string& head) {
  const std::size_t head_line = ++log.next;
  std::vector<LogRow> rows;
  for (; log.peek().starts_with("│") || log.peek().starts_with("├"); ++log.next) {
    const auto halves = box_halves(log.peek());
    if (!halves) continue;
    LogRow& row = rows.emplace_back(LogRow{halves->first, split(halves->second, ' '), log.next + 1});
    std::erase_if(row.cells, [](const std::string& cell) { return cell.starts_with('('); });  // correlations
    limits::check_quantities(rows.size());
  }
  require_heads(head, rows, head_line);
  for (const LogRow& row : rows) {
    if (row.cells.size() != rows.size())
      fail_at(row.line, "the row needs {}", counted(rows.size(), "number"));
  }
  return rows;
}

/// Takes out their rows and columns, and returns their names.
std::vector<std::string> remove_fixed(std::vector<LogRow>& rows) {
  std::vector<std::string> fixed;
  const auto is_zero = [](const std::string& cell) { return parse_decimal(cell) == Decimal(); };
  for (std::size_t i = rows.size(); i-- > 0;) {
    const auto has_zero = [&](const LogRow& row) { return is_zero(row.cells[i]); };
    if (!std::all_of(rows[i].cells.begin(), rows[i].cells.end(), is_zero) ||
        !std::all_of(rows.begin(), rows.end(), has_zero))
      continue;
    fixed.insert(fixed.begin(), quote(rows[i].name));
    rows.erase(rows.begin() + static_cast<std::ptrdiff_t>(i));
    for (LogRow& row : rows) row.cells.erase(row.cells.begin() + static_cast<std::ptrdiff_t>(i));
  }
  return fixed;
}

/// Later versions round an entry as PDG would round a value whose error is the smaller of its two
/// variances: to the second digit of that if it begins with less than 355, and otherwise to the first.
int place_of_entry(const Decimal& variance, const Decimal& other_variance) {
  const Decimal& smaller = std::min(variance, other_variance);
  const int leading = smaller.leading_place();
  return smaller < Decimal(355, leading - 2) ? leading - 1 : leading;
}

/// Spells the entries to the place at which they were rounded, "40" as "4e1" and "1" as "1.0", if all of
/// them fit that rule. Returns the largest correlation that a zero among them may hide.
std::optional<Decimal> show_rounding(std::vector<LogRow>& rows, const std::vector<Decimal>& diagonal) {
  std::vector<LogRow> respelled = rows;
  double hidden = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows.size(); ++j) {
      if (i == j) continue;
      if (diagonal[i].sign() <= 0 || diagonal[j].sign() <= 0) return std::nullopt;
      const Decimal entry = on_line(rows[i].line, [&] { return decimal(rows[i].cells[j]); });
      const int place = place_of_entry(diagonal[i], diagonal[j]);
      const Decimal rounded = entry.rounded(-place);
      if (rounded != entry) return std::nullopt;
      if (rounded.exponent() != entry.exponent())
        respelled[i].cells[j] =
            place > 0 ? fmt::format("{}e{}", rounded.significand().get_str(), place) : rounded.str();
      if (entry.is_zero()) {
        const Rational square =
            (half_unit(place) * half_unit(place)).rational() / (diagonal[i] * diagonal[j]).rational();
        hidden = std::max(hidden, std::sqrt(square.get_d()));
      }
    }
  }
  rows = std::move(respelled);
  return hidden > 0 ? std::optional(Decimal::significant(Rational(hidden), 2, Round::up).trimmed())
                    : std::nullopt;
}

}  // namespace

std::optional<Table> read_iminuit(FitLog& log) {
  const auto head = log.last_read().starts_with("┌") ? box_halves(log.peek()) : std::nullopt;
  if (!head || !head->first.empty() || head->second.empty()) return std::nullopt;
  std::vector<LogRow> rows = rows_in_box(log, head->second);
  const std::vector<std::string> fixed = remove_fixed(rows);
  if (rows.empty()) throw NotATable("all of its parameters were fixed");
  std::vector<Decimal> diagonal;
  diagonal.reserve(rows.size());
  for (const LogRow& row : rows)
    diagonal.push_back(on_line(row.line, [&] { return decimal(row.cells[diagonal.size()]); }));
  const bool is_unit =
      std::all_of(diagonal.begin(), diagonal.end(), [](const Decimal& entry) { return entry == Decimal(1); });
  const std::optional<Decimal> zero_limit = show_rounding(rows, diagonal);

  Table table = log.finish(pairs_of(std::move(rows)),
                           is_unit ? TableKind::correlation : TableKind::covariance, "iminuit's printout");
  table.printing.caption_zero_limit = zero_limit;
  if (!fixed.empty())
    table.reading.push_back(
        fmt::format("without {}, which {} fixed", list_in_words(fixed), fixed.size() == 1 ? "was" : "were"));
  return table;
}

}  // namespace constaudit
