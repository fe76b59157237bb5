#include "ingest/formats/reports/reports.hpp"

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/formats/formats.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kTitleWithin = 400;  // characters; further on it would be another paper's citation

/// The year in the title, or nothing if this is no report.
std::string year_in_title(std::string_view text) {
  const std::string start = lower(squeeze(text.substr(0, 8 * kTitleWithin))).substr(0, kTitleWithin);
  if (contains(start, "the 1986 codata recommended values")) return "1986";
  constexpr std::string_view kTitle = "codata recommended values of the fundamental physical constants: ";
  const std::size_t at = start.find(kTitle);
  const std::string year = at == std::string::npos ? "" : start.substr(at + kTitle.size(), 4);
  return parse_int(year) >= 1900 ? year : "";
}

Contents read_report(const Input& input) {
  std::string year = year_in_title(input.text);
  if (year.empty()) year = input.options.id.release;
  if (year.empty()) fail("the report's title names no year; give it with {}", option("release"));
  if (year == "1986") return Contents::of(read_listing_of_1986(input.text));
  const std::vector<ReportLine> lines = mended_lines(input.text);
  Contents contents = read_input_correlations(lines, year);
  if (std::optional<Table> values = read_recommended_values(lines, year)) {
    contents.tables.push_back(std::move(*values));
  } else {
    contents.notes.emplace_back("no table of recommended values was found in a form that can be read");
  }
  return contents;
}

}  // namespace

Format report_text_format() {
  return {"report", "a CODATA report", Medium::text,
          [](const Input& input) {  // a file without pages only cites the report
            return Fit::when(!year_in_title(input.text).empty() && contains(input.text, "\f"), Fit::certain,
                             "its title says so");
          },
          read_report};
}

Format report_pdf_format() {
  Format format = report_text_format();
  format.medium = Medium::pdf;
  return format;
}

}  // namespace constaudit
