#pragma once

#include "audit/recovery/printed_release.hpp"

namespace constaudit {

/// Takes the best-known constant of each family, and every product or quotient of two of them that is a third
/// but for an exact factor. Compares its uncertainty from the printed numbers with the listed one.
RoundingHarm measure_harm(const Recovery& recovery, const PrintedRelease& printed, const Glossary& glossary);

/// The uncertainty of a product of powers from a table's printed numbers, over that of the constant `listed`,
/// which should have the same. It is negative where the variance is. Nothing if the table lacks an input, or
/// if all are exact.
std::optional<double> ratio_to_listed(const Monomial& powers, const std::string& listed, const Table& table,
                                      const Glossary& glossary);

}  // namespace constaudit
