#pragma once

#include "core/printing/printing.hpp"

namespace constaudit {

/// The largest step, up to `coarsest`, that divides all of a covariance's correlations, within the rounding
/// of its entries and `noise`, and not by chance. Rounded uncertainties need no allowance: scaling a row and
/// its column changes no sign.
std::optional<Decimal> correlation_step(const Box& box, Extended noise,
                                        const Decimal& coarsest = Decimal(1, -1));

}  // namespace constaudit
