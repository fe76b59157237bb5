// JSON and YAML: HEPData's tables, constaudit's own output, or matrices anywhere in a document.

#include <algorithm>
#include <cmath>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/bytes/tree_parsers.hpp"
#include "ingest/formats/arrays/named_arrays.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/hepdata/hepdata.hpp"

namespace constaudit {
namespace {

Grid from_result(const TreeNode& table) {
  const auto& values = table["values"].children;
  const auto& rows = table["matrix"].children;
  if (values.size() != rows.size()) fail_at(table.line, "'values' and 'matrix' differ in length");
  Grid grid;
  grid.title = fmt::format("kind: {}", table["kind"].text);
  for (const char* head : {"quantity", "value", "uncertainty", "unit"}) grid.add(head, table.line);
  for (const TreeNode& value : values) grid.add(value["key"].text, table.line);
  grid.end_row(table.line);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const char* field : {"key", "value", "uncertainty", "unit"})
      grid.add(values[i][field].text, rows[i].line);
    for (const std::string_view cell : words(rows[i].text)) grid.add(cell, rows[i].line);
    grid.end_row(rows[i].line);
  }
  grid.reading.emplace_back("constaudit's JSON");
  return grid;
}

bool is_list(const TreeNode& node) { return !node.children.empty() && node.children.front().key.empty(); }
bool is_scalar(const TreeNode& node) { return node.children.empty(); }
bool is_flat(const TreeNode& node) {
  return !node.children.empty() && std::all_of(node.children.begin(), node.children.end(), is_scalar);
}

bool looks_numeric(const TreeNode& cell) {
  const std::size_t first = cell.text.find_first_not_of("+-.");
  return first < 3 && is_digit(cell.text[first]) &&
         cell.text.find_first_not_of("+-.0123456789eE") == std::string::npos;
}

/// Finds the arrays of numbers anywhere in a document.
class MatrixFinder {
 public:
  MatrixFinder(const ReadOptions& options, std::string syntax)
      : arrays_(options), syntax_(std::move(syntax)) {}

  void visit(const TreeNode& node, const std::string& path, const TreeNode& parent) {
    const auto& rows = node.children;
    const bool is_named = is_named_like_matrix(path);
    if (!rows.empty() && std::all_of(rows.begin(), rows.end(), is_flat) && add_rows(node, path, parent))
      return;
    if (is_named && is_list(node) && is_flat(node)) return add_flat(node, path, parent);
    if (is_named && looks_numeric(node) && count_described(parent) == 2 && Hints::from(node.key).correlation)
      coefficients_.emplace_back(&node, path, &parent);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (is_scalar(rows[k]) && rows[k].key.empty()) continue;
      visit(rows[k],
            (path.empty() ? "" : path + "/") +
                (rows[k].key.empty() ? std::to_string(k + 1) : std::string(rows[k].key)),
            node);
    }
  }

  /// A single coefficient is a table only in a file that has no matrix.
  Contents finish() {
    for (const auto& [node, path, parent] : coefficients_)
      has_matrix_ ? arrays_.skip(path, "it is a single coefficient, not a matrix")
                  : add_coefficient(*node, path, *parent);
    return arrays_.finish();
  }

 private:
  Grid new_grid(bool is_bare, std::string_view shape) const {
    Grid grid;
    grid.is_bare = is_bare;
    grid.reading.push_back(fmt::format("a {} {}", syntax_, shape));
    return grid;
  }

  /// A list of lists, or a map of maps with the same keys, as pandas writes a frame.
  bool add_rows(const TreeNode& node, const std::string& path, const TreeNode& parent) {
    const auto& rows = node.children;
    const bool are_lists = std::all_of(rows.begin(), rows.end(), is_list);
    const auto& heads = rows.front().children;
    const auto is_row = [&](const TreeNode& head) { return node.has(head.key); };
    if (!are_lists && (is_list(node) || rows.size() > limits::kQuantities ||
                       !std::all_of(heads.begin(), heads.end(), is_row)))
      return false;
    std::size_t cells = 0;
    std::size_t numbers = 0;
    for (const TreeNode& row : rows) {
      cells += row.children.size();
      numbers +=
          static_cast<std::size_t>(std::count_if(row.children.begin(), row.children.end(), looks_numeric));
    }
    const bool is_named = is_named_like_matrix(path) || path.empty();
    const bool has_shape =
        rows.size() > 1 && std::max(heads.size(), rows.back().children.size()) == rows.size();
    if (numbers == 0 || (!is_named && (numbers < cells || !has_shape))) return false;
    if (are_lists && !is_list(node) && !is_named_like_matrix(path)) return false;  // "x: [1, 2], y: [2, 5]"
    Grid grid =
        new_grid(is_list(node) && (numbers == cells || looks_numeric(heads.front())), "array of rows");
    grid.is_incidental = !is_named && !has_word(node.key, "matrix");
    if (!are_lists) {
      grid.add("", node.line);
      for (const TreeNode& row : rows) grid.add(row.key, node.line);
      grid.end_row(node.line);
    }
    for (const TreeNode& row : rows) {
      if (!row.key.empty()) grid.add(row.key, row.line);
      for (const TreeNode& cell : are_lists ? row.children : rows)
        grid.add(are_lists ? cell.text : row[cell.key].text, row.line);
      grid.end_row(row.line);
    }
    arrays_.add(path, std::move(grid), parent);
    return has_matrix_ = true;
  }

  void add_flat(const TreeNode& node, const std::string& path, const TreeNode& parent) {
    const auto& cells = node.children;
    const auto n = static_cast<std::size_t>(std::lround(std::sqrt(cells.size())));
    const std::size_t described = count_described(parent);
    if (!std::all_of(cells.begin(), cells.end(), looks_numeric) || n < 2 || n * n != cells.size() ||
        (described != 0 && described != n))
      return;
    Grid grid = new_grid(true, "list of all the entries");
    for (std::size_t k = 0; k < cells.size(); ++k) {
      grid.add(cells[k].text, cells[k].line);
      if ((k + 1) % n == 0) grid.end_row(cells[k].line);
    }
    arrays_.add(path, std::move(grid), parent);
  }

  void add_coefficient(const TreeNode& node, const std::string& path, const TreeNode& parent) {
    Grid grid = new_grid(true, "number, as the correlation of two values");
    grid.add("1", node.line);
    grid.end_row(node.line);
    grid.add(node.text, node.line);
    grid.add("1", node.line);
    grid.end_row(node.line);
    arrays_.add(path, std::move(grid), parent);
  }

  NamedArrays arrays_;
  std::string syntax_;
  std::vector<std::tuple<const TreeNode*, std::string, const TreeNode*>> coefficients_;
  bool has_matrix_ = false;
};

Contents read_tree(const TreeNode& documents, const ReadOptions& options, const std::string& syntax) {
  const auto& all = documents.children;
  if (std::any_of(all.begin(), all.end(), is_hepdata_document)) return read_hepdata_tree(documents, options);
  std::vector<Grid> results;
  MatrixFinder finder(options, syntax);
  for (std::size_t k = 0; k < all.size(); ++k) {
    for (const TreeNode& table : all[k]["tables"].children) {
      if (table.has("matrix") && table.has("values") && table.has("kind"))
        results.push_back(from_result(table));
    }
    if (results.empty()) finder.visit(all[k], all.size() > 1 ? std::to_string(k + 1) : "", documents);
  }
  return results.empty() ? finder.finish() : read_grids(unnamed(std::move(results)), options);
}

/// An array of arrays or of objects. "[[Variables]]" is none, as its word has no quotes.
bool starts_like_json_array(std::string_view text) {
  const std::size_t first = text.find_first_not_of("[ \t\n");
  if (!text.starts_with('[') || first == std::string_view::npos || !contains(text, ",")) return false;
  if (text[first] == '{') return true;
  const std::string_view value = text.substr(first);
  const auto is_at = [&](std::string_view word) { return value.starts_with(word); };
  return trim(text.substr(1)).starts_with('[') &&
         (!is_letter(value.front()) || is_at("null") || is_at("true") || is_at("false") || is_at("NaN") ||
          is_at("Infinity"));
}

/// Its first line that is no comment is "key:", "- ..." or "---", and it has a list.
bool starts_like_yaml(std::string_view text) {
  const bool has_list = contains(text, "[") || contains(text, "- ") || contains(text, ":\n ");
  std::string_view line;
  while (!text.empty() && (line.empty() || line.starts_with('#') || line.starts_with('%')))
    line = trim(take_line(text));
  return has_list &&
         (line.starts_with("---") || line.starts_with("- ") || line.ends_with(':') || contains(line, ": "));
}

bool is_named_as_yaml(const std::string& origin) {
  std::string name = lower(origin);
  if (name.ends_with(".gz")) name.resize(name.rfind('.'));
  return name.ends_with(".yaml") || name.ends_with(".yml");
}

/// A file that is named as YAML and is none must be told why. But in a folder it may be anything, such as a
/// template, so unless it is HEPData's it is only passed over.
Contents read_yaml(const Input& input) {
  try {
    return read_tree(parse_yaml_tree(input.text).root(), input.options, "YAML");
  } catch (const WrongFormat& error) {
    if (is_hepdata_yaml(input.text) || !is_named_as_yaml(input.origin)) throw;
    throw NotATable(error.what());
  }
}

}  // namespace

Format json_format() {
  return {"json", "JSON", Medium::text,
          [](const Input& input) {
            const std::string_view text = trim(input.text);
            return Fit::when(text.starts_with('{') || starts_like_json_array(text), Fit::likely,
                             "it starts with a bracket");
          },
          [](const Input& input) {
            return read_tree(parse_json_tree(input.text).root(), input.options, "JSON");
          }};
}

Format yaml_format() {
  return {"yaml", "YAML", Medium::text,
          [](const Input& input) {
            if (is_hepdata_yaml(input.text)) return Fit{Fit::likely, "it has HEPData's keys"};
            if (starts_like_yaml(input.text))
              return Fit{Fit::likely, "it starts with a key or a list", !is_named_as_yaml(input.origin)};
            return Fit::when(trim(input.text).starts_with('{'), Fit::possible, "it starts with '{'");
          },
          read_yaml};
}

}  // namespace constaudit
