#include <map>
#include <set>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/log.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/adjustment/list_errors.hpp"
#include "ingest/read.hpp"

namespace constaudit {
namespace {

/// Equations are full of spaces and numbers, so the row of heads is the better guide to the delimiter.
std::string delimiter_of_heads(std::string_view bytes) {
  for (const std::string_view line : lines_of(bytes.substr(0, 1U << 16U))) {
    if (trim(line).starts_with('#') || !contains(lower(line), "value")) continue;
    const std::size_t at = line.find_first_of(",;\t");
    return at == std::string_view::npos ? "" : std::string(1, line[at]);
  }
  return "";
}

class MeasurementList {
  using Part = ListHead::Part;

 public:
  MeasurementList(const ListLayout& list, AdjustmentProblem& problem, const std::vector<std::string>& names)
      : list_(list), errors_(list), problem_(problem) {
    std::set<std::string> subjects;
    for (const std::size_t r : list.rows) subjects.insert(list.text(r, Part::subject));
    const auto is_named = [&](std::size_t r) {
      return std::find(names.begin(), names.end(), list.text(r, Part::label)) != names.end();
    };
    // As the only labels, names that all differ are those of the measurements.
    const bool are_labels = list.has(Part::subject) &&
                            list.column(Part::subject) == list.column(Part::label) &&
                            subjects.size() == list.rows.size();
    if (list.has(Part::equation)) return;
    if (list.has(Part::subject) && !are_labels && (subjects.size() > 1 || problem.unknowns.size() > 1)) {
      naming_ = Part::subject;
    } else if (std::any_of(list.rows.begin(), list.rows.end(), is_named)) {
      naming_ = Part::label;
    }
  }

  std::vector<std::string> add_to_problem(const ReadOptions& options) {
    std::vector<ErrorSource> sources = errors_.sources();
    std::vector<Datum> data;
    std::vector<Constraint> constraints;
    for (const std::size_t r : list_.rows) {
      on_line(list_.grid.line(r), [&] {
        if (is_exact(r)) return constraints.push_back(constraint_at(r));
        data.push_back(datum_at(r));
        equations_.push_back(list_.text(r, Part::equation));
      });
    }
    require_units_of_all_or_none(data);
    std::optional<Table> matrix = own_matrix(data, options);
    number_equal_labels(data);
    for (ErrorSource& source : sources) problem_.add_source(std::move(source));
    std::vector<std::string> added = problem_.add(std::move(data));
    for (Constraint& constraint : constraints) {
      for (std::string& key : on_line(constraint.line, [&] { return problem_.constrain(constraint); }))
        added.push_back(std::move(key));
    }
    if (matrix) problem_.correlate(std::move(*matrix));
    return added;
  }

 private:
  bool is_mean() const { return !list_.has(Part::equation) && !naming_ && problem_.unknowns.size() < 2; }

  void require_units_of_all_or_none(const std::vector<Datum>& data) const {
    for (const Datum& datum : data) {
      if (is_mean() && datum.unit.empty() != data.front().unit.empty())
        fail_at(datum.line, "of {} and {} only one has a unit; give it to all rows or to none",
                quote(data.front().label), quote(datum.label));
    }
  }

  /// A zero may be a slip, so only the word makes a row a constraint.
  bool is_exact(std::size_t r) const {
    const auto says_so = [&](std::size_t c) {
      return has_word(list_.grid.text(list_.grid.at(r, c)), "exact");
    };
    return !list_.text(r, Part::equation).empty() &&
           (says_so(list_.column(Part::value)) ||
            std::any_of(list_.errors.begin(), list_.errors.end(),
                        [&](const auto& error) { return says_so(error.up); }));
  }

  Constraint constraint_at(std::size_t r) const {
    const Decimal value = measurement_from_columns(list_.number(r, list_.column(Part::value)), "").value;
    return Constraint::parse(fmt::format("{} = {}", list_.text(r, Part::equation), value.str()),
                             list_.grid.line(r));
  }

  Datum datum_at(std::size_t r) const {
    for (std::size_t c = list_.width(); c < list_.grid.row(r).size(); ++c) {
      if (list_.grid.at(r, c) != Grid::kBlank)
        fail("the row has more cells than there are heads; an equation with a comma needs quotation marks");
    }
    Datum datum{list_.text(r, Part::label), {}, {}, list_.text(r, Part::unit), list_.text(r, Part::source),
                list_.text(r, Part::group)};
    datum.description = list_.text(r, Part::description);
    datum.line = list_.grid.line(r);
    if (datum.unit.empty()) datum.unit = errors_.unit();
    errors_.read(r, datum);
    if (datum.measured.uncertainty) weighable(datum.measured);
    if (!list_.has(Part::equation)) refuse_summary(datum);
    if (datum.label.empty()) datum.label = fmt::format("line {}", datum.line);
    datum.equation = equation_of(datum, r);
    if (!list_.text(r, Part::expansion).empty())
      datum.expansion = decimal(list_.number(r, list_.column(Part::expansion)));
    if (datum.expansion.sign() <= 0) fail("the expansion factor must be above zero");
    if (list_.has(Part::degrees))
      datum.degrees_of_freedom =
          Distribution::from("", list_.number(r, list_.column(Part::degrees))).degrees_of_freedom;
    return datum;
  }

  void refuse_summary(const Datum& datum) const {
    if (lower(datum.label) == "total" || lower(datum.label) == "sum")
      fail("the row {} looks like a sum of the others; remove it, or give it another label",
           quote(datum.label));
    // An earlier average may well be an input.
    if (is_mean() && list_.rows.size() > 1 &&
        has_word(datum.label, "mean average avg combined combination kcrv consensus"))
      log_warning(fmt::format(
          "line {}: {} is taken as a measurement; if it is an average of the others, leave it out with {}",
          datum.line, quote(datum.label), option("without")));
  }

  Formula equation_of(const Datum& datum, std::size_t r) const {
    if (const std::string text = list_.text(r, Part::equation); !text.empty())
      return within("the equation " + quote(text), [&] { return Formula::parse_with_functions(text); });
    if (naming_ && list_.text(r, *naming_).empty()) fail("the row does not say what it measures");
    if (naming_) return Formula::variable(list_.text(r, *naming_));
    if (problem_.unknowns.size() == 1) return Formula::variable(problem_.unknowns.front().key);
    if (is_mean()) return Formula::variable("mean");
    const auto is_named = [&](const Unknown& unknown) { return unknown.key == datum.label; };
    if (std::none_of(problem_.unknowns.begin(), problem_.unknowns.end(), is_named) &&
        problem_.definitions.find(datum.label) == nullptr)
      fail("{} needs an equation, in a column headed 'equation'", quote(datum.label));
    return Formula::variable(datum.label);
  }

  /// One author may have measured twice. Equal rows are a slip, and so are equal labels on equal equations.
  void number_equal_labels(std::vector<Datum>& data) const {
    std::map<std::string, Indices> positions;
    std::set<std::string> seen;
    for (std::size_t i = 0; i < data.size(); ++i) {
      const Datum& datum = data[i];
      positions[datum.label].push_back(i);
      std::string row = datum.label + '\n' + equations_[i];
      if (equations_[i].empty()) row += concise(datum.measured);
      if (!seen.insert(row).second)
        fail_at(datum.line, "the label {} is used twice, with the same {}", quote(datum.label),
                equations_[i].empty() ? "numbers" : "equation");
    }
    for (const auto& [label, equal] : positions) {
      if (equal.size() < 2) continue;
      for (std::size_t k = 0; k < equal.size(); ++k) {
        data[equal[k]].label += fmt::format(" ({})", k + 1);
        if (!list_.has(Part::group)) data[equal[k]].group = label;
      }
      log_note(fmt::format("{} rows have the label {}, and were numbered", equal.size(), quote(label)));
    }
  }

  std::optional<Table> own_matrix(const std::vector<Datum>& data, ReadOptions options) const {
    if (list_.matrix_columns.empty()) return std::nullopt;
    if (data.size() != list_.matrix_columns.size()) fail("each row of the matrix must have a measurement");
    const Grid& grid = list_.grid;
    std::vector<Quantity> quantities;
    quantities.reserve(data.size());
    for (const Datum& datum : data) quantities.push_back({datum.label, "", "", "", std::nullopt, datum.line});
    MatrixBuilder builder(std::move(quantities));
    std::map<Grid::Cell, DecimalMatrix::Id> ids;
    bool has_percent = false;
    for (std::size_t i = 0; i < data.size(); ++i) {
      for (std::size_t j = 0; j < data.size(); ++j) {
        const Grid::Cell cell = grid.at(list_.rows[i], list_.matrix_columns[j]);
        if (cell == Grid::kBlank || grid.type(cell) == Grid::Type::filler) continue;
        has_percent = has_percent || grid.text(cell).ends_with('%');
        if (!ids.contains(cell))
          ids[cell] = builder.add_number(grid.text(cell),
                                         on_line(data[i].line, [&] { return decimal(grid.spelled(cell)); }));
        builder.set(i, j, ids[cell], data[i].line);
      }
    }
    const std::string comments = join(grid.comments(0, *list_.head_row), "\n");
    if (!options.kind && contains(comments, "kind: covariance")) options.kind = TableKind::covariance;
    if (has_percent) options.percent = true;
    Table table = builder.finish(options, {});
    table.id.name = "in the list";
    log_note("the matrix beside the values was read as " + join(table.reading, "; "));
    return table;
  }

  const ListLayout& list_;
  ListErrors errors_;
  AdjustmentProblem& problem_;
  std::optional<Part> naming_;          // the column whose cells are the unknowns, if there are no equations
  std::vector<std::string> equations_;  // by datum, as they were written
};

}  // namespace

std::vector<std::string> add_measurements(std::string_view bytes, const ReadOptions& options,
                                          AdjustmentProblem& problem, const std::vector<std::string>& names) {
  ReadOptions told = options;
  if (told.delimiter.empty()) told.delimiter = delimiter_of_heads(bytes);
  const ListLayout list(read_only_grid(bytes, told), options, !names.empty() || problem.unknowns.size() > 1);
  return MeasurementList(list, problem, names).add_to_problem(options);
}

}  // namespace constaudit
