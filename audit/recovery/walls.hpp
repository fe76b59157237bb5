#pragma once

#include <array>
#include <vector>

#include "audit/recovery/region.hpp"

namespace constaudit {

/// The bounds of a region, laid out for a walk along its axes. That walk is the largest part of a recovery's
/// time. Each axis moves only about one bound in forty, and bounds that move with the same axes are put side
/// by side, so that one vector instruction serves eight. Single precision is ample for an estimate.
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

  /// Neighbouring bounds, of which at least one moves. For one that does not, the inverse is NaN.
  struct Group {
    int first;
    std::array<float, kLanes> slopes;
    std::array<float, kLanes> inverses;
  };

 private:
  std::vector<std::vector<Group>> groups_;  // for each axis
  std::vector<float> residuals_;
};

}  // namespace constaudit
