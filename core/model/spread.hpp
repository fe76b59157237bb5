#pragma once

#include <cstddef>
#include <random>
#include <utility>
#include <vector>

namespace constaudit {

/// How far the true value of one unknown may lie from ours: by multiples of the errors of some earlier
/// unknowns, and by a part of its own.
struct Play {
  double own = 0;  ///< A root mean square.
  std::vector<std::pair<std::size_t, double>> follows{};

  bool operator==(const Play&) const = default;
};

/// The errors of many unknowns. Few of them move together, so this chain is far shorter than their
/// covariance, and unlike a covariance it keeps the small error of a ratio however it is rounded.
using Spread = std::vector<Play>;

/// One set of errors that the spread allows.
std::vector<float> draw_errors(const Spread& spread, std::mt19937_64& random);

}  // namespace constaudit
