#include "ingest/bytes/tree_parsers.hpp"

#include <nlohmann/json.hpp>
#include <yaml.h>

#include <algorithm>
#include <map>
#include <memory>
#include <sstream>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/bytes/simple_yaml.hpp"

namespace constaudit {
namespace {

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

  Tree parse() {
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
      if (event.type == YAML_STREAM_END_EVENT) return std::move(tree_);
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
      const TreeNode node =
          tree_.add(scalar.style == YAML_PLAIN_SCALAR_STYLE ? unless_null(text) : text, line);
      if (scalar.anchor != nullptr) anchored_[name_of(scalar.anchor)] = node;
    } else if (event.type == YAML_SEQUENCE_START_EVENT || event.type == YAML_MAPPING_START_EVENT) {
      const bool is_map = event.type == YAML_MAPPING_START_EVENT;
      tree_.open(is_map, line);
      anchors_.push_back(
          name_of(is_map ? event.data.mapping_start.anchor : event.data.sequence_start.anchor));
    } else if (event.type == YAML_SEQUENCE_END_EVENT || event.type == YAML_MAPPING_END_EVENT) {
      const TreeNode node = tree_.close();
      if (!anchors_.back().empty()) anchored_[anchors_.back()] = node;
      anchors_.pop_back();
    } else if (event.type == YAML_ALIAS_EVENT) {
      const auto found = anchored_.find(name_of(event.data.alias.anchor));
      if (found == anchored_.end())
        throw WrongFormat(fmt::format(
            "it is not valid YAML at line {}: an alias refers to a node that holds it, or to none", line));
      on_line(line, [&] { charge(found->second, static_cast<int>(anchors_.size())); });
      tree_.repeat(found->second);
    }
  }

  /// An alias takes no memory here, but whoever reads the tree goes through it each time.
  void charge(const TreeNode& node, int depth) {
    limits::check_nesting(depth);
    const std::size_t cost = sizeof(TreeNode) + node.key.size() + node.text.size();
    if (cost > allowance_)
      fail("aliases expand the file to more than 16 times its size plus 16 MiB, which is the limit");
    allowance_ -= cost;
    for (const TreeNode& child : node.children) charge(child, depth + 1);
  }

  Tree tree_;
  yaml_parser_t parser_{};
  std::vector<std::string> anchors_;
  std::map<std::string, TreeNode> anchored_;
  std::size_t allowance_;
};

class JsonEvents : public nlohmann::json_sax<nlohmann::json> {
 public:
  explicit JsonEvents(std::string_view text) : text_(text), stream_(std::string(text)) {}

  Tree parse() {
    nlohmann::json::sax_parse(stream_, this);
    return std::move(tree_);
  }

  bool null() override { return add(""); }
  bool boolean(bool value) override { return add(value ? "true" : "false"); }
  bool number_integer(number_integer_t value) override { return add(std::to_string(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add(std::to_string(value)); }
  bool number_float(number_float_t /*value*/, const string_t& text) override { return add(text); }
  bool string(string_t& text) override { return add(text); }
  bool key(string_t& text) override { return add(text); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(true); }
  bool start_array(std::size_t /*size*/) override { return open(false); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    tree_.close();
    return true;
  }
  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::detail::exception& error) override {
    throw WrongFormat("it is not valid JSON at " + plain_json_error(error.what()));
  }

 private:
  bool add(std::string_view text) {
    tree_.add(text, line());
    return true;
  }

  bool open(bool is_map) {
    tree_.open(is_map, line());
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
  Tree tree_;
  std::size_t counted_ = 0;
  std::size_t line_ = 1;
};

}  // namespace

Tree parse_with_libyaml(std::string_view text) { return YamlEvents(text).parse(); }

Tree parse_yaml_tree(std::string_view text) {
  std::optional<Tree> simple = parse_simple_yaml(text);
  return simple ? std::move(*simple) : parse_with_libyaml(text);
}

Tree parse_json_tree(std::string_view text) { return JsonEvents(text).parse(); }

}  // namespace constaudit
