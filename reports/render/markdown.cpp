#include <fmt/format.h>

#include <utility>

#include "core/base/text.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

std::string as_markdown(std::string_view text) {
  std::string result;
  for (const char c : text) {
    if (c == '<' || c == '>' || c == '&') {
      result += escape_xml({&c, 1});
      continue;
    }
    if (std::string_view("\\`*_[]|#~$@").find(c) != std::string_view::npos) result += '\\';
    result += c;
  }
  return replace_all(result, "://", "\\://");
}

/// Italics are dropped: next to subscripts, their stars would not be read reliably.
std::string inline_markdown(const Text& text) {
  std::string markdown;
  bool in_bold = false;
  for (const Run& run : text.runs) {
    const bool bold = run.has(Run::bold) || run.has(Run::alert);
    if (std::exchange(in_bold, bold) != bold) markdown += "**";
    if (!run.has(Run::subscript) && !run.has(Run::superscript)) {
      markdown += as_markdown(run.text);
    } else if (const std::string shifted = shifted_characters(run); !shifted.empty()) {
      markdown += shifted;
    } else {
      markdown +=
          fmt::format("<{0}>{1}</{0}>", run.has(Run::subscript) ? "sub" : "sup", as_markdown(run.text));
    }
  }
  return markdown + (in_bold ? "**" : "");
}

std::string listing_markdown(const Listing& listing) {
  std::string markdown = listing.caption.empty() ? "|" : inline_markdown(listing.caption) + "\n\n|";
  std::string rule = "|";
  for (const Listing::Column& column : listing.columns) {
    markdown += fmt::format(" {} |", inline_markdown(column.head));
    rule += column.numeric ? " ---: |" : " --- |";
  }
  markdown += '\n' + rule;
  for (const auto& row : listing.rows) {
    markdown += "\n|";
    for (const Text& cell : row) markdown += fmt::format(" {} |", inline_markdown(cell));
  }
  return markdown;
}

}  // namespace

std::string figure_path(int number) { return fmt::format("figures/figure-{}.svg", number); }

std::string render_markdown(const Document& document) {
  const Overloaded write{
      [](const Heading& heading) {
        return fmt::format("{} {} {}", std::string(heading.level + 1, '#'), heading.number,
                           inline_markdown(heading.text));
      },
      [](const Paragraph& paragraph) { return inline_markdown(paragraph.text); },
      [](const Bullets& bullets) {
        std::vector<std::string> items;
        for (const Text& item : bullets.items) items.push_back("- " + inline_markdown(item));
        return join(items, "\n");
      },
      [](const Listing& listing) { return listing_markdown(listing); },
      [](const Figure& figure) {
        return fmt::format("![Figure {}]({})\n\n{}", figure.number, figure_path(figure.number),
                           inline_markdown(numbered_caption(figure)));
      },
      [&](const TableOfContents&) {
        std::string contents = "**Contents**\n";
        for (const Heading& heading : document.outline()) {
          if (heading.level == 1)
            contents += fmt::format("\n{}. {}", heading.number, inline_markdown(heading.text));
        }
        return contents;
      }};
  std::string markdown =
      fmt::format("# {}\n\n{}\n", inline_markdown(document.title), inline_markdown(document.byline()));
  for (const Block& block : document.blocks) markdown += '\n' + std::visit(write, block) + '\n';
  return markdown;
}

}  // namespace constaudit
