#pragma once

#include "audit/recovery/printed_release.hpp"

namespace constaudit {

/// The two fits of a recovery. Each fills its part of the recovery, and says how widely that may be off.

/// A wrong sign or power of ten would mislead both fits. So each listed value first gets one vote on the
/// logarithms of the independent ones, and one that is far from the result is distrusted.
void screen_values(Recovery& recovery, PrintedRelease& printed, const Glossary& glossary);

/// Moves the independent constants to the centre of the values from which every listed one follows, and gives
/// every constant its value and sensitivities there.
void fit_values(Recovery& recovery, const PrintedRelease& printed, const Glossary& glossary);

/// Finds the centre of the positive definite covariances that give every printed uncertainty, coefficient
/// and relative covariance.
void fit_covariance(Recovery& recovery, const PrintedRelease& printed);

}  // namespace constaudit
