#pragma once

#include <functional>

#include "audit/recovery/printed_release.hpp"

namespace constaudit {

/// The two fits of a recovery. Each fills its part of the recovery, and returns a way to measure how widely
/// that may be off. Measuring is slow, and reads the recovery no more, so it can run beside other work.
using SpreadMeasure = std::function<Spread()>;

/// A wrong sign or power of ten would mislead both fits. So each listed value first gets one vote on the
/// logarithms of the independent ones, and one that is far from the result is distrusted. Every
/// constant is left with its value and sensitivities at the result.
void screen_values(Recovery& recovery, PrintedRelease& printed, const Glossary& glossary);

/// Moves the screened independent constants to the centre of the values from which every listed one follows,
/// and gives every constant its value and sensitivities there.
SpreadMeasure fit_values(Recovery& recovery, const PrintedRelease& printed, const Glossary& glossary);

/// Finds the centre of the positive definite covariances that give every printed uncertainty, coefficient
/// and relative covariance.
SpreadMeasure fit_covariance(Recovery& recovery, const PrintedRelease& printed);

}  // namespace constaudit
