#include <fmt/format.h>

#include <array>
#include <cmath>

#include "reports/render/render.hpp"

namespace constaudit {
namespace {

std::string hex(Colour colour) { return fmt::format("#{:06x}", colour.rgb); }

std::string spans(const Text& text) {
  std::string svg;
  double raised = 0;
  for (const Run& run : text.runs) {
    const double wanted = run.has(Run::superscript) ? 3 : run.has(Run::subscript) ? -1.5 : 0;
    svg += fmt::format(
        "<tspan{}{}{}{}>{}</tspan>", wanted == raised ? "" : fmt::format(R"( dy="{}")", raised - wanted),
        wanted == 0 ? "" : R"( font-size="6")", run.has(Run::italic) ? R"( font-style="italic")" : "",
        run.has(Run::bold) ? R"( font-weight="bold")" : "", escape_xml(run.text));
    raised = wanted;
  }
  return svg;
}

}  // namespace

std::string escape_xml(std::string_view text) {
  std::string result;
  for (const char c : text) {
    const std::size_t special = std::string_view("&<>\"").find(c);
    if (special == std::string_view::npos) {
      result += c;
    } else {
      result += std::array{"&amp;", "&lt;", "&gt;", "&quot;"}[special];
    }
  }
  return result;
}

std::string coordinate(double value) { return fmt::format("{}", std::round(100 * value) / 100 + 0.0); }

std::string render_svg(const Figure& figure) {
  const Scene& scene = figure.scene;
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{2}" role="img" aria-label="{3}" font-size="{4}" )"
      R"(font-family="'Linux Libertine O', 'Libertinus Serif', Cambria, 'Times New Roman', serif"><rect width="{0}" height="{1}" fill="#fff"/>)"
      "\n",
      scene.width, coordinate(scene.height), 1.6 * scene.width, escape_xml(figure.caption.flattened()),
      Scene::kFontSize);
  for (const Scene::Area& area : scene.areas) {
    svg += fmt::format(R"(<path fill="{}" d=")", hex(area.fill));
    for (const auto& box : area.rectangles) {
      svg += fmt::format("M{0} {1}h{2}v{3}h-{2}z", coordinate(box.x), coordinate(box.y),
                         coordinate(box.width), coordinate(box.height));
    }
    svg += "\"/>\n";
  }
  for (const Scene::Line& line : scene.lines) {
    svg += "<polyline points=\"";
    for (const Place& point : line.points)
      svg += fmt::format("{},{} ", coordinate(point.x), coordinate(point.y));
    svg += fmt::format(R"(" fill="{}" stroke="{}" stroke-width="{}" stroke-linecap="square"{}/>)"
                       "\n",
                       line.fill ? hex(*line.fill) : "none", hex(line.stroke), line.width,
                       line.dashed ? R"( stroke-dasharray="2 3")" : "");
  }
  for (const Scene::Label& label : scene.labels) {
    svg += fmt::format(R"(<text x="{}" y="{}" text-anchor="{}" fill="{}">{}</text>)"
                       "\n",
                       coordinate(label.at.x), coordinate(label.at.y),
                       std::array{"start", "middle", "end"}[static_cast<int>(label.anchor)], hex(label.fill),
                       spans(label.text));
  }
  return svg + "</svg>\n";
}

}  // namespace constaudit
