#include "ingest/formats/own_json.hpp"

#include "core/text.hpp"

namespace constaudit {
namespace {

Grid from_rows(const TreeNode& rows) {
  Grid grid;
  for (const TreeNode& row : rows.children) {
    for (const TreeNode& cell : row.children) grid.add(cell.text, row.line);
    grid.end_row(row.line);
  }
  grid.reading.emplace_back("a JSON array of rows");
  return grid;
}

Grid from_result(const TreeNode& table) {
  const auto& values = table["values"].children;
  const auto& rows = table["matrix"].children;
  if (values.size() != rows.size()) fail_at(table.line, "'values' and 'matrix' differ in length");
  Grid grid;
  grid.title = "kind: " + table["kind"].text;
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

}  // namespace

std::optional<std::vector<Grid>> json_grids(const TreeNode& document) {
  std::vector<Grid> grids;
  if (!document.children.empty() && document.children.front().key.empty())
    grids.push_back(from_rows(document));
  for (const TreeNode& table : document["tables"].children) {
    if (table.has("matrix")) grids.push_back(from_result(table));
  }
  if (grids.empty() && !document.has("dependent_variables") && !document.has("headers"))
    throw NotATable("there is no table in this JSON");
  return grids.empty() ? std::nullopt : std::optional(std::move(grids));
}

}  // namespace constaudit
