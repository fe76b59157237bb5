#pragma once

#include <string>

#include "core/model/result.hpp"

namespace constaudit {

/// Raised whenever the same table and options could give another result, so that stored audits are redone.
constexpr int kMethodVersion = 5;

struct AuditOptions {
  bool rounding = true;  ///< Can rounding explain an indefinite table?
  bool subsets = true;   ///< Which small sets are at fault?
  bool remedy = false;   ///< Find a replacement for an indefinite table.
  bool cramer = false;   ///< R² = n + 2 in the thresholds of values, instead of 1.

  std::string describe() const;
};

/// How the offending sets are to be chosen, where a caller knows what the quantities are.
struct Naming {
  KeyRank rank{};
  bool is_one_case = false;  ///< The whole table is the set to report.
};

/// Everything that can be said of a table from its numbers alone. Invalid is a result; nothing here throws
/// for it. What is known of CODATA's constants is added by audit/release/release_audit.hpp.
Audit audit_matrix(const Table& table, const AuditOptions& options = {}, const Naming& naming = {});

}  // namespace constaudit
