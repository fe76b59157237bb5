#include "db/files.hpp"

#include <libdeflate.h>

#include <memory>

#include "core/base/limits.hpp"
#include "core/base/sha256.hpp"
#include "db/connection.hpp"

namespace constaudit {
namespace {

template <typename Codec>
auto owned(Codec* codec, void (*release)(Codec*)) {
  if (codec == nullptr) throw std::bad_alloc();
  return std::unique_ptr<Codec, void (*)(Codec*)>(codec, release);
}

/// In zlib's format if that is shorter, and otherwise as they are.
std::string packed(std::string_view bytes) {
  constexpr int kFastest = 1;
  const auto compressor = owned(libdeflate_alloc_compressor(kFastest), libdeflate_free_compressor);
  std::string content(bytes.size(), '\0');
  const std::size_t length =
      libdeflate_zlib_compress(compressor.get(), bytes.data(), bytes.size(), content.data(), content.size());
  return length == 0 || length == bytes.size() ? std::string(bytes) : content.substr(0, length);
}

/// Damage shows in the hash of the result.
std::string unpacked(std::string content, std::size_t size) {
  if (content.size() == size) return content;
  const auto decompressor = owned(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  std::string bytes(size, '\0');
  libdeflate_zlib_decompress(decompressor.get(), content.data(), content.size(), bytes.data(), size, nullptr);
  return bytes;
}

}  // namespace

PackedFile::PackedFile(std::string_view bytes, std::string digest, std::string from)
    : sha256(std::move(digest)), size(bytes.size()), origin(std::move(from)), content(packed(bytes)) {}

RowId store_file(Database& database, const PackedFile& file) {
  Connection& connection = database.connection();
  if (const auto known = connection.value<RowId>("SELECT id FROM files WHERE sha256 = ?", file.sha256))
    return *known;
  return connection.run("INSERT INTO files (sha256, size, origin, content) VALUES (?, ?, ?, ?)", file.sha256,
                        file.size, file.origin, Blob{file.content});
}

std::string file_bytes(Database& database, RowId file) {
  std::string bytes;
  const auto unpack = [&](Row& row) {
    const auto size = integer_at<std::size_t>(row, 1);
    limits::check_bytes(size);
    bytes = unpacked(text_at(row, 0), size);
    if (sha256(bytes) != text_at(row, 2)) fail("the stored copy of {} is damaged", text_at(row, 3));
  };
  database.connection().each("SELECT content, size, sha256, origin FROM files WHERE id = ?", unpack, file);
  return bytes;
}

// A newer reader reads a file again, but not with no options where the user has since given some.
std::string last_loaded(Database& database, const Load& load) {
  return database.connection()
      .value<std::string>(
          "SELECT sha256 FROM loads JOIN files ON files.id = file_id "
          "WHERE place = ?1 AND options = ?2 AND (reader = ?3 "
          "OR (options = '' AND EXISTS (SELECT 1 FROM loads WHERE place = ?1 AND options <> '')))",
          load.place, load.options, load.reader)
      .value_or("");
}

bool is_known_place(Database& database, const std::string& place) {
  return database.connection().value<RowId>("SELECT 1 FROM loads WHERE place = ?", place).has_value();
}

void forget_place(Database& database, const std::string& place) {
  database.connection().run("DELETE FROM loads WHERE place = ?", place);
}

std::vector<std::string> places_of(Database& database, RowId file) {
  std::vector<std::string> places;
  database.connection().each(
      "SELECT DISTINCT place FROM loads WHERE file_id = ?",
      [&](Row& row) { places.push_back(text_at(row, 0)); }, file);
  return places;
}

void mark_loaded(Database& database, const Load& load, RowId file, bool supersedes) {
  if (supersedes)
    database.connection().run("DELETE FROM loads WHERE place = ? AND options <> ''", load.place);
  database.connection().run("INSERT OR REPLACE INTO loads VALUES (?, ?, ?, ?)", load.place, load.options,
                            file, load.reader);
}

void set_skipped(Database& database, const std::string& place, const std::vector<std::string>& reasons) {
  database.connection().run("DELETE FROM skipped WHERE place = ?", place);
  for (const std::string& reason : reasons)
    database.connection().run("INSERT OR IGNORE INTO skipped VALUES (?, ?)", place, reason);
}

std::vector<std::string> skipped_at(Database& database, const std::string& place) {
  std::vector<std::string> reasons;
  database.connection().each(
      "SELECT reason FROM skipped WHERE place = ?", [&](Row& row) { reasons.push_back(text_at(row, 0)); },
      place);
  return reasons;
}

std::vector<std::string> all_skipped(Database& database) {
  std::vector<std::string> reasons;
  database.connection().each("SELECT reason FROM skipped ORDER BY place, reason",
                             [&](Row& row) { reasons.push_back(text_at(row, 0)); });
  return reasons;
}

std::optional<Download> recall_download(Database& database, const std::string& url) {
  std::optional<Download> download;
  database.connection().each(
      "SELECT file_id, etag, last_modified FROM downloads WHERE url = ?",
      [&](Row& row) {
        download = {url, file_bytes(database, integer_at(row, 0)), text_at(row, 1), text_at(row, 2)};
      },
      url);
  return download;
}

void remember_download(Database& database, const Download& download) {
  Connection& connection = database.connection();
  std::string digest = sha256(download.bytes);
  if (connection.value<RowId>("SELECT 1 FROM downloads JOIN files ON files.id = file_id "
                              "WHERE url = ? AND sha256 = ? AND etag = ? AND last_modified = ?",
                              download.url, digest, download.etag, download.last_modified)) {
    return;
  }
  const PackedFile file(download.bytes, std::move(digest), download.url);
  database.transaction([&] {
    connection.run("INSERT OR REPLACE INTO downloads VALUES (?, ?, ?, ?)", download.url,
                   store_file(database, file), download.etag, download.last_modified);
  });
}

std::vector<FetchedPair> fetched_pairs(Database& database, const std::string& release) {
  std::vector<FetchedPair> pairs;
  database.connection().each(
      "SELECT a, b, r_text FROM fetched_pairs WHERE release = ?",
      [&](Row& row) {
        pairs.push_back({text_at(row, 0), text_at(row, 1), text_at(row, 2)});
      },
      release);
  return pairs;
}

void add_fetched_pair(Database& database, const std::string& release, const FetchedPair& pair) {
  database.transaction([&] {
    database.connection().run(
        "INSERT OR IGNORE INTO fetched_pairs (release, a, b, r_text, url, page_sha256) "
        "VALUES (?, ?, ?, ?, ?, ?)",
        release, pair.first, pair.second, pair.coefficient, pair.url, pair.page_sha256);
  });
}

}  // namespace constaudit
