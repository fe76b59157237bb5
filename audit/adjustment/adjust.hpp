#pragma once

#include "core/model/adjustment.hpp"

namespace constaudit {

/// Or more, where an uncertainty is below 1e-36 of its value.
constexpr long kAdjustmentBits = 512;

/// What is done about data that disagree.
enum class Scaling {
  none,
  pdg,            ///< The Particle Data Group's scale factors (pdg.hpp), and its rule for asymmetric errors.
  random_effects  ///< See random_effects.hpp.
};

/// Audits the correlations of the data, and fits the unknowns.
Adjustment adjust(const AdjustmentProblem& problem, Scaling scaling = Scaling::none);

}  // namespace constaudit
