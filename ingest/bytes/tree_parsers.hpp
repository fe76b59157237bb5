#pragma once

#include "ingest/bytes/tree.hpp"

namespace constaudit {

/// The root has one child for each document. Aliases are expanded, within a limit.
Tree parse_yaml_tree(std::string_view text);
/// The same, without trying `parse_simple_yaml` first.
Tree parse_with_libyaml(std::string_view text);

Tree parse_json_tree(std::string_view text);

}  // namespace constaudit
