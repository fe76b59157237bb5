#pragma once

#include <string>
#include <string_view>
#include <vector>

/// YAML and JSON as one kind of tree, in which a number keeps its text and its line.
namespace constaudit {

struct TreeNode {
  std::string key;  ///< In its parent, if that is a map.
  std::string text;
  std::vector<TreeNode> children;
  std::size_t line = 0;

  /// An empty node where there is no such child.
  const TreeNode& operator[](std::string_view child) const;
  bool has(std::string_view child) const { return (*this)[child].line != 0; }
};

/// One child for each document. Aliases are expanded, within a limit.
TreeNode parse_yaml_tree(std::string_view text);
TreeNode parse_json_tree(std::string_view text);

}  // namespace constaudit
