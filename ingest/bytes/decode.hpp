#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace constaudit {

/// Text as UTF-8, with no byte-order mark and with "\n" for every kind of line end. With no
/// `encoding` given it goes by a byte-order mark, then tries UTF-16 and UTF-8, and at last takes
/// Windows-1252. Any encoding but UTF-8 is recorded in `reading`.
std::string decode_text(std::string_view bytes, const std::string& encoding,
                        std::vector<std::string>& reading);

}  // namespace constaudit
