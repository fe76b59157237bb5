#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/download.hpp"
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

bool was_loaded(Database& database, const std::string& sha256, const std::string& options);
void mark_loaded(Database& database, RowId file, const std::string& options);

std::optional<Download> recall_download(Database& database, const std::string& url);
void remember_download(Database& database, const Download& download);

std::vector<FetchedPair> fetched_pairs(Database& database, const std::string& release);
void add_fetched_pair(Database& database, const std::string& release, const FetchedPair& pair);

}  // namespace constaudit
