#pragma once

#include "core/model/result.hpp"

/// About how many bytes things take in memory. Whatever holds many of them is limited by this, so that memory
/// does not grow with the number of files.
namespace constaudit {

std::size_t footprint(const DecimalMatrix& matrix);
std::size_t footprint(const Table& table);
std::size_t footprint(const std::vector<Table>& tables);
std::size_t footprint(const Audit& audit);

}  // namespace constaudit
