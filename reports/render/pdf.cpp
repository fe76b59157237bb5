#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>

#include "reports/render/pdf_canvas.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

constexpr double kLeft = 60;
constexpr double kMeasure = PdfCanvas::kWidth - 2 * kLeft;
constexpr double kTop = 56;
constexpr double kBottom = PdfCanvas::kHeight - 62;
constexpr double kColumnGap = 9;
constexpr std::size_t kRowsOnOnePage = 10;

constexpr Colour kAccent{0x0B4F82};
constexpr Font kBody{10.5};
constexpr Font kNote{8.5, colour::kMuted};
constexpr Font kCell{9, colour::kInk, 1.2};
constexpr Font kCellOfLongListing{8, colour::kInk, 1.1};
constexpr std::size_t kRowsOfALongListing = 50;

/// The least that is placed on a page as one.
struct Piece {
  double space_before = 0;
  double height = 0;
  std::function<void(double top)> draw;
  bool keeps_with_next = false;
  bool starts_page = false;
  std::optional<std::size_t> table_head{};  // the piece to repeat if a page starts here
  const Heading* heading = nullptr;
  bool floats = false;  // a figure, which with its caption may wait for the next page
};

struct Placed {
  std::size_t piece;
  double top;
};

class Typesetter {
 public:
  explicit Typesetter(const Document& document)
      : document_(document), canvas_(document.title, document.organisation, document.date) {}

  std::string run() {
    add_text(Text(document_.title, Run::bold), {21, colour::kInk, 1.15}, 0);
    add_text(document_.byline(), {10, colour::kMuted}, 3);
    pieces_.push_back({5, 1, [this](double top) { rule(top, kMeasure, 1.4, kAccent); }});
    for (const Block& block : document_.blocks) std::visit([this](const auto& part) { add(part); }, block);

    const std::vector<std::vector<Placed>> pages = paginate();
    for (std::size_t page = 0; page < pages.size(); ++page) {
      for (const Placed& placed : pages[page]) {
        const Heading* heading = pieces_[placed.piece].heading;
        if (heading == nullptr) continue;
        page_of_[heading->number] = page + 1;
        canvas_.bookmark(heading->number + " " + heading->text.flattened(), heading->level == 1, page + 1,
                         placed.top);
      }
    }
    for (std::size_t page = 0; page < pages.size(); ++page) {
      for (const Placed& placed : pages[page]) pieces_[placed.piece].draw(placed.top);
      const SetText number = canvas_.set(fmt::format("Page {} of {}", page + 1, pages.size()), kNote);
      canvas_.draw(number, {(PdfCanvas::kWidth - number.width) / 2, kBottom + 22});
      canvas_.end_page();
    }
    return canvas_.finish();
  }

 private:
  void rule(double y, double length, double weight, Colour stroke = colour::kInk) const {
    canvas_.draw(Scene::Line{{{kLeft, y}, {kLeft + length, y}}, stroke, weight});
  }

  /// `mark` hangs in the indent.
  Piece& add_text(const Text& text, const Font& font, double space_before, double indent = 0,
                  const Text& mark = {}) {
    const SetText body = canvas_.set(text, font, kMeasure - indent);
    const SetText hanging = canvas_.set(mark, {font.size, colour::kMuted, font.leading});
    return pieces_.emplace_back(Piece{space_before, body.height, [this, body, hanging, indent](double top) {
                                        canvas_.draw(hanging, {kLeft, top});
                                        canvas_.draw(body, {kLeft + indent, top});
                                      }});
  }

  void add(const Heading& heading) {
    const bool section = heading.level == 1;
    Piece& piece = add_text(
        heading.text.styled(Run::bold), section ? Font{15, kAccent} : Font{11.5}, section ? 18 : 14,
        section ? 20 : std::max(27.0, 6.5 * static_cast<double>(heading.number.size())), heading.number);
    piece.keeps_with_next = true;
    piece.heading = &heading;
  }

  void add(const Paragraph& paragraph) {
    // A note, such as a source, is not left alone at the top of a page.
    if (paragraph.is_note) pieces_.back().keeps_with_next = true;
    add_text(paragraph.text, paragraph.is_note ? kNote : kBody, 6);
  }

  void add(const Bullets& bullets) {
    for (const Text& item : bullets.items)
      add_text(item, kBody, &item == bullets.items.data() ? 6 : 3, 12, "•");
  }

  void add(const Figure& figure) {
    pieces_.push_back({12, figure.scene.height,
                       [this, &figure](double top) {
                         canvas_.draw(figure.scene, {kLeft + (kMeasure - figure.scene.width) / 2, top});
                       },
                       true});
    pieces_.back().floats = true;
    add_text(numbered_caption(figure), {9, colour::kMuted}, 4).height += 6;
  }

  void add(const TableOfContents& /*contents*/) {
    add_text(Text("Contents", Run::bold), {15, kAccent}, 0).starts_page = true;
    for (const Heading& heading : document_.outline()) {
      const bool section = heading.level == 1;
      const Font font{9.5};
      const SetText title =
          canvas_.set(heading.text.styled(section ? Run::bold : Run::plain), font, kMeasure - 70);
      pieces_.push_back(
          {section ? 5.0 : 0.5, title.height, [this, title, font, heading](double top) {
             const SetText page = canvas_.set(std::to_string(page_of_[heading.number]), font);
             canvas_.draw(canvas_.set(heading.number, {font.size, colour::kMuted}), {kLeft, top});
             canvas_.draw(title, {kLeft + 30, top});
             canvas_.draw(page, {kLeft + kMeasure - page.width, top});
             canvas_.draw(Scene::Line{{{kLeft + 36 + title.width, top + 9}, {kLeft + kMeasure - 18, top + 9}},
                                      colour::kRule,
                                      0.4});
           }});
    }
  }

  void add(const Listing& listing) {
    if (!listing.caption.empty()) add_text(listing.caption, kBody, 7).keeps_with_next = true;
    std::vector<std::vector<Text>> rows(1);
    for (const Listing::Column& column : listing.columns) rows[0].push_back(column.head.styled(Run::bold));
    rows.insert(rows.end(), listing.rows.begin(), listing.rows.end());

    const bool is_long = listing.is_reference || rows.size() > kRowsOfALongListing;
    const Font& font = is_long ? kCellOfLongListing : kCell;
    std::vector<std::vector<SetText>> cells(rows.size());
    std::vector<double> natural(listing.columns.size());
    for (std::size_t r = 0; r < rows.size(); ++r) {
      for (std::size_t c = 0; c < natural.size(); ++c)
        natural[c] = std::max(natural[c], cells[r].emplace_back(canvas_.set(rows[r][c], font)).width + 0.1);
    }
    std::vector<double> least = natural;
    for (std::size_t c = 0; c < least.size(); ++c)
      least[c] = listing.columns[c].numeric ? natural[c] : std::min(natural[c], 62.0);
    const double gaps = kColumnGap * static_cast<double>(natural.size() - 1);
    const std::vector<double> widths = fit_columns(natural, least, kMeasure - gaps);
    // A narrow table is given a little air, and a sortable one the whole measure.
    const double used = std::accumulate(widths.begin(), widths.end(), gaps);
    const double air =
        std::min(listing.sortable ? kMeasure : 7.0, (kMeasure - used) / std::max(1.0, gaps / kColumnGap));

    const std::size_t head = pieces_.size();
    for (std::size_t r = 0; r < rows.size(); ++r) {
      std::vector<double> lefts;
      double left = kLeft;
      for (std::size_t c = 0; c < widths.size(); left += widths[c++] + kColumnGap + air) {
        if (cells[r][c].width > widths[c]) cells[r][c] = canvas_.set(rows[r][c], font, widths[c]);
        lefts.push_back(left + (listing.columns[c].numeric ? widths[c] - cells[r][c].width : 0));
      }
      add_row(std::move(cells[r]), std::move(lefts), left - kLeft - kColumnGap - air, r == 0,
              r + 1 == rows.size(), is_long ? 1.2 : 2.6);
      const bool heads_a_group =
          rows[r].size() > 1 && std::all_of(rows[r].begin() + 1, rows[r].end(), std::mem_fn(&Text::empty));
      pieces_.back().keeps_with_next = r + 1 < rows.size() && (rows.size() <= kRowsOnOnePage || r < 2 ||
                                                               r + 2 == rows.size() || heads_a_group);
      if (r > 0) pieces_.back().table_head = head;
    }
  }

  void add_row(std::vector<SetText> cells, std::vector<double> lefts, double length, bool is_head,
               bool is_last, double padding) {
    double height = 0;
    for (const SetText& cell : cells) height = std::max(height, cell.height);
    height += is_head ? 4 : padding;
    pieces_.push_back({is_head ? 5.0 : 0.0, height + (is_last ? 3 : 0),
                       [=, this, cells = std::move(cells), lefts = std::move(lefts)](double top) {
                         for (std::size_t c = 0; c < cells.size(); ++c)
                           canvas_.draw(cells[c], {lefts[c], top + (is_head ? 2.2 : 1.5)});
                         if (is_head) rule(top, length, 0.8);
                         if (is_head || is_last) rule(top + height, length, is_head ? 0.4 : 0.8);
                       }});
  }

  /// The height of a piece together with those that it keeps with.
  double chain_height(std::size_t first) const {
    double height = 0;
    for (std::size_t k = first; k < pieces_.size(); ++k) {
      height += pieces_[k].space_before + pieces_[k].height;
      if (!pieces_[k].keeps_with_next) break;
    }
    return height;
  }

  std::vector<std::vector<Placed>> paginate() const {
    std::vector<std::vector<Placed>> pages(1);
    double y = kTop;
    const auto place = [&](std::size_t k) {
      y += pages.back().empty() ? 0 : pieces_[k].space_before;
      pages.back().push_back({k, y});
      y += pieces_[k].height;
    };
    std::optional<std::size_t> waiting;
    const auto turn_page = [&] {
      pages.emplace_back();
      y = kTop;
      if (!waiting) return;
      place(*waiting);
      place(*waiting + 1);
      waiting.reset();
    };
    for (std::size_t k = 0; k < pieces_.size(); ++k) {
      const Piece& piece = pieces_[k];
      const bool in_chain = k > 0 && pieces_[k - 1].keeps_with_next;
      const double needed = in_chain ? piece.space_before + piece.height : chain_height(k);
      // A figure never passes a heading, where it would seem to show another table.
      if (waiting && (piece.floats || piece.heading != nullptr)) turn_page();
      const bool overflows = !pages.back().empty() && y + needed > kBottom;
      if (overflows && piece.floats) {
        waiting = k++;
        continue;
      }
      if (overflows || piece.starts_page) {
        turn_page();
        if (piece.table_head) place(*piece.table_head);
      }
      place(k);
    }
    if (waiting) turn_page();
    return pages;
  }

  const Document& document_;
  PdfCanvas canvas_;
  std::vector<Piece> pieces_;
  std::map<std::string, std::size_t> page_of_;
};

}  // namespace

void look_up_fonts() { render_pdf({}); }

std::string render_pdf(const Document& document) { return Typesetter(document).run(); }

}  // namespace constaudit
