#include "cli/steps/loading.hpp"

#include <memory>

#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "core/sha256.hpp"
#include "core/text.hpp"
#include "db/files.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"

namespace constaudit {
namespace {

using Commit = std::function<void()>;

void store(Database& database, const PackedFile& file, const Contents& contents, const std::string& options,
           LoadOutcome& outcome) {
  std::vector<LoadOutcome::Stored> stored;
  database.transaction([&] {
    const RowId id = store_file(database, file);
    for (const Table& table : contents.tables) {
      if (auto revision = store_table(database, table, id))
        stored.push_back({*revision, table.origin, table.reading});
    }
    for (const Group& group : contents.groups) store_group(database, group);
    // A file with an unread part is read, and reported, again each time.
    if (contents.problems.empty()) mark_loaded(database, id, options);
  });
  for (const auto& entry : stored)
    log_detail(fmt::format("{}: stored {}", entry.origin, entry.revision.table.label()));
  for (const std::string& note : contents.notes) log_note(note);
  outcome.stored.insert(outcome.stored.end(), stored.begin(), stored.end());
  outcome.failures.insert(outcome.failures.end(), contents.problems.begin(), contents.problems.end());
}

/// Does the slow part now, and returns the part that writes.
Commit prepare(Database& database, std::string_view bytes, const std::string& origin,
               const ReadOptions& options, const std::function<void(const Contents&)>& vet,
               LoadOutcome& outcome) {
  std::string digest = sha256(bytes);
  const bool is_known = was_loaded(database, digest, options.describe());
  const auto contents = std::make_shared<Contents>();
  if (!is_known || vet) *contents = read_contents(bytes, origin, options);
  if (vet) vet(*contents);
  if (is_known) return [&outcome] { ++outcome.files_unchanged; };
  const auto file = std::make_shared<PackedFile>(bytes, std::move(digest), origin);
  return [&database, &outcome, file, contents, described = options.describe()] {
    store(database, *file, *contents, described, outcome);
  };
}

}  // namespace

void load_catalogue(Database& database, bool groups_only, LoadOutcome& outcome) {
  std::vector<Commit> commits;
  for (const EmbeddedFile& file : builtin_catalogue()) {
    if ((groups_only && !file.name.starts_with("groups")) || was_loaded(database, sha256(file.content), ""))
      continue;
    commits.push_back(
        prepare(database, file.content, fmt::format("built-in/{}", file.name), {}, {}, outcome));
  }
  if (commits.empty()) return;
  database.transaction([&] {
    for (const Commit& commit : commits) commit();
  });
}

void load_paths(Database& database, const std::vector<std::string>& paths, const ReadOptions& options,
                LoadOutcome& outcome) {
  const std::vector<InputFile> files = list_files(paths);
  if (files.size() > 1 && !options.id.name.empty())
    fail("--name is for one file, and there are {}", files.size());
  if (files.empty() && !paths.empty())
    outcome.failures.push_back(fmt::format("{}: there is no file in it", join(paths, ", ")));
  Progress progress("reading files", files.size());
  parallel_in_order(files.size(), [&](std::size_t k) -> Commit {
    const InputFile& file = files[k];
    ReadOptions own = options;
    own.title = file.title;
    own.overrides_id = files.size() == 1;
    const auto record = [](std::vector<std::string>& list, const Error& error) {
      return [&list, text = std::string(error.what())] { list.push_back(text); };
    };
    Commit commit;
    try {
      commit = prepare(database, read_file(file.path), origin_of(file.path), own, {}, outcome);
    } catch (const NotATable& error) {
      commit = record(file.in_folder ? outcome.passed_over : outcome.failures, error);
    } catch (const Error& error) {
      commit = record(outcome.failures, error);
    }
    progress.advance();
    return commit;
  });
}

void load_bytes(Database& database, std::string_view bytes, const std::string& origin,
                const ReadOptions& options, const std::function<void(const Contents&)>& vet,
                LoadOutcome& outcome) {
  prepare(database, bytes, origin, options, vet, outcome)();
}

}  // namespace constaudit
