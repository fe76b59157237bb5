#pragma once

#include "audit/recovery/printed_release.hpp"
#include "core/model/rounding_effects.hpp"

/// What rounding does to calculations. It is measured on formulas whose answer the release lists itself: α/a₀
/// is 4πR∞, for example, so it must come out with the relative uncertainty of R∞. We try every such product
/// or quotient of two constants, taking the best-known one of constants that differ by an exact factor.
///
/// Three things were rounded: the values, the uncertainties and the correlations. To tell their effects
/// apart, one of them is left as printed, and the others are taken from the recovery.
namespace constaudit {

/// With all three as printed.
RoundingHarm measure_harm(const Recovery& recovery, const PrintedRelease& printed, const Glossary& glossary);

/// A formula that involves one of the recovery's outliers is left out, as a misprint is no rounding.
HarmByCause harm_by_cause(const Recovery& recovery, const Table& listing, const Table& matrix,
                          const Glossary& glossary);

/// For a product of powers that is the constant `listed` times an exact factor. Nothing if the tables lack
/// one of these constants, or if one is an outlier.
std::optional<FormulaHarm> harm_to_formula(const Monomial& powers, const std::string& listed,
                                           const Recovery& recovery, const Table& listing,
                                           const Table& matrix);

/// The uncertainty of a product of powers from a table's printed numbers, over that of the constant `listed`,
/// which should have the same. It is negative where the variance is. Nothing if the table lacks an input, or
/// if all are exact.
std::optional<double> ratio_to_listed(const Monomial& powers, const std::string& listed, const Table& table,
                                      const Glossary& glossary);

}  // namespace constaudit
