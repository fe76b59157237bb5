#include "ingest/bytes/tree.hpp"

#include <nlohmann/json.hpp>
#include <yaml.h>

#include <algorithm>
#include <deque>
#include <map>
#include <memory>
#include <sstream>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

/// Builds a tree from a parser's events. Each node is made in its place: only the innermost open node gains
/// children, so those around it do not move.
class Builder {
 public:
  Builder() = default;
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;

  void open(bool is_map, std::size_t line) {
    on_line(line, [&] { limits::check_nesting(static_cast<int>(stack_.size())); });
    TreeNode& node = next_node(line);
    node.children.reserve(2);  // most maps are a pair such as low and high
    stack_.push_back({&node, is_map});
  }

  void close() { stack_.pop_back(); }

  /// The node that is open.
  const TreeNode& innermost() const { return *stack_.back().node; }

  bool add(std::string_view text, std::size_t line) {
    if (Level& level = stack_.back(); level.wants_key()) {
      level.node->children.emplace_back().key = text;
      level.has_key = true;
    } else {
      next_node(line).text = text;
    }
    return true;
  }

  void add_copy(const TreeNode& original) {
    if (stack_.back().wants_key()) {
      add(original.text, original.line);
      return;
    }
    TreeNode& node = next_node(original.line);
    node.text = original.text;
    node.children = original.children;
  }

  TreeNode finish() { return std::move(root_); }

 private:
  struct Level {
    TreeNode* node;
    bool is_map = false;
    bool has_key = false;  // its last child has its key, and waits for its value

    bool wants_key() const { return is_map && !has_key; }
  };

  TreeNode& next_node(std::size_t line) {
    Level& level = stack_.back();
    if (level.wants_key()) {  // a list or a map as a key stands for an empty one
      add("", line);
      return unused_keys_.emplace_back(TreeNode{{}, {}, {}, line});
    }
    if (!std::exchange(level.has_key, false)) level.node->children.emplace_back();
    level.node->children.back().line = line;
    return level.node->children.back();
  }

  TreeNode root_;
  std::deque<TreeNode> unused_keys_;
  std::vector<Level> stack_{{&root_}};
};

class YamlEvents {
 public:
  explicit YamlEvents(std::string_view text) : allowance_(16 * text.size() + (std::size_t{16} << 20U)) {
    if (yaml_parser_initialize(&parser_) == 0) throw std::bad_alloc();
    yaml_parser_set_input_string(
        &parser_, reinterpret_cast<const unsigned char*>(text.empty() ? "" : text.data()), text.size());
  }
  ~YamlEvents() { yaml_parser_delete(&parser_); }
  YamlEvents(const YamlEvents&) = delete;
  YamlEvents& operator=(const YamlEvents&) = delete;

  TreeNode parse() {
    while (true) {
      yaml_event_t event;
      if (yaml_parser_parse(&parser_, &event) == 0) {
        throw WrongFormat(
            fmt::format("it is not valid YAML at line {}: {}",
                        std::max(parser_.problem_mark.line,
                                 parser_.mark.line * (parser_.error == YAML_READER_ERROR ? 1 : 0)) +
                            1,
                        parser_.problem != nullptr ? parser_.problem : "out of memory"));
      }
      const std::unique_ptr<yaml_event_t, void (*)(yaml_event_t*)> owner(&event, yaml_event_delete);
      if (event.type == YAML_STREAM_END_EVENT) return builder_.finish();
      take(event, event.start_mark.line + 1);
    }
  }

 private:
  static std::string name_of(const yaml_char_t* anchor) {
    return anchor != nullptr ? reinterpret_cast<const char*>(anchor) : "";
  }

  void take(const yaml_event_t& event, std::size_t line) {
    if (event.type == YAML_SCALAR_EVENT) {
      const auto& scalar = event.data.scalar;
      const std::string_view text(reinterpret_cast<const char*>(scalar.value), scalar.length);
      const bool is_null = scalar.style == YAML_PLAIN_SCALAR_STYLE && (text == "~" || text == "null");
      const std::string_view value = is_null ? "" : text;
      if (scalar.anchor != nullptr) remember({{}, std::string(value), {}, line}, name_of(scalar.anchor));
      builder_.add(value, line);
    } else if (event.type == YAML_SEQUENCE_START_EVENT || event.type == YAML_MAPPING_START_EVENT) {
      const bool is_map = event.type == YAML_MAPPING_START_EVENT;
      builder_.open(is_map, line);
      anchors_.push_back(
          name_of(is_map ? event.data.mapping_start.anchor : event.data.sequence_start.anchor));
    } else if (event.type == YAML_SEQUENCE_END_EVENT || event.type == YAML_MAPPING_END_EVENT) {
      if (!anchors_.back().empty()) remember(builder_.innermost(), anchors_.back());
      builder_.close();
      anchors_.pop_back();
    } else if (event.type == YAML_ALIAS_EVENT) {
      const auto found = anchored_.find(name_of(event.data.alias.anchor));
      if (found == anchored_.end())
        throw WrongFormat(fmt::format(
            "it is not valid YAML at line {}: an alias refers to a node that holds it, or to none", line));
      on_line(line, [&] { charge(found->second, static_cast<int>(anchors_.size())); });
      builder_.add_copy(found->second);
    }
  }

  void remember(const TreeNode& node, const std::string& anchor) {
    on_line(node.line, [&] { charge(node, 0); });
    anchored_[anchor] = node;
  }

  /// Pays for a copy before it is made.
  void charge(const TreeNode& node, int depth) {
    limits::check_nesting(depth);
    const std::size_t cost = sizeof(TreeNode) + node.key.size() + node.text.size();
    if (cost > allowance_)
      fail("aliases expand the file to more than 16 times its size plus 16 MiB, which is the limit");
    allowance_ -= cost;
    for (const TreeNode& child : node.children) charge(child, depth + 1);
  }

  Builder builder_;
  yaml_parser_t parser_{};
  std::vector<std::string> anchors_;
  std::map<std::string, TreeNode> anchored_;
  std::size_t allowance_;
};

class JsonEvents : public nlohmann::json_sax<nlohmann::json> {
 public:
  explicit JsonEvents(std::string_view text) : text_(text), stream_(std::string(text)) {}

  TreeNode parse() {
    nlohmann::json::sax_parse(stream_, this);
    return builder_.finish();
  }

  bool null() override { return builder_.add("", line()); }
  bool boolean(bool value) override { return builder_.add(value ? "true" : "false", line()); }
  bool number_integer(number_integer_t value) override { return builder_.add(std::to_string(value), line()); }
  bool number_unsigned(number_unsigned_t value) override {
    return builder_.add(std::to_string(value), line());
  }
  bool number_float(number_float_t /*value*/, const string_t& text) override {
    return builder_.add(text, line());
  }
  bool string(string_t& text) override { return builder_.add(text, line()); }
  bool key(string_t& text) override { return builder_.add(text, line()); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(true); }
  bool start_array(std::size_t /*size*/) override { return open(false); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    builder_.close();
    return true;
  }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::detail::exception& error) override {
    throw WrongFormat("it is not valid JSON at " + plain_json_error(error.what()));
  }

 private:
  bool open(bool is_map) {
    builder_.open(is_map, line());
    return true;
  }

  /// The parser has read one character past a number, so the last one read is not counted.
  std::size_t line() {
    const auto read = static_cast<std::size_t>(stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    for (; counted_ + 1 < read; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
    return line_;
  }

  std::string_view text_;
  std::istringstream stream_;
  Builder builder_;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

}  // namespace

const TreeNode& TreeNode::operator[](std::string_view child) const {
  static const TreeNode kNone;
  const auto found =
      std::find_if(children.begin(), children.end(), [&](const TreeNode& node) { return node.key == child; });
  return found == children.end() ? kNone : *found;
}

TreeNode parse_yaml_tree(std::string_view text) { return YamlEvents(text).parse(); }

TreeNode parse_json_tree(std::string_view text) { return JsonEvents(text).parse(); }

}  // namespace constaudit
