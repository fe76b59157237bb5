#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "audit/recovery/region.hpp"

namespace constaudit {

/// The bounds of a region, laid out for a walk along its axes. That walk is the largest part of a recovery's
/// time. Each axis moves only about one bound in forty, and bounds that move with the same axes are put side
/// by side, so that one vector instruction serves eight. Single precision is ample for an estimate.
///
/// Most bounds are never met, but none may be left out: one that is far from the centre can be all that
/// closes a corner.
class Walls {
 public:
  explicit Walls(const Region& region);

  struct Chord {
    double low;
    double high;
  };

  /// The part of `within` that can be reached along the axis without crossing a bound.
  Chord chord(Eigen::Index axis, Chord within) const;
  void move(Eigen::Index axis, double step);

  static constexpr int kLanes = 8;

  /// A number for each of eight neighbouring bounds. It lies within one line of the cache.
  struct alignas(kLanes * sizeof(float)) Eight {
    std::array<float, kLanes> of;
  };

 private:
  /// The groups of eight of which at least one moves.
  struct Axis {
    std::vector<std::uint32_t> groups;
    std::vector<Eight> slopes;
  };

  std::vector<Axis> axes_;
  std::vector<Eight> residuals_;  // for each group
};

}  // namespace constaudit
