#pragma once

#include "core/exact/number.hpp"

namespace constaudit {

/// A value with its errors as they were printed, each with its sign, before they are combined.
struct ValueWithBars {
  Decimal value;
  std::vector<ErrorBar> bars;
};

/// Reads "0.36 ± 0.03 (stat) ± 0.01 (syst)" or "(2.8^{+0.2}_{-0.1}) × 10^-3".
std::optional<ValueWithBars> parse_error_bars(std::string_view text);

}  // namespace constaudit
