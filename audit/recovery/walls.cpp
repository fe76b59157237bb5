#include "audit/recovery/walls.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "core/platform/system.hpp"
#include "core/runtime/parallel.hpp"

namespace constaudit {
namespace {

constexpr double kLeastSlope = 3e-3;  // of an axis's steepest; the chord moves such a bound by 1% at most
constexpr int kAxesAtOnce = 8;

/// A bound, by the axes that move it.
struct MovingBound {
  double residual;
  std::vector<Eigen::Index> axes{};
  std::vector<double> slopes{};
};

using SlopesOfAxis = std::vector<std::pair<Eigen::Index, double>>;

/// Fills in the steep bounds of several axes, from `first` on, in one pass over the region.
void find_steep_bounds(const Region& region, Eigen::Index first, std::vector<SlopesOfAxis>& steep) {
  using Strip = Eigen::Matrix<double, kAxesAtOnce, Eigen::Dynamic>;
  const SparseRows& rows = region.slopes;
  const Eigen::Index count = std::min<Eigen::Index>(kAxesAtOnce, region.axes.cols() - first);
  Strip directions = Strip::Zero(kAxesAtOnce, region.axes.rows());
  directions.topRows(count) = region.axes.middleCols(first, count).transpose();
  // The axes are those of a triangular factor, so the later unknowns do not move along these.
  Eigen::Index moved = directions.cols();
  while (moved > 0 && directions.col(moved - 1).isZero(0)) --moved;
  using Slopes = Eigen::Matrix<double, kAxesAtOnce, 1>;
  Strip slopes(kAxesAtOnce, region.residuals.size());
  Slopes steepest = Slopes::Zero();
  for (Eigen::Index i = 0; i < slopes.cols(); ++i) {
    Slopes sum = Slopes::Zero();
    const std::size_t end = region.counts[i] == 0 ? rows.starts[i] : rows.starts[i + 1];
    for (std::size_t a = rows.starts[i]; a < end && rows.columns[a] < moved; ++a)
      sum += rows.entries[a] * directions.col(rows.columns[a]);
    slopes.col(i) = sum;
    steepest = steepest.cwiseMax(sum.cwiseAbs());
  }
  const Slopes least = kLeastSlope * steepest;
  for (Eigen::Index i = 0; i < slopes.cols(); ++i) {
    if ((slopes.col(i).cwiseAbs() - least).maxCoeff() <= 0) continue;
    for (Eigen::Index k = 0; k < count; ++k) {
      if (std::fabs(slopes(k, i)) > least[k]) steep[first + k].emplace_back(i, slopes(k, i));
    }
  }
}

/// Those that move with the same axes come together.
std::vector<MovingBound> moving_bounds(const Region& region) {
  std::vector<SlopesOfAxis> steep(region.axes.cols());
  parallel_for((steep.size() + kAxesAtOnce - 1) / kAxesAtOnce, [&](std::size_t strip) {
    find_steep_bounds(region, static_cast<Eigen::Index>(strip) * kAxesAtOnce, steep);
  });
  std::vector<MovingBound> bounds;
  for (const double residual : region.residuals) bounds.push_back({std::clamp(residual, -1.0, 1.0)});
  for (Eigen::Index axis = 0; axis < region.axes.cols(); ++axis) {
    for (const auto& [i, slope] : steep[axis]) {
      bounds[i].axes.push_back(axis);
      bounds[i].slopes.push_back(slope);
    }
  }
  std::sort(bounds.begin(), bounds.end(), [](const auto& a, const auto& b) { return a.axes < b.axes; });
  return bounds;
}

using Lanes = float __attribute__((vector_size(Walls::kLanes * sizeof(float))));
using Groups = std::vector<Walls::Group>;

// These two are inlined into functions for each kind of processor. A comparison with NaN is false, so a bound
// that does not move limits nothing.
[[gnu::always_inline]] inline Walls::Chord narrowed(const Groups& groups, const float* residuals,
                                                    Walls::Chord chord) {
  Lanes low = Lanes{} + static_cast<float>(chord.low);
  Lanes high = Lanes{} + static_cast<float>(chord.high);
  for (const auto& [first, slopes, inverses] : groups) {
    Lanes residual;
    std::memcpy(&residual, residuals + first, sizeof residual);
    Lanes inverse;
    std::memcpy(&inverse, inverses.data(), sizeof inverse);
    const Lanes opposite = -inverse;
    const Lanes half = inverse > opposite ? inverse : opposite;
    const Lanes from = residual * opposite - half;
    const Lanes to = residual * opposite + half;
    low = from > low ? from : low;
    high = to < high ? to : high;
  }
  for (int lane = 0; lane < Walls::kLanes; ++lane)
    chord = {std::max<double>(chord.low, low[lane]), std::min<double>(chord.high, high[lane])};
  return chord;
}

[[gnu::always_inline]] inline void advance(const Groups& groups, float* residuals, float step) {
  for (const auto& [first, slopes, inverses] : groups) {
    Lanes residual;
    std::memcpy(&residual, residuals + first, sizeof residual);
    Lanes slope;
    std::memcpy(&slope, slopes.data(), sizeof slope);
    residual += step * slope;
    std::memcpy(residuals + first, &residual, sizeof residual);
  }
}

#ifdef __x86_64__
[[gnu::target("avx2")]] Walls::Chord narrowed_with_avx2(const Groups& groups, const float* residuals,
                                                        Walls::Chord chord) {
  return narrowed(groups, residuals, chord);
}

[[gnu::target("avx2")]] void advance_with_avx2(const Groups& groups, float* residuals, float step) {
  advance(groups, residuals, step);
}
#endif

}  // namespace

Walls::Walls(const Region& region) : groups_(region.axes.cols()) {
  for (const MovingBound& bound : moving_bounds(region)) {
    const auto lane = static_cast<int>(residuals_.size() % kLanes);
    const int first = static_cast<int>(residuals_.size()) - lane;
    residuals_.push_back(static_cast<float>(bound.residual));
    for (std::size_t k = 0; k < bound.axes.size(); ++k) {
      Groups& groups = groups_[bound.axes[k]];
      if (groups.empty() || groups.back().first != first) {
        groups.push_back({first, {}, {}});
        groups.back().inverses.fill(std::numeric_limits<float>::quiet_NaN());
      }
      groups.back().slopes[lane] = static_cast<float>(bound.slopes[k]);
      groups.back().inverses[lane] = static_cast<float>(1 / bound.slopes[k]);
    }
  }
  residuals_.resize(residuals_.size() + kLanes);
}

Walls::Chord Walls::chord(Eigen::Index axis, Chord within) const {
#ifdef __x86_64__
  if (widest_vectors() != Vectors::basic) return narrowed_with_avx2(groups_[axis], residuals_.data(), within);
#endif
  return narrowed(groups_[axis], residuals_.data(), within);
}

void Walls::move(Eigen::Index axis, double step) {
#ifdef __x86_64__
  if (widest_vectors() != Vectors::basic)
    return advance_with_avx2(groups_[axis], residuals_.data(), static_cast<float>(step));
#endif
  advance(groups_[axis], residuals_.data(), static_cast<float>(step));
}

}  // namespace constaudit
