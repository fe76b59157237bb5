#pragma once

#include <memory>
#include <memory_resource>
#include <span>
#include <string_view>
#include <vector>

/// YAML and JSON as one kind of tree, in which a number keeps its text and its line.
namespace constaudit {

/// A view into its Tree.
struct TreeNode {
  std::string_view key;  ///< In its parent, if that is a map.
  std::string_view text;
  std::span<const TreeNode> children;
  std::size_t line = 0;

  /// An empty node where there is no such child.
  const TreeNode& operator[](std::string_view child) const;
  bool has(std::string_view child) const { return (*this)[child].line != 0; }
  bool operator==(const TreeNode& other) const;
};

/// Is built in the order of a text, and holds its nodes. A matrix has several for each cell, so they share a
/// few large blocks of memory.
class Tree {
 public:
  /// Starts a map or a list.
  void open(bool is_map, std::size_t line);
  /// Ends it, and returns it.
  TreeNode close();
  /// In a map, keys and values take turns.
  TreeNode add(std::string_view text, std::size_t line);
  /// Adds a node of this tree once more.
  void repeat(const TreeNode& original);

  /// A list of the outermost nodes, once all are closed.
  TreeNode root() const { return {{}, {}, unplaced_, 0}; }

 private:
  struct Level {
    std::size_t first_child;
    bool is_map = false;
    bool is_a_key = false;
    bool has_key = false;  // its last child has its key, and waits for its value

    bool wants_key() const { return is_map && !has_key; }
  };

  TreeNode& next_value(std::size_t line);
  template <typename T>
  std::span<const T> keep(std::span<const T> items);

  std::unique_ptr<std::pmr::monotonic_buffer_resource> storage_ =
      std::make_unique<std::pmr::monotonic_buffer_resource>();
  std::vector<TreeNode> unplaced_;  // the children of the nodes that are still open
  std::vector<Level> open_{{0}};
};

}  // namespace constaudit
