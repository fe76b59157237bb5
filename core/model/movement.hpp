#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/exact/number.hpp"

namespace constaudit {

/// How the constants have moved between releases. Only constants that are independent in the earlier release
/// count, as the others would repeat them. Signs are ignored, since their conventions have changed.

/// A constant's change from one release to the next.
struct Move {
  std::string key;
  std::string before;  ///< The two releases.
  std::string after;
  double shift = 0;            ///< Of its magnitude, in units of the earlier uncertainty.
  std::string datum_before{};  ///< That with the largest share of its variance, where we know it.
  std::string datum_after{};
};

/// How the values of one release have stood up, as far as the latest knows them better.
struct Hindsight {
  std::string release;
  std::size_t judged = 0;
  std::array<std::size_t, 3> beyond{};  ///< More than one, two and three of their uncertainties off.
};

struct Movement {
  std::vector<Move> moves;  ///< The large ones, with the largest first.
  std::vector<Hindsight> hindsight;
  std::string judge;  ///< The latest release.
};

}  // namespace constaudit
