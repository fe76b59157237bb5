#pragma once

#include <fmt/core.h>

#include <optional>
#include <string>
#include <vector>

#include "db/audits.hpp"
#include "reports/content/wording.hpp"

namespace constaudit {

/// What the report keeps of one table. Large matrices are let go once they have been described, so
/// that memory does not grow with the history.
struct Entry {
  Revision revision;
  AuditSummary summary;
  Table table;
  Audit audit;
  Blocks details;  ///< Empty for a table that takes one line.
  Text source;     ///< Citation, file and hash.

  const TableId& id() const { return revision.table; }
  bool is_group() const { return revision.parent.has_value(); }
  bool is_matrix() const { return !is_group() && revision.kind != TableKind::values; }
};

/// `folder` is the table's place in the bundle.
Entry make_entry(const Revision& revision, const AuditSummary& summary, Table table, Audit audit,
                 const std::string& folder, const Wording& wording);

/// Of a long list of values, the report needs only those of the groups.
void keep_only_members(Entry& entry, const std::vector<Group>& groups);

/// One named group in one CODATA release.
struct GroupYear {
  std::string release;
  const Entry* entry = nullptr;  ///< Null where no loaded table has two of its inexact members.
  std::vector<Quantity> members;
};

/// Everything that a report is made from.
struct Material {
  std::vector<Entry> entries;
  std::vector<Group> groups;
  std::vector<std::pair<std::string, Comparison>> comparisons;  ///< By release.
  std::optional<std::vector<News>> news;                        ///< Absent in a first report.

  /// CODATA's, oldest first.
  std::vector<std::string> releases() const;

  /// A CODATA release's whole matrix or, until that is loaded, its largest.
  const Entry* main_matrix(const std::string& release) const;

  std::vector<GroupYear> history(const Group& group) const;
};

}  // namespace constaudit
