#pragma once

#include <functional>
#include <map>
#include <string>

#include "core/model/mention.hpp"

namespace constaudit {

struct MentionSink {
  std::function<void(const Mention&)> take;
  /// Whether a name may plainly be a constant's. Only such a name's formula or short number is taken.
  std::function<bool(std::string_view)> is_wanted;
};

/// Gives the sink each number in a text of any language, but none on a line with "constaudit: ignore".
///
/// A number's names are the words before it in its statement, and the comment after it or above it; under a
/// key such as "value", they are the other fields of its record. `rows` stand in for what is on their lines.
void scan_text(std::string_view text, const std::string& path, const MentionSink& sink,
               const std::multimap<std::size_t, Mention>& rows = {});

/// `endings` has a space on either side of each; "none" stands for no ending.
bool has_ending(const std::string& path, std::string_view endings);

}  // namespace constaudit
