#include "ingest/bytes/archive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <memory>
#include <optional>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/runtime/lazy_library.hpp"

namespace constaudit {
namespace {

[[maybe_unused]] constexpr LazyLibrary kArchive{CONSTAUDIT_ARCHIVE_FILE};
CONSTAUDIT_LAZY(kArchive, archive_entry_filetype);
CONSTAUDIT_LAZY(kArchive, archive_entry_pathname);
CONSTAUDIT_LAZY(kArchive, archive_entry_pathname_utf8);
CONSTAUDIT_LAZY(kArchive, archive_error_string);
CONSTAUDIT_LAZY(kArchive, archive_format);
CONSTAUDIT_LAZY(kArchive, archive_read_data);
CONSTAUDIT_LAZY(kArchive, archive_read_free);
CONSTAUDIT_LAZY(kArchive, archive_read_new);
CONSTAUDIT_LAZY(kArchive, archive_read_next_header);
CONSTAUDIT_LAZY(kArchive, archive_read_open_memory);
CONSTAUDIT_LAZY(kArchive, archive_read_support_filter_gzip);
CONSTAUDIT_LAZY(kArchive, archive_read_support_format_raw);
CONSTAUDIT_LAZY(kArchive, archive_read_support_format_tar);
CONSTAUDIT_LAZY(kArchive, archive_read_support_format_zip);

constexpr std::size_t kCostOfAMember = 4096;  // so that a million empty members meet the limit too
constexpr std::size_t kMostKeptUnmeasured = std::size_t{16} << 20U;

class Reader {
 public:
  explicit Reader(std::string_view bytes) : archive_(archive_read_new(), archive_read_free) {
    archive_read_support_filter_gzip(archive_.get());
    archive_read_support_format_zip(archive_.get());
    archive_read_support_format_tar(archive_.get());
    archive_read_support_format_raw(archive_.get());
    check(archive_read_open_memory(archive_.get(), bytes.data(), bytes.size()));
  }

  /// Null after the last.
  archive_entry* next() {
    archive_entry* entry = nullptr;
    return check(archive_read_next_header(archive_.get(), &entry)) == ARCHIVE_EOF ? nullptr : entry;
  }

  /// Empty at the member's end.
  std::string_view read() {
    const la_ssize_t size = archive_read_data(archive_.get(), buffer_.data(), buffer_.size());
    if (size < 0) check(ARCHIVE_FATAL);
    return {buffer_.data(), static_cast<std::size_t>(size)};
  }

  std::string name(archive_entry* entry) const {
    const char* name = archive_entry_pathname_utf8(entry);
    if (name == nullptr) name = archive_entry_pathname(entry);
    if (archive_format(archive_.get()) == ARCHIVE_FORMAT_RAW) return "";
    return name != nullptr ? name : "unnamed";
  }

 private:
  int check(int status) const {
    if (status >= ARCHIVE_WARN) return status;
    const char* reason = archive_error_string(archive_.get());
    fail("the archive is damaged: {}", reason != nullptr ? reason : "it ends too soon");
  }

  std::unique_ptr<archive, int (*)(archive*)> archive_;
  std::vector<char> buffer_ = std::vector<char>(std::size_t{1} << 16U);
};

/// Adds the size of all members to `unpacked`. Returns them, unless that size is more than `room`.
std::optional<std::vector<Member>> read_through(std::string_view bytes, std::size_t& unpacked,
                                                std::size_t room) {
  std::optional<std::vector<Member>> members(std::in_place);
  const std::size_t before = unpacked;
  const auto charge = [&](std::size_t size) {
    limits::check_bytes(unpacked += size);
    if (unpacked - before > room) members.reset();
  };
  Reader reader(bytes);
  while (archive_entry* entry = reader.next()) {
    charge(kCostOfAMember);
    const bool is_file = archive_entry_filetype(entry) == AE_IFREG;
    Member member{reader.name(entry), {}};
    if (is_file && (member.name.starts_with('/') || contains("/" + member.name, "/../")))
      fail("the member {} points outside the archive's folder", quote(member.name));
    for (auto chunk = reader.read(); !chunk.empty(); chunk = reader.read()) {
      charge(chunk.size());
      if (members) member.bytes += chunk;
    }
    if (members && is_file) members->push_back(std::move(member));
  }
  return members;
}

}  // namespace

bool is_archive(std::string_view bytes) {
  return bytes.starts_with("\x1F\x8B") || bytes.starts_with("PK\x03\x04") ||
         (bytes.size() > 512 && bytes.substr(257, 5) == "ustar");
}

std::vector<Member> unpack(std::string_view bytes, std::size_t& unpacked) {
  // Declared sizes can lie. So a large archive is measured first, and kept only once all is known to fit.
  const std::size_t before = unpacked;
  if (auto members = read_through(bytes, unpacked, kMostKeptUnmeasured)) return std::move(*members);
  unpacked = before;
  return read_through(bytes, unpacked, SIZE_MAX).value();
}

}  // namespace constaudit
