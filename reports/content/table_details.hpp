#pragma once

#include "reports/content/wording.hpp"

/// What is said about one audited table, in a report and on a terminal alike.
namespace constaudit {

/// Whether its triangle fits across a page.
bool is_small(const DecimalMatrix& matrix);

/// A matrix's lower triangle beside the values of `table`'s quantities.
Listing triangle_of(const Table& table, const DecimalMatrix& matrix, Text caption, const Wording& wording);

/// Whether a definition or a constraint ties its quantities together. Rows that merely repeat do not count,
/// as rounding keeps them equal.
bool is_singular_by_definition(const Audit& audit);

Text eigenvalues_of(const std::vector<double>& eigenvalues, const Wording& wording);

/// The verdict, the smallest eigenvalue and the digits.
Blocks verdict_and_digits(const Table& table, const Audit& audit, const Wording& wording);
Blocks findings_of(const Table& table, const Audit& audit, const Wording& wording);

/// The worst sets and, where rounding cannot explain the table, the sets and entries at fault.
Blocks offenders_of(const Table& table, const Audit& audit, const Wording& wording);

/// The few of the census's worst sets that are shown.
std::vector<OffendingSet> sets_to_show(const Census& census);

Text describe_remedy(const Table& table, const Remedy& remedy, const Wording& wording);

void append(Blocks& blocks, Blocks more);

}  // namespace constaudit
