#pragma once

#include <optional>

#include "ingest/bytes/tree.hpp"

namespace constaudit {

/// Reads the small part of YAML in which programs write tables, with one item to a line:
///
///     values:
///     - {high: 10, low: 0}
///     - value: '1.00'
///
/// Nearly all of HEPData's tables are like this, and LibYAML needs longer for them than their audit does.
/// This reader never judges a text. It returns nothing at the first thing that it does not know, such as a
/// comment, an alias, an empty value or a scalar of two lines, and LibYAML then reads the whole text. The
/// tests and the fuzzer require that any tree from here is the very one that LibYAML gives.
std::optional<Tree> parse_simple_yaml(std::string_view text);

/// What a scalar without quotes stands for.
inline std::string_view unless_null(std::string_view plain) {
  return plain == "~" || plain == "null" ? "" : plain;
}

}  // namespace constaudit
