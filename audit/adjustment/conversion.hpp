#pragma once

#include <functional>

#include "core/model/adjustment.hpp"
#include "core/model/glossary.hpp"

/// Data in another unit than their equations give. A datum keeps its own numbers, and so do its components
/// and covariances; it is the equation that gets a factor.
///
/// The unit of an equation is that of its unknown, if it is one alone; or that of an earlier datum with the
/// same equation; or what follows from the units of its unknowns. Where it is none of these, as for most
/// equations of a theory, the equation must give the datum's unit.
namespace constaudit {

/// Sets the factors of the data from `first` on. `release` gives the listed constants, and is called only for
/// a unit that rests on them. Throws, with the line, at a conversion that is needed and cannot be made.
void convert_units(AdjustmentProblem& problem, std::size_t first, const Glossary& glossary,
                   const std::function<Table()>& release);

}  // namespace constaudit
