#pragma once

#include "audit/reprints/comparison.hpp"

namespace constaudit {

/// How unlikely it is that a number which has nothing to do with a constant agrees with it so well.
///
/// The evidence is minus the decimal logarithm of that chance, so it is counted in digits: each digit that
/// agrees adds 1. A name adds as many as it is rare, and so does a large exponent. Whatever had to be assumed
/// takes away as many as there were ways to assume it: a slip, a unit that is not stated, a power of ten.
/// The figures are rough, and were set on real codes; see bench/constants_in_code.py.
double evidence_for(const Mention& mention, const ValueComparison& found, bool is_common);

/// The most that a number can give, and the most that its name can add. They spare hopeless comparisons.
double most_evidence_for(const Decimal& number);
double most_evidence_for(NameFit naming);

/// A large project has some millions of numbers, and there are some hundreds of constants to try on each.
constexpr double kEvidenceToReport = 8;
/// A false charge is worse than a false find.
constexpr double kEvidenceToCharge = 9;

}  // namespace constaudit
