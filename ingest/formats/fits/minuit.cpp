// A row of MINUIT's has its parameter's number, its global correlation, and its coefficients at least up to
// the diagonal. A long row goes on in further lines, in which ROOT may repeat the line before.
//
//     NO.  GLOBAL      1      2
//      1  0.61161   1.000-0.650
//      2  0.61161  -0.650 1.000

#include <algorithm>

#include "core/base/limits.hpp"
#include "ingest/formats/fits/fit_log.hpp"

namespace constaudit {

std::optional<Table> read_minuit(FitLog& log) {
  if (!squeeze(log.last_read()).starts_with("NO. GLOBAL ")) return std::nullopt;
  std::vector<LogRow> rows;
  std::vector<std::string> continuation;
  for (; log.has_more(); ++log.next) {
    std::vector<std::string> cells = fused_words(log.lines[log.next]);
    const auto is_whole = [](const std::string& cell) { return parse_int(cell).has_value(); };
    if (rows.empty() && !cells.empty() && std::all_of(cells.begin(), cells.end(), is_whole))
      continue;  // more heads
    if (cells.size() > 2 && is_whole(cells[0]) && contains(cells[1], ".")) {
      rows.push_back({cells[0], {cells.begin() + 2, cells.end()}, log.next + 1});
      continuation.clear();
      limits::check_quantities(rows.size());
    } else if (!rows.empty() && !cells.empty() && contains(cells[0], ".") && parse_decimal(cells[0])) {
      const bool repeats = cells.size() > continuation.size() &&
                           std::equal(continuation.begin(), continuation.end(), cells.begin());
      rows.back().cells.insert(rows.back().cells.end(),
                               cells.begin() + static_cast<std::ptrdiff_t>(repeats ? continuation.size() : 0),
                               cells.end());
      continuation = std::move(cells);
    } else {
      break;
    }
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const LogRow& row = rows[i];
    if (row.cells.size() <= i || row.cells.size() > rows.size())
      fail_at(row.line, "row {} of {} has {}", i + 1, rows.size(), counted(row.cells.size(), "coefficient"));
  }
  return log.finish(pairs_of(std::move(rows)), TableKind::correlation,
                    "MINUIT's log, without its global correlations and its error matrix");
}

}  // namespace constaudit
