#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/reports/reports.hpp"
#include "ingest/formats/reports/row_names.hpp"

namespace constaudit {
namespace {

/// The pieces between runs of two or more spaces.
std::vector<std::string> cells_of_1986(std::string_view line) {
  std::vector<std::string> cells = split(replace_all(replace_all(line, "–", "-"), "  ", "\t"), '\t');
  std::erase(cells, "");
  return cells;
}

/// pdftotext lowers the exponents: "10−34" and "1014" are powers of ten.
std::optional<int> lowered_power(std::string_view word) {
  return consume(word, "10") ? parse_int(replace_all(word, "−", "-")) : std::nullopt;
}

/// The number that ends a cell, after any symbol or "=".
std::string_view number_ending(std::string_view cell) {
  const std::size_t last = cell.find_last_not_of("0123456789 .()-");
  if (last == std::string_view::npos) return cell;
  const std::string_view ending = cell.substr(last + 1);
  return cell[last] == '=' || ending.starts_with(' ') ? trim(ending) : "";
}

Measurement scaled_value(std::string_view digits, int power) {
  const bool exact = !contains(digits, "(");
  return measurement_from_columns(power == 0 ? std::string(digits) : fmt::format("{} e{}", digits, power),
                                  exact ? "(exact)" : "");
}

class ListingOf1986 {
 public:
  ListingOf1986() : section_(report_rows_section("report-1986")) {}

  Table read(std::string_view text) {
    char part = '0';
    for (const std::string_view line : lines_of(text)) {
      ++line_;
      // The captions are also quoted in the text, where they are indented.
      if (std::string_view start = line.substr(line.starts_with('\f') ? 1 : 0);
          consume(start, "Table ") && start.size() > 1 && start[1] == '.')
        part = start[0];
      on_line(line_, [&] {
        if (part == '2' || part == '3') read_row(line);
        if (part == '4') read_conversions(line);
      });
    }
    if (next_ < rows_.size())
      fail("the row of {} was not found", quote(split(rows_[next_].value, '|').front()));
    table_.id = {std::string(kCodata), "1986", std::string(kListing)};
    table_.title = "1986 listing of values";
    table_.citation = section_.required("citation");
    table_.names_constants = true;
    table_.reading = {"tables 2 to 4 of the 1986 report, which prints magnetic moments without their signs"};
    return std::move(table_);
  }

 private:
  void add(const Constant& constant, std::string unit, Measurement measured) {
    table_.quantities.push_back(
        {constant.key, "", constant.names.back(), std::move(unit), std::move(measured), line_});
  }

  /// A row's name may take several lines, and ends with the line of its value.
  void read_row(std::string_view line) {
    words_ += " " + squeeze(line);
    const std::vector<std::string> cells = cells_of_1986(line);
    for (std::size_t c = 0; c < cells.size(); ++c) {
      const std::string_view digits = number_ending(cells[c]);
      const bool has_uncertainty = digits.ends_with(')') && contains(digits, ".");
      if (!has_uncertainty && !(cells.back() == "(exact)" && parse_measurement(digits))) continue;
      if (next_ == rows_.size()) fail("{} is a row too many", quote(squeeze(line)));
      std::vector<std::string> row = split(rows_[next_++].value, '|');
      row.resize(4);
      if (!contains(std::exchange(words_, ""), row[1]))
        fail("expected the row with {}, but found {}", quote(row[1]), quote(squeeze(line)));
      const int power = c + 1 < cells.size() ? lowered_power(words(cells[c + 1]).front()).value_or(0) : 0;
      if (const Constant* constant = builtin_glossary().find(row[0]))
        add(*constant, row[2], scaled_value(digits, power + parse_int(row[3]).value_or(0)));
      return;
    }
  }

  /// Eight rows of energy equivalents, printed as two blocks of four columns.
  void read_conversions(std::string_view line) {
    constexpr std::size_t kUnits = kEnergyUnits.size();
    const std::vector<std::string> cells = cells_of_1986(line);
    if (cells.empty() || !cells[0].starts_with('1') || !cells[0].ends_with('=')) return;
    if (cells.size() != 1 + kUnits / 2 || conversions_ == 2 * kUnits)
      fail("expected a row of four conversion factors, but found {}", quote(squeeze(line)));
    const std::size_t from = conversions_ % kUnits;
    for (std::size_t c = 1, to = conversions_++ / kUnits * kUnits / 2; c < cells.size(); ++c, ++to) {
      if (to == from) continue;
      const std::size_t times = cells[c].find(" × ");
      const auto power = times == std::string::npos ? 0 : lowered_power(words(cells[c]).back());
      if (!power) fail("{} is not a number", quote(cells[c]));
      add(energy_equivalent(kEnergyUnits[from], kEnergyUnits[to]), std::string(kEnergyUnits[to].symbol),
          scaled_value(cells[c].substr(0, times), *power));
    }
  }

  Section section_;
  std::vector<Section::Entry> rows_ = section_.all("row");
  std::size_t next_ = 0;
  std::size_t conversions_ = 0;
  std::size_t line_ = 0;
  std::string words_;
  Table table_ = computed_table({}, {}, TableKind::values);
};

}  // namespace

Table read_listing_of_1986(std::string_view text) { return ListingOf1986().read(text); }

}  // namespace constaudit
