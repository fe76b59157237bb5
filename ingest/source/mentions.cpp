#include "ingest/source/mentions.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/bytes/archive.hpp"
#include "ingest/bytes/decode.hpp"
#include "ingest/read.hpp"
#include "ingest/source/literals.hpp"
#include "ingest/source/surroundings.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kSniffed = std::size_t{1} << 20U;  // bytes in which a binary file has a zero
constexpr std::size_t kRowsOfAPart = limits::kQuantities / 2;
constexpr std::size_t kLongestKeyByChance = 3;

using ListedRows = std::multimap<std::size_t, Mention>;

bool is_binary(std::string_view bytes, const ReadOptions& options) {
  const bool is_wide =
      bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF") || !options.encoding.empty();
  return is_archive(bytes) || bytes.starts_with("%PDF") ||
         (!is_wide && bytes.substr(0, kSniffed).find('\0') != std::string_view::npos);
}

/// So that a binary file past the limit of size is passed over like any other.
bool is_huge_and_binary(const std::string& path, const ReadOptions& options) {
  std::error_code error;
  if (std::filesystem::file_size(path, error) <= limits::kFileBytes || error) return false;
  std::string start(kSniffed, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), kSniffed);
  return is_binary(start, options);
}

class ListReader {
 public:
  ListReader(const InputFile& file, ReadOptions options, const Glossary& glossary)
      : file_(file), options_(std::move(options)), glossary_(glossary) {
    options_.layout = Layout::values;
  }

  ListedRows rows_of_workbook(std::string_view bytes) {
    if (is_given_as_list() || has_ending(file_.path, " .xlsx .ods ")) add_rows(bytes, 0);
    return std::move(rows_);
  }

  /// A list with more rows than a table may have is read in parts, each under the lines of its head.
  ListedRows rows_of_text(std::string_view text) {
    if (!is_given_as_list() &&
        !has_ending(file_.path, " .csv .tsv .txt .dat .md .tex .html .catalogue none "))
      return {};
    options_.encoding.clear();
    const std::vector<std::string_view> lines = lines_of(text);
    const std::size_t rows = lines.size() < limits::kQuantities ? lines.size() : kRowsOfAPart;
    const auto head = static_cast<std::size_t>(
        std::find_if(lines.begin(), lines.end(),
                     [](std::string_view line) { return next_literal(line, 0).has_value(); }) -
        lines.begin());
    const auto offset = [&](std::size_t k) {
      return k < lines.size() ? static_cast<std::size_t>(lines[k].data() - text.data()) : text.size();
    };
    for (std::size_t first = head; first < lines.size(); first += rows) {
      const std::string part = fmt::format("{}{}", text.substr(0, offset(head)),
                                           text.substr(offset(first), offset(first + rows) - offset(first)));
      if (is_given_as_list() || part.size() <= kSniffed) add_rows(part, first - head);
      if (rows_.empty() && !is_given_as_list()) break;
    }
    return std::move(rows_);
  }

 private:
  bool is_given_as_list() const {
    return !file_.in_folder &&
           (!options_.columns.empty() || has_ending(file_.path, " .csv .tsv .xlsx .ods "));
  }

  /// A list of values is one of constants if most of its labels name one, or if it can be nothing else.
  bool is_of_constants(const Table& table) const {
    const auto named =
        std::count_if(table.quantities.begin(), table.quantities.end(), [&](const Quantity& row) {
          return !glossary_.meanings(row.name).empty() ||
                 (!glossary_.meanings(row.key).empty() &&
                  (!file_.in_folder || row.key.size() > kLongestKeyByChance));
        });
    return is_given_as_list() || 2 * static_cast<std::size_t>(named) > table.size();
  }

  void add_rows(std::string_view bytes, std::size_t lines_left_out) {
    try {
      for (const Table& table : read_tables(bytes, origin_of(file_.path), options_).tables) {
        if (!is_of_constants(table)) continue;
        for (const Quantity& row : table.quantities) {
          const std::string label(stripped(row.published_key.empty() ? row.key : row.published_key, " =:"));
          const std::size_t line = row.line + lines_left_out;
          rows_.emplace(line, Mention{line,
                                      row.measured,
                                      {label, row.name, row.key},
                                      label + " " + row.name,
                                      row.unit,
                                      {},
                                      true});
        }
      }
    } catch (const Error& error) {
      // Text that is no list is scanned as code is, but a workbook has no such second reading.
      const bool is_past_a_limit = contains(error.what(), "which is the limit");
      if (is_given_as_list() && !options_.columns.empty()) throw;
      if (is_archive(bytes) && (is_given_as_list() || is_past_a_limit)) throw;
    }
  }

  const InputFile& file_;
  ReadOptions options_;
  const Glossary& glossary_;
  ListedRows rows_;
};

}  // namespace

void scan_file(const InputFile& file, const ReadOptions& options, const Glossary& glossary,
               const MentionSink& sink) {
  const std::string origin = origin_of(file.path);
  if (is_huge_and_binary(file.path, options)) throw NotATable(origin + ": it is not text");
  const std::string bytes = read_file(file.path);
  ListReader list(file, options, glossary);
  if (is_binary(bytes, options)) {
    const ListedRows rows = list.rows_of_workbook(bytes);
    if (rows.empty()) throw NotATable(origin + ": it is not text");
    scan_text("", file.path, sink, rows);
    return;
  }
  std::vector<std::string> reading;
  const std::string text = within(origin, [&] { return decode_text(bytes, options.encoding, reading); });
  scan_text(text, file.path, sink, list.rows_of_text(text));
}

}  // namespace constaudit
