// lmfit lists the pairs above a limit or, on request, draws the whole table:
//
//     [[Correlations]] (unreported correlations are < 0.100)       [[Correlations]]
//         C(a, b) = -0.6500                                          +----------+---------+---------+
//                                                                    | Variable | a       | b       |
//                                                                    | a        | +1.0000 | -0.6500 |

#include "core/base/limits.hpp"
#include "ingest/formats/fits/fit_log.hpp"

namespace constaudit {
namespace {

/// What the report that ends at the last line read says of its variables.
struct LmfitVariables {
  std::size_t heading = 0;  ///< The line of "[[Variables]]"; 0 if there is none.
  std::optional<int> stated_count;
};

LmfitVariables variables_of_report(const FitLog& log) {
  LmfitVariables variables;
  for (std::size_t line = log.next - 1; line > 0; --line) {
    const std::string_view text = trim(log.lines[line - 1]);
    if (text.starts_with("[[Correlations]]") || text.starts_with("[[Fit Statistics]]")) break;
    if (text.starts_with("[[Variables]]")) {
      if (variables.heading != 0) break;  // of an earlier report
      variables.heading = line;
    }
    if (text.starts_with("# variables")) variables.stated_count = parse_int(words(text).back());
  }
  return variables;
}

Table read_lmfit_table(FitLog& log) {
  std::vector<LogRow> rows;
  for (; log.peek().starts_with("+-") || log.peek().starts_with('|'); ++log.next) {
    if (log.peek().starts_with("+-")) continue;
    const std::vector<std::string> cells = split(log.peek(), '|');
    if (cells.size() < 4) fail_at(log.next + 1, "the row needs its name and its correlations");
    rows.push_back({cells[1], {cells.begin() + 2, cells.end() - 1}, log.next + 1});
    limits::check_quantities(rows.size() - 1);
  }
  if (rows.empty()) fail_at(log.next, "the table of correlations is empty");
  const LogRow head = std::move(rows.front());
  rows.erase(rows.begin());
  require_heads(join(head.cells, " "), rows, head.line);
  for (const LogRow& row : rows) {
    if (row.cells.size() != rows.size())
      fail_at(row.line, "the row needs {}", counted(rows.size(), "number"));
  }
  return log.finish(pairs_of(std::move(rows)), TableKind::correlation, "lmfit's report");
}

/// A variable that is correlated with no other is known only from the list, so that must be whole.
LongForm diagonal_of_variables(const FitLog& log) {
  const LmfitVariables variables = variables_of_report(log);
  LongForm pairs;
  const ParameterList& list = log.last_list();
  const bool is_own = !list.empty() && list.front().quantity.line > variables.heading;
  const std::size_t count = is_own ? list.size() : 0;
  if (variables.stated_count && static_cast<std::size_t>(*variables.stated_count) != count)
    fail_at(variables.heading, "the report counts {} variables, but lists {} with a value and an error",
            *variables.stated_count, count);
  for (std::size_t k = 0; k < count; ++k)
    pairs.add(list[k].quantity.key, list[k].quantity.key, "1", list[k].quantity.line);
  return pairs;
}

Table read_lmfit_pairs(FitLog& log) {
  const std::string_view heading = log.last_read();
  const std::size_t less = heading.find('<');
  const auto limit = less == std::string_view::npos
                         ? std::nullopt
                         : parse_decimal(heading.substr(less + 1, heading.find(')', less) - less - 1));
  LongForm pairs = diagonal_of_variables(log);
  log.skip_blank_lines();
  if (!limit && !log.peek().starts_with("C("))
    fail_at(log.next, "neither pairs nor a table follow '[[Correlations]]'");
  for (; log.peek().starts_with("C("); ++log.next, log.skip_blank_lines()) {
    const std::string_view line = log.peek().substr(2);
    const std::vector<std::string> names = split(line.substr(0, line.find(')')), ',');
    if (names.size() != 2 || !contains(line, "=")) fail_at(log.next + 1, "expected 'C(a, b) = r'");
    pairs.add(names[0], names[1], trim(line.substr(line.find('=') + 1)), log.next + 1);
  }
  ReadOptions stated = log.options;
  stated.missing_zero = stated.missing_zero || limit;
  stated.kind = TableKind::correlation;
  Table table = pairs.build().finish(stated, {});
  table.reading.emplace(table.reading.begin(), "lmfit's report");
  if (limit)
    table.reading.push_back(
        fmt::format("a pair that is not printed is taken as 0, and stands for anything below {}",
                    limit->trimmed().str()));
  if (limit && limit->sign() > 0) table.printing.caption_zero_limit = limit->trimmed();
  return table;
}

}  // namespace

std::optional<Table> read_lmfit(FitLog& log) {
  if (!log.last_read().starts_with("[[Correlations]]")) return std::nullopt;
  std::size_t first = log.next;
  while (first < log.lines.size() && trim(log.lines[first]).empty()) ++first;
  if (first == log.lines.size() || !trim(log.lines[first]).starts_with("+-")) return read_lmfit_pairs(log);
  log.next = first;
  return read_lmfit_table(log);
}

}  // namespace constaudit
