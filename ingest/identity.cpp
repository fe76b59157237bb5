#include "ingest/identity.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/caption.hpp"
#include "ingest/formats/catalogue.hpp"

namespace constaudit {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kKeysThatProveConstants = 20;  // fewer, such as e, h, c, may be anyone's labels
constexpr std::size_t kLeastWholeMatrix = 50;

std::string stem_of(const std::string& origin) {
  fs::path name = fs::path(origin).filename();
  if (name.extension() == ".gz") name = name.stem();
  return name.stem().string();
}

/// "ins1118047", the INSPIRE number by which HEPData knows a record.
std::string record_in(std::string_view origin) {
  for (std::size_t at = origin.find("ins"); at != std::string_view::npos; at = origin.find("ins", at + 1)) {
    const auto* end = std::find_if_not(origin.begin() + at + 3, origin.end(), is_digit);
    if (end - origin.begin() >= static_cast<std::ptrdiff_t>(at + 7)) return {origin.begin() + at, end};
  }
  return {};
}

std::string folder_of(const std::string& origin) {
  std::error_code ignored;
  const std::string folder =
      fs::absolute(origin, ignored).lexically_normal().parent_path().filename().string();
  return folder.empty() ? "files" : folder;
}

void choose(std::string& field, const std::string& stated, bool overrides, const std::string& fallback) {
  if (!stated.empty() && (overrides || field.empty())) field = stated;
  if (field.empty()) field = fallback;
}

void recognise_constants(Table& table, const Glossary& glossary) {
  const auto lookup = [&](const Quantity& quantity) {
    const Constant* by_key = glossary.find(quantity.key);
    return by_key != nullptr ? by_key : glossary.find_name(quantity.key);
  };
  if (!table.names_constants && table.id.source != kCodata) {
    std::size_t unknown = 0;
    for (const Quantity& quantity : table.quantities) {
      if (lookup(quantity) == nullptr && 10 * ++unknown > table.size()) return;  // nine in ten must be known
    }
    table.reading.emplace_back("its labels are those of CODATA's constants");
  }
  table.names_constants = true;
  for (Quantity& quantity : table.quantities) {
    const Constant* constant = lookup(quantity);
    if (constant == nullptr) continue;
    if (constant->key != quantity.key && !table.find(constant->key)) quantity.key = constant->key;
    if (quantity.name.empty()) quantity.name = constant->names.front();
  }
  glossary.add_aliases(table);
}

Decimal stated_step(const Table& table, const ReadOptions& options) {
  if (options.digits) fail("give the table's digits or its {}, not both", option("step"));
  std::string_view text = trim(options.step);
  const bool has_sign = text.ends_with('%');
  const auto step = parse_decimal(text.substr(0, text.size() - (has_sign ? 1 : 0)));
  if (!step || step->sign() <= 0) fail("{}: {} is not a positive number", option("step"), quote(text));
  if (has_sign || (table.percent && *step >= Decimal(1))) return step->times_ten_to(-2).trimmed();
  if (table.kind == TableKind::correlation && *step > Decimal(1))
    fail("{0}: {1} is too large for correlations; for percent, write {1}%", option("step"), step->str());
  return *step;
}

}  // namespace

void identify_tables(std::vector<Table>& tables, const std::string& origin, const ReadOptions& options) {
  for (Table& table : tables) {
    table.origin = origin;
    const bool hepdata = table.id.source == "HEPData";
    const std::string record = hepdata ? record_in(origin) : "";
    choose(table.id.source, options.id.source, options.overrides_id, "local");
    choose(table.id.release, options.id.release, options.overrides_id,
           record.empty() ? folder_of(origin) : record);
    if (lower(table.id.source) == lower(kCodata)) table.id.source = kCodata;
    const bool whole = table.id.source == kCodata && table.size() >= kLeastWholeMatrix;
    // In an ENDF file, the user's name is that of the material, and the reader has applied it.
    choose(table.id.name, options.id.name, options.overrides_id && !table.printing.carried,
           whole ? std::string(table.has_matrix() ? kWholeMatrix : kListing)
                 : stem_of(origin) + (table.path_in_file.empty() ? "" : ": " + table.path_in_file));
    if (!table.id.is_inputs() && (table.id.source == kCodata || table.size() >= kKeysThatProveConstants))
      recognise_constants(table, builtin_glossary());
    if (table.title.empty()) table.title = options.title;
    if (table.citation.empty() && !record.empty()) table.citation = "HEPData, record " + record;
    if (!options.copied_by.empty()) {
      table.defects.push_back(finding::kThirdPartyCopy(
          {}, fmt::format("This table is a copy collected by {}. Its faults are the copy's, "
                          "and are not charged to the publisher.",
                          options.copied_by)));
    }
    if (!table.has_matrix()) continue;
    note_printing(table.title + ". " + options.title, table.percent, table.printing);
    table.printing.stated_digits = options.digits;
    if (!options.step.empty()) table.printing.stated_step = stated_step(table, options);
  }
}

void make_names_distinct(std::vector<Table>& tables) {
  std::map<TableId, int> seen;
  for (Table& table : tables) {
    for (int count = ++seen[table.id]; count > 1; count = ++seen[table.id])
      table.id.name += fmt::format(" {}", count);
  }
}

bool is_data_file_name(const std::string& name) {
  const std::string ending =
      lower((name.ends_with(".gz") ? fs::path(name).stem() : fs::path(name)).extension().string());
  return !ending.empty() && contains(
                                " .csv .tsv .tab .dat .xlsx .xls .yaml .yml .json .pdf .ods .npy .npz "
                                ".covmat .tgz .zip .tar .catalogue .tex ",
                                " " + ending + " ");
}

}  // namespace constaudit
