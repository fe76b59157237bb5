#include "pipeline/release_auditing.hpp"

#include <algorithm>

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
#include "db/audits.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/listings.hpp"
#include "pipeline/recovering.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

bool is_listing(const Revision& revision) {
  return revision.table.source == kCodata && revision.table.name == kListing &&
         revision.kind == TableKind::values;
}

}  // namespace

std::size_t ReleaseAudit::fetch() {
  const std::lock_guard lock(fetching_);
  if (!fetched_bytes_) database_.reading_alone([&] { fetched_bytes_ = load_outdated(); });
  return *fetched_bytes_;
}

void ReleaseAudit::run() {
  fetch();
  whole_is_usable_ =
      whole_ && whole_->kind == TableKind::correlation && check_structure(*whole_).is_symmetric_matrix;
  // The listing comes last, as it is held against the recovery.
  const auto listing = std::stable_partition(outdated_.begin(), outdated_.end(), [&](const Outdated& entry) {
    return !is_listing(*entry.revision);
  });
  const auto first_count = static_cast<std::size_t>(listing - outdated_.begin());
  results_.resize(outdated_.size());
  const auto audit_outdated = [&](std::size_t k) {
    auto& [revision, table, fingerprint] = outdated_[k];
    results_[k] = audit(*revision, std::move(table), fingerprint, false);
  };
  parallel_for(first_count, audit_outdated);
  if (auto earlier = recovery_ ? std::nullopt : unchanged_recovery()) recovery_.emplace(std::move(*earlier));
  if (first_count < outdated_.size()) audit_outdated(first_count);
  for (const Group& group : method_.groups) {
    if (audits_groups()) audit_group(group);
  }
  if (recovery_)
    recovery_->thresholds = thresholds_of_release(recovery_->recovery, method_.groups, builtin_glossary());
  outdated_ = std::vector<Outdated>();
  other_parents_.clear();
  values_.reset();
  whole_.reset();
}

std::size_t ReleaseAudit::bytes() const {
  std::size_t sum = recovery_ ? sizeof(Pinned) * recovery_->pairs.size() * recovery_->pairs.size() : 0;
  for (const Result& result : results_)
    sum += footprint(result.table) + footprint(result.audit) + result.json.size();
  return sum;
}

std::size_t ReleaseAudit::commit() {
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

std::size_t ReleaseAudit::load_outdated() {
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
  if (audits_groups()) load_other_parents();
  return bytes;
}

/// The built-in release, or the stored recovery of a matrix that was not audited again.
std::optional<Recovery> ReleaseAudit::unchanged_recovery() const {
  const Revision* matrix = matrix_to_recover_from(release_);
  const auto is_it = [&](const Outdated& entry) { return entry.revision == matrix; };
  return std::ranges::any_of(outdated_, is_it) ? std::nullopt : audited_recovery(database_, release_);
}

Table ReleaseAudit::load(const Revision& revision) const {
  if (whole_ && revision.table.name == kWholeMatrix) return *whole_;
  Table table = load_table(database_, revision);
  if (values_ && table.has_matrix() && !table.id.is_inputs()) attach_values(table, *values_);
  return table;
}

ReleaseAudit::Result ReleaseAudit::audit(const Revision& revision, Table table, std::string fingerprint,
                                         bool is_group) {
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

void ReleaseAudit::add_recovery(const Table& whole, Audit& audit) {
  try {
    recovery_.emplace(recover_tables(release_, *values_, whole));
    add_findings(audit, findings_of(recovery_->recovery));
  } catch (const Error& error) {
    add_findings(audit, {about_failed_recovery(error)});
  }
}

/// A group may also come from a matrix that is not audited now. Those are read here with the rest, so that
/// the audit need not wait for the database.
void ReleaseAudit::load_other_parents() {
  for (const Revision* parent : release_.matrices()) {
    const auto is_it = [&](const Outdated& entry) { return entry.revision == parent; };
    if (nuclear_name(parent->table) || std::ranges::any_of(outdated_, is_it)) continue;
    Table table = load(*parent);
    const auto is_in_it = [&](const Group& group) {
      return select_constants(table, without_exact(group.keys, values()), builtin_glossary()).has_value();
    };
    if (std::ranges::any_of(method_.groups, is_in_it)) other_parents_.emplace(parent->id, std::move(table));
  }
}

std::optional<Table> ReleaseAudit::select_from(const Revision& parent,
                                               const std::vector<std::string>& keys) const {
  for (const Result& result : results_) {
    if (!result.is_group && result.revision.id == parent.id)
      return select_constants(result.table, keys, builtin_glossary());
  }
  const auto other = other_parents_.find(parent.id);
  return other == other_parents_.end() ? std::nullopt
                                       : select_constants(other->second, keys, builtin_glossary());
}

void ReleaseAudit::audit_group(const Group& group) {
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

}  // namespace constaudit
