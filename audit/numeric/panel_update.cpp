#include "audit/numeric/panel_update.hpp"

#include <array>
#include <cstring>

#include "core/platform/vectors.hpp"

namespace constaudit {
namespace {

using Eigen::Index;

/// The compiler makes of this one register of AVX2, or two of SSE2 or NEON.
using Lanes = double __attribute__((vector_size(32)));
constexpr Index kLanes = 4;

/// The sums of a tile fill twelve of AVX2's sixteen registers, and its factors the other four.
constexpr Index kTileVectors = 3;
constexpr Index kTileRows = kTileVectors * kLanes;
constexpr Index kTileColumns = 4;
using Tile = std::array<std::array<Lanes, kTileVectors>, kTileColumns>;

// Functions that are always inlined get the instructions of their caller, and keep a tile in registers.

[[gnu::always_inline]] inline void subtract_lanes(double* from, const Lanes& sums) {
  Lanes entries;
  std::memcpy(&entries, from, sizeof entries);
  entries -= sums;
  std::memcpy(from, &entries, sizeof entries);
}

/// tile[c] is the sum over k < width of the rows at left + k·stride, times right[k·Columns + c].
template <std::size_t Columns>
[[gnu::always_inline]] inline void add_products(std::array<std::array<Lanes, kTileVectors>, Columns>& tile,
                                                const double* left, Index stride, const double* right,
                                                Index width) {
  for (Index k = 0; k < width; ++k, left += stride, right += Columns) {
#pragma GCC unroll 4
    for (std::size_t c = 0; c < Columns; ++c) {
#pragma GCC unroll 3
      for (Index v = 0; v < kTileVectors; ++v) {
        Lanes rows;
        std::memcpy(&rows, left + v * kLanes, sizeof rows);
        tile[c][v] += rows * right[c];
      }
    }
  }
}

[[gnu::always_inline]] inline void update_column(Dense& g, const Vector& signs, Index first, Index j) {
  const Index n = g.rows();
  std::array<double, kPanelWidth> row{};
  for (Index k = first; k < j; ++k) row[k - first] = signs[k] * g(j, k);
  Index i = j + 1;
  for (; i + kTileRows <= n; i += kTileRows) {
    std::array<std::array<Lanes, kTileVectors>, 1> sums{};
    add_products(sums, &g(i, first), n, row.data(), j - first);
#pragma GCC unroll 3
    for (Index v = 0; v < kTileVectors; ++v) subtract_lanes(&g(i + v * kLanes, j), sums[0][v]);
  }
  for (; i < n; ++i) {
    for (Index k = first; k < j; ++k) g(i, j) -= g(i, k) * row[k - first];
  }
}

/// The panel's rows from `end` on, in strips of `height` rows that each lie in one piece. Zeros fill the
/// last.
std::vector<double> in_strips(const Dense& g, const Vector& signs, Index first, Index end, Index height) {
  const Index rows = g.rows() - end;
  std::vector<double> strips((rows + height) * (end - first));
  double* to = strips.data();
  for (Index top = 0; top < rows; top += height) {
    for (Index k = first; k < end; ++k, to += height) {
      for (Index i = 0; i < std::min(height, rows - top); ++i) to[i] = signs[k] * g(end + top + i, k);
    }
  }
  return strips;
}

/// For a tile that the diagonal or the last row cuts.
[[gnu::always_inline]] inline void subtract_cut_tile(Dense& g, Index top, Index left, const Tile& tile) {
  for (Index c = 0; c < kTileColumns; ++c) {
    for (Index i = std::max(top, left + c + 1); i < std::min(top + kTileRows, g.rows()); ++i)
      g(i, left + c) -= tile[c][(i - top) / kLanes][(i - top) % kLanes];
  }
}

[[gnu::always_inline]] inline void update_rest(Dense& g, const Vector& signs, Index first, Index end) {
  const Index n = g.rows();
  const Index width = end - first;
  const std::vector<double> rows = in_strips(g, Vector::Ones(end), first, end, kTileRows);
  const std::vector<double> columns = in_strips(g, signs, first, end, kTileColumns);
  for (Index left = end; left < n; left += kTileColumns) {
    for (Index top = left - (left - end) % kTileRows; top < n; top += kTileRows) {
      Tile tile{};
      add_products(tile, &rows[(top - end) * width], kTileRows, &columns[(left - end) * width], width);
      if (top < left + kTileColumns || top + kTileRows > n) {
        subtract_cut_tile(g, top, left, Tile(tile));  // a copy, so that the tile itself can live in registers
        continue;
      }
#pragma GCC unroll 4
      for (Index c = 0; c < kTileColumns; ++c) {
#pragma GCC unroll 3
        for (Index v = 0; v < kTileVectors; ++v) subtract_lanes(&g(top + v * kLanes, left + c), tile[c][v]);
      }
    }
  }
}

}  // namespace

void subtract_from_column(Dense& g, const Vector& signs, Index first, Index j) {
  with_wide_vectors([&g, &signs, first, j] { update_column(g, signs, first, j); });
}

void subtract_panel(Dense& g, const Vector& signs, Index first, Index end) {
  if (end < g.rows()) with_wide_vectors([&g, &signs, first, end] { update_rest(g, signs, first, end); });
}

}  // namespace constaudit
