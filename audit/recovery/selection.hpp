#pragma once

#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"

namespace constaudit {

/// The fit's cost grows with the sixth power of this.
constexpr std::size_t kMostIndependent = 60;

/// The printed unit, unless that is missing or wrong: a recovered value is in the unit of its formula.
std::string unit_of_formula(const std::string& key, const std::string& printed, const Glossary& glossary);

/// Chooses a release's constants, and which of them are independent, with their listed values as a start.
///
/// A constant is derived if it has a formula whose inputs the release lists. Any other is exact if it is
/// listed so, and otherwise independent, unless it only repeats the row of another or there is no room: then
/// it is left out.
Recovery select_constants_to_recover(const Table& listing, const Table& whole, const Glossary& glossary);

/// The same before any correlations are known. Each inexact constant is taken to have a row.
Recovery select_constants_to_recover(const Table& listing, const Glossary& glossary);

}  // namespace constaudit
