#include "pipeline/releases.hpp"

#include <algorithm>
#include <filesystem>

#include "audit/recovery/as_printed.hpp"
#include "audit/release/groups.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/log.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/built_in.hpp"
#include "pipeline/reading.hpp"
#include "pipeline/recovering.hpp"

namespace constaudit {
namespace {

Release find_among(std::vector<Release> releases, const std::string& name, const char* holder) {
  const std::size_t colon = name.find(':');
  const std::string source = colon == std::string::npos ? std::string(kCodata) : name.substr(0, colon);
  std::vector<std::string> known;
  for (Release& release : releases) {
    if (lower(release.source) != lower(source)) continue;
    if (release.name == name.substr(colon + 1)) return std::move(release);
    known.push_back(release.name);
  }
  fail("{} has no release {} of {}; it has {}", holder, quote(name.substr(colon + 1)), source,
       known.empty() ? "none" : list_in_words(known));
}

const Recovery* built_in(const Release& release) {
  return release.source == kCodata ? built_in_release(release.name) : nullptr;
}

/// The catalogue's tables of a release that have a matrix, or those that have none.
std::vector<Table> cited_tables(const Release& release, bool with_matrix) {
  std::vector<Table> tables;
  for (const EmbeddedFile& file : builtin_catalogue()) {
    if (release.source == kCodata && year_in_name(file) == release.name)
      tables = read_contents(file.content, fmt::format("built-in/{}", file.name), {}).tables;
  }
  std::erase_if(tables, [&](const Table& table) { return table.has_matrix() != with_matrix; });
  return tables;
}

Edition edition_of(const Release& release, std::optional<Table> values, std::optional<Table> matrix) {
  const bool is_complete = release.source != kCodata || (values && values->id.name == kListing);
  if (values && matrix && release.source == kCodata) attach_values(*matrix, *values);
  return {std::move(values), std::move(matrix), is_complete};
}

bool has_every_pair(const Table& table) {
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (table.is_missing(i, j)) return false;
    }
  }
  return true;
}

}  // namespace

Releases::Releases(const std::string& path) {
  std::error_code ignored;
  if (path.empty() && !std::filesystem::exists(kDefaultDatabase, ignored)) return;
  opened_ = std::make_unique<Database>(path.empty() ? kDefaultDatabase : path, Database::Access::read);
  database_ = opened_.get();
}

Database& Releases::database(std::string_view what) const {
  if (database_ == nullptr)
    fail("{} needs a database, and there is no {}; `constaudit run` makes one", what, kDefaultDatabase);
  return *database_;
}

std::vector<Release> Releases::of_codata() const {
  std::vector<Release> releases = database_ != nullptr ? list_releases(*database_) : std::vector<Release>();
  std::erase_if(releases, [](const Release& release) { return release.source != kCodata; });
  for (const EmbeddedFile& file : builtin_catalogue()) {
    const std::string year = year_in_name(file);
    const auto is_it = [&](const Release& release) { return release.name == year; };
    if (!year.empty() && std::none_of(releases.begin(), releases.end(), is_it))
      releases.push_back({std::string(kCodata), year, {}});
  }
  std::sort(releases.begin(), releases.end(),
            [](const Release& a, const Release& b) { return a.name < b.name; });
  return releases;
}

Release Releases::find(const std::string& name) const {
  const std::size_t colon = name.find(':');
  if (colon != std::string::npos && lower(name.substr(0, colon)) != lower(kCodata))
    return find_loaded_release(database(quote(name)), name);
  return find_among(of_codata(), name, "constaudit");
}

Release Releases::latest() const {
  const std::vector<Release> releases = of_codata();
  // From the end, as a built-in release is read in order to tell.
  return *std::find_if(releases.rbegin(), releases.rend(), is_recoverable);
}

std::vector<Group> Releases::groups() const {
  if (database_ != nullptr) return list_groups(*database_);
  std::vector<Group> groups;
  for (const EmbeddedFile& file : builtin_catalogue()) {
    for (Group& group : read_catalogue(file.content).groups) groups.push_back(std::move(group));
  }
  return groups;
}

Recovery Releases::recovered(const Release& release) const {
  if (matrix_to_recover_from(release) != nullptr) return recovery_from_files(*database_, release);
  if (built_in(release) == nullptr) {
    fail(
        "{} {} is not built in, and cannot be recovered without both its listing and its correlations. Load "
        "NIST's files with `constaudit run FOLDER`, or download them with `constaudit run --fetch`",
        release.source, release.name);
  }
  return database_ != nullptr ? built_in_beside_files(*database_, release) : *built_in(release);
}

std::optional<Recovery> Releases::recovered_if_any(const Release& release) const {
  try {
    if (is_recoverable(release)) return recovered(release);
  } catch (const Error& error) {
    log_warning(error.what());
  }
  return std::nullopt;
}

std::optional<Table> Releases::values(const Release& release) const {
  if (const Revision* listing = release.find(kListing)) return load_table(*database_, *listing);
  if (const Recovery* recovery = built_in(release)) return listing_as_printed(*recovery, builtin_glossary());
  const std::vector<Table> cited = cited_tables(release, false);
  const Revision* loaded = release.values();
  if (loaded != nullptr && (cited.empty() || loaded->n >= cited.front().size()))
    return load_table(*database_, *loaded);
  return cited.empty() ? std::nullopt : std::optional(cited.front());
}

std::vector<Table> Releases::matrices(const Release& release) const {
  std::vector<Table> tables;
  for (const Revision* revision : release.matrices()) tables.push_back(load_table(*database_, *revision));
  if (tables.empty()) tables = cited_tables(release, true);
  if (release.find(kWholeMatrix) == nullptr && built_in(release) != nullptr)
    tables.insert(tables.begin(), matrix_as_printed(*built_in(release), builtin_glossary()));
  return tables;
}

Edition Releases::edition(const Release& release) const {
  std::vector<Table> tables = matrices(release);
  return edition_of(release, values(release),
                    tables.empty() ? std::nullopt : std::optional(std::move(tables.front())));
}

Edition Releases::edition_with(const Release& release, const std::vector<std::string>& keys) const {
  std::optional<Table> listed = values(release);
  const std::vector<std::string> inexact = without_exact(keys, listed ? &*listed : nullptr);
  for (Table& matrix : matrices(release)) {
    const auto part = select_constants(matrix, inexact, builtin_glossary());
    if (part && has_every_pair(*part)) return edition_of(release, std::move(listed), std::move(matrix));
  }
  if (!inexact.empty()) {
    fail(
        "no matrix of {} {} has all the correlations of {}; check the keys, "
        "or load the release's whole matrix",
        release.source, release.name, list_in_words(inexact));
  }
  return edition_of(release, std::move(listed), computed_table({}, {}, TableKind::correlation));
}

bool Releases::has_label(const Release& release, const std::string& label) const {
  return std::any_of(release.revisions.begin(), release.revisions.end(), [&](const Revision& revision) {
    const Table table = load_table(*database_, revision);
    const std::vector<std::string> labels = table.labels();
    return table.find(label) || std::find(labels.begin(), labels.end(), label) != labels.end();
  });
}

bool is_recoverable(const Release& release) {
  return matrix_to_recover_from(release) != nullptr || built_in(release) != nullptr;
}

std::string citation_of(const Release& release, bool is_for_draft) {
  std::string name = fmt::format("{}{} {}", is_for_draft ? "the sources of the data, and the theory of " : "",
                                 release.source, release.name);
  for (const bool with_matrix : {true, false}) {
    for (const Table& table : cited_tables(release, with_matrix))
      return fmt::format("{}: {}", name, table.citation.substr(0, table.citation.find(", table")));
  }
  return name;
}

Release find_loaded_release(Database& database, const std::string& name) {
  return find_among(list_releases(database), name, "the database");
}

Edition load_edition(Database& database, const Release& release) {
  const auto loaded = [&](const Revision* revision) {
    return revision != nullptr ? std::optional(load_table(database, *revision)) : std::nullopt;
  };
  const std::vector<const Revision*> matrices = release.matrices();
  return edition_of(release, loaded(release.values()), loaded(matrices.empty() ? nullptr : matrices.front()));
}

std::string about_our_rounding(std::string_view what, const std::vector<std::string>& releases) {
  return fmt::format(
      "the {} of CODATA {} are from constaudit's built-in reconstruction, rounded as NIST printed them, "
      "and not from NIST's own files",
      what, list_in_words(releases));
}

std::string about_our_rounding(const Table& values, const Table& matrix) {
  std::vector<std::string> what;
  if (values.is_our_rounding()) what.emplace_back("values");
  if (matrix.is_our_rounding()) what.emplace_back("correlations");
  return what.empty() ? "" : about_our_rounding(list_in_words(what), {values.id.release});
}

}  // namespace constaudit
