#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "core/base/text.hpp"
#include "reports/render/latex_text.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

constexpr std::string_view kPreamble =
    R"(% For pdflatex; run it twice for the contents. A pasted table needs booktabs, array and, if long, longtable.
\documentclass[a4paper,10pt]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[margin=22mm]{geometry}
\usepackage{array,booktabs,graphicx,longtable}
\usepackage[hidelinks,bookmarks=false]{hyperref}
\setlength{\parindent}{0pt}
\setlength{\parskip}{5pt}
\setlength{\tabcolsep}{4pt}
\setlength{\emergencystretch}{4em}
\raggedbottom
\makeatletter
\renewcommand*\l@subsection{\@dottedtocline{2}{1.5em}{3em}}
\makeatother
\begin{document}
)";

constexpr double kLineWidth = 468;       // points
constexpr double kCharacterWidth = 4.3;  // of a digit in \footnotesize
constexpr std::size_t kRowsKeptTogether = 14;

struct Columns {
  std::string types;
  bool too_wide = false;  // even with its text broken at every space
};

double width_of(std::string_view text) {
  return kCharacterWidth * (static_cast<double>(count_code_points(text)) + 0.5);
}

Columns columns_of(const Listing& listing) {
  std::vector<double> natural;
  std::vector<double> least;
  for (std::size_t c = 0; c < listing.columns.size(); ++c) {
    double widest = 1.2 * width_of(listing.columns[c].head.characters());
    double widest_word = 66;
    for (const auto& row : listing.rows) {
      const std::string text = row[c].characters();
      widest = std::max(widest, width_of(text));
      for (const std::string_view word : words(text)) widest_word = std::max(widest_word, width_of(word));
    }
    natural.push_back(widest);
    least.push_back(listing.columns[c].numeric ? widest : std::min({widest, widest_word, kLineWidth / 2}));
  }
  const double available = kLineWidth - 8 * static_cast<double>(natural.size() - 1);
  const double needed = std::accumulate(least.begin(), least.end(), 0.0);
  const bool too_wide = needed > available && listing.rows.size() <= kRowsKeptTogether;
  const std::vector<double> widths = too_wide ? least : fit_columns(natural, least, available);
  std::string types;
  for (std::size_t c = 0; c < widths.size(); ++c) {
    types += listing.columns[c].numeric ? "r"
             : widths[c] >= natural[c]
                 ? "l"
                 : fmt::format(">{{\\raggedright\\arraybackslash}}p{{{:.0f}pt}}", widths[c]);
  }
  return {"@{}" + types + "@{}", too_wide};
}

std::string row_latex(const std::vector<Text>& cells) {
  std::vector<std::string> parts;
  parts.reserve(cells.size());
  for (const Text& cell : cells) parts.push_back(inline_latex(cell));
  return join(parts, " & ") + " \\\\\n";
}

std::string listing_latex(const Listing& listing) {
  std::vector<Text> heads;
  for (const Listing::Column& column : listing.columns) heads.push_back(column.head);
  std::string body;
  for (const auto& row : listing.rows) body += row_latex(row);
  const Columns columns = columns_of(listing);
  const std::string head = fmt::format("{{{}}}\n\\toprule\n{}\\midrule\n", columns.types, row_latex(heads));
  const std::string caption = inline_latex(listing.caption);
  if (listing.rows.size() > kRowsKeptTogether) {
    return caption + "\\nopagebreak\n{\\footnotesize\\begin{longtable}[l]" + head + "\\endhead\n" + body +
           "\\bottomrule\n\\end{longtable}}\n";
  }
  std::string table = "\\begin{tabular}" + head + body + "\\bottomrule\n\\end{tabular}";
  if (columns.too_wide) table = "\\resizebox{\\linewidth}{!}{%\n" + table + "}";
  return "\\begin{minipage}{\\linewidth}\n" + caption + "\\par\\smallskip\n\\footnotesize" + table +
         "\n\\end{minipage}\n";
}

std::string rgb(Colour colour) {
  return fmt::format("{:.3f} {:.3f} {:.3f}", colour.channel(0), colour.channel(1), colour.channel(2));
}

/// Shapes as PDF operators, which need no package and little of TeX's memory; labels as TeX.
std::string figure_latex(const Figure& figure) {
  const Scene& scene = figure.scene;
  const auto point = [&](double x, double y, const char* between) {
    return coordinate(x) + between + coordinate(scene.height - y);
  };
  std::string shapes;
  for (const Scene::Area& area : scene.areas) {
    if (area.rectangles.empty()) continue;
    shapes += rgb(area.fill) + " rg\n";
    for (const auto& box : area.rectangles)
      shapes += fmt::format("{} {} {} re\n", point(box.x, box.y + box.height, " "), coordinate(box.width),
                            coordinate(box.height));
    shapes += "f\n";
  }
  for (const Scene::Line& line : scene.lines) {
    shapes += fmt::format("{} RG {} rg {} w [{}] 0 d", rgb(line.stroke), rgb(line.fill.value_or(line.stroke)),
                          line.width, line.dashed ? "2 3" : "");
    for (std::size_t k = 0; k < line.points.size(); ++k)
      shapes += fmt::format(" {} {}", point(line.points[k].x, line.points[k].y, " "), k == 0 ? "m" : "l");
    shapes += line.fill ? " b\n" : " S\n";
  }
  std::string labels;
  for (const Scene::Label& label : scene.labels) {
    labels +=
        fmt::format("\\put({}){{\\makebox[0pt][{}]{{{}}}}}\n", point(label.at.x, label.at.y, ","),
                    std::array{'l', 'c', 'r'}[static_cast<int>(label.anchor)], inline_latex(label.text));
  }
  return fmt::format(
      "\\medskip\\begin{{minipage}}{{\\linewidth}}\n\\setlength{{\\unitlength}}{{1bp}}\\fontsize{{7}}{{8}}"
      "\\selectfont\n\\begin{{picture}}({},{})\n"
      "\\put(0,0){{\\pdfliteral{{q 2 J\n{}Q}}}}\n{}\\end{{picture}}\\par\\smallskip\n\\small "
      "{}\n\\end{{minipage}}\\medskip\n",
      scene.width, coordinate(scene.height), shapes, labels, inline_latex(numbered_caption(figure)));
}

}  // namespace

std::string render_latex(const Document& document) {
  const Overloaded write{
      [](const Heading& heading) {
        return fmt::format("\\{}section{{{}}}\n", heading.level == 1 ? "" : "sub",
                           inline_latex(heading.text));
      },
      [](const Paragraph& paragraph) {
        return paragraph.is_note
                   ? fmt::format("{{\\footnotesize\\raggedright {}\\par}}\n", inline_latex(paragraph.text))
                   : inline_latex(paragraph.text) + '\n';
      },
      [](const Bullets& bullets) {
        std::string list = "\\begin{itemize}\\setlength{\\itemsep}{0pt}\n";
        for (const Text& item : bullets.items) list += fmt::format("\\item {}\n", inline_latex(item));
        return list + "\\end{itemize}\n";
      },
      [](const Listing& listing) { return listing_latex(listing); },
      [](const Figure& figure) { return figure_latex(figure); },
      [](const TableOfContents&) {
        return std::string("\\clearpage{\\setlength{\\parskip}{0pt}\\tableofcontents}\\clearpage\n");
      }};
  std::string latex = fmt::format("{}{{\\LARGE\\bfseries\\raggedright {}\\par}}\n{}\n", kPreamble,
                                  inline_latex(document.title), inline_latex(document.byline()));
  for (const Block& block : document.blocks) latex += '\n' + std::visit(write, block);
  return latex + "\n\\end{document}\n";
}

}  // namespace constaudit
