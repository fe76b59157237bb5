#pragma once

#include <map>

#include "core/base/error.hpp"
#include "core/model/table.hpp"
#include "ingest/formats/endf/terms.hpp"

namespace constaudit::endf {

/// Terms by the MT of their rows and of their columns. A pair of two reactions is given in one order only.
using TermsByPair = std::map<std::pair<int, int>, const Terms*>;

/// The exact sum of the terms, with its rounding box (core/printing/carried.hpp). Each reaction has a row for
/// each interval of the union of its grids, but for those of zero variance. Nothing if no row is left.
/// Throws TooLarge past the limits.
std::optional<Table> sum_of(const TermsByPair& pairs, CellBudget& budget);

/// A matrix that is in good order, but too large to be audited.
class TooLarge : public Error {
 public:
  using Error::Error;
};

}  // namespace constaudit::endf
