// JSON to text and back. nlohmann's writer takes a string one byte at a time, and most of what we write is
// long strings of digits. So the layout is done here, and all else is left to it: the text is the same.

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cstring>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/json/json.hpp"

namespace constaudit {
namespace {

class JsonWriter {
 public:
  /// With an indent of 0, all is on one line.
  static std::string text_of(const Json& json, std::size_t indent) {
    JsonWriter writer(indent);
    writer.write(json, 0);
    return std::move(writer.text_);
  }

 private:
  explicit JsonWriter(std::size_t indent) : indent_(indent) {}

  void write(const Json& json, std::size_t depth) {
    if (json.is_string()) return write_string(json.get_ref<const std::string&>());
    if (!json.is_structured() || json.empty()) return write_single(json);
    text_ += json.is_object() ? '{' : '[';
    for (auto member = json.begin(); member != json.end(); ++member) {
      if (member != json.begin()) text_ += ',';
      start_line(depth + 1);
      if (json.is_object()) {
        write_string(member.key());
        text_ += indent_ > 0 ? ": " : ":";
      }
      write(*member, depth + 1);
    }
    start_line(depth);
    text_ += json.is_object() ? '}' : ']';
  }

  void write_string(const std::string& value) {
    const auto stands_for_itself = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
    const auto after_numbers =
        value.begin() + static_cast<std::ptrdiff_t>(std::strspn(value.c_str(), "0123456789 .-e"));
    if (!std::all_of(after_numbers, value.end(), stands_for_itself)) return write_by_library(value);
    text_.append(1, '"').append(value).append(1, '"');
  }

  void write_single(const Json& json) {
    if (json.is_null()) {
      text_ += "null";
    } else if (json.is_boolean()) {
      text_ += json.get<bool>() ? "true" : "false";
    } else if (json.is_number_unsigned()) {
      text_ += std::to_string(json.get<std::uint64_t>());
    } else {
      write_by_library(json);
    }
  }

  void write_by_library(const Json& json) {
    text_ += json.dump(-1, ' ', false, Json::error_handler_t::replace);
  }

  void start_line(std::size_t depth) {
    if (indent_ > 0) text_.append(1, '\n').append(depth * indent_, ' ');
  }

  std::size_t indent_;
  std::string text_;
};

}  // namespace

Json object_with_room(std::size_t members) {
  Json json = Json::object();
  json.get_ref<Json::object_t&>().reserve(members);
  return json;
}

std::string compact(const Json& json) { return JsonWriter::text_of(json, 0); }

std::string pretty(const Json& json) { return JsonWriter::text_of(json, 2) + '\n'; }

Json parse_json(std::string_view text) {
  try {
    return Json::parse(text, [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
      limits::check_nesting(depth);
      return true;
    });
  } catch (const Json::exception& error) {
    fail("not valid JSON: {}", plain_json_error(error.what()));
  }
}

}  // namespace constaudit
