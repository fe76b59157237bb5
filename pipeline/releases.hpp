#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "audit/release/diff.hpp"
#include "core/model/recovery.hpp"
#include "db/tables.hpp"

namespace constaudit {

constexpr const char* kDefaultDatabase = "constaudit.db";

/// The releases that a command can use: those in a database, if there is one, and CODATA's, which are built
/// in. A loaded file comes before anything built in. Threads may share it.
class Releases {
 public:
  /// An empty path means constaudit.db, if that exists. No database is ever created.
  explicit Releases(const std::string& path);
  explicit Releases(Database& database) : database_(&database) {}

  /// Throws, saying that `what` needs one, if there is none.
  Database& database(std::string_view what) const;

  /// Oldest first. One that is only built in has no revisions.
  std::vector<Release> of_codata() const;
  /// "2014" is CODATA's; otherwise "SOURCE:RELEASE". Throws, listing what there is, if it is not known.
  Release find(const std::string& name) const;
  /// The latest of CODATA's that can be recovered.
  Release latest() const;
  std::vector<Group> groups() const;

  /// From the loaded files if they suffice, and otherwise built in. Throws, saying what is missing, if
  /// there can be none.
  Recovery recovered(const Release& release) const;
  /// The same, or nothing. A fit that fails is logged.
  std::optional<Recovery> recovered_if_any(const Release& release) const;

  /// The printed numbers. A built-in release stands in, rounded, for a listing or a whole matrix that is not
  /// loaded, and the catalogue's cited tables for a release that has nothing else.
  std::optional<Table> values(const Release& release) const;
  /// The whole one first, and then by size.
  std::vector<Table> matrices(const Release& release) const;
  /// Its values, and its first matrix.
  Edition edition(const Release& release) const;
  /// Its values, and the first matrix that has all the pairs of the inexact ones of `keys`.
  Edition edition_with(const Release& release, const std::vector<std::string>& keys) const;

  /// Whether a loaded table of the release has this label.
  bool has_label(const Release& release, const std::string& label) const;

 private:
  std::unique_ptr<Database> opened_;
  Database* database_ = nullptr;
};

/// Whether it is built in, or has the files that a recovery needs.
bool is_recoverable(const Release& release);

/// "CODATA 2018: Tiesinga, Mohr, ...", with as much as the catalogue knows. A draft cites the release only
/// for its data.
std::string citation_of(const Release& release, bool is_for_draft);

/// "2014" is CODATA's; otherwise "SOURCE:RELEASE". Throws, listing what there is, if it is not loaded.
Release find_loaded_release(Database& database, const std::string& name);

/// Its values and its largest matrix, as far as they are loaded.
Edition load_edition(Database& database, const Release& release);

/// "the values of CODATA 2014 and 2018 are from constaudit's ..."
std::string about_our_rounding(std::string_view what, const std::vector<std::string>& releases);
/// The same of whichever of one release's two tables are our rounding; empty if neither is.
std::string about_our_rounding(const Table& values, const Table& matrix);

}  // namespace constaudit
