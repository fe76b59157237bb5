#pragma once

#include <memory>
#include <string>

#include "reports/model/scene.hpp"

/// Text and shapes on A4 pages, by Pango and Cairo. Lengths are in points, from the top left.
namespace constaudit {

struct Font {
  double size = 10;
  Colour fill = colour::kInk;
  double leading = 1.25;
};

/// Text that has been broken into lines.
class SetText {
 public:
  double width = 0;
  double height = 0;
  double baseline = 0;

 private:
  friend class PdfCanvas;
  Text text_;
  Font font_;
  double measure_ = 0;
  std::shared_ptr<void> layout_;  // empty if it is to be made again
};

class PdfCanvas {
 public:
  static constexpr double kWidth = 595.276;
  static constexpr double kHeight = 841.89;

  PdfCanvas(const std::string& title, const std::string& author, const std::string& date);
  ~PdfCanvas();
  PdfCanvas(const PdfCanvas&) = delete;
  PdfCanvas& operator=(const PdfCanvas&) = delete;

  /// Wrapped to `width`, unless that is 0.
  SetText set(const Text& text, const Font& font, double width = 0) const;

  void draw(const SetText& text, Place at) const;
  void draw(const Scene::Line& line, Place origin = {}) const;
  void draw(const Scene& scene, Place origin) const;

  /// Adds a bookmark for a place on a page, counted from 1.
  void bookmark(const std::string& title, bool is_section, std::size_t page, double y);

  void end_page() const;
  std::string finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace constaudit
