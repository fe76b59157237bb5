#include "pipeline/auditing.hpp"

#include <algorithm>
#include <atomic>
#include <deque>
#include <mutex>
#include <span>

#include "audit/recovery/rebuild.hpp"
#include "audit/recovery/recover.hpp"
#include "audit/recovery/safe_digits.hpp"
#include "audit/release/groups.hpp"
#include "audit/release/release_audit.hpp"
#include "audit/structure.hpp"
#include "core/base/error.hpp"
#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "core/json/json.hpp"
#include "core/json/recovery_json.hpp"
#include "core/model/footprint.hpp"
#include "core/model/nuclear.hpp"
#include "core/runtime/log.hpp"
#include "core/runtime/parallel.hpp"
#include "core/runtime/progress.hpp"
#include "db/audits.hpp"
#include "db/recoveries.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"
#include "pipeline/batch.hpp"
#include "pipeline/comparing.hpp"
#include "pipeline/listings.hpp"
#include "pipeline/recovering.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

std::string identity_of(const Revision* revision) {
  return revision == nullptr
             ? "none\n"
             : fmt::format("{} {} {}\n", revision->table.label(), revision->number, revision->sha256);
}

std::string identity_of(const Release& release) {
  std::string text;
  for (const Revision& revision : release.revisions) text += revision.parent ? "" : identity_of(&revision);
  return text;
}

/// Everything besides the data that a result depends on.
struct Method {
  AuditOptions options;
  std::vector<Group> groups;
  std::string identity;

  Method(Database& database, bool cramer) : options{true, true, true, cramer}, groups(list_groups(database)) {
    identity = fmt::format("{} {}\n", kMethodVersion, options.describe());
    for (const EmbeddedFiles files :
         {builtin_glossary_files(), builtin_release_files(), builtin_report_covariances()}) {
      for (const EmbeddedFile& file : files) identity += sha256(file.content);
    }
  }

  std::string fingerprint_of(const Release& release) const {
    std::string text = identity + identity_of(release);
    for (const Group& group : groups) text += fmt::format("{}: {}\n", group.name, join(group.keys, ","));
    return sha256(text);
  }
};

/// A release's tables are audited and stored a few at a time, so that memory does not grow with a library of
/// thousands. Only CODATA's need each other.
std::vector<std::span<const Revision>> parts_of(const Release& release) {
  constexpr std::size_t kTablesAtATime = 16;
  const std::span all(release.revisions);
  const std::size_t most = release.source == kCodata ? all.size() : kTablesAtATime;
  std::vector<std::span<const Revision>> parts;
  for (std::size_t first = 0; first < all.size(); first += most)
    parts.push_back(all.subspan(first, std::min(most, all.size() - first)));
  return parts;
}

class ReleaseAudit {
 public:
  ReleaseAudit(Database& database, const Release& release, std::span<const Revision> part,
               const Method& method)
      : database_(database), release_(release), part_(part), method_(method) {}

  /// Reads the tables that are to be audited, unless that is done. Returns their size in memory.
  std::size_t fetch() {
    const std::lock_guard lock(fetching_);
    if (!fetched_bytes_) database_.reading_alone([&] { fetched_bytes_ = load_outdated(); });
    return *fetched_bytes_;
  }

  void run() {
    fetch();
    whole_is_usable_ =
        whole_ && whole_->kind == TableKind::correlation && check_structure(*whole_).is_symmetric_matrix;
    // The listing comes last, as it is held against the recovery.
    const auto listing =
        std::stable_partition(outdated_.begin(), outdated_.end(),
                              [&](const Outdated& entry) { return !is_listing(*entry.revision); });
    const auto first_count = static_cast<std::size_t>(listing - outdated_.begin());
    results_.resize(outdated_.size());
    const auto audit_outdated = [&](std::size_t k) {
      auto& [revision, table, fingerprint] = outdated_[k];
      results_[k] = audit(*revision, std::move(table), fingerprint, false);
    };
    parallel_for(first_count, audit_outdated);
    if (auto earlier = recovery_ ? std::nullopt : unchanged_recovery())
      recovery_.emplace(std::move(*earlier));
    if (first_count < outdated_.size()) audit_outdated(first_count);
    for (const Group& group : method_.groups) {
      if (release_.source != "local" && is_last_part()) audit_group(group);
    }
    if (recovery_)
      recovery_->thresholds = thresholds_of_release(recovery_->recovery, method_.groups, builtin_glossary());
    outdated_ = std::vector<Outdated>();
    values_.reset();
    whole_.reset();
  }

  std::size_t bytes() const {
    std::size_t sum = recovery_ ? sizeof(Pinned) * recovery_->pairs.size() * recovery_->pairs.size() : 0;
    for (const Result& result : results_)
      sum += footprint(result.table) + footprint(result.audit) + result.json.size();
    return sum;
  }

  /// Returns how many audits are new, and lets go of them.
  std::size_t commit() {
    std::size_t count = 0;
    database_.transaction([&] {
      for (const Result& result : results_) {
        const Revision revision =
            result.is_group ? store_group_table(database_, result.table, result.revision) : result.revision;
        if (!store_audit(database_, revision, result.table, result.audit, result.json,
                         {result.fingerprint, kMethodVersion, method_.options.describe()}))
          continue;
        ++count;
        if (!result.recovery.empty())
          store_recovery(database_, last_audit(database_), recovery_->recovery, result.recovery);
      }
      if (release_.source == kCodata) {
        const Revision* matrix = matrix_to_recover_from(release_);
        show_recovery(
            database_, release_.name, recovery_ ? &*recovery_ : nullptr,
            matrix != nullptr ? std::optional(audit_summary(database_, *matrix)->audit) : std::nullopt);
      }
      if (is_last_part()) set_release_fingerprint(database_, release_, method_.fingerprint_of(release_));
    });
    results_ = std::vector<Result>();
    recovery_.reset();
    return count;
  }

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

  static bool is_listing(const Revision& revision) {
    return revision.table.source == kCodata && revision.table.name == kListing &&
           revision.kind == TableKind::values;
  }

  bool is_last_part() const { return &part_.back() == &release_.revisions.back(); }
  const Table* values() const { return values_ ? &*values_ : nullptr; }

  std::size_t load_outdated() {
    // Only CODATA's tables are parts of one adjustment, to be joined and held against each other.
    if (release_.source == kCodata) {
      context_ = identity_of(release_.values()) + identity_of(release_.find(kWholeMatrix)) +
                 identity_of(release_.find(kChosenPairs));
      if (const Revision* values = release_.values()) values_ = load_table(database_, *values);
      if (const Revision* whole = release_.find(kWholeMatrix)) whole_ = load(*whole);
    }
    std::size_t bytes = 0;
    for (const Revision& revision : part_) {
      const std::string fingerprint = sha256(method_.identity + context_ + identity_of(&revision));
      const auto earlier = audit_summary(database_, revision);
      if (revision.parent || (earlier && earlier->fingerprint == fingerprint)) continue;
      bytes += footprint(outdated_.emplace_back(Outdated{&revision, load(revision), fingerprint}).table);
    }
    return bytes;
  }

  /// The built-in release, or the stored recovery of a matrix that was not audited again.
  std::optional<Recovery> unchanged_recovery() const {
    const Revision* matrix = matrix_to_recover_from(release_);
    const auto is_it = [&](const Outdated& entry) { return entry.revision == matrix; };
    return std::ranges::any_of(outdated_, is_it) ? std::nullopt : audited_recovery(database_, release_);
  }

  Table load(const Revision& revision) const {
    if (whole_ && revision.table.name == kWholeMatrix) return *whole_;
    Table table = load_table(database_, revision);
    if (values_ && table.has_matrix() && !table.id.is_inputs()) attach_values(table, *values_);
    return table;
  }

  Result audit(const Revision& revision, Table table, std::string fingerprint, bool is_group) {
    log_detail("auditing " + table.id.label());
    Table valued = table;
    if (values_ && is_group) attach_values(valued, *values_);
    Audit result;
    try {
      result = audit_table(valued, method_.options,
                           {builtin_glossary(), values(), whole_is_usable_ ? &*whole_ : nullptr, is_group});
    } catch (const Error& error) {  // which must not keep every other table from its report
      log_warning(fmt::format("{} could not be audited: {}", table.id.label(), error.what()));
      result.findings = {
          finding::kNotAudited({}, fmt::format("constaudit could not audit this table: {}.", error.what()))};
    }
    const bool recovers =
        !is_group && &revision == matrix_to_recover_from(release_) && can_be_recovered(*values_, valued);
    if (recovers) add_recovery(valued, result);
    if (is_listing(revision)) {
      const bool is_from_files = recovery_ && matrix_to_recover_from(release_) != nullptr;
      add_findings(result, findings_on_listing(valued, is_from_files ? &recovery_->recovery : nullptr));
    }
    if (is_group && result.spectrum && recovery_ && !recovery_->recovery.is_doubtful())
      result.rebuilt = rebuild_for_report(recovery_->recovery, table.keys(), builtin_glossary());
    std::string json = serialize(valued, result);
    return {revision,
            std::move(table),
            std::move(result),
            std::move(json),
            std::move(fingerprint),
            is_group,
            recovers && recovery_ ? serialize(recovery_->recovery) : ""};
  }

  void add_recovery(const Table& whole, Audit& audit) {
    try {
      recovery_.emplace(recover_tables(release_, *values_, whole));
      add_findings(audit, findings_of(recovery_->recovery));
    } catch (const Error& error) {
      add_findings(audit, {about_failed_recovery(error)});
    }
  }

  /// A table that has just been audited is not loaded again.
  std::optional<Table> select_from(const Revision& parent, const std::vector<std::string>& keys) const {
    for (const Result& result : results_) {
      if (!result.is_group && result.revision.id == parent.id)
        return select_constants(result.table, keys, builtin_glossary());
    }
    return select_constants(load(parent), keys, builtin_glossary());
  }

  void audit_group(const Group& group) {
    const std::vector<std::string> keys = without_exact(group.keys, values());
    for (const Revision* parent : keys.size() < 2 ? std::vector<const Revision*>{} : release_.matrices()) {
      if (nuclear_name(parent->table)) continue;
      auto table = select_from(*parent, keys);
      if (!table || (parent->table.name == kChosenPairs && !check_structure(*table).is_symmetric_matrix))
        continue;
      table->id.name = std::string(kGroupPrefix) + group.name;
      table->title = fmt::format("{}, from the table '{}'", list_in_words(keys), parent->table.name);
      // Values are joined when the table is used, so that it does not go stale with the listing.
      for (Quantity& quantity : table->quantities) {
        if (values_ && values_->find(quantity.key)) quantity.measured.reset();
      }
      results_.push_back(audit(*parent, std::move(*table),
                               sha256(method_.identity + context_ + identity_of(parent) + join(keys, ",")),
                               true));
      return;
    }
  }

  Database& database_;
  const Release& release_;
  std::span<const Revision> part_;
  const Method& method_;
  std::mutex fetching_;
  std::optional<std::size_t> fetched_bytes_;
  std::vector<Outdated> outdated_;
  std::string context_;
  std::optional<Table> values_;
  std::optional<Table> whole_;
  bool whole_is_usable_ = false;
  std::optional<RecoveryRows> recovery_;
  std::vector<Result> results_;
};

}  // namespace

std::size_t audit_database(Database& database, bool cramer) {
  const Method method(database, cramer);
  const std::vector<Release> releases = list_releases(database);
  std::size_t audited = 0;
  std::deque<ReleaseAudit> parts;
  std::atomic<std::size_t> started{0};
  // No thread can read while a batch is written, so the next tables are fetched for them first.
  Batch batch(database, [&] {
    std::size_t bytes = 0;
    for (std::size_t k = started; k < parts.size() && bytes < Batch::kMostBytes; ++k)
      bytes += parts[k].fetch();
  });
  std::vector<std::function<Prepared()>> tasks;
  for (const Release& release : releases) {
    if (release_fingerprint(database, release) == method.fingerprint_of(release)) continue;
    for (const std::span<const Revision> part : parts_of(release)) {
      parts.emplace_back(database, release, part, method);
      tasks.emplace_back([&, k = parts.size() - 1]() -> Prepared {
        ++started;
        ReleaseAudit* work = &parts[k];
        work->run();
        const auto commit = [&audited, work] { audited += work->commit(); };
        const std::size_t bytes = work->bytes();
        return {[&, k, commit, bytes] { batch.add(commit, bytes, parts.size() - 1 - k); }, bytes};
      });
    }
  }
  for (std::size_t k = 1; k < releases.size(); ++k) {
    const std::vector<Release> earlier = releases_to_compare_with(releases, k);
    if (earlier.empty()) continue;
    std::string identity = fmt::format("{}\n", kMethodVersion);
    for (const Release& release : earlier) identity += identity_of(release);
    const std::string fingerprint = sha256(identity + identity_of(releases[k]));
    if (const auto stored = load_comparison(database, releases[k], false);
        stored && stored->fingerprint == fingerprint)
      continue;
    tasks.emplace_back([&, k, earlier, fingerprint]() -> Prepared {
      const Comparison comparison{earlier.back().name, fingerprint,
                                  changes_since(database, earlier, releases[k])};
      const auto commit = [&, k, comparison] { store_comparison(database, releases[k], comparison); };
      const std::size_t bytes = sizeof(Change) * comparison.changes.size();
      return {[&batch, commit, bytes] { batch.add(commit, bytes); }, bytes};
    });
  }
  Progress progress("auditing", tasks.size());
  parallel_in_order(tasks.size(), [&](std::size_t k) {
    Prepared commit = tasks[k]();
    progress.advance();
    return commit;
  });
  batch.finish();
  return audited;
}

bool is_audited_as_it_stands(Database& database, const Release& release) {
  const std::string stored = release_fingerprint(database, release);
  return stored == Method(database, false).fingerprint_of(release) ||
         stored == Method(database, true).fingerprint_of(release);
}

void redo_outdated_audits(Database& database) {
  const auto cramer = outdated_with_cramer(database, kMethodVersion);
  if (!cramer) return;
  log_note(
      "the stored audits are by an older method, and are redone for this report; `constaudit audit` stores "
      "them");
  database.move_to_memory();
  audit_database(database, *cramer);
}

}  // namespace constaudit
