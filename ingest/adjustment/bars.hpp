#pragma once

#include "core/exact/error_bars.hpp"

/// Errors in the spellings of lists and papers. In each bar that is returned, `up` and `down` are sizes.
namespace constaudit {

/// "10.0", "10.0(3)", "10.0 ± 0.3 ± 0.1", "$10.0^{+3.0}_{-0.5}$", "10.0 +3.0/-0.5" or "10.0(+30)(-5)".
ValueWithBars read_value_with_bars(std::string_view text);

/// "0.3", "±0.3", "+0.3 -0.2" or "^{+3e-4}_{-2e-4}". A single number keeps its sign.
ErrorBar read_bar(std::string_view text);

}  // namespace constaudit
