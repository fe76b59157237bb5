#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "reports/content/table_details.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostRows = 200;
constexpr double kSide = 200;
constexpr int kLevels = 5;

// By level from −5 to 5. A level has about the same lightness for either sign. Zero is not quite the
// paper's colour, so that it stays light on a dark page.
constexpr std::array<Colour, 2 * kLevels + 1> kShades = {{{0x8A3800},
                                                          {0xC4611A},
                                                          {0xE39558},
                                                          {0xF3C39E},
                                                          {0xFBE6D6},
                                                          {0xFEFEFE},
                                                          {0xDDEAF5},
                                                          {0xABCDE8},
                                                          {0x6BA9D6},
                                                          {0x2F80BD},
                                                          {0x08508A}}};

/// The distinct, correlated rows of a table. Rows that are equal but for signs are drawn once.
struct Rows {
  std::vector<std::vector<float>> r;
  std::map<std::size_t, std::size_t> place_of;  // by position in the table
};

Rows distinct_rows(const Table& table) {
  const DecimalMatrix& a = table.matrix;
  std::vector<Extended> scale;
  for (std::size_t i = 0; i < a.size(); ++i)
    scale.push_back(a(i, i).sign() > 0 ? 1 / sqrt(a.approximate(i, i)) : 0);
  const auto r = [&](std::size_t i, std::size_t j) {
    return static_cast<float>(std::clamp<Extended>(a.approximate(i, j) * scale[i] * scale[j], -1, 1));
  };
  Rows rows;
  std::map<std::vector<float>, std::size_t> seen;
  Indices kept;
  for (std::size_t i = 0; i < a.size() && kept.size() <= kMostRows; ++i) {
    std::vector<float> sizes;
    for (std::size_t j = 0; j < a.size(); ++j) sizes.push_back(std::fabs(r(i, j)));
    if (std::count(sizes.begin(), sizes.end(), 0.0F) + 1 >= static_cast<std::ptrdiff_t>(a.size())) continue;
    const auto [entry, is_new] = seen.emplace(std::move(sizes), kept.size());
    if (is_new) kept.push_back(i);
    rows.place_of[i] = entry->second;
  }
  for (const std::size_t i : kept) {
    auto& row = rows.r.emplace_back();
    for (const std::size_t j : kept) row.push_back(r(i, j));
  }
  return rows;
}

/// The leaves of a tree made by average linkage on |r|.
Indices clustered_order(const std::vector<std::vector<float>>& r) {
  std::vector<Indices> clusters;
  std::vector<std::vector<float>> sums = r;
  for (std::size_t i = 0; i < r.size(); ++i) {
    clusters.push_back({i});
    for (float& entry : sums[i]) entry = std::fabs(entry);
  }
  for (Indices alive = all_indices(r.size()); alive.size() > 1;) {
    std::tuple<float, std::size_t, std::size_t> best{-1, 0, 0};
    for (const std::size_t a : alive) {
      for (const std::size_t b : alive) {
        const float mean = sums[a][b] / static_cast<float>(clusters[a].size() * clusters[b].size());
        if (a < b && mean > std::get<0>(best)) best = {mean, a, b};
      }
    }
    const auto [mean, a, b] = best;
    clusters[a].insert(clusters[a].size() >= clusters[b].size() ? clusters[a].end() : clusters[a].begin(),
                       clusters[b].begin(), clusters[b].end());
    std::erase(alive, b);
    for (const std::size_t c : alive) sums[c][a] = sums[a][c] += sums[b][c];
  }
  return clusters.front();
}

int level_of(float r) { return static_cast<int>(std::lround(r * kLevels)) + kLevels; }

Scene::Area& area_of(Scene& scene, int level) { return scene.areas[1 + level]; }

void draw_cells(Scene& scene, const Rows& rows, const Indices& order, double left) {
  const double cell = kSide / static_cast<double>(order.size());
  scene.areas.push_back({kShades[kLevels], {{left, 4, kSide, kSide}}});  // the zeros, under all the rest
  for (const Colour shade : kShades) scene.areas.push_back({shade, {}});
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (std::size_t j = 0, end = 0; j < order.size(); j = end) {
      const int level = level_of(rows.r[order[i]][order[j]]);
      while (end < order.size() && level_of(rows.r[order[i]][order[end]]) == level) ++end;
      if (level == kLevels) continue;
      area_of(scene, level)
          .rectangles.push_back({left + cell * static_cast<double>(j), 4 + cell * static_cast<double>(i),
                                 cell * static_cast<double>(end - j), cell});
    }
  }
  scene.lines.push_back(
      {{{left, 4}, {left + kSide, 4}, {left + kSide, 4 + kSide}, {left, 4 + kSide}, {left, 4}},
       colour::kMuted,
       0.5});
}

void draw_key(Scene& scene, double left) {
  constexpr double kStep = 10;
  for (int level = 0; level <= 2 * kLevels; ++level) {
    const double top = 4 + kStep * (2 * kLevels - level);
    area_of(scene, level).rectangles.push_back({left, top, 9, kStep});
    if (level % kLevels == 0)
      scene.labels.push_back({{left - 4, top + 7.5},
                              typeset_number(std::to_string(level / kLevels - 1)),
                              Scene::Anchor::end,
                              colour::kMuted});
  }
}

/// The rows and entries of the worst sets. Places are measured from the corner of the map.
struct Marks {
  struct Row {
    std::size_t member;   // a position in the table
    std::string letters;  // of its sets
  };
  std::map<double, Row> rows;  // by height
  std::vector<Place> entries;
};

Marks marks_of(const Audit& audit, const Rows& rows, const Indices& order) {
  constexpr std::size_t kLargestMarkedSet = 4;  // more squares would hide the map
  const auto middle = [&](std::size_t position) {
    const auto place = std::find(order.begin(), order.end(), rows.place_of.at(position)) - order.begin();
    return kSide / static_cast<double>(order.size()) * (static_cast<double>(place) + 0.5);
  };
  Marks marks;
  char letter = 'A';
  for (const OffendingSet& set : audit.census ? sets_to_show(*audit.census) : std::vector<OffendingSet>{}) {
    const bool drawn = set.members.size() <= kLargestMarkedSet &&
                       std::all_of(set.members.begin(), set.members.end(),
                                   [&](std::size_t i) { return rows.place_of.contains(i); });
    for (const std::size_t i : drawn ? set.members : Indices{}) {
      marks.rows.try_emplace(middle(i), Marks::Row{i, ""}).first->second.letters += letter;
      for (const std::size_t j : set.members) {
        if (middle(j) > middle(i)) marks.entries.push_back({middle(j), middle(i)});
      }
    }
    ++letter;
  }
  return marks;
}

void draw_squares(Scene& scene, const Marks& marks, double half, double left) {
  for (const Place& entry : marks.entries) {
    const Place c{left + entry.x, 4 + entry.y};
    const std::vector<Place> square = {{c.x - half, c.y - half},
                                       {c.x + half, c.y - half},
                                       {c.x + half, c.y + half},
                                       {c.x - half, c.y + half},
                                       {c.x - half, c.y - half}};
    scene.lines.insert(scene.lines.end(), {{square, colour::kPaper, 2}, {square, colour::kInk, 0.9}});
  }
}

/// A wide scene has the names beside their rows. A narrow one numbers the rows, and has the names below.
void name_rows(Scene& scene, const Marks& marks, const std::vector<Text>& names, double right) {
  constexpr double kLine = 10.5;
  const bool is_narrow = scene.width < Scene::kFullWidth;
  const double reach = is_narrow ? 9 : 20;
  double level = -2;
  std::size_t k = 0;
  for (const auto& [height, row] : marks.rows) {
    // As near to its row as the names above it, and the room for those below, allow.
    const double lowest = kSide + 2 - kLine * static_cast<double>(marks.rows.size() - 1 - k);
    level = std::min(std::max(level + kLine, 4 + height), lowest);
    scene.lines.push_back(
        {{{right + 1, 4 + height}, {right + 4, 4 + height}, {right + reach, level}}, colour::kMuted, 0.4});
    const Text name = Text(row.letters, Run::bold) + "  " + names[k];
    const Text number = std::to_string(++k);
    scene.labels.push_back({{right + reach + 2, level + 2.5}, is_narrow ? number : name});
    if (!is_narrow) continue;
    scene.height += kLine;
    scene.labels.push_back({{0, scene.height - 3}, number + ": " + name});
  }
}

}  // namespace

std::optional<Figure> heat_map(const Table& table, const Audit& audit, const Wording& wording) {
  constexpr std::size_t kFewestRows = 8;  // a smaller table is better read as numbers
  constexpr std::size_t kLongestName = 44;
  const Rows rows = distinct_rows(table);
  if (rows.r.size() < kFewestRows || rows.r.size() > kMostRows) return std::nullopt;
  const Indices order = clustered_order(rows.r);
  const Marks marks = marks_of(audit, rows, order);
  std::vector<Text> names;
  for (const auto& [height, row] : marks.rows) {
    const Text name = wording.quantity(table, row.member);
    const bool fits = count_code_points(name.characters()) <= kLongestName;
    names.push_back(fits ? name : clipped(wording.symbol(table, row.member).flattened(), kLongestName));
  }
  const auto draw = [&](double width, double left, double left_of_key) {
    Scene scene{width, kSide + 8};
    draw_cells(scene, rows, order, left);
    draw_key(scene, left_of_key);
    draw_squares(scene, marks, std::max(kSide / static_cast<double>(order.size()) / 2, 2.0), left);
    name_rows(scene, marks, names, left + kSide);
    return scene;
  };
  return Figure{fmt::format("{}: the {} distinct rows that correlate with another, ordered to show their "
                            "blocks. Darker is stronger.{}",
                            title_of(table.id), order.size(),
                            marks.rows.empty() ? "" : " Squares mark the entries of the worst sets."),
                draw(Scene::kFullWidth, 70, 44), draw(Scene::kNarrowWidth, 28, 15)};
}

}  // namespace constaudit
