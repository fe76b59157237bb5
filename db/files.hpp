#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/download.hpp"
#include "db/database.hpp"

/// Source files and downloads, byte for byte.
namespace constaudit {

/// A file made ready for storing, which is slow enough to be done outside a transaction.
struct PackedFile {
  std::string sha256;
  std::size_t size = 0;
  std::string origin;
  std::string content;

  PackedFile(std::string_view bytes, std::string digest, std::string from);
};

/// The id of the file with this hash, which is added if it is new.
RowId store_file(Database& database, const PackedFile& file);
std::string file_bytes(Database& database, RowId file);

/// One reading of whatever is at an absolute path or an address.
struct Load {
  std::string place;
  std::string options;
  int reader = 1;  ///< The version of the readers.
};

/// The hash of what was there at its last reading; empty if there was none.
std::string last_loaded(Database& database, const Load& load);
bool is_known_place(Database& database, const std::string& place);
std::vector<std::string> places_of(Database& database, RowId file);
void forget_place(Database& database, const std::string& place);

/// With `supersedes`, readings of the place with other explicit options are to be done again if asked for.
void mark_loaded(Database& database, const Load& load, RowId file, bool supersedes);

/// Replaces what was skipped at a place. Call it inside a transaction.
void set_skipped(Database& database, const std::string& place, const std::vector<std::string>& reasons);
std::vector<std::string> skipped_at(Database& database, const std::string& place);
std::vector<std::string> all_skipped(Database& database);

std::optional<Download> recall_download(Database& database, const std::string& url);
void remember_download(Database& database, const Download& download);

std::vector<FetchedPair> fetched_pairs(Database& database, const std::string& release);
void add_fetched_pair(Database& database, const std::string& release, const FetchedPair& pair);

}  // namespace constaudit
