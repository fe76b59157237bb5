#include "ingest/formats/pdg_fit/report.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "ingest/matrix_builder.hpp"

namespace constaudit {
namespace {

using ReportLine = FitReport::Line;
using ReportLines = FitReport::Lines;

constexpr std::string_view kSummary = "NUMBER OF DATA POINTS";
constexpr int kLargestCount = 100'000;

/// From the first line that begins with one of the headings; empty if there is none.
ReportLines from_heading(ReportLines lines, std::initializer_list<std::string_view> headings) {
  return {std::find_if(lines.begin(), lines.end(),
                       [&](const ReportLine& line) {
                         return std::any_of(headings.begin(), headings.end(), [&](std::string_view heading) {
                           return trim(line.text).starts_with(heading);
                         });
                       }),
          lines.end()};
}

ReportLines require_heading(ReportLines lines, std::initializer_list<std::string_view> headings) {
  const ReportLines found = from_heading(lines, headings);
  if (found.empty())
    fail_at(lines.empty() ? 1 : lines.back().number,
            "the line {} is missing before here; the report may be cut short", quote(*headings.begin()));
  return found;
}

FitReport::Rows table_under(ReportLines lines, std::string_view heading) {
  const ReportLines from = require_heading(lines, {heading});
  if (from.size() < 4 || !trim(from[2].text).starts_with("--"))
    fail_at(from.front().number, "a line of heads, a rule and rows should follow {}", quote(heading));
  const ReportLines rest = from.subspan(3);
  return {from[1], {rest.begin(), std::find_if(rest.begin(), rest.end(), [](const ReportLine& line) {
                      return trim(line.text).empty();
                    })}};
}

std::size_t whole_number(std::string_view word, const ReportLine& line) {
  const auto number = parse_int(word);
  if (!number || *number < 0 || *number > kLargestCount)
    fail_at(line.number, "{} is not a count", quote(word));
  return static_cast<std::size_t>(*number);
}

std::vector<std::string_view> words_after_equals(const ReportLine& line, std::size_t count) {
  auto found = words(line.text.substr(line.text.find('=') + 1));
  if (found.size() < count) fail_at(line.number, "a number is missing after '='");
  return found;
}

/// The labels and numbers of a line of a matrix. "M  5*" is M5, and -100.0 touches the number before it.
std::vector<std::string> cells_of_matrix(std::string_view text) {
  std::vector<std::string> cells;
  std::string spaced;
  for (const char c : text)
    spaced += c == '-' || c == 'M' || c == 'P' ? std::string{' ', c} : std::string(1, c);
  if (const std::size_t star = spaced.find('*'); star != std::string::npos && spaced.find('.') > star)
    spaced[star] = ' ';
  for (const std::string_view word : words(spaced)) {
    if (!cells.empty() && (cells.back() == "M" || cells.back() == "P")) {
      cells.back() += word;
    } else {
      cells.emplace_back(word);
    }
  }
  return cells;
}

/// A lower triangle in percent, in slices that each have a line of labels. It ends at the next heading.
Table read_triangle(ReportLines from) {
  LongForm pairs;
  std::vector<std::string> columns;
  std::size_t last = from.front().number;
  for (const ReportLine& line : from.subspan(1)) {
    const std::string_view text = trim(line.text);
    if (text.size() > 1 && is_letter(text[0]) && is_letter(text[1])) break;
    if (text.empty()) continue;
    last = line.number;
    std::vector<std::string> cells = cells_of_matrix(text);
    if (text.starts_with('*') || (is_digit(text[0]) && !contains(text, "."))) {
      columns = std::move(cells);
      continue;
    }
    if (cells.empty() || cells.size() > columns.size() + 1)
      fail_at(line.number, "the row has more numbers than there are labels above it");
    pairs.label(cells[0], line.number);
    for (std::size_t k = 1; k < cells.size(); ++k) pairs.add(cells[0], columns[k - 1], cells[k], line.number);
  }
  ReadOptions known;
  known.kind = TableKind::correlation;
  known.percent = true;
  Table table = pairs.build().finish(known, {});
  if (table.size() == 0) fail_at(last, "no matrix follows this heading");
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (table.is_missing(i, j))
        fail_at(last, "the matrix ends without the pair ({}, {})", table.quantities[j].key,
                table.quantities[i].key);
    }
  }
  table.reading.emplace_back("from a report of PDG's fit program");
  return table;
}

/// "6 S035 116   0.000487  0.000216  0.000216  0.000209  1.   1.00  tau- --> K- 3pi0 nu(tau)". The errors
/// upwards and downwards are there only where they differ.
void read_parameter(const ReportLine& row, Quantity& quantity, std::vector<Decimal>& scale_factors) {
  constexpr std::size_t kNames = 3;
  const auto cells = words(row.text);
  std::vector<Decimal> numbers;
  while (kNames + numbers.size() < cells.size() && numbers.size() < 6) {
    const std::string_view cell = cells[kNames + numbers.size()];
    if (!contains(cell, ".") || !parse_decimal(cell)) break;
    numbers.push_back(decimal(cell));
  }
  if (numbers.size() != 4 && numbers.size() != 6)
    fail("expected a parameter with its value, error, unit and scale factor");
  const Decimal unit = numbers[numbers.size() - 2].trimmed();
  // An error that was printed as zero was only too small to show.
  quantity.measured =
      measurement(numbers[0] * unit, numbers[1].sign() > 0 ? std::optional(numbers[1] * unit) : std::nullopt);
  quantity.name =
      join({cells.begin() + static_cast<std::ptrdiff_t>(kNames + numbers.size()), cells.end()}, " ");
  scale_factors.push_back(numbers.back());
}

/// Within the rounding of each, and of the program's own single precision.
bool add_up_to_one(const Table& parameters) {
  Decimal miss(1);
  Decimal rounding(1, -5);
  for (const Quantity& quantity : parameters.quantities) {
    miss = miss - quantity.measured->value;
    rounding = rounding + half_unit(quantity.measured->value.exponent());
  }
  return miss.abs() <= rounding;
}

}  // namespace

bool is_pdg_fit_report(std::string_view text) {
  const std::vector<std::string_view> lines = lines_of(text.substr(0, 1U << 12U));
  for (std::size_t k = 1; k < lines.size(); ++k) {
    if (trim(lines[k - 1]) == "INPUT PARAMETERS" && squeeze(lines[k]).starts_with("COUNT PAR_CODE"))
      return true;
  }
  return false;
}

std::string_view FitReport::Rows::between(const Line& row, std::string_view from, std::string_view to) const {
  const auto column_of = [&](std::string_view head) {
    const std::size_t at = heads.text.find(head);
    if (at == std::string_view::npos) fail_at(heads.number, "the head {} is missing", quote(trim(head)));
    return std::min(at, row.text.size());
  };
  const std::size_t start = from.empty() ? 0 : column_of(from);
  return trim(
      row.text.substr(start, (to.empty() ? row.text.size() : std::max(start, column_of(to))) - start));
}

FitReport::FitReport(std::string_view text) {
  for (const std::string_view line : lines_of(text)) lines_.push_back({lines_.size() + 1, line});
}

std::string FitReport::title() const {
  const ReportLines top(lines_.data(), lines_.size() - from_heading(lines_, {"INPUT PARAMETERS"}).size());
  const ReportLines box = from_heading(top, {"|"});
  const ReportLines date = from_heading(top, {"THIS REPORT WAS PRODUCED ON "});
  std::string title =
      box.empty() ? "" : replace_all(box.front().text.substr(0, box.front().text.rfind('|')), "|", "");
  title += " fit";
  if (!date.empty())
    title += " of " + replace_all(date.front().text.substr(date.front().text.find(" ON ") + 4), " AT ", " ");
  return squeeze(title);
}

FitReport::Rows FitReport::rows_under(std::string_view heading) const { return table_under(lines_, heading); }

std::size_t FitReport::count_of(std::string_view heading) const {
  const Line& line = require_heading(lines_, {heading}).front();
  return whole_number(words_after_equals(line, 1)[0], line);
}

std::vector<Table> FitReport::input_correlations() const {
  const ReportLines inputs(lines_.data(), lines_.size() - require_heading(lines_, {"FIRST FIT"}).size());
  std::vector<Table> tables;
  for (ReportLines rest = from_heading(inputs, {"INDEX"}); !rest.empty();
       rest = from_heading(rest.subspan(1), {"INDEX"})) {
    tables.push_back(read_triangle(rest));
    tables.back().id.name = lower(squeeze(rest.front().text));
  }
  return tables;
}

std::vector<std::pair<Stage, ReportLines>> FitReport::stages() const {
  std::vector<std::pair<Stage, ReportLines>> found;
  for (ReportLines rest = require_heading(lines_, {kSummary}); !rest.empty();) {
    const ReportLines next = from_heading(rest.subspan(1), {kSummary});
    const ReportLines own = rest.first(rest.size() - next.size());
    const std::string_view extra = require_heading(own, {"EXTRA FITS FOR ERRORS"}).front().text;
    Stage stage = contains(extra, "Remove weak") ? Stage::without_weak_data : Stage::first;
    if (contains(extra, "Rescale")) stage = Stage::rescaled;
    if (found.empty() && stage != Stage::first) fail_at(own.front().number, "the first fit is missing");
    if (found.empty() || stage > found.back().first) found.emplace_back(stage, own);
    rest = next;
  }
  return found;
}

PrintedStage FitReport::read_stage(Stage stage, ReportLines lines) const {
  const Line& summary = require_heading(lines, {"FINAL CHISQUARE"}).front();
  const auto figures = words_after_equals(summary, 3);
  PrintedStage printed{stage,
                       on_line(summary.number, [&] { return decimal(figures[0]); }),
                       whole_number(figures[2], summary),
                       read_triangle(require_heading(
                           lines, {"CORRELATIONS BETWEEN FITTED PARAMETERS", "FITTED PARTIAL DECAY MODE"})),
                       {}};
  const Rows results = table_under(lines, "RESULTS FOR PARAMETERS");
  Table& table = printed.parameters;
  const std::size_t count = count_of("NUMBER OF PARAMETERS");
  if (results.rows.size() != count || table.size() != count)
    fail_at(results.heads.number, "the fit is said to have {}, but {} have results and {} have correlations",
            counted(count, "parameter"), results.rows.size(), table.size());
  for (std::size_t k = 0; k < count; ++k) {
    if (table.quantities[k].key != fmt::format("P{}", k + 1))
      fail_at(table.quantities[k].line, "expected the row P{}, and not {}", k + 1,
              quote(table.quantities[k].key));
    on_line(results.rows[k].number,
            [&] { read_parameter(results.rows[k], table.quantities[k], printed.scale_factors); });
  }
  table.id.name = title_of(stage);
  return printed;
}

PrintedFit FitReport::printed() const {
  const ReportLines control = from_heading(lines_, {"SPECIAL ERROR CONTROL"});
  const std::string_view settings = control.empty() ? "" : control.front().text;
  PrintedFit fit{!contains(settings, "Do not remove weak"), !contains(settings, "Do not rescale"), {}};
  for (const auto& [stage, lines] : stages()) fit.stages.push_back(read_stage(stage, lines));
  // The report does not name its constraint, but counts it among the degrees of freedom.
  const PrintedStage& first = fit.stages.front();
  const bool sums_to_one = first.degrees_of_freedom + first.parameters.size() == count_of(kSummary) + 1 &&
                           add_up_to_one(first.parameters);
  for (PrintedStage& stage : fit.stages) stage.parameters.sums_to_one = sums_to_one;
  return fit;
}

std::optional<Table> FitReport::node_correlations(Stage stage) const {
  for (const auto& [which, lines] : stages()) {
    const ReportLines matrix =
        from_heading(lines, {"CORRELATIONS BETWEEN FITTED NODES", "CORRELATIONS BETWEEN BRANCHING RATIOS"});
    if (which != stage || matrix.empty()) continue;
    Table table = read_triangle(matrix);
    table.id.name = fmt::format("nodes of the {}", title_of(stage));
    const Rows results = table_under(lines, "RESULTS FOR NODES");
    if (results.rows.size() != table.size())
      fail_at(results.heads.number, "{} have results, but {} have correlations",
              counted(results.rows.size(), "node"), table.size());
    for (std::size_t k = 0; k < table.size(); ++k) {
      const auto cells = words(results.rows[k].text);
      if (cells.size() < 2 || cells[0] != table.quantities[k].key)
        fail_at(results.rows[k].number, "expected the node numbered {}", table.quantities[k].key);
      table.quantities[k].key = cells[1];
    }
    return table;
  }
  return std::nullopt;
}

}  // namespace constaudit
