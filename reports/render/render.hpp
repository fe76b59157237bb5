#pragma once

#include <string>

#include "core/base/embedded.hpp"
#include "reports/model/document.hpp"

/// One document in each format. The same document always gives the same bytes.
namespace constaudit {

/// The files of reports/assets.
EmbeddedFiles report_assets();

/// One file, which fetches nothing and is complete without JavaScript.
std::string render_html(const Document& document);

/// Refers to figure N as figure_path(N), which render_svg makes.
std::string render_markdown(const Document& document);
std::string figure_path(int number);

/// For pdflatex. The figures are drawn in the file itself.
std::string render_latex(const Document& document);

/// A4.
std::string render_pdf(const Document& document);

/// Has the system list its fonts now, for which the first PDF would otherwise wait.
void look_up_fonts();

std::string render_svg(const Figure& figure);

/// For a terminal `width` columns wide, with ANSI emphasis on request. Figures are left out.
std::string render_text(const Blocks& blocks, std::size_t width, bool emphasis);

/// For HTML and SVG.
std::string escape_xml(std::string_view text);

/// A coordinate, to a hundredth and with no trailing zeros.
std::string coordinate(double value);

/// Joins lambdas into one visitor.
template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace constaudit
