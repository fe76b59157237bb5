// gnuplot cuts a name to 15 characters, with no space after it, and to 6 in the head:
//
//     correlation matrix of the fit parameters:
//                     a      slope_
//     a               1.000
//     slope_of_the_li-0.862  1.000

#include "core/base/limits.hpp"
#include "ingest/formats/fits/fit_log.hpp"

namespace constaudit {

std::optional<Table> read_gnuplot(FitLog& log) {
  constexpr std::size_t kLongestName = 15;
  if (!log.last_read().starts_with("correlation matrix of the fit parameters")) return std::nullopt;
  log.skip_blank_lines();
  const std::vector<std::string_view> heads = words(log.peek());
  if (heads.empty()) fail_at(log.next, "the log ends before its matrix");
  limits::check_quantities(heads.size());
  std::vector<LogRow> rows;
  bool has_cut_name = false;
  for (++log.next; rows.size() < heads.size(); ++log.next) {
    if (log.peek().empty())
      fail_at(log.next, "the matrix ends after {} of its {} rows", rows.size(), heads.size());
    // A name has no minus.
    rows.push_back(row_ending_in(replace_all(log.peek(), "-", " -"), rows.size() + 1, log.next + 1));
    const std::string& name = rows.back().name;
    if (contains(name, " ") || !name.starts_with(heads[rows.size() - 1]))
      fail_at(log.next + 1, "expected the row of {}, with {}", quote(heads[rows.size() - 1]),
              counted(rows.size(), "number"));
    has_cut_name = has_cut_name || name.size() == kLongestName;
  }
  return log.finish(pairs_of(std::move(rows)), TableKind::correlation,
                    has_cut_name ? "gnuplot's log, which cuts names to 15 characters" : "gnuplot's log");
}

}  // namespace constaudit
