#include "ingest/bytes/tree.hpp"

#include <algorithm>
#include <utility>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"

namespace constaudit {

const TreeNode& TreeNode::operator[](std::string_view child) const {
  static const TreeNode kNone;
  const auto found = std::ranges::find(children, child, &TreeNode::key);
  return found == children.end() ? kNone : *found;
}

bool TreeNode::operator==(const TreeNode& other) const {
  return key == other.key && text == other.text && line == other.line &&
         std::ranges::equal(children, other.children);
}

template <typename T>
std::span<const T> Tree::keep(std::span<const T> items) {
  if (items.empty()) return {};
  auto* place = static_cast<T*>(storage_->allocate(items.size_bytes(), alignof(T)));
  std::uninitialized_copy(items.begin(), items.end(), place);
  return {place, items.size()};
}

TreeNode& Tree::next_value(std::size_t line) {
  if (!std::exchange(open_.back().has_key, false)) unplaced_.emplace_back();
  unplaced_.back().line = line;
  return unplaced_.back();
}

void Tree::open(bool is_map, std::size_t line) {
  on_line(line, [&] { limits::check_nesting(static_cast<int>(open_.size())); });
  const bool is_a_key = open_.back().wants_key();
  next_value(line);
  open_.push_back({unplaced_.size(), is_map, is_a_key});
}

TreeNode Tree::close() {
  const Level level = open_.back();
  open_.pop_back();
  const auto children = keep(std::span<const TreeNode>(unplaced_).subspan(level.first_child));
  unplaced_.resize(level.first_child);
  unplaced_.back().children = children;
  if (!level.is_a_key) return unplaced_.back();
  open_.back().has_key = true;
  return std::exchange(unplaced_.back(), {});  // a list or a map as a key stands for an empty one
}

TreeNode Tree::add(std::string_view text, std::size_t line) {
  const std::span<const char> kept = keep<char>(text);
  const TreeNode node{{}, {kept.data(), kept.size()}, {}, line};
  repeat(node);
  return node;
}

void Tree::repeat(const TreeNode& original) {
  if (Level& level = open_.back(); level.wants_key()) {
    unplaced_.emplace_back().key = original.text;
    level.has_key = true;
  } else {
    TreeNode& node = next_value(original.line);
    node.text = original.text;
    node.children = original.children;
  }
}

}  // namespace constaudit
