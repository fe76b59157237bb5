#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/text.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

std::string inline_html(const Text& text) {
  static constexpr std::array<std::pair<Run::Style, const char*>, 6> kTags = {{{Run::italic, "i"},
                                                                               {Run::subscript, "sub"},
                                                                               {Run::superscript, "sup"},
                                                                               {Run::code, "code"},
                                                                               {Run::bold, "b"},
                                                                               {Run::alert, "strong"}}};
  std::string html;
  for (const Run& run : text.runs) {
    std::string piece = escape_xml(run.text);
    for (const auto& [style, tag] : kTags) {
      if (run.has(style)) piece = fmt::format("<{0}>{1}</{0}>", tag, piece);
    }
    if (!run.link.empty()) piece = fmt::format(R"(<a href="{}">{}</a>)", escape_xml(run.link), piece);
    if (!run.source.empty())
      piece += fmt::format(R"( <a class="source" href="{}">source</a>)", escape_xml(run.source));
    html += piece;
  }
  return html;
}

std::string_view asset(std::string_view name) {
  const EmbeddedFiles files = report_assets();
  return std::find_if(files.begin(), files.end(), [&](const EmbeddedFile& file) { return file.name == name; })
      ->content;
}

/// In a block of its own, so that its names meet none of the page's.
std::string lookup_script(const std::string& data) {
  // With no "<" in the data, no label can end the script.
  std::string script = fmt::format("\n{{\nconst LOOKUP = {};\n", replace_all(data, "<", "\\u003c"));
  for (const char* part : {"-real", "-formula", "-names", "-units", "-results", ""})
    script += fmt::format("\n{}", asset(fmt::format("lookup{}.js", part)));
  return script + "}\n";
}

/// The width in ems below which a table would scroll. Prose needs more than its longest word.
double least_width(const Listing& listing) {
  constexpr double kProse = 44;
  const auto need = [&](const std::string& text) {
    if (static_cast<double>(count_code_points(text)) >= kProse - 8) return kProse;
    std::size_t widest = 0;
    for (const std::string_view word : words(text)) widest = std::max(widest, count_code_points(word));
    return static_cast<double>(widest);
  };
  double characters = 0;
  for (std::size_t c = 0; c < listing.columns.size(); ++c) {
    double widest = 1.15 * need(listing.columns[c].head.characters()) + (listing.sortable ? 1 : 0);
    for (const auto& row : listing.rows) widest = std::max(widest, need(row[c].characters()));
    characters += widest;
  }
  return 0.5 * characters + 0.8 * static_cast<double>(listing.columns.size());
}

/// A table's type shrinks to fit. On a phone, one that is still too wide shows each row as a paragraph.
std::string listing_html(const Listing& listing) {
  constexpr double kWidestOnPhone = 30;  // ems; a wider one would need type below 11 pixels
  const double width = least_width(listing);
  const bool stacks = width > kWidestOnPhone;
  std::string html =
      listing.caption.empty() ? "" : fmt::format("<p class=\"lead\">{}</p>\n", inline_html(listing.caption));
  html +=
      fmt::format(R"(<div class="listing{}" style="--width:{:.0f}" tabindex="0"><table{}><thead><tr>)",
                  stacks ? " stacks" : "", std::ceil(width), listing.sortable ? R"( class="sortable")" : "");
  const auto kind = [&](std::size_t c) { return listing.columns[c].numeric ? R"( class="number")" : ""; };
  for (std::size_t c = 0; c < listing.columns.size(); ++c)
    html += fmt::format(R"(<th scope="col"{}>{}</th>)", kind(c), inline_html(listing.columns[c].head));
  html += "</tr></thead><tbody>\n";
  for (const auto& row : listing.rows) {
    html += "<tr>";
    for (std::size_t c = 0; c < row.size(); ++c) {
      const std::string head =
          stacks && c > 0 ? fmt::format(R"( data-head="{}")", escape_xml(listing.columns[c].head.flattened()))
                          : "";
      html += fmt::format("<td{}{}>{}</td>", kind(c), head, inline_html(row[c]));
    }
    html += "</tr>\n";
  }
  return html + "</tbody></table></div>\n";
}

std::string contents_html(const Document& document) {
  const bool has_lookup = !document.lookup.empty();
  std::string html;
  if (has_lookup) {  // this is the last line of the summary
    html += R"(<p class="to-lookup"><b>Try it.</b> <a href="#lookup">Look up a constant, or compute a )"
            "formula</a>, from the printed numbers and from the recovered ones.</p>\n";
  }
  html += R"(<a class="to-contents" href="#contents">↑ Contents</a>)"
          "\n"
          R"(<nav id="contents" aria-label="Contents"><h2>Contents</h2><ol>)"
          "\n";
  for (const Heading& heading : document.outline()) {
    html += fmt::format(R"(<li class="level{0}"><a href="#section-{1}"><span>{1}</span> {2}</a></li>)"
                        "\n",
                        heading.level, heading.number, inline_html(heading.text));
    if (has_lookup && heading.number == "1") {
      html += R"(<li class="level1 to-lookup"><a href="#lookup"><span></span> Look up a constant</a></li>)"
              "\n";
    }
  }
  return html + "</ol></nav>\n";
}

}  // namespace

std::string render_html(const Document& document) {
  std::string html =
      fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{0}</title>
<style>
{1}</style>
</head>
<body>
<header><h1>{0}</h1><p>{2}</p></header>
<main>
)",
                  inline_html(document.title), std::string(asset("report.css")).append(asset("lookup.css")),
                  inline_html(document.byline()));
  const Overloaded write{
      [](const Heading& heading) {
        return fmt::format(R"(<h{0} id="section-{1}"><span>{1}</span> {2}</h{0}>)"
                           "\n",
                           heading.level + 1, heading.number, inline_html(heading.text));
      },
      [](const Paragraph& paragraph) {
        return fmt::format("<p{}>{}</p>\n", paragraph.is_note ? R"( class="note")" : "",
                           inline_html(paragraph.text));
      },
      [](const Bullets& bullets) {
        std::string list = "<ul>\n";
        for (const Text& item : bullets.items) list += fmt::format("<li>{}</li>\n", inline_html(item));
        return list + "</ul>\n";
      },
      [](const Listing& listing) { return listing_html(listing); },
      [](const Figure& figure) {
        return fmt::format("<figure>{}{}<figcaption>{}</figcaption></figure>\n", render_svg(figure),
                           figure.narrow ? render_svg({figure.caption, *figure.narrow}) : "",
                           inline_html(numbered_caption(figure)));
      },
      [&](const TableOfContents&) {
        return contents_html(document) + (document.lookup.empty() ? "" : std::string(asset("lookup.html")));
      }};
  for (const Block& block : document.blocks) html += std::visit(write, block);
  std::string script(asset("report.js"));
  if (!document.lookup.empty()) script += lookup_script(document.lookup);
  return html + fmt::format("</main>\n<script>\n{}</script>\n</body>\n</html>\n", script);
}

}  // namespace constaudit
