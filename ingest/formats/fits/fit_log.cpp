#include "ingest/formats/fits/fit_log.hpp"

#include <algorithm>

#include "ingest/grid/qualifiers.hpp"

namespace constaudit {
namespace {

void require_errors_of_diagonal(const ParameterList& list, const Table& table) {
  for (const FitParameter& parameter : list) {
    const auto position = table.find(parameter.quantity.key);
    const Measurement& measured = *parameter.quantity.measured;
    if (!position || parameter.has_limits || measured.is_symmetrized ||
        has_error_of_variance(table, *position))
      continue;
    fail_at(parameter.quantity.line,
            "the error of {} is {}, but its variance on line {} is {}. They are not of one fit; print the "
            "parameters and the matrix together",
            quote(parameter.quantity.key), measured.uncertainty->str(), table.line(*position, *position),
            table.text(*position, *position));
  }
}

}  // namespace

void FitLog::skip_blank_lines() {
  while (has_more() && peek().empty()) ++next;
}

const ParameterList& FitLog::last_list() const {
  static const ParameterList kNone;
  const auto later = std::partition_point(lists.begin(), lists.end(), [&](const ParameterList& list) {
    return list.front().quantity.line < next;
  });
  return later == lists.begin() ? kNone : later[-1];
}

Table FitLog::finish(const LongForm& pairs, std::optional<TableKind> kind, std::string how) const {
  ReadOptions stated = options;
  if (!stated.kind) stated.kind = kind;
  Table table = pairs.build().finish(stated, {.is_guess = true});
  table.reading.insert(table.reading.begin(), std::move(how));
  return table;
}

std::vector<std::string> fused_words(std::string_view line) {
  std::string spaced;
  for (std::size_t k = 0; k < line.size(); ++k) {
    if (line[k] == '-' && k > 0 && is_digit(line[k - 1])) spaced += ' ';
    spaced += line[k];
  }
  return trim(spaced).empty() ? std::vector<std::string>() : split(squeeze(spaced), ' ');
}

LogRow row_ending_in(std::string_view text, std::size_t count, std::size_t line) {
  const std::vector<std::string_view> all = words(text);
  if (all.size() <= count) fail_at(line, "the row needs its name and {}", counted(count, "number"));
  const auto numbers = all.end() - static_cast<std::ptrdiff_t>(count);
  return {join({all.begin(), numbers}, " "), {numbers, all.end()}, line};
}

void require_heads(std::string_view head, const std::vector<LogRow>& rows, std::size_t line) {
  // Long names run together in the head.
  std::string names;
  for (const LogRow& row : rows) names += row.name;
  if (rows.empty() || replace_all(squeeze(head), " ", "") != replace_all(names, " ", ""))
    fail_at(line, "the heads of the columns are not the names of the {} below", counted(rows.size(), "row"));
}

LongForm pairs_of(std::vector<LogRow> rows) {
  LongForm pairs;
  DistinctNames names;
  for (LogRow& row : rows) pairs.label(row.name = names.add(row.name), row.line);
  for (const LogRow& row : rows) {
    for (std::size_t j = 0; j < row.cells.size(); ++j)
      pairs.add(row.name, rows.at(j).name, row.cells[j], row.line);
  }
  return pairs;
}

void attach_parameters(const ParameterList& list, Table& table) {
  if (list.empty()) return;
  std::vector<Quantity> listed;
  for (const FitParameter& parameter : list) listed.push_back(parameter.quantity);
  const auto is_numbered = [](const Quantity& quantity) { return parse_int(quantity.key).has_value(); };
  if (std::all_of(table.quantities.begin(), table.quantities.end(), is_numbered) &&
      list.size() == table.size())
    table.quantities = listed;
  attach_values(table, computed_table(listed, {}, TableKind::values));

  std::vector<std::string> bare;
  for (const Quantity& quantity : table.quantities) {
    if (!quantity.measured) bare.push_back(quote(quantity.key));
  }
  const std::size_t first_line = listed.front().line;
  if (bare.size() == table.size()) {
    table.reading.push_back(
        fmt::format("the parameters from line {} on do not match it, and were set aside", first_line));
    return;
  }
  table.reading.push_back(fmt::format("with the values and errors from line {} on{}", first_line,
                                      bare.empty() ? "" : ", which lack " + list_in_words(bare)));
  if (table.kind == TableKind::covariance) require_errors_of_diagonal(list, table);
  note_combined_errors(table);
  note_unused_uncertainties(table);
}

}  // namespace constaudit
