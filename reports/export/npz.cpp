#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <bit>
#include <memory>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/lazy_library.hpp"
#include "reports/export/export.hpp"

namespace constaudit {
namespace {

[[maybe_unused]] constexpr LazyLibrary kZipWriter{CONSTAUDIT_ARCHIVE_FILE};
CONSTAUDIT_LAZY(kZipWriter, archive_entry_free);
CONSTAUDIT_LAZY(kZipWriter, archive_entry_new);
CONSTAUDIT_LAZY(kZipWriter, archive_entry_set_mode);
CONSTAUDIT_LAZY(kZipWriter, archive_entry_set_pathname);
CONSTAUDIT_LAZY(kZipWriter, archive_entry_set_size);
CONSTAUDIT_LAZY(kZipWriter, archive_write_close);
CONSTAUDIT_LAZY(kZipWriter, archive_write_data);
CONSTAUDIT_LAZY(kZipWriter, archive_write_free);
CONSTAUDIT_LAZY(kZipWriter, archive_write_header);
CONSTAUDIT_LAZY(kZipWriter, archive_write_new);
CONSTAUDIT_LAZY(kZipWriter, archive_write_open_memory);
CONSTAUDIT_LAZY(kZipWriter, archive_write_set_bytes_in_last_block);
CONSTAUDIT_LAZY(kZipWriter, archive_write_set_format_zip);

static_assert(std::endian::native == std::endian::little, "the arrays are declared little-endian");

template <typename Item>
std::string npy(std::string_view type, std::string_view shape, const std::vector<Item>& items) {
  std::string header = fmt::format("{{'descr': '{}', 'fortran_order': False, 'shape': ({}), }}", type, shape);
  header.resize(117, ' ');  // with the 10 bytes before it and the line's end, a multiple of 64
  return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + header + '\n' +
         std::string(reinterpret_cast<const char*>(items.data()), items.size() * sizeof(Item));
}

std::string npy_of_texts(const std::vector<std::string>& texts, std::string_view shape) {
  std::size_t width = 1;
  for (const std::string& text : texts) width = std::max(width, count_code_points(text));
  std::vector<char32_t> characters;
  for (std::string_view text : texts) {
    for (std::size_t k = 0; k < width; ++k) characters.push_back(text.empty() ? 0 : take_code_point(text));
  }
  return npy(fmt::format("<U{}", width), shape, characters);
}

std::string zipped(const std::vector<std::pair<std::string, std::string>>& members) {
  std::size_t size = 0;
  for (const auto& member : members) size += member.second.size() + member.second.size() / 8 + 1024;
  std::string bytes(size, 0);
  const std::unique_ptr<archive, int (*)(archive*)> zip(archive_write_new(), archive_write_free);
  bool is_good = archive_write_set_format_zip(zip.get()) == ARCHIVE_OK &&
                 archive_write_set_bytes_in_last_block(zip.get(), 1) == ARCHIVE_OK &&
                 archive_write_open_memory(zip.get(), bytes.data(), bytes.size(), &size) == ARCHIVE_OK;
  for (const auto& [name, content] : members) {
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                         archive_entry_free);
    archive_entry_set_pathname(entry.get(), (name + ".npy").c_str());
    archive_entry_set_mode(entry.get(), AE_IFREG | 0644);
    archive_entry_set_size(entry.get(), static_cast<la_int64_t>(content.size()));
    is_good = is_good && archive_write_header(zip.get(), entry.get()) == ARCHIVE_OK &&
              archive_write_data(zip.get(), content.data(), content.size()) == std::ssize(content);
  }
  if (!is_good || archive_write_close(zip.get()) != ARCHIVE_OK) fail("the npz archive could not be made");
  return bytes.substr(0, size);
}

}  // namespace

std::string export_npz(const Exported& constants) {
  const std::size_t n = constants.quantities.size();
  std::vector<std::string> keys;
  std::vector<std::string> names;
  std::vector<std::string> units;
  std::vector<double> values;
  std::vector<double> uncertainties;
  for (const Quantity& quantity : constants.quantities) {
    keys.push_back(quantity.key);
    names.push_back(quantity.name);
    units.push_back(quantity.unit);
    values.push_back(quantity.measured->value.to_double());
    uncertainties.push_back(quantity.measured->uncertainty->to_double());
  }
  const std::string list = fmt::format("{},", n);
  std::vector<std::pair<std::string, std::string>> arrays = {
      {"note", npy_of_texts({constants.note}, "")},
      {"citation", npy_of_texts({constants.citation}, "")},
      {"keys", npy_of_texts(keys, list)},
      {"names", npy_of_texts(names, list)},
      {"units", npy_of_texts(units, list)},
      {"values", npy("<f8", list, values)},
      {"uncertainties", npy("<f8", list, uncertainties)}};
  std::vector<double> cells;
  for (const auto& row : constants.factor) cells.insert(cells.end(), row.begin(), row.end());
  if (!constants.factor.empty())
    arrays.emplace_back("factor", npy("<f8", fmt::format("{}, {}", n, constants.sources()), cells));
  if (constants.correlations) {
    cells.clear();
    for (std::size_t k = 0; k < n * n; ++k)
      cells.push_back((*constants.correlations)(k / n, k % n).to_double());
    arrays.emplace_back("correlations", npy("<f8", fmt::format("{0}, {0}", n), cells));
  }
  return zipped(arrays);
}

}  // namespace constaudit
