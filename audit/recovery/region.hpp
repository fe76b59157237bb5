#pragma once

#include "audit/recovery/centre.hpp"
#include "core/model/spread.hpp"

namespace constaudit {

/// How wide is the region of all the unknowns that round to the print?
///
/// Its curvature at the centre does not tell: a hundred nearly equal bounds on one side push the centre up
/// against the other side, where the region looks narrow. So we walk through it. Each step goes to a uniform
/// point of the chord along one axis (hit-and-run), which in the end visits all of the region alike.
///
/// Along most axes two steps cross the region. A few dozen lie askew in a long, narrow part of it, and need
/// hundreds. The walk finds those as it goes, and gives them further steps. Most of these go to the present
/// point's mirror image in the middle of the chord, which keeps the same distribution and turns back less
/// often (over-relaxation).

/// A region |t + G·step| ≤ 1 about a point, with axes along which it is roughly round.
struct Region {
  Vector residuals;   ///< t
  SparseRows slopes;  ///< G
  Vector counts;      ///< 0 for a bound that does not count.
  Dense axes;
  Vector reaches;  ///< How far one may go along each axis, whatever the bounds allow.
};

/// Each column is the step to a random point of the region.
Dense wander(const Region& region);

/// The second moments of such steps, each row regressed on the few earlier rows that explain most of it.
Spread spread_of(const Dense& steps);

}  // namespace constaudit
