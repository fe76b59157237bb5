#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <span>

#include "db/recoveries.hpp"
#include "pipeline/audit_method.hpp"

namespace constaudit {

/// Audits some tables of one release, in three steps: it reads, computes, and writes. The last part of a
/// release also audits its groups of constants.
class ReleaseAudit {
 public:
  ReleaseAudit(Database& database, const Release& release, std::span<const Revision> part,
               const AuditMethod& method)
      : database_(database), release_(release), part_(part), method_(method) {}

  /// Reads the tables that are to be audited, unless that is done. Returns their size in memory.
  std::size_t fetch();
  void run();
  /// The size of the results in memory.
  std::size_t bytes() const;
  /// Returns how many audits are new, and lets go of them.
  std::size_t commit();

 private:
  struct Outdated {
    const Revision* revision;
    Table table;
    std::string fingerprint;
  };

  struct Result {
    Revision revision;  // for a group, its parent
    Table table;
    Audit audit;
    std::string json;
    std::string fingerprint;
    bool is_group = false;
    std::string recovery{};  // serialized, if the release was recovered from this table
  };

  bool is_last_part() const { return &part_.back() == &release_.revisions.back(); }
  bool audits_groups() const { return is_last_part() && release_.source != "local"; }
  const Table* values() const { return values_ ? &*values_ : nullptr; }

  std::size_t load_outdated();
  void load_other_parents();
  std::optional<Recovery> unchanged_recovery() const;
  Table load(const Revision& revision) const;
  Result audit(const Revision& revision, Table table, std::string fingerprint, bool is_group);
  void add_recovery(const Table& whole, Audit& audit);
  std::optional<Table> select_from(const Revision& parent, const std::vector<std::string>& keys) const;
  void audit_group(const Group& group);

  Database& database_;
  const Release& release_;
  std::span<const Revision> part_;
  const AuditMethod& method_;
  std::mutex fetching_;
  std::optional<std::size_t> fetched_bytes_;
  std::vector<Outdated> outdated_;
  std::map<RowId, Table> other_parents_;
  std::string context_;
  std::optional<Table> values_;
  std::optional<Table> whole_;
  bool whole_is_usable_ = false;
  std::optional<RecoveryRows> recovery_;
  std::vector<Result> results_;
};

}  // namespace constaudit
