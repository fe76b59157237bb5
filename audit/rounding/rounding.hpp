#pragma once

#include "core/result.hpp"

/// Can rounding explain an indefinite table and, if not, how far off is it and who is at fault?
namespace constaudit {

/// Beyond this many distinct rows the answer is still given, but not the upper end of the
/// bracket, the unexplained sets or the suspects.
constexpr std::size_t kMostRowsForBlame = 400;

/// The answer and its certificate, checked exactly against the whole table.
Rounding decide_rounding(const DecimalMatrix& published, const Precision& precision);

/// As decide_rounding, and for `cannot_explain` also the bracket, the sets and the suspects.
Rounding diagnose_rounding(const DecimalMatrix& published, const Precision& precision);

}  // namespace constaudit
