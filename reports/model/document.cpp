#include "reports/model/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "core/base/version.hpp"

namespace constaudit {

void Document::add(Blocks more) {
  for (Block& block : more) {
    if (auto* figure = std::get_if<Figure>(&block)) figure->number = ++figure_;
    if (auto* heading = std::get_if<Heading>(&block); heading != nullptr && heading->level == 1) {
      subsection_ = 0;
      heading->number = std::to_string(++section_);
    } else if (heading != nullptr) {
      heading->number = fmt::format("{}.{}", section_, ++subsection_);
    }
    blocks.push_back(std::move(block));
  }
}

std::vector<Heading> Document::outline() const {
  std::vector<Heading> headings;
  for (const Block& block : blocks) {
    if (const auto* heading = std::get_if<Heading>(&block)) headings.push_back(*heading);
  }
  return headings;
}

std::string Document::byline() const {
  return fmt::format("{}{}{} · made with constaudit {}", organisation, organisation.empty() ? "" : " · ",
                     date, version());
}

Text numbered_caption(const Figure& figure) {
  return Text(fmt::format("Figure {}.", figure.number), Run::bold) + " " + figure.caption;
}

std::vector<double> fit_columns(const std::vector<double>& natural, const std::vector<double>& least,
                                double available) {
  std::vector<double> widths = natural;
  const auto total = [&] { return std::accumulate(widths.begin(), widths.end(), 0.0); };
  for (double cap = available; total() > available && cap > available / 100; cap *= 0.98) {
    for (std::size_t c = 0; c < widths.size(); ++c) widths[c] = std::min(natural[c], std::max(least[c], cap));
  }
  const double squeeze = std::min(1.0, available / std::max(total(), 1e-9));
  for (double& width : widths) width *= squeeze;
  return widths;
}

}  // namespace constaudit
