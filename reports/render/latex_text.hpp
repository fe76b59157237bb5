#pragma once

#include <string>

#include "reports/model/rich_text.hpp"

namespace constaudit {

/// Text as LaTeX that only prints it. A character that pdflatex has no glyph for is given by its number.
std::string inline_latex(const Text& text);

}  // namespace constaudit
