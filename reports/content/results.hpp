#pragma once

#include <array>

#include "reports/content/entry.hpp"

namespace constaudit {

/// The one word or two that a table gets in a list.
enum class TableResult { valid, too_few_digits, error, undecided, no_matrix, incomplete };

TableResult result_of(const AuditSummary& summary);
Text result_in_words(const AuditSummary& summary);

/// The runs of tables that have one source and release: a HEPData record, an edition of PDG's, or a folder.
std::vector<std::vector<const Entry*>> by_record(const std::vector<const Entry*>& entries);

/// "HEPData ins1413748"
std::string title_of_record(const TableId& id);

struct ResultCounts {
  std::array<std::size_t, 6> counts{};

  explicit ResultCounts(const std::vector<const Entry*>& entries);
  std::size_t operator[](TableResult result) const { return counts[static_cast<std::size_t>(result)]; }
  /// Without the blocks and the incomplete tables, which have no eigenvalues.
  std::size_t audited() const;
};

}  // namespace constaudit
