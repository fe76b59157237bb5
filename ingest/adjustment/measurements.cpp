#include <map>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/log.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/grid/qualifiers.hpp"
#include "ingest/matrix_builder.hpp"
#include "ingest/read.hpp"

namespace constaudit {
namespace {

enum class Part { label, value, error, equation, unit, expansion, group, source };

std::optional<Part> part_headed(std::string_view head) {
  static const std::vector<std::pair<Part, std::string_view>> kHeads = {
      {Part::label, "label name id experiment item"},
      {Part::value, "value result"},
      {Part::error, "uncertainty unc u sigma error err stat syst sys"},
      {Part::equation, "equation datum formula"},
      {Part::unit, "unit units"},
      {Part::expansion, "expansion"},
      {Part::group, "group"},
      {Part::source, "source reference"}};
  // What follows is a unit or a qualifier, which apply_heads reads.
  std::string word = lower(trim(head.substr(0, std::min(head.find_first_of("([/"), head.find(" in ")))));
  if (word == "standard uncertainty") word = "u";
  // There may be any number of components: syst1, syst2.
  if (word.starts_with("sys") || word.starts_with("stat"))
    word.erase(word.find_last_not_of("0123456789_ .") + 1);
  for (const auto& [part, heads] : kHeads) {
    const auto known = words(heads);
    if (std::find(known.begin(), known.end(), word) != known.end()) return part;
  }
  return std::nullopt;
}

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
 public:
  MeasurementList(Grid grid, const ReadOptions& options) : grid_(std::move(grid)) {
    grid_.classify(options.decimal_mark);
    if (options.columns.empty()) {
      while (first_row_ < grid_.rows() && !is_row_of_heads(first_row_)) ++first_row_;
      if (first_row_ == grid_.rows())
        fail("expected a row of heads such as label, value and uncertainty; or name the columns with {}",
             option("columns"));
      for (const Grid::Cell cell : grid_.row(first_row_)) heads_.push_back(grid_.label(cell));
      if (first_row_ > 0)
        log_note(fmt::format("the lines above line {} were set aside", grid_.line(first_row_)));
      ++first_row_;
    } else {
      heads_ = options.columns;
      if (grid_.rows() > 0 && !has_number(0)) first_row_ = 1;
    }
    for (std::size_t c = 0; c < heads_.size(); ++c) assign(c);
    if (!columns_.contains(Part::value)) fail("no column is the value");
  }

  std::vector<Datum> read(const AdjustmentProblem& problem) const {
    std::vector<Datum> data;
    for (std::size_t r = first_row_; r < grid_.rows(); ++r)
      data.push_back(on_line(grid_.line(r), [&] { return datum_at(r, problem); }));
    if (data.empty()) fail("there are no measurements under the heads");
    if (first_row_ > 0) apply_units_of_heads(data);
    for (const Datum& datum : data) {
      if (!columns_.contains(Part::equation) && problem.unknowns.size() < 2 &&
          datum.unit != data.front().unit)
        fail("{} is in {} and {} in {}; units are not converted", quote(data.front().label),
             quote(data.front().unit), quote(datum.label), quote(datum.unit));
    }
    return data;
  }

 private:
  /// The printed heads count even where --columns gives the parts.
  void apply_units_of_heads(std::vector<Datum>& data) const {
    const auto printed = [&](std::size_t c) { return grid_.label(grid_.at(first_row_ - 1, c)); };
    std::vector<std::string> error_heads;
    error_heads.reserve(errors_.size());
    for (const std::size_t c : errors_) error_heads.push_back(printed(c));
    Table values;
    for (const Datum& datum : data)
      values.quantities.push_back({datum.label, "", "", datum.unit, datum.measured});
    apply_heads(values, printed(columns_.at(Part::value)), error_heads, grid_.line(first_row_ - 1));
    for (std::size_t i = 0; i < data.size(); ++i) {
      data[i].measured = *values.quantities[i].measured;
      data[i].unit = values.quantities[i].unit;
    }
    for (const std::string& note : values.reading) log_note(note);
  }

  bool is_number(Grid::Cell cell) const {
    return grid_.type(cell) == Grid::Type::number || grid_.type(cell) == Grid::Type::measurement;
  }

  bool has_number(std::size_t r) const {
    return std::any_of(grid_.row(r).begin(), grid_.row(r).end(),
                       [&](Grid::Cell cell) { return is_number(cell); });
  }

  bool is_row_of_heads(std::size_t r) const {
    return std::any_of(grid_.row(r).begin(), grid_.row(r).end(),
                       [&](Grid::Cell cell) { return part_headed(grid_.text(cell)) == Part::value; });
  }

  void assign(std::size_t c) {
    const auto part = part_headed(heads_[c]);
    bool has_numbers = false;
    for (std::size_t r = first_row_; r < grid_.rows(); ++r)
      has_numbers = has_numbers || is_number(grid_.at(r, c));
    if (part == Part::error) {
      errors_.push_back(c);
    } else if (part && !columns_.emplace(*part, c).second) {
      fail("the columns {} and {} play the same part; choose with {}", quote(heads_[columns_[*part]]),
           quote(heads_[c]), option("columns"));
    } else if (!part && has_numbers && heads_[c] != "skip") {
      fail("the column {} has numbers, and it is not clear what they are; say so with {}, as in {}",
           quote(heads_[c]), option("columns"), option("columns", "label,value,uncertainty,skip"));
    } else if (!part && !heads_[c].empty() && heads_[c] != "skip") {
      log_note(fmt::format("the column {} was set aside", quote(heads_[c])));
    }
  }

  std::string text_at(std::size_t r, Part part) const {
    return columns_.contains(part) ? grid_.label(grid_.at(r, columns_.at(part))) : "";
  }

  std::string number_at(std::size_t r, std::size_t c) const {
    const Grid::Cell cell = grid_.at(r, c);
    if (contains(grid_.text(cell), "%"))
      fail("{} is in percent; give it in the unit of the value", quote(grid_.text(cell)));
    return is_number(cell) ? grid_.spelled(cell) : grid_.label(cell);
  }

  Measurement measured_at(std::size_t r) const {
    const Measurement value = measurement_from_columns(number_at(r, columns_.at(Part::value)), "");
    std::vector<ErrorBar> bars;
    for (const std::size_t c : errors_) {
      if (grid_.at(r, c) == Grid::kBlank || grid_.type(grid_.at(r, c)) == Grid::Type::filler) continue;
      const Decimal error = decimal(number_at(r, c));
      if (error.sign() < 0) fail("the uncertainty {} is negative", error.str());
      bars.push_back({error, error});
    }
    if (value.uncertainty && !bars.empty())
      fail("the uncertainty is given both with the value and beside it");
    return weighable(bars.empty() ? value : combined_measurement(value.value, bars));
  }

  Datum datum_at(std::size_t r, const AdjustmentProblem& problem) const {
    for (std::size_t c = heads_.size(); c < grid_.row(r).size(); ++c) {
      if (grid_.at(r, c) != Grid::kBlank)
        fail("the row has more cells than there are heads; an equation with a comma needs quotation marks");
    }
    Datum datum{text_at(r, Part::label), measured_at(r),           {},
                text_at(r, Part::unit),  text_at(r, Part::source), text_at(r, Part::group)};
    if (!columns_.contains(Part::equation) && (lower(datum.label) == "total" || lower(datum.label) == "sum"))
      fail("the row {} looks like a sum of the others; remove it, or give it another label",
           quote(datum.label));
    if (datum.label.empty()) datum.label = fmt::format("line {}", grid_.line(r));
    datum.equation = equation_of(datum, text_at(r, Part::equation), problem);
    if (!text_at(r, Part::expansion).empty())
      datum.expansion = decimal(number_at(r, columns_.at(Part::expansion)));
    if (datum.expansion.sign() <= 0) fail("the expansion factor must be above zero");
    return datum;
  }

  Formula equation_of(const Datum& datum, const std::string& text, const AdjustmentProblem& problem) const {
    if (!text.empty())
      return within("the equation " + quote(text), [&] { return Formula::parse_with_functions(text); });
    if (problem.unknowns.size() == 1) return Formula::variable(problem.unknowns.front().key);
    if (problem.unknowns.empty() && !columns_.contains(Part::equation)) return Formula::variable("mean");
    const auto is_named = [&](const Unknown& unknown) { return unknown.key == datum.label; };
    if (std::none_of(problem.unknowns.begin(), problem.unknowns.end(), is_named) &&
        problem.definitions.find(datum.label) == nullptr)
      fail("{} needs an equation, in a column headed 'equation'", quote(datum.label));
    return Formula::variable(datum.label);
  }

  Grid grid_;
  std::size_t first_row_ = 0;
  std::vector<std::string> heads_;
  std::map<Part, std::size_t> columns_;
  Indices errors_;
};

}  // namespace

std::vector<Datum> read_measurements(std::string_view bytes, const ReadOptions& options,
                                     const AdjustmentProblem& problem) {
  ReadOptions told = options;
  if (told.delimiter.empty()) told.delimiter = delimiter_of_heads(bytes);
  return MeasurementList(read_only_grid(bytes, told), options).read(problem);
}

}  // namespace constaudit
