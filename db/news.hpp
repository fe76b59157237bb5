#pragma once

#include <compare>
#include <optional>
#include <string>
#include <vector>

#include "db/tables.hpp"

namespace constaudit {

/// What has happened in a database since some point, and which points have been reported.

/// How far the audits and the withdrawals had come.
struct Mark {
  RowId audit = 0;
  RowId withdrawal = 0;

  auto operator<=>(const Mark&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

struct Withdrawal {
  std::string reason;
  bool is_undone = false;
};

/// A table that was audited, withdrawn or restored.
struct News {
  TableId table;
  bool is_new_revision = true;
  bool is_first_audit = true;
  std::vector<Finding> findings;  ///< Those that no earlier audit of the table had.
  std::vector<Finding> gone{};    ///< Warnings and errors of a kind that it no longer has.
  std::optional<Withdrawal> withdrawal{};
};

std::vector<News> news_since(Database& database, Mark mark);

Mark present_mark(Database& database);

/// That of the latest report or, with `before`, of the latest that ended before it. Zeros if there is none.
Mark last_reported(Database& database, std::optional<Mark> before = std::nullopt);
void record_report(Database& database, Mark mark);

}  // namespace constaudit
