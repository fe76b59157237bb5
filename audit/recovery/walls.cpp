#include "audit/recovery/walls.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <span>

#include "core/platform/vectors.hpp"
#include "core/runtime/parallel.hpp"

namespace constaudit {
namespace {

constexpr double kLeastSlope = 3e-3;  // of an axis's steepest; the chord moves such a bound by 1% at most
constexpr int kAxesAtOnce = 16;

/// A bound, by the axes that move it.
struct MovingBound {
  double residual;
  std::vector<Eigen::Index> axes{};
  std::vector<double> slopes{};
};

using SlopesOfAxis = std::vector<std::pair<Eigen::Index, double>>;

/// A number for each of several axes.
using Strip = std::array<double, kAxesAtOnce>;

/// The slopes of every bound along several axes, from `first` on, in one pass over the region.
std::vector<Strip> slopes_along(const Region& region, Eigen::Index first) {
  const Eigen::Index count = std::min<Eigen::Index>(kAxesAtOnce, region.axes.cols() - first);
  std::vector<Strip> directions(region.axes.rows());
  for (Eigen::Index k = 0; k < count; ++k) {
    for (Eigen::Index j = 0; j < region.axes.rows(); ++j) directions[j][k] = region.axes(j, first + k);
  }
  // The axes are those of a triangular factor, so the later unknowns do not move along these.
  while (!directions.empty() && directions.back() == Strip{}) directions.pop_back();
  std::vector<Strip> slopes(region.residuals.size());
  with_wide_vectors([&, &rows = region.slopes] {
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      if (region.counts[static_cast<Eigen::Index>(i)] == 0) continue;
      Strip sum{};
      for (std::size_t a = rows.starts[i]; a < rows.starts[i + 1] && rows.columns[a] < std::ssize(directions);
           ++a) {
        const Strip& direction = directions[rows.columns[a]];
#pragma GCC unroll 16
        for (int k = 0; k < kAxesAtOnce; ++k) sum[k] += rows.entries[a] * direction[k];
      }
      slopes[i] = sum;
    }
  });
  return slopes;
}

void find_steep_bounds(const Region& region, Eigen::Index first, std::vector<SlopesOfAxis>& steep) {
  const std::vector<Strip> slopes = slopes_along(region, first);
  with_wide_vectors([&] {
    Strip least{};
    for (const Strip& of_bound : slopes) {
      for (int k = 0; k < kAxesAtOnce; ++k)
        least[k] = std::max(least[k], kLeastSlope * std::fabs(of_bound[k]));
    }
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      for (int k = 0; k < kAxesAtOnce; ++k) {
        if (std::fabs(slopes[i][k]) > least[k]) steep[first + k].emplace_back(i, slopes[i][k]);
      }
    }
  });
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

using Lanes = float __attribute__((vector_size(sizeof(Walls::Eight))));

// By reference, as a function without AVX would pass a vector in another way than one with it.
void load(const Walls::Eight& from, Lanes& to) { std::memcpy(&to, from.of.data(), sizeof to); }

}  // namespace

Walls::Walls(const Region& region) : axes_(region.axes.cols()) {
  std::uint32_t count = 0;
  for (const MovingBound& bound : moving_bounds(region)) {
    const std::uint32_t group = count / kLanes;
    const std::uint32_t lane = count++ % kLanes;
    if (lane == 0) residuals_.emplace_back();
    residuals_.back().of[lane] = static_cast<float>(bound.residual);
    for (std::size_t k = 0; k < bound.axes.size(); ++k) {
      auto& [groups, slopes] = axes_[bound.axes[k]];
      if (groups.empty() || groups.back() != group) {
        groups.push_back(group);
        slopes.emplace_back();
      }
      slopes.back().of[lane] = static_cast<float>(bound.slopes[k]);
    }
  }
}

// For a slope of 0 each end is infinite or NaN. A comparison with NaN is false, so neither limits the chord.
Walls::Chord Walls::chord(Eigen::Index axis, Chord within) const {
  return with_wide_vectors([&, &moving = axes_[axis]] {
    Lanes low = Lanes{} + static_cast<float>(within.low);
    Lanes high = Lanes{} + static_cast<float>(within.high);
    for (std::size_t k = 0; k < moving.groups.size(); ++k) {
      Lanes residual;
      load(residuals_[moving.groups[k]], residual);
      Lanes slope;
      load(moving.slopes[k], slope);
      const Lanes opposite = -1 / slope;
      const Lanes half = -opposite > opposite ? -opposite : opposite;
      const Lanes from = residual * opposite - half;
      const Lanes to = residual * opposite + half;
      low = from > low ? from : low;
      high = to < high ? to : high;
    }
    const auto larger = [](float a, float b) { return a > b ? a : b; };
    const auto smaller = [](float a, float b) { return a < b ? a : b; };
    const auto over_lanes = [](const Lanes& x, const auto& pick) {
      return pick(pick(pick(x[0], x[1]), pick(x[2], x[3])), pick(pick(x[4], x[5]), pick(x[6], x[7])));
    };
    return Chord{std::max<double>(within.low, over_lanes(low, larger)),
                 std::min<double>(within.high, over_lanes(high, smaller))};
  });
}

void Walls::move(Eigen::Index axis, double step) {
  // A store could change any member, for all that the compiler knows, so the loop has its own copies.
  with_wide_vectors([groups = std::span(axes_[axis].groups), slopes = axes_[axis].slopes.data(),
                     residuals = residuals_.data(), length = static_cast<float>(step)] {
    for (std::size_t k = 0; k < groups.size(); ++k) {
      Lanes residual;
      load(residuals[groups[k]], residual);
      Lanes slope;
      load(slopes[k], slope);
      residual += length * slope;
      std::memcpy(residuals[groups[k]].of.data(), &residual, sizeof residual);
    }
  });
}

}  // namespace constaudit
