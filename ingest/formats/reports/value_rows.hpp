#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/exact/number.hpp"
#include "ingest/formats/reports/report_lines.hpp"

/// The rows of a report's tables of values. A name may begin above its value or end below it, and
/// pdftotext moves some exponents away from their ten, or to a line of their own:
///
///     electron mass                  me       9.109 3826(16) × 10−31        kg       1.7 × 10−7
///       in u                                  5.485 799 0945(24) × 10   −4
///                                                                           u        4.4 × 10−10
///     electron-muon                  μe/μμ    206.766 9894(54)                       2.6 × 10−8
///       magnetic moment ratio
namespace constaudit {

struct ValueRow {
  const ReportLine* line = nullptr;
  std::string digits;                   ///< The value as it stands, without its power of ten.
  std::optional<Measurement> measured;  ///< Absent if its sign or its power of ten is not legible.
  std::string unit;                     ///< Its letters only, as the exponents cannot be trusted.

  /// The first cells of the lines since the row before, of its own line, and of those up to the next row.
  std::vector<std::string> above{};
  std::string beside{};
  std::vector<std::string> below{};
};

/// The rows of a table with the columns quantity, symbol, value, unit and relative uncertainty.
std::vector<ValueRow> value_rows(std::span<const ReportLine> lines);

/// The cells of a table of energy equivalents, such as "(1 eV)/h = 2.417 989 40(21) × 10^14 Hz". Here
/// `beside` has the letters of the unit that is converted.
std::vector<ValueRow> energy_cells(std::span<const ReportLine> lines);

/// "JT" for "J T^-1".
std::string letters_of(std::string_view text);

}  // namespace constaudit
