#pragma once

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "core/base/text.hpp"
#include "reports/model/document.hpp"

/// What the charts share.
namespace constaudit::drawing {

using Anchor = Scene::Anchor;

/// From a range of values to a range of points.
struct Axis {
  double from, to, start, end;

  double operator()(double value) const { return start + (value - from) / (to - from) * (end - start); }
};

inline std::vector<Place> polygon(Place centre, double rx, double ry, int corners) {
  std::vector<Place> points;
  for (int k = 0; k <= corners; ++k) {
    const double angle = 2 * std::numbers::pi * k / corners;
    points.push_back({centre.x + rx * std::sin(angle), centre.y - ry * std::cos(angle)});
  }
  return points;
}

struct Marker {
  int corners;
  Colour stroke;
  Colour fill;

  void draw(Scene& scene, Place at, double radius = 3.4) const {
    scene.lines.push_back({polygon(at, radius, radius, corners), stroke, 0.9, false, fill});
  }
};

constexpr Marker kPrinted{16, colour::kInk, colour::kPaper};
constexpr Marker kThreshold{16, colour::kVermilion, colour::kVermilion};

inline void rule(Scene& scene, Place from, Place to, Colour stroke = colour::kRule, double width = 0.4) {
  scene.lines.push_back({{from, to}, stroke, width});
}

inline void caption_at(Scene& scene, Place at, Text text, Anchor anchor) {
  scene.labels.push_back({at, std::move(text), anchor, colour::kMuted});
}

inline Text power_label(int power, bool negative) {
  return (negative ? "−" : "") + (power == 0 ? Text("1") : typeset_number(fmt::format("1e{}", power)));
}

/// Every so many of `count` labels, so that at most `room` are shown.
inline bool is_labelled(std::size_t index, std::size_t count, std::size_t room) {
  return (count - 1 - index) % ((count + room - 1) / room) == 0;
}

/// Labels one of `count` releases along an axis. Where more than eight share it, every other label drops to
/// a second line, for which the scene must leave kSecondLine.
constexpr double kSecondLine = 8;
inline void label_release(Scene& scene, Place at, const std::string& release, std::size_t index,
                          std::size_t count) {
  constexpr std::size_t kOnOneLine = 8;
  if (!is_labelled(index, count, 2 * kOnOneLine)) return;
  const std::size_t step = (count + 2 * kOnOneLine - 1) / (2 * kOnOneLine);
  if (count > kOnOneLine && (count - 1 - index) / step % 2 == 1) at.y += kSecondLine;
  caption_at(scene, at, clipped(release, 6), Anchor::middle);
}

/// `draw` makes the scene for a width.
template <typename Draw>
Figure at_both_widths(Text caption, const Draw& draw) {
  return {std::move(caption), draw(Scene::kFullWidth), draw(Scene::kNarrowWidth)};
}

}  // namespace constaudit::drawing
