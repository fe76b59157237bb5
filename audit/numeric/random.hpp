#pragma once

#include <random>

namespace constaudit {

/// A uniform draw from [0, 1). The standard library's distributions differ between systems, and a seed must
/// give the same result on all of them.
inline double draw_fraction(std::mt19937_64& generator) {
  return static_cast<double>(generator() >> 11U) * 0x1p-53;
}

}  // namespace constaudit
