#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

struct Stretch {
  std::string text;
  std::size_t width = 0;
};

class Terminal {
 public:
  Terminal(std::size_t width, bool emphasis) : width_(width), emphasis_(emphasis) {}

  std::string paragraph(const Text& text, std::string_view first_indent, std::size_t indent) const {
    std::string result;
    for (const Stretch& line : wrapped(text, width_ - indent))
      result += (result.empty() ? std::string(first_indent) : std::string(indent, ' ')) + line.text + '\n';
    return result;
  }

  std::string listing(const Listing& listing) const {
    std::vector<std::vector<Text>> rows(1);
    for (const Listing::Column& column : listing.columns) rows[0].push_back(column.head.styled(Run::bold));
    rows.insert(rows.end(), listing.rows.begin(), listing.rows.end());
    std::vector<double> natural(listing.columns.size());
    std::vector<double> least(natural.size());
    for (const auto& row : rows) {
      for (std::size_t c = 0; c < row.size(); ++c) {
        natural[c] = std::max(natural[c], static_cast<double>(count_code_points(row[c].flattened())));
        for (const Stretch& word : wrapped(row[c], listing.columns[c].numeric ? std::string::npos : 16))
          least[c] = std::max(least[c], static_cast<double>(word.width));
      }
    }
    std::vector<double> widths =
        fit_columns(natural, least, static_cast<double>(width_) - 2 * static_cast<double>(natural.size()));
    for (std::size_t c = 0; c < widths.size(); ++c)
      widths[c] = std::max(widths[c], least[c]);  // a number is never split

    std::string result = paragraph(listing.caption, "", 0);
    for (const auto& row : rows) result += row_of(row, listing, widths);
    return result;
  }

 private:
  std::vector<Stretch> wrapped(const Text& text, std::size_t width) const {
    std::vector<Stretch> words(1);
    for (const Run& run : text.runs) {
      const char* code = !emphasis_            ? ""
                         : run.has(Run::alert) ? "\x1B[1;31m"
                         : run.has(Run::bold)  ? "\x1B[1m"
                                               : "";
      const std::string flat = Text(run.text, run.style).flattened();
      for (std::size_t start = 0; start <= flat.size();) {
        const std::size_t end = std::min(flat.find(' ', start), flat.size());
        const std::string_view part = std::string_view(flat).substr(start, end - start);
        if (!part.empty())
          words.back().text += fmt::format("{}{}{}", code, part, *code == 0 ? "" : "\x1B[0m");
        words.back().width += count_code_points(part);
        if (end < flat.size()) words.emplace_back();
        start = end + 1;
      }
    }
    std::vector<Stretch> lines;
    for (const Stretch& word : words) {
      if (word.width == 0) continue;
      if (lines.empty() || lines.back().width + 1 + word.width > width) {
        lines.push_back(word);
      } else {
        lines.back() = {lines.back().text + " " + word.text, lines.back().width + 1 + word.width};
      }
    }
    return lines;
  }

  std::string row_of(const std::vector<Text>& row, const Listing& listing,
                     const std::vector<double>& widths) const {
    std::vector<std::vector<Stretch>> cells;
    std::size_t height = 1;
    for (std::size_t c = 0; c < row.size(); ++c) {
      cells.push_back(wrapped(row[c], static_cast<std::size_t>(widths[c])));
      height = std::max(height, cells.back().size());
    }
    std::string result;
    for (std::size_t k = 0; k < height; ++k) {
      for (std::size_t c = 0; c < row.size(); ++c) {
        const Stretch piece = k < cells[c].size() ? cells[c][k] : Stretch{};
        const std::string padding(std::max(static_cast<std::size_t>(widths[c]), piece.width) - piece.width,
                                  ' ');
        result += "  " + (listing.columns[c].numeric ? padding + piece.text : piece.text + padding);
      }
      while (result.ends_with(' ')) result.pop_back();
      result += '\n';
    }
    return result;
  }

  std::size_t width_;
  bool emphasis_;
};

}  // namespace

std::string render_text(const Blocks& blocks, std::size_t width, bool emphasis) {
  const Terminal terminal(width, emphasis);
  std::string text;
  bool after_heading = true;
  const Overloaded write{
      [&](const Heading& heading) { return terminal.paragraph(heading.text.styled(Run::bold), "", 0); },
      [&](const Paragraph& paragraph) { return terminal.paragraph(paragraph.text, "", 0); },
      [&](const Bullets& bullets) {
        std::string items;
        for (const Text& item : bullets.items) items += terminal.paragraph(item, "  - ", 4);
        return items;
      },
      [&](const Listing& listing) { return terminal.listing(listing); },
      [](const auto&) { return std::string(); }};
  for (const Block& block : blocks) {
    text += (after_heading ? "" : "\n") + std::visit(write, block);
    after_heading = std::holds_alternative<Heading>(block);
  }
  return text;
}

}  // namespace constaudit
