#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "core/base/text.hpp"
#include "reports/figures/drawing.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

using namespace drawing;

void draw_history(Scene& scene, const HistoryPanel& panel, double left, double top) {
  const Rational latest = panel.values.back().second.value.rational();
  const auto relative = [&](const Decimal& x) {
    return std::clamp(Rational(x.rational() / latest).get_d(), -1e30, 1e30);
  };
  const auto offset = [&](const Measurement& m) {
    return relative(m.value - panel.values.back().second.value);
  };
  double widest = 1e-30;
  for (const auto& [release, m] : panel.values)
    widest = std::max(widest, std::fabs(offset(m)) + std::fabs(relative(*m.uncertainty)));
  const int top_power = static_cast<int>(std::ceil(std::log10(widest)));
  // Linear near zero and logarithmic beyond, as the uncertainties shrink a hundredfold.
  const auto warped = [&](double x) { return std::asinh(x / std::pow(10.0, top_power - 3)); };
  const Axis y{-warped(std::pow(10.0, top_power)), warped(std::pow(10.0, top_power)), top + 100, top + 16};
  const Axis x{-0.5, static_cast<double>(panel.values.size()) - 0.5, left + 34, left + 220};

  scene.labels.push_back({{x.start, top + 9}, panel.symbol});
  for (const int power : {top_power, top_power - 1, top_power - 2}) {
    for (const double sign : {-1.0, 1.0}) {
      const double level = y(warped(sign * std::pow(10.0, power)));
      rule(scene, {x.start, level}, {x.end, level});
      caption_at(scene, {x.start - 3, level + 2.5}, power_label(power, sign < 0), Anchor::end);
    }
  }
  rule(scene, {x.start, y(0)}, {x.end, y(0)}, colour::kMuted);
  caption_at(scene, {x.start - 3, y(0) + 2.5}, "0", Anchor::end);
  for (std::size_t k = 0; k < panel.values.size(); ++k) {
    const auto& [release, m] = panel.values[k];
    const double at = x(static_cast<double>(k));
    const double spread = relative(*m.uncertainty);
    if (m.uncertain())
      rule(scene, {at, y(warped(offset(m) - spread))}, {at, y(warped(offset(m) + spread))}, colour::kBlue,
           1.2);
    const Marker marker = m.exact() ? kPrinted : Marker{16, colour::kBlue, colour::kBlue};
    marker.draw(scene, {at, y(warped(offset(m)))}, m.exact() ? 2.4 : 1.4);
    label_release(scene, {at, top + 111}, release, k, panel.values.size());
  }
}

Scene spectra_scene(std::span<const SpectrumRow> rows, double width) {
  constexpr double kRowHeight = 13;
  const double centre = width / 2 + 8;
  constexpr double kGap = 17;
  double least = 1e-3;
  double largest = 9;
  for (const SpectrumRow& row : rows) {
    for (const double value : row.eigenvalues) {
      if (value != 0) least = std::min(least, std::fabs(value));
      largest = std::max(largest, std::fabs(value));
    }
  }
  const int low = static_cast<int>(std::floor(std::log10(least)));
  const int high = static_cast<int>(std::ceil(std::log10(largest)));
  const Axis reach{static_cast<double>(low), static_cast<double>(high), kGap, width / 2 - 22};
  const double bottom = kRowHeight * static_cast<double>(rows.size()) + 4;
  Scene scene{width, bottom + 14};
  Scene::Area grid{colour::kRule, {}};
  const int ticks_a_side = width < Scene::kFullWidth ? 2 : 5;
  const int step = (high - low + ticks_a_side - 1) / ticks_a_side;
  for (int power = high / step * step; power > low; power -= step) {
    for (const double sign : {-1.0, 1.0}) {
      grid.rectangles.push_back({centre + sign * reach(power) - 0.2, 0, 0.4, bottom});
      caption_at(scene, {centre + sign * reach(power), bottom + 10}, power_label(power, sign < 0),
                 Anchor::middle);
    }
  }
  caption_at(scene, {centre, bottom + 10}, "zeros", Anchor::middle);

  Scene::Area negative{colour::kVermilion, {}};
  Scene::Area positive{colour::kBlue, {}};
  double top = 3;
  for (const SpectrumRow& row : rows) {
    scene.labels.push_back({{0, top + 8}, clipped(row.title, 6)});
    std::set<long> ticks;  // in quarters of a point, so that a thousand equal ones are drawn once
    for (const double value : row.eigenvalues) {
      if (value != 0)
        ticks.insert(std::lround(4 * std::copysign(reach(std::log10(std::fabs(value))), value)));
    }
    for (const long tick : ticks)
      (tick < 0 ? negative : positive)
          .rectangles.push_back({centre + static_cast<double>(tick) / 4 - 0.35, top + 1, 0.7, 8.5});
    const auto zeros = std::count(row.eigenvalues.begin(), row.eigenvalues.end(), 0.0);
    if (zeros > 0) scene.labels.push_back({{centre, top + 8}, std::to_string(zeros), Anchor::middle});
    top += kRowHeight;
  }
  scene.areas = {grid, negative, positive};
  return scene;
}

Scene history_scene(const std::vector<HistoryPanel>& panels, double width) {
  constexpr double kPanelHeight = 114 + kSecondLine;
  Scene scene{width, 0};
  for (std::size_t k = 0; k < panels.size(); ++k) {
    const bool starts_row = k % 2 == 0 || width < Scene::kFullWidth;
    if (starts_row) scene.height += kPanelHeight;
    draw_history(scene, panels[k], starts_row ? 0 : 236, scene.height - kPanelHeight);
  }
  return scene;
}

Scene ellipses_scene(const std::vector<EllipsePanel>& panels, double width) {
  constexpr double kRowHeight = 100;
  const std::size_t count =
      std::min<std::size_t>(panels.size(), width < Scene::kFullWidth ? 3 : 5);  // in a row
  const std::size_t rows = (panels.size() + count - 1) / count;
  Scene scene{width, kRowHeight * static_cast<double>(rows)};
  const double pitch = width / static_cast<double>(count);
  for (std::size_t k = 0; k < panels.size(); ++k) {
    const EllipsePanel& panel = panels[k];
    const std::size_t row = k / count;
    const double top = kRowHeight * static_cast<double>(row);
    const Place centre{pitch * (static_cast<double>(k % count) + 0.5), top + 44};
    // Along its diagonals, the ellipse of a correlation r has the half-axes √(1 ± r).
    const auto across = [&](const Decimal& r) {
      return std::sqrt(std::max(0.0, (Decimal(1) - r.abs()).to_double()));
    };
    const double tallest = std::max({across(panel.before), across(panel.after), 1e-30});
    const double half_length = std::min(0.42 * pitch, 110.0);
    scene.lines.push_back(
        {polygon(centre, half_length, 28 * across(panel.before) / tallest, 72), colour::kBlue, 1.1});
    const Scene::Line flat{{{centre.x - half_length, centre.y}, {centre.x + half_length, centre.y}}};
    scene.lines.push_back({across(panel.after) == 0
                               ? flat.points
                               : polygon(centre, half_length, 28 * across(panel.after) / tallest, 72),
                           colour::kVermilion, 1.1, true});
    scene.labels.push_back({{centre.x, top + 9}, clipped(panel.title, 60 / count), Anchor::middle});
    scene.labels.push_back({{centre.x, top + 85},
                            markup("*r* = ") + typeset_number(panel.before.str()),
                            Anchor::middle,
                            colour::kBlue});
    scene.labels.push_back({{centre.x, top + 96},
                            markup("*r* = ") + typeset_number(panel.after.str()),
                            Anchor::middle,
                            colour::kVermilion});
  }
  return scene;
}

Scene residuals_scene(const std::vector<Residual>& residuals, double width) {
  constexpr std::size_t kRowsPerPanel = 26;
  constexpr double kRowHeight = 9.5;
  constexpr std::size_t kLongestLabel = 30;  // which leaves room for one panel on a phone
  constexpr double kCharacterWidth = 4.4;
  constexpr double kLeastPlotWidth = 80;
  std::size_t longest = 0;
  for (const Residual& residual : residuals) longest = std::max(longest, count_code_points(residual.label));
  // Long labels make for fewer panels, so that they are cut no shorter on a narrow page.
  const double margin = 6 + kCharacterWidth * static_cast<double>(std::min(longest, kLongestLabel));
  const std::size_t panels = std::min(static_cast<std::size_t>(width / (margin + kLeastPlotWidth)),
                                      (residuals.size() + kRowsPerPanel - 1) / kRowsPerPanel);
  const std::size_t rows = (residuals.size() + panels - 1) / panels;
  const double pitch = width / static_cast<double>(panels);
  const double bottom = kRowHeight * static_cast<double>(rows) + 4;
  double reach = 2;
  for (const Residual& residual : residuals)
    reach = std::max(reach, std::ceil(std::fabs(residual.normalized)));
  Scene scene{width, bottom + 14};
  for (std::size_t panel = 0; panel < panels; ++panel) {
    const double left = pitch * static_cast<double>(panel);
    const Axis x{-reach - 1, reach + 1, left + margin, left + pitch - 6};
    for (const double level : {-reach, 0.0, reach}) {
      rule(scene, {x(level), 0}, {x(level), bottom}, level == 0 ? colour::kMuted : colour::kRule);
      caption_at(scene, {x(level), bottom + 10}, typeset_number(fmt::format("{}", level)), Anchor::middle);
    }
    for (std::size_t i = panel * rows; i < std::min(residuals.size(), (panel + 1) * rows); ++i) {
      const double y = kRowHeight * static_cast<double>(i % rows) + 6;
      const double r = residuals[i].normalized;
      const Colour ink = std::fabs(r) > 2 ? colour::kVermilion : colour::kBlue;
      scene.labels.push_back(
          {{x.start - 3, y + 2.5}, clipped(residuals[i].label, kLongestLabel), Anchor::end});
      rule(scene, {x(r - 1), y}, {x(r + 1), y}, ink, 0.7);
      Marker{std::fabs(r) > 2 ? 4 : 12, ink, ink}.draw(scene, {x(r), y}, 1.8);
    }
  }
  return scene;
}

Scene ratios_scene(const std::vector<RatioColumn>& columns, double width) {
  constexpr double kBottom = 78;
  double low = 0;
  double high = 0;
  for (const RatioColumn& column : columns) {
    if (column.ratio <= 0) continue;
    low = std::min(low, std::log10(column.ratio));
    high = std::max(high, std::log10(column.ratio));
  }
  Scene scene{width, kBottom + 13 + kSecondLine};
  const Axis x{-0.5, static_cast<double>(columns.size()) - 0.5, 30, width};
  const double margin = 0.2 * std::max(1.0, high - low);
  const Axis y{low - margin, high + margin, kBottom, 0};
  const int step = 1 + static_cast<int>((high - low) / 5);
  for (int power = static_cast<int>(y.from) / step * step; power <= y.to; power += step) {
    rule(scene, {x.start, y(power)}, {x.end, y(power)}, power == 0 ? colour::kBlue : colour::kRule,
         power == 0 ? 1 : 0.4);
    caption_at(scene, {x.start - 4, y(power) + 2.5},
               std::abs(power) < 4 ? Decimal(1, power).plain() : power_label(power, false), Anchor::end);
  }
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const double at = x(static_cast<double>(k));
    const double ratio = columns[k].ratio;
    label_release(scene, {at, kBottom + 10}, columns[k].release, k, columns.size());
    if (ratio <= 0) {
      scene.labels.push_back(
          {{at, kBottom - 2}, ratio < 0 ? "< 0" : "0", Anchor::middle, colour::kVermilion});
      continue;
    }
    rule(scene, {at, y(0)}, {at, y(std::log10(ratio))}, colour::kVermilion, 0.8);
    kThreshold.draw(scene, {at, y(std::log10(ratio))}, 2.6);
    if (columns.size() <= 10)
      scene.labels.push_back({{at + 5, y(std::log10(ratio)) + (ratio < 1 ? 6 : -2)},
                              Decimal::significant(exact_rational(ratio), 2).plain()});
  }
  return scene;
}

}  // namespace

Figure ratios_figure(const std::vector<RatioColumn>& columns, const Text& caption) {
  return at_both_widths(caption, [&](double width) { return ratios_scene(columns, width); });
}

Figure spectra_figure(std::span<const SpectrumRow> rows) {
  return at_both_widths(
      "The eigenvalues of each release’s largest table, one tick for each, on a signed logarithmic scale. "
      "Those on the left are negative. The number in the middle counts those that are exactly zero.",
      [&](double width) { return spectra_scene(rows, width); });
}

Figure history_figure(const std::vector<HistoryPanel>& panels) {
  return at_both_widths(
      "Each release's value, relative to the latest, with its standard uncertainty. The scale is linear near "
      "zero and logarithmic beyond. Open circles are exact.",
      [&](double width) { return history_scene(panels, width); });
}

Figure ellipses_figure(const std::vector<EllipsePanel>& panels, const Text& caption) {
  return at_both_widths(
      caption + markup(" The long axis is laid flat and the short one magnified. At *r* = ±1 the ellipse "
                       "collapses to a line."),
      [&](double width) { return ellipses_scene(panels, width); });
}

Figure residuals_figure(const std::vector<Residual>& residuals) {
  return at_both_widths(
      "Each datum minus its fitted value, in units of its expanded uncertainty. "
      "The bars are one such unit on either side, and diamonds mark residuals beyond two.",
      [&](double width) { return residuals_scene(residuals, width); });
}

}  // namespace constaudit
