#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ingest/formats/reports/report_lines.hpp"
#include "ingest/options.hpp"

namespace constaudit {

/// The reports in which CODATA publishes its adjustments, as `pdftotext -layout` gives them.

/// Every table of correlations among the input data. What was looked for and not found goes in `notes`.
Contents read_input_correlations(const std::vector<ReportLine>& lines, const std::string& release);

/// The tables of recommended values, as one table. Nothing if the report has none that can be read.
std::optional<Table> read_recommended_values(const std::vector<ReportLine>& lines,
                                             const std::string& release);

/// Tables 2 to 4 of the 1986 report, which NIST has published in no other form.
Table read_listing_of_1986(std::string_view text);

}  // namespace constaudit
