#include "pipeline/loading.hpp"

#include <algorithm>
#include <filesystem>
#include <memory>

#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "core/model/footprint.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/log.hpp"
#include "core/runtime/parallel.hpp"
#include "core/runtime/progress.hpp"
#include "db/files.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/read.hpp"
#include "pipeline/batch.hpp"
#include "pipeline/reading.hpp"

namespace constaudit {
namespace {

namespace fs = std::filesystem;

std::string place_of(const std::string& path) {
  std::error_code ignored;
  return path == "-" ? origin_of(path) : fs::absolute(path, ignored).lexically_normal().string();
}

/// Whether a table's name belongs to another file that is still on the disk.
bool is_taken(Database& database, const TableId& id, const Load& load, RowId file) {
  const std::vector<Revision> revisions = list_revisions(database, id);
  if (revisions.empty() || revisions.back().file == file) return false;
  const std::vector<std::string> places = places_of(database, revisions.back().file);
  const bool was_here = std::find(places.begin(), places.end(), load.place) != places.end();
  const auto name_from = [](const fs::path& path) { return path.parent_path().filename() / path.stem(); };
  return std::any_of(places.begin(), places.end(), [&](const std::string& place) {
    std::error_code ignored;
    const bool is_just_a_copy = was_here && name_from(place) != name_from(load.place);
    return place != load.place && !is_just_a_copy && place.starts_with('/') && fs::exists(place, ignored);
  });
}

/// a/data/r.csv and b/data/r.csv are two tables, not two revisions: the later gets more of its path.
void keep_apart(Database& database, Table& table, const Load& load, RowId file) {
  const std::string name = table.id.name;
  std::size_t start = load.place.rfind('/');
  while (start != std::string::npos && start > 0 && is_taken(database, table.id, load, file)) {
    for (int level = 0; level < 2 && start > 0; ++level) start = load.place.rfind('/', start - 1);
    table.id.name = fmt::format("{} ({})", name, load.place.substr(start + 1));
  }
}

/// If these bytes were last read from files that are no longer there, the file has been renamed or moved. Its
/// tables then take their new names, and keep their history.
void follow_renaming(Database& database, Contents& contents, const Load& load, RowId file) {
  const std::vector<std::string> places = places_of(database, file);
  const auto is_gone = [](const std::string& place) {
    std::error_code ignored;
    return place.starts_with('/') && !fs::exists(place, ignored);
  };
  if (places.empty() || !load.place.starts_with('/') || !std::all_of(places.begin(), places.end(), is_gone))
    return;
  std::vector<TableId> ids;
  ids.reserve(contents.tables.size());
  for (const Table& table : contents.tables) ids.push_back(table.id);
  for (const Table& table : contents.tables) {
    if (table.id.source == kCodata || !list_revisions(database, table.id).empty()) continue;
    const auto earlier = find_under_other_name(database, table, file, ids);
    if (!earlier) continue;
    rename_table(database, *earlier, table);
    contents.notes.push_back(fmt::format("{}: its file was renamed, so {} is now {}", table.origin,
                                         earlier->table.label(), table.id.label()));
  }
  for (const std::string& place : places) forget_place(database, place);
}

/// With the file's folder and name, and without the rest of its path, which belongs to one machine.
std::vector<std::string> without_paths(std::vector<std::string> reasons, const std::string& origin) {
  const std::string folder =
      origin.starts_with("http") ? "" : fs::path(origin).parent_path().filename().string();
  for (std::string& reason : reasons) {
    if (reason.starts_with(origin))
      reason.replace(0, origin.size(), (fs::path(folder) / public_origin(origin)).string());
  }
  return reasons;
}

void store(Database& database, const PackedFile& file, Contents& contents, const Load& load, bool named,
           LoadOutcome& outcome) {
  std::vector<LoadOutcome::Stored> stored;
  database.transaction([&] {
    const RowId id = store_file(database, file);
    follow_renaming(database, contents, load, id);
    // A file that goes back to earlier bytes restores them; a further copy of those bytes does not.
    const bool restores = is_known_place(database, load.place) && contents.problems.empty();
    for (Table& table : contents.tables) {
      if (!named && load.place.starts_with('/') && table.citation.empty() && table.id.source != kCodata)
        keep_apart(database, table, load, id);
      if (auto revision = store_table(database, table, id, restores))
        stored.push_back({*revision, table.origin, table.reading});
    }
    for (const Group& group : contents.groups) store_group(database, group);
    set_skipped(database, load.place, without_paths(contents.skipped, file.origin));
    // A file with an unread part is read, and reported, again each time.
    if (contents.problems.empty()) mark_loaded(database, load, id, !stored.empty());
  });
  if (stored.empty() && contents.groups.empty() && contents.problems.empty()) ++outcome.files_unchanged;
  for (const auto& entry : stored)
    log_detail(fmt::format("{}: stored {}", entry.origin, entry.revision.table.label()));
  outcome.notes.insert(outcome.notes.end(), contents.notes.begin(), contents.notes.end());
  outcome.stored.insert(outcome.stored.end(), stored.begin(), stored.end());
  outcome.passed_over.insert(outcome.passed_over.end(), contents.skipped.begin(), contents.skipped.end());
  outcome.failures.insert(outcome.failures.end(), contents.problems.begin(), contents.problems.end());
}

/// A place to be read, with the hash of what was there the last time.
struct Reading {
  Load load;
  std::string last_hash;

  Reading(Database& database, const std::string& place, const ReadOptions& options)
      : load{place, options.describe(), kReaderVersion}, last_hash(last_loaded(database, load)) {}
};

/// Does the slow part now, and returns the part that writes; nothing if these bytes are already loaded.
Prepared prepare(Database& database, std::string_view bytes, const std::string& origin,
                 const Reading& reading, const ReadOptions& options,
                 const std::function<void(const Contents&)>& vet, LoadOutcome& outcome) {
  std::string digest = sha256(bytes);
  if (reading.last_hash == digest) return {};
  const auto contents = std::make_shared<Contents>(read_contents(bytes, origin, options));
  if (vet) vet(*contents);
  const auto file = std::make_shared<PackedFile>(bytes, std::move(digest), origin);
  const auto write = [&database, &outcome, file, contents, load = reading.load,
                      named = !options.id.name.empty()] {
    store(database, *file, *contents, load, named, outcome);
  };
  return {write, file->content.size() + footprint(contents->tables)};
}

}  // namespace

void load_catalogue(Database& database, bool groups_only, LoadOutcome& outcome) {
  Batch batch(database);
  for (const EmbeddedFile& file : builtin_catalogue()) {
    const std::string origin = fmt::format("built-in/{}", file.name);
    if (groups_only && !file.name.starts_with("groups")) continue;
    const Prepared write = prepare(database, file.content, origin, {database, origin, {}}, {}, {}, outcome);
    if (write.finish) batch.add(write.finish, write.bytes);
  }
  batch.finish();
}

void load_paths(Database& database, const std::vector<std::string>& paths, const ReadOptions& options,
                LoadOutcome& outcome) {
  const std::vector<InputFile> files = list_files(paths);
  if (files.size() > 1 && !options.id.name.empty())
    fail("{} is for one file, and there are {}", option("name"), files.size());
  if (files.empty() && !paths.empty())
    outcome.failures.push_back(fmt::format("{}: there is no file in it", join(paths, ", ")));
  Batch batch(database);
  // These are looked up first, so that no reader waits for the database while a batch is written.
  std::vector<Reading> readings;
  database.reading([&] {
    for (const InputFile& file : files) readings.emplace_back(database, place_of(file.path), options);
  });
  Progress progress("reading files", files.size());
  const auto read = [&](std::size_t k) {
    const InputFile& file = files[k];
    ReadOptions own = options;
    own.title = file.title;
    own.overrides_id = files.size() == 1;
    Prepared commit;
    try {
      const std::string bytes = read_file(file.path);
      const Prepared write = prepare(database, bytes, origin_of(file.path), readings[k], own, {}, outcome);
      commit.bytes = write.bytes;
      commit.finish = [&, write, k] {
        if (write.finish) return batch.add(write.finish, write.bytes, files.size() - 1 - k);
        ++outcome.files_unchanged;
      };
    } catch (const Error& error) {
      commit.finish = [&, is_skipped = file.is_skipped_for(error), reason = std::string(error.what())] {
        std::vector<std::string>& messages = is_skipped ? outcome.passed_over : outcome.failures;
        messages.push_back(reason);
        const std::string place = place_of(file.path);
        const std::vector<std::string> reasons = without_paths({reason}, file.path);
        if (is_skipped && skipped_at(database, place) != reasons)
          batch.add([&database, place, reasons] { set_skipped(database, place, reasons); }, 0);
      };
    } catch (const std::logic_error& fault) {  // our own, which need not keep the other files out
      commit.finish = [&, reason = std::string(fault.what())] { outcome.failures.push_back(reason); };
    }
    progress.advance();
    return commit;
  };
  parallel_in_order(files.size(), read);
  batch.finish();
}

void load_bytes(Database& database, std::string_view bytes, const std::string& origin,
                const ReadOptions& options, const std::function<void(const Contents&)>& vet,
                LoadOutcome& outcome) {
  const Prepared write = prepare(database, bytes, origin, {database, origin, options}, options, vet, outcome);
  if (write.finish) return write.finish();
  ++outcome.files_unchanged;
}

}  // namespace constaudit
