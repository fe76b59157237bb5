#pragma once

#include "core/decimal.hpp"

namespace constaudit {

using Wide = __int128_t;

inline Integer to_integer(Wide value) {
  return (Integer(static_cast<long>(value >> 64)) << 64U) + static_cast<unsigned long>(value);
}

}  // namespace constaudit
