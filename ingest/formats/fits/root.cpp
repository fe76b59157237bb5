// ROOT's FitResult names its rows. TMatrix::Print, which RooFit uses, numbers them, in slices of five
// columns.
//
//     Covariance Matrix:                             2x2 matrix is as follows
//
//                   Peak height   Peak mean               |      0    |      1    |
//     Peak height        18.589  -0.0020894          ------------------------------
//     Peak mean      -0.0020894  0.00039107             0 |          1        -0.4

#include "core/base/limits.hpp"
#include "ingest/formats/fits/fit_log.hpp"

namespace constaudit {

std::optional<Table> read_root_result(FitLog& log) {
  const bool is_covariance = log.last_read() == "Covariance Matrix:";
  if (!is_covariance && log.last_read() != "Correlation Matrix:") return std::nullopt;
  log.skip_blank_lines();
  const std::string_view head = log.peek();
  const std::size_t first = ++log.next;
  // The names in the head may have spaces, or run together, so it is the rows that are counted.
  const auto is_row = [](std::string_view line) {
    return words(line).size() > 1 && parse_decimal(words(line).back());
  };
  const std::string bare_head = replace_all(squeeze(head), " ", "");
  std::size_t n = 0;
  for (; is_row(log.peek()); ++log.next) {
    const std::string_view start = words(log.peek()).front();
    if (!contains(bare_head, start)) break;
    limits::check_quantities(++n);
  }
  std::vector<LogRow> rows;
  for (std::size_t k = first; k < first + n; ++k) rows.push_back(row_ending_in(log.lines[k], n, k + 1));
  require_heads(head, rows, first);
  return log.finish(pairs_of(std::move(rows)), is_covariance ? TableKind::covariance : TableKind::correlation,
                    "ROOT's fit result");
}

std::optional<Table> read_root_matrix(FitLog& log) {
  if (!log.last_read().ends_with(" matrix is as follows")) return std::nullopt;
  const std::vector<std::string> extents = split(words(log.lines[log.next - 1]).front(), 'x');
  if (extents.size() != 2 || extents[0] != extents[1]) throw NotATable("it is not square");
  const auto n = static_cast<std::size_t>(std::max(parse_int(extents[0]).value_or(0), 0));
  limits::check_quantities(n);
  const std::string title(log.next > 2 ? log.lines[log.next - (trim(log.lines[log.next - 2]).empty() ? 3 : 2)]
                                       : "");
  LongForm pairs;
  std::vector<std::string> columns;
  for (std::size_t entries = 0; entries < n * n; ++log.next) {
    if (!log.has_more()) fail_at(log.next, "the matrix ends after {} of its {} entries", entries, n * n);
    const std::string line = replace_all(log.lines[log.next], "|", " ");
    const std::vector<std::string> cells = fused_words(line);
    if (trim(log.lines[log.next]).starts_with('|')) {
      columns = cells;
    } else if (!cells.empty() && !cells[0].starts_with("--")) {
      if (cells.size() != columns.size() + 1)
        fail_at(log.next + 1, "the row needs its number and {}", counted(columns.size(), "entry", "entries"));
      for (std::size_t c = 0; c < columns.size(); ++c, ++entries)
        pairs.add(cells[0], columns[c], cells[c + 1], log.next + 1);
    }
  }
  return log.finish(pairs,
                    Hints::from(title).covariance ? std::optional(TableKind::covariance) : std::nullopt,
                    "a matrix as ROOT prints it");
}

}  // namespace constaudit
