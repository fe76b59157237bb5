#pragma once

#include "core/model/result.hpp"

/// What an audit must heed in a table that is a sum of an ENDF file's terms (core/printing/carried.hpp).
namespace constaudit {

/// Whether the file adds something to this row that the table does not have.
bool lacks_terms(const Table& table, std::size_t row);

/// The finding for `cannot_explain`, which names the rows at fault. It is an error only if the certificate
/// is zero on every row that lacks terms: it then holds whatever those terms are. `fact` says that the table
/// is indefinite, and `charge` that rounding cannot explain it.
Finding fault_of_sum(const Table& table, const Rounding& rounding, const std::string& fact,
                     const std::string& charge);

/// Whether `matrix` could be written in place of the table, in the format that it came in.
bool format_can_hold(const Table& table, const DecimalMatrix& matrix);

/// What can be checked of a bundle's box without the source: that it fits the table, that each way holds the
/// one before, and that no radius is less than half a unit of its entry's last place.
void check_carried_box(const Table& table, Recheck& result);

}  // namespace constaudit
