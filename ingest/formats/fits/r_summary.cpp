// R's summary of lm, glm, nls or lmer. The triangle has no diagonal, and is cut into slices if it is wide.
//
//                  Estimate Std. Error t value Pr(>|t|)
//     (Intercept)  3.184620   0.025085 126.955  < 2e-16 ***
//     x           -0.682896   0.021945 -31.119  < 2e-16 ***
//     ...
//     Correlation of Coefficients:
//       (Intercept)
//     x -0.85

#include <algorithm>

#include "core/base/limits.hpp"
#include "ingest/formats/fits/fit_log.hpp"

namespace constaudit {
namespace {

constexpr std::string_view kErrorHead = "Std. Error";

bool announces_r_correlations(std::string_view line) {
  return line == "Correlation of Coefficients:" || line == "Correlation of Parameter Estimates:" ||
         line == "Correlation of Fixed Effects:";
}

std::size_t indent_of(std::string_view line) { return line.find_first_not_of(" \t"); }

/// The head of the last table of coefficients since the correlations of an earlier fit.
std::optional<std::size_t> head_of_coefficients(const FitLog& log) {
  for (std::size_t k = log.next - 1; k-- > 0 && !announces_r_correlations(trim(log.lines[k]));) {
    if (squeeze(log.lines[k]).starts_with(fmt::format("Estimate {}", kErrorHead))) return k;
  }
  return std::nullopt;
}

struct Coefficients {
  ParameterList defined;
  std::vector<std::string> aliased;  ///< R gives them NA, and no correlations.
};

/// A row is read from its end, as its name may have spaces and numbers.
Coefficients coefficients_under(const FitLog& log, std::size_t head) {
  const std::string heads = replace_all(squeeze(log.lines[head]), " value", "");
  const std::size_t columns = words(heads).size() - 1;  // "Std. Error" is two words
  Coefficients found;
  for (std::size_t k = head + 1; indent_of(log.lines[k]) < indent_of(log.lines[head]); ++k) {
    if (trim(log.lines[k]) == "---" || announces_r_correlations(trim(log.lines[k]))) break;
    std::string text = replace_all(squeeze(log.lines[k]), "< ", "<");
    text.erase(text.find_last_not_of("*. ") + 1);  // the stars of significance
    const LogRow row = row_ending_in(text, columns, k + 1);
    if (row.cells[0] == "NA") {
      found.aliased.push_back(quote(row.name));
      continue;
    }
    auto parameter = on_line(k + 1, [&] { return parameter_from(row.name, row.cells[0], row.cells[1]); });
    if (!parameter) fail_at(k + 1, "{} needs an estimate and a positive standard error", quote(row.name));
    parameter->quantity.line = k + 1;
    found.defined.push_back(std::move(*parameter));
    limits::check_quantities(found.defined.size());
  }
  return found;
}

/// lmer leaves letters out of long names.
bool abbreviates(std::string_view label, std::string_view name) {
  for (const char c : name) consume(label, {&c, 1});
  return label.empty();
}

void add_slice_of_row(std::string_view line, std::size_t number, LogRow& row) {
  const std::string text = squeeze(line);
  std::string_view rest = text;
  const bool is_named = consume(rest, row.name) && (rest.empty() || rest.starts_with(' '));
  if (!is_named) rest = std::string_view(text).substr(std::min(text.find(' '), text.size()));
  if (text.empty() || (!is_named && !abbreviates(words(text).front(), row.name)))
    fail_at(number, "expected the row of {}, as in the table of coefficients", quote(row.name));
  for (const std::string_view cell : words(rest)) row.cells.emplace_back(cell);
  if (row.line == 0) row.line = number;
}

}  // namespace

std::optional<Table> read_r_summary(FitLog& log) {
  const auto head = announces_r_correlations(log.last_read()) ? head_of_coefficients(log) : std::nullopt;
  if (!head) return std::nullopt;
  const Coefficients coefficients = coefficients_under(log, *head);
  if (coefficients.defined.size() < 2) fail_at(*head + 1, "fewer than two coefficients follow");
  if (log.has_more() && log.peek().empty())
    fail_at(log.next, "the correlations are printed as symbols; print them with symbolic.cor = FALSE");
  std::vector<LogRow> rows;
  for (const FitParameter& parameter : coefficients.defined) rows.push_back({parameter.quantity.key, {}, 0});
  rows.front().line = log.next + 1;
  // The last row has a number in every slice.
  while (rows.back().cells.size() + 1 < rows.size()) {
    ++log.next;  // the heads
    for (std::size_t i = 1; i < rows.size(); ++i, ++log.next)
      add_slice_of_row(log.peek(), log.next + 1, rows[i]);
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].cells.size() != i)
      fail_at(rows[i].line, "the row of {} needs {}", quote(rows[i].name), counted(i, "number"));
    rows[i].cells.emplace_back("1");
  }
  Table table = log.finish(pairs_of(std::move(rows)), TableKind::correlation, "R's summary of a fit");
  attach_parameters(coefficients.defined, table);
  if (!coefficients.aliased.empty())
    table.reading.push_back(
        fmt::format("without {}, for which R has no estimate", list_in_words(coefficients.aliased)));
  return table;
}

}  // namespace constaudit
