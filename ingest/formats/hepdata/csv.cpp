// HEPData's CSV export.

#include "core/base/text.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/hepdata/variables.hpp"
#include "ingest/grid/delimited.hpp"

namespace constaudit {
namespace {

/// One header row and the rows under it: the axes, perhaps each with LOW and HIGH, a value, its errors.
Variables from_csv_block(std::string_view block, std::size_t lines_before) {
  Grid grid = split_text(block, "");
  grid.classify(contains(grid.reading.back(), "','") ? "." : "");
  Variables result;
  if (grid.rows() < 2) return result;
  const auto head = [&](std::size_t c) { return grid.text(grid.at(0, c)); };
  const auto cell = [&](std::size_t r, std::size_t c) {
    return grid.type(grid.at(r, c)) == Grid::Type::number && !grid.text(grid.at(r, c)).ends_with('%')
               ? grid.spelled(grid.at(r, c))
               : grid.text(grid.at(r, c));
  };
  // A value with no name leaves its head blank.
  const std::size_t last = std::max(grid.row(0).size(), grid.row(1).size()) - 1;
  std::size_t value = last;
  while (value >= 2 && head(value).ends_with('-') && head(value - 1).ends_with('+')) value -= 2;
  for (std::size_t c = 0; c <= value; ++c) {
    const bool binned = c + 2 < value + 1 && head(c + 1).ends_with(" LOW") && head(c + 2).ends_with(" HIGH");
    Variable& variable =
        (c < value ? result.axes : result.dependent).emplace_back(Variable{head(c), {}, {}, {}, {}});
    for (std::size_t r = 1; r < grid.rows(); ++r) {
      variable.cells.push_back(
          c == value ? cell(r, c)
                     : bin_label(cell(r, c), binned ? cell(r, c + 1) : "", binned ? cell(r, c + 2) : ""));
      variable.lines.push_back(lines_before + grid.line(r));
      if (c == value && last > value) variable.errors.emplace_back();
      for (std::size_t e = value + 1; c == value && e < last; e += 2)
        variable.errors.back().push_back({cell(r, e), cell(r, e + 1)});
    }
    if (binned) c += 2;
  }
  return result;
}

/// "#: pT,,,0-10" is a qualifier, whose value follows the last of the commas that pad its name.
std::optional<std::string> qualifier_in(std::string_view line) {
  for (const char* field : {"#: table_doi:", "#: name:", "#: description:", "#: data_file:", "#: keyword"}) {
    if (line.substr(line.starts_with('"') ? 1 : 0).starts_with(field)) return std::nullopt;
  }
  const std::size_t start = line.find_first_not_of(',', line.find(','));
  return start == std::string_view::npos ? std::nullopt
                                         : std::optional(replace_all(line.substr(start), "\"", ""));
}

bool have_same_axes(const Variables& a, const Variables& b) {
  return std::equal(a.axes.begin(), a.axes.end(), b.axes.begin(), b.axes.end(),
                    [](const Variable& x, const Variable& y) { return x.cells == y.cells; });
}

// Each variable has its own block, after a blank line, under its own comments or header.
Contents read_hepdata_csv(const Input& input) {
  std::vector<Variables> tables;
  std::vector<std::string> qualifiers;
  std::string description;
  std::string doi;
  std::string block;
  std::size_t block_start = 0;
  bool in_rows = false;
  const auto end_block = [&](std::size_t lines_read) {
    Variables table = from_csv_block(std::exchange(block, {}), std::exchange(block_start, lines_read));
    table.description = description;
    if (!table.dependent.empty()) table.dependent.front().qualifiers = std::exchange(qualifiers, {});
    const bool continues =
        !tables.empty() && !table.dependent.empty() && have_same_axes(tables.back(), table);
    if (table.dependent.empty() && !tables.empty()) return;
    if (continues) {
      tables.back().dependent.push_back(std::move(table.dependent.front()));
    } else {
      tables.push_back(std::move(table));
    }
  };
  const auto lines = lines_of(input.text);
  for (std::size_t k = 0; k < lines.size(); ++k) {
    std::string_view line = trim(lines[k]);
    const bool is_row = !line.empty() && !line.starts_with("#:") && !line.starts_with("\"#:");
    const bool repeats_header = is_row && k > 0 && trim(lines[k - 1]).empty() && !is_digit(line[0]) &&
                                contains(block, "\n" + std::string(line.substr(0, line.find(','))) + ",");
    const bool starts_block = is_row ? repeats_header : !line.empty();
    if (in_rows && starts_block) end_block(k);
    in_rows = is_row || (in_rows && !starts_block);
    block.append(is_row ? line : "").append("\n");
    if (const auto qualifier = is_row ? std::nullopt : qualifier_in(line)) qualifiers.push_back(*qualifier);
    if (consume(line, "#: description:")) description = trim(line);
    if (consume(line, "#: table_doi:")) doi = trim(line);
  }
  end_block(lines.size());
  Contents contents;
  for (const Variables& table : tables) add_tables(table, input.options, contents);
  for (Table& table : contents.tables) table.citation = doi.empty() ? "" : "HEPData, doi:" + doi;
  return contents;
}

}  // namespace

Format hepdata_csv_format() {
  return {"hepdata-csv", "HEPData's CSV", Medium::text,
          [](const Input& input) {
            const std::string_view start = input.text.substr(0, 4096);
            return Fit::when(contains(start, "#: table_doi:") || contains(start, "#: data_file:"),
                             Fit::certain, "it has HEPData's comments");
          },
          read_hepdata_csv};
}

}  // namespace constaudit
