#include "ingest/formats/reports/report_lines.hpp"

#include "core/base/text.hpp"

namespace constaudit {

std::vector<ReportLine> mended_lines(std::string_view text) {
  std::string mended(text);
  for (const auto& [garbled, sign] :
       std::initializer_list<std::pair<const char*, const char*>>{{"⫽", "="},
                                                                  {"¼", "="},
                                                                  {"共", "("},
                                                                  {"ð", "("},
                                                                  {"兲", ")"},
                                                                  {"Þ", ")"},
                                                                  {"⫺", "-"},
                                                                  {"−", "-"},
                                                                  {"–", "-"},
                                                                  {"\x01", "-"},
                                                                  {"\u00A0", " "}})
    mended = replace_all(mended, garbled, sign);
  std::vector<ReportLine> lines;
  std::size_t number = 0;
  std::size_t page = 1;
  for (std::string_view rest = mended; !rest.empty();) {
    std::string line(take_line(rest));
    ++number;
    page += std::erase(line, '\f');
    for (std::size_t k = 1; k + 1 < line.size(); ++k) {
      if (line[k] == ':' && is_digit(line[k - 1]) && is_digit(line[k + 1])) line[k] = '.';
    }
    if (const std::string_view trimmed = trim(line); !trimmed.empty())
      lines.push_back(
          {std::string(trimmed), static_cast<std::size_t>(trimmed.data() - line.data()), number, page});
  }
  return lines;
}

}  // namespace constaudit
