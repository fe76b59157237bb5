#pragma once

#include "audit/recovery/printed_release.hpp"

namespace constaudit {

/// Holds every printed number against a recovery's x, A and L, with none of the fit's code: values in
/// interval arithmetic, and uncertainties and coefficients in integers. A number agrees if the recovered one
/// is within half a unit of its last place. `evaluated` has the formulas at x.
Agreement prove_agreement(const Recovery& recovery, const PrintedRelease& printed,
                          const std::vector<Evaluated>& evaluated);

/// The same for one listed value.
std::optional<Outlier> value_outlier(const Quantity& listed, const Evaluated& evaluated);

/// LLᵀ, exactly, for the independent constants at `positions`.
DecimalMatrix relative_covariance(const Recovery& recovery, const Indices& positions);

}  // namespace constaudit
