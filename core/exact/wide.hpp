#pragma once

#include "core/exact/decimal.hpp"

namespace constaudit {

#ifndef __SIZEOF_INT128__
#error "the census and the certificates need __int128"
#endif
using Wide = __int128_t;
static_assert(sizeof(Wide) == 16 && (Wide{-1} >> 64) == -1,
              "Wide must have 128 bits, and shift arithmetically");

inline Integer to_integer(Wide value) {
  return (Integer(static_cast<long>(value >> 64)) << 64U) + static_cast<unsigned long>(value);
}

}  // namespace constaudit
