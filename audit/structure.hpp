#pragma once

#include <vector>

#include "core/table.hpp"

/// What can be wrong with a table before any eigenvalue is asked for.
namespace constaudit {

struct Structure {
  std::vector<Finding> findings;
  bool is_symmetric_matrix = false;  ///< Whole, and so has a spectrum.
};

Structure check_structure(const Table& table);

/// Throws, with the cause, unless the table is a whole symmetric matrix.
void require_symmetric_matrix(const Table& table);

/// Whether some mirrored cells differ, but only by the noise of doubles or by their printed length.
bool is_asymmetric_only_in_print(const Table& table);

/// Replaces each pair of cells that differ by their mean, and records that it did.
void symmetrize(Table& table);

}  // namespace constaudit
