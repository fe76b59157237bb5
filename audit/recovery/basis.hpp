#pragma once

#include <Eigen/Core>

#include <vector>

#include "audit/recovery/printed_release.hpp"

namespace constaudit {

/// Coordinates in which a release is well conditioned.
///
/// Its relative uncertainties span eleven powers of ten, and a precise constant may be a quotient of two
/// vague ones. So the coordinates are listed constants, chosen greedily from the most precise, each in units
/// of its own uncertainty. No constant is then a small difference of large terms, and each needs only a few.
struct Basis {
  struct Term {
    int coordinate;
    double weight;
  };
  using Row = std::vector<Term>;

  Indices members;
  /// The relative change of each independent constant, for a unit of each coordinate.
  Eigen::Matrix<Extended, Eigen::Dynamic, Eigen::Dynamic> to_independent;
  /// The same for every constant, over its magnitude, without the zeros.
  std::vector<Row> rows;

  Basis(const Recovery& recovery, const PrintedRelease& printed);
};

}  // namespace constaudit
