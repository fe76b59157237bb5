#pragma once

#include "audit/spectrum/spectrum.hpp"
#include "core/glossary.hpp"
#include "core/result.hpp"

/// Who is at fault for an indefinite table, in sets small enough to check by hand.
namespace constaudit {

/// The census and its worst sets, each named by the best-known quantities of its classes of equal
/// rows. Where there is no offending triple or quadruple, one irreducible larger set stands instead.
Census take_census(const Table& table, const Analysis& analysis, const Glossary& glossary, bool ask_rounding);

/// The record of an indefinite set of a table's quantities.
OffendingSet describe_set(const Table& table, Indices members, bool ask_rounding);

}  // namespace constaudit
