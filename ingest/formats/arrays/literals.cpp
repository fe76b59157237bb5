// Matrices as programs spell and print them: Python, NumPy, Mathematica, Julia, MATLAB, R, C, Fortran,
// SAS and Stata. literal_scanner.hpp finds them; here they get their names and their factors.

#include <algorithm>

#include "core/base/text.hpp"
#include "ingest/formats/arrays/literal_scanner.hpp"
#include "ingest/formats/arrays/named_arrays.hpp"
#include "ingest/formats/factors.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/hepdata/hepdata.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostLiteralsOfADataFile = 3;
constexpr std::size_t kLinesAroundData = 5;

/// The name that a literal is given: "cov" in "double cov[2][2] =" or "cov <- matrix(".
std::string variable_of(const std::string& statement) {
  std::string_view left = trim(std::string_view(statement).substr(
      0, statement.rfind('=') == std::string::npos ? 0 : statement.rfind('=')));
  while (!left.empty() && contains(")]}", left.substr(left.size() - 1)) &&
         left.find_last_of("[(") != std::string_view::npos)
    left = trim(left.substr(0, left.find_last_of("[(")));
  return std::string(left.substr(left.find_last_of(" \t\n(,:\"") + 1));
}

/// What follows a literal, without the further arguments and the calls that wrap it.
std::string_view after_calls(std::string_view before, std::string_view after) {
  auto depth = std::count(before.begin(), before.end(), '(') - std::count(before.begin(), before.end(), ')');
  if (!trim(after).starts_with(',') && !trim(after).starts_with(')')) return after;
  for (; !after.empty() && (depth > 0 || after.starts_with(".reshape")); after.remove_prefix(1)) {
    if (depth == 0) after.remove_prefix(std::min(after.find('('), after.size() - 1));
    depth += static_cast<int>(after.front() == '(') - static_cast<int>(after.front() == ')');
  }
  return after;
}

/// What stands before a literal, as an assignment. In a list that is only the literal's own element, whose
/// key is taken for its name.
std::string statement_of(const ArrayLiteral& literal, std::size_t level) {
  std::string_view before = literal.contexts[level].before;
  if (level + 1 == literal.contexts.size())
    return replace_all(replace_all(replace_all(before, "<-", "="), ":\n", "="), "\":", "=");
  before.remove_prefix(before.rfind(',') + 1);
  const std::size_t colon = before.rfind(':');
  if (colon == std::string_view::npos) return std::string(before);
  std::string key = squeeze(before.substr(0, colon));
  std::erase_if(key, [](char c) { return c == '"' || c == '\''; });
  return (key.empty() || !is_letter(key.front()) ? "_" : "") + replace_all(key, " ", "_") + "=" +
         std::string(before.substr(colon + 1));
}

/// "cov"; in a list "covs 2", or "covs barrel" where it has a key.
std::string name_of_literal(const ArrayLiteral& literal) {
  std::string outer = variable_of(statement_of(literal, literal.contexts.size() - 1));
  if (literal.place_in_list == 0) return outer;
  const std::string key = variable_of(statement_of(literal, 0));
  return squeeze(outer + " " + (key.empty() ? std::to_string(literal.place_in_list) : key));
}

/// Its factors and its name, as a title.
std::string title_of_literal(const ArrayLiteral& literal) {
  if (!literal.fault.empty()) throw Error(literal.fault);
  std::string title;
  for (std::size_t level = 0; level < literal.contexts.size(); ++level) {
    const std::string statement = statement_of(literal, level);
    title += factor_around(statement, after_calls(statement, literal.contexts[level].after));
  }
  return title + name_of_literal(literal) + '\n';
}

bool is_symmetric_as_written(const ArrayLiteral& literal) {
  const std::vector<LiteralRow>& rows = literal.rows;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i].cells.size() != rows.size()) return false;
    for (std::size_t j = 0; j < i; ++j) {
      if (rows[i].cells[j] != rows[j].cells[i]) return false;
    }
  }
  return true;
}

Contents read_literals(const Input& input) {
  const std::string text = without_comments(input.text);
  NamedArrays arrays(input.options);
  const std::vector<ArrayLiteral> literals = find_array_literals(text);
  const std::vector<std::string_view> all = lines_of(text);
  const auto lines = static_cast<std::size_t>(
      std::count_if(all.begin(), all.end(), [](std::string_view line) { return !trim(line).empty(); }));
  std::size_t statements = 0;
  std::size_t rows_in_lists = 0;
  for (const ArrayLiteral& literal : literals) {
    statements += literal.place_in_list <= 1 ? 1 : 0;
    rows_in_lists += literal.place_in_list > 0 ? literal.rows.size() : 0;
  }
  for (const ArrayLiteral& literal : literals) {
    const std::string name = name_of_literal(literal);
    const std::string path = literals.size() == 1 ? ""
                             : name.empty()       ? fmt::format("line {}", literal.rows.front().line)
                                                  : name;
    Grid grid;
    grid.is_bare = true;
    grid.is_incidental =
        statements > kMostLiteralsOfADataFile ||
        (literal.place_in_list > 0 ? rows_in_lists : literal.rows.size()) * 3 + kLinesAroundData < lines;
    grid.reading.emplace_back("an array in brackets");
    try {
      grid.title = title_of_literal(literal);
    } catch (const Error& error) {
      const std::string reason = fmt::format("line {}: {}", literal.rows.front().line, error.what());
      if (grid.is_incidental && !is_named_like_matrix(name)) {
        arrays.skip(name, reason);
      } else {
        arrays.refuse(path, reason, is_symmetric_as_written(literal));
      }
      continue;
    }
    for (const LiteralRow& row : literal.rows) {
      for (const std::string& cell : row.cells) grid.add(cell, row.line);
      grid.end_row(row.line);
    }
    if (literal.rows.size() + 2 < lines && contains(text, "="))
      grid.reading.emplace_back("as it is written, whatever the rest of the file does to it");
    arrays.add(path, std::move(grid));
  }
  return arrays.finish();
}

}  // namespace

Format literals_format() {
  return {"array", "an array in brackets", Medium::text,
          [](const Input& input) {
            const bool has_brackets =
                contains(input.text, "[") || contains(input.text, "(") || contains(input.text, "{");
            return Fit::when(has_brackets && !is_hepdata_yaml(input.text) &&
                                 !find_array_literals(without_comments(input.text)).empty(),
                             Fit::likely, "it has rows of numbers in brackets");
          },
          read_literals};
}

}  // namespace constaudit
