#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace constaudit {

/// A line of a CODATA report, as `pdftotext -layout` gives it.
struct ReportLine {
  std::string text;    ///< Trimmed.
  std::size_t indent;  ///< The column at which it starts.
  std::size_t number;
  std::size_t page;
};

/// The lines that are not blank. Each report's fonts make pdftotext garble the signs in another way; those
/// that mean one thing only are put right.
std::vector<ReportLine> mended_lines(std::string_view text);

}  // namespace constaudit
