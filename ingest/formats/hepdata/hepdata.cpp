#include "ingest/formats/hepdata/hepdata.hpp"

#include "core/base/text.hpp"
#include "ingest/bytes/tree_parsers.hpp"
#include "ingest/formats/hepdata/variables.hpp"

namespace constaudit {
namespace {

void add_cell(Variable& variable, const TreeNode& cell, bool is_axis) {
  const std::string_view value = cell["value"].text;
  variable.cells.push_back(
      is_axis ? on_line(cell.line, [&] { return bin_label(value, cell["low"].text, cell["high"].text); })
              : std::string(value));
  variable.lines.push_back(cell.line);
  for (const TreeNode& error : cell["errors"].children) {
    if (error.has("hide")) continue;
    variable.errors.resize(variable.cells.size());
    const bool is_symmetric = error.has("symerror");
    const auto side = [&](std::string_view name) {
      return std::string((is_symmetric ? error["symerror"] : error["asymerror"][name]).text);
    };
    variable.errors.back().push_back({side("plus"), side("minus")});
  }
}

Variables from_submission_layout(const TreeNode& table) {
  Variables result{std::string(table["name"].text), std::string(table["description"].text), {}, {}};
  for (const bool is_axis : {true, false}) {
    for (const TreeNode& node : table[is_axis ? "independent_variables" : "dependent_variables"].children) {
      Variable& variable = (is_axis ? result.axes : result.dependent).emplace_back();
      variable.heading = fmt::format("{} [{}]", node["header"]["name"].text, node["header"]["units"].text);
      for (const TreeNode& qualifier : node["qualifiers"].children)
        variable.qualifiers.emplace_back(qualifier["value"].text);
      variable.cells.reserve(node["values"].children.size());
      variable.lines.reserve(node["values"].children.size());
      for (const TreeNode& cell : node["values"].children) add_cell(variable, cell, is_axis);
    }
  }
  return result;
}

/// In the export, a heading or a qualifier may span several columns.
std::vector<std::string> spread_over_columns(const TreeNode& spans, std::string_view field,
                                             std::size_t columns) {
  std::vector<std::string> texts;
  for (const TreeNode& span : spans.children)
    texts.resize(std::min(texts.size() + std::max(parse_int(span["colspan"].text).value_or(1), 1), columns),
                 std::string(span[field].text));
  texts.resize(columns);
  return texts;
}

Variables from_export_layout(const TreeNode& table) {
  Variables result{"", std::string(table["description"].text), {}, {}};
  for (const TreeNode& row : table["values"].children) {
    for (const bool is_axis : {true, false}) {
      const auto& cells = row[is_axis ? "x" : "y"].children;
      auto& variables = is_axis ? result.axes : result.dependent;
      variables.resize(std::max(variables.size(), cells.size()));
      for (std::size_t k = 0; k < cells.size(); ++k) add_cell(variables[k], cells[k], is_axis);
    }
  }
  const std::size_t count = result.dependent.size();
  const std::vector<std::string> heads =
      spread_over_columns(table["headers"], "name", result.axes.size() + count);
  for (std::size_t k = 0; k < count; ++k) result.dependent[k].heading = heads[result.axes.size() + k];
  for (const TreeNode& qualifier : table["qualifiers"].children) {
    const std::vector<std::string> values = spread_over_columns(qualifier, "value", count);
    for (std::size_t k = 0; k < count; ++k) result.dependent[k].qualifiers.push_back(values[k]);
  }
  return result;
}

bool is_export(const TreeNode& document) { return document.has("headers") && document.has("values"); }

}  // namespace

bool is_hepdata_yaml(std::string_view text) {
  return contains(text, "dependent_variables") || contains(text, "\ndata_file:");
}

bool is_hepdata_document(const TreeNode& document) {
  return document.has("dependent_variables") || document.has("data_file") || is_export(document);
}

Contents read_hepdata_tree(const TreeNode& documents, const ReadOptions& options) {
  Contents contents;
  std::size_t described = 0;
  for (const TreeNode& document : documents.children) {
    described += document.has("data_file") ? 1 : 0;
    if (document.has("dependent_variables")) add_tables(from_submission_layout(document), options, contents);
    if (is_export(document)) add_tables(from_export_layout(document), options, contents);
  }
  if (described > 0)
    contents.notes.push_back(fmt::format("a HEPData record's index of {}", counted(described, "table")));
  return contents;
}

std::map<std::string, std::string> titles_in_submission(std::string_view text) {
  std::map<std::string, std::string> titles;
  const Tree tree = parse_yaml_tree(text);
  for (const TreeNode& document : tree.root().children) {
    if (document.has("data_file"))
      titles[std::string(document["data_file"].text)] =
          squeeze(fmt::format("{}: {}", document["name"].text, document["description"].text));
    for (const TreeNode& resource : document["additional_resources"].children)
      titles.emplace(resource["location"].text, squeeze(resource["description"].text));
  }
  return titles;
}

}  // namespace constaudit
