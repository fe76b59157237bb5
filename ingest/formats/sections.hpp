#pragma once

#include <string>
#include <string_view>
#include <vector>

/// The syntax of a catalogue file: "[section]" lines, each followed by "key = value" lines.
namespace constaudit {

struct Section {
  struct Entry {
    std::string key;
    std::string value;
    std::size_t line = 0;
  };

  std::string name;
  std::size_t line = 0;
  std::vector<Entry> entries;

  /// Throws at a key that is not among the space-separated `keys`.
  void allow_only(std::string_view keys) const;

  std::vector<Entry> all(std::string_view key) const;

  /// Empty if absent. Throws if repeated.
  std::string optional(std::string_view key) const;
  std::string required(std::string_view key) const;
};

bool is_catalogue(std::string_view text);
std::vector<Section> parse_sections(std::string_view text);

}  // namespace constaudit
