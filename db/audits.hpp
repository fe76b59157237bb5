#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/change.hpp"
#include "core/model/result.hpp"
#include "db/tables.hpp"

/// The results of audits, and comparisons of releases.
namespace constaudit {

/// What an audit was made from, and how.
struct AuditStamp {
  std::string fingerprint;
  int method_version = 0;
  std::string settings;
};

/// A row of audit_summary, without the eigenvalues and certificates.
struct AuditSummary {
  RowId audit = 0;
  std::string fingerprint;
  std::optional<Verdict> verdict;
  std::size_t negative = 0;
  double min_eigenvalue = 0;
  std::optional<int> published_digits;
  std::optional<int> threshold_digits;
  bool threshold_is_lower_bound = false;
  std::optional<RoundingAnswer> rounding;
  std::optional<Severity> worst_finding;
  std::string printing;
  bool printing_is_stated = false;
  /// Its only error is that pairs are absent. Many authors leave out zeros, though NIST's files do not.
  bool is_incomplete = false;
  /// Its quantities are functions of fewer, so that no number of decimals is safe.
  bool has_no_safe_digits = false;

  bool is_invalid() const { return verdict == Verdict::indefinite || worst_finding == Severity::error; }
};

using Summaries = std::vector<std::pair<Revision, AuditSummary>>;

/// Nothing if the revision has not been audited.
std::optional<AuditSummary> audit_summary(Database& database, const Revision& revision);
Audit load_audit(Database& database, RowId audit, const Table& table);

/// Call it inside a transaction. `result` is serialize(table, audit). Returns false, and does nothing,
/// if the revision's current audit has this fingerprint.
bool store_audit(Database& database, const Revision& revision, const Table& table, const Audit& audit,
                 const std::string& result, const AuditStamp& stamp);

/// If some current audit was made by an older method, whether it was made with `--cramer`.
std::optional<bool> outdated_with_cramer(Database& database, int method_version);

/// Of the data and the method with which the release was last audited.
std::string release_fingerprint(Database& database, const Release& release);
void set_release_fingerprint(Database& database, const Release& release, const std::string& fingerprint);

struct Comparison {
  std::string previous_release;
  std::string fingerprint;
  std::vector<Change> changes;
};
std::optional<Comparison> load_comparison(Database& database, const Release& release, bool with_changes);
void store_comparison(Database& database, const Release& release, const Comparison& comparison);

RowId last_audit(Database& database);

}  // namespace constaudit
