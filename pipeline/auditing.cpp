#include "pipeline/auditing.hpp"

#include <algorithm>
#include <atomic>
#include <deque>
#include <span>

#include "core/base/sha256.hpp"
#include "core/runtime/log.hpp"
#include "core/runtime/parallel.hpp"
#include "core/runtime/progress.hpp"
#include "db/audits.hpp"
#include "pipeline/batch.hpp"
#include "pipeline/comparing.hpp"
#include "pipeline/redone.hpp"
#include "pipeline/release_auditing.hpp"

namespace constaudit {
namespace {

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

}  // namespace

std::size_t audit_database(Database& database, bool cramer) {
  const AuditMethod method(database, cramer);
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
  tasks.emplace_back([&]() -> Prepared {
    return {[&batch, store = prepare_to_store_adjustments(database)] {
      if (store) batch.add(store, 0);
    }};
  });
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
  return stored == AuditMethod(database, false).fingerprint_of(release) ||
         stored == AuditMethod(database, true).fingerprint_of(release);
}

void redo_outdated_audits(Database& database) {
  const auto cramer = outdated_with_cramer(database, kMethodVersion);
  if (!cramer) return;
  log_note(
      "the stored audits are by an older method, and are redone for this report; "
      "`constaudit audit` stores them");
  database.move_to_memory();
  audit_database(database, *cramer);
}

}  // namespace constaudit
