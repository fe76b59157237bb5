#pragma once

#include <string>
#include <string_view>

namespace constaudit {

/// The output of `pdftotext -layout`, run with no shell and within limits of time and size.
std::string pdf_text(std::string_view pdf);

}  // namespace constaudit
