#include "ingest/formats/reports/row_names.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"

namespace constaudit {
namespace {

/// The letters of a symbol, as "me/mp" or "NAhc", are fewer.
constexpr std::size_t kShortestTellingWord = 5;

std::vector<std::string> comparable_words(std::string_view cell) {
  const std::string spelled = replace_all(replace_all(cell, "n.u.", "natural unit"), "a.u.", "atomic unit");
  std::vector<std::string> result;
  for (const std::string_view word : words(spelled)) result.push_back(comparable_name(word));
  std::erase(result, "");
  return result;
}

/// Whether the first of `text` spell the name. A word may end in the letter of a footnote.
bool spells(std::span<const std::string> text, std::string_view name) {
  for (const std::string_view word : text) {
    if (!consume(name, word) && !(word.size() > 3 && consume(name, word.substr(0, word.size() - 1))))
      return false;
    if (name.empty()) return true;
  }
  return false;
}

const EnergyUnit* energy_unit(std::string_view letters) {
  const auto* found = std::find_if(kEnergyUnits.begin(), kEnergyUnits.end(), [&](const EnergyUnit& unit) {
    return letters_of(unit.symbol) == letters;
  });
  return found == kEnergyUnits.end() ? nullptr : found;
}

}  // namespace

Section report_rows_section(std::string_view name) {
  for (const EmbeddedFile& file : builtin_report_rows()) {
    for (Section& section : parse_sections(file.content)) {
      if (section.name == name) return std::move(section);
    }
  }
  throw std::logic_error(fmt::format("the catalogue has no section {}", name));
}

const Constant& energy_equivalent(const EnergyUnit& from, const EnergyUnit& to) {
  return *builtin_glossary().find_name(fmt::format("{}-{} relationship", from.name, to.name));
}

RowNames::RowNames() {
  const Section section = report_rows_section("report-values");
  for (const Section::Entry& entry : section.all("row")) {
    const std::vector<std::string> fields = split(entry.value, '|');
    rules_.push_back({fields.at(0), fields.at(1), fields.at(2)});
  }
  for (const Section::Entry& entry : section.all("unit")) {
    const std::vector<std::string> fields = split(entry.value, '|');
    for (const std::string_view key : words(fields.at(1))) units_.emplace(key, fields.at(0));
  }
  for (const Constant& constant : builtin_glossary().constants()) {
    for (const std::string& name : constant.names) names_.emplace_back(comparable_name(name), &constant);
  }
  std::stable_sort(names_.begin(), names_.end(),
                   [](const auto& a, const auto& b) { return a.first.size() < b.first.size(); });
}

std::optional<NamedRow> RowNames::of_row(const ValueRow& row) {
  std::optional<NamedRow> named = by_rule(row, row.above);
  if (!named) named = by_name(row);
  if (!named) named = by_rule(row, row.below);
  if (named) {
    heading_ = named->constant;
  } else {
    named = by_heading(row);
  }
  // What stands under a row that is not known is not known either.
  if (!named) heading_ = nullptr;
  previous_ = named ? named->constant->key : "";
  if (named) given_.insert(named->constant);
  return named;
}

std::optional<NamedRow> RowNames::of_energy_cell(const ValueRow& cell) {
  const EnergyUnit* from = energy_unit(cell.beside);
  const EnergyUnit* to = energy_unit(cell.unit);
  if (from == nullptr || to == nullptr || from == to) return std::nullopt;
  const Constant& constant = energy_equivalent(*from, *to);
  if (!given_.insert(&constant).second) return std::nullopt;
  return NamedRow{&constant, std::string(to->symbol)};
}

std::optional<NamedRow> RowNames::fitting(const Constant& constant, const ValueRow& row) const {
  if (given_.contains(&constant)) return std::nullopt;
  auto [at, end] = units_.equal_range(constant.key);
  if (at == end && row.unit.empty()) return NamedRow{&constant, ""};
  for (; at != end; ++at) {
    if (letters_of(at->second == "ohm" ? "Ω" : at->second) == row.unit)
      return NamedRow{&constant, at->second};
  }
  return std::nullopt;
}

std::optional<NamedRow> RowNames::by_rule(const ValueRow& row,
                                          const std::vector<std::string>& more_words) const {
  const std::string text = lower(squeeze(join(more_words, " ") + " " + row.line->text));
  for (const Rule& rule : rules_) {
    if ((!rule.previous.empty() && rule.previous != previous_) || !contains(text, rule.words)) continue;
    if (auto named = fitting(*builtin_glossary().find(rule.key), row)) return named;
  }
  return std::nullopt;
}

/// The longest name that starts one of the row's lines, down to its own.
std::optional<NamedRow> RowNames::by_name(const ValueRow& row) const {
  std::vector<std::string> text;
  Indices starts;
  const auto add = [&](const std::string& cell, bool may_start) {
    const std::vector<std::string> more = comparable_words(cell);
    if (may_start && !more.empty()) starts.push_back(text.size());
    text.insert(text.end(), more.begin(), more.end());
  };
  for (const std::string& cell : row.above) add(cell, true);
  add(row.beside, true);
  for (const std::string& cell : row.below) add(cell, false);
  for (auto name = names_.rbegin(); name != names_.rend(); ++name) {
    const auto is_at = [&](std::size_t start) { return spells(std::span(text).subspan(start), name->first); };
    if (!std::any_of(starts.begin(), starts.end(), is_at)) continue;
    if (auto named = fitting(*name->second, row)) return named;
  }
  return std::nullopt;
}

/// The shortest name that goes on from the heading's and has the row's own words: "electron mass in u"
/// for a bare value in u, or "electron magnetic moment to Bohr magneton ratio".
std::optional<NamedRow> RowNames::by_heading(const ValueRow& row) const {
  if (heading_ == nullptr) return std::nullopt;
  const bool ends_a_remark = row.beside.ends_with(')') && !contains(row.beside, "(");
  std::vector<std::string> own = comparable_words(ends_a_remark ? "" : row.beside);
  std::erase_if(own, [](const std::string& word) { return letters_of(word).size() < kShortestTellingWord; });
  if (own.empty() && row.unit.empty()) return std::nullopt;
  for (const auto& entry : names_) {
    const std::string& name = entry.first;
    const auto goes_on_from = [&](const std::string& start) {
      return name.starts_with(comparable_name(start));
    };
    const auto has = [&](const std::string& word) { return contains(name, word); };
    std::optional<NamedRow> named = fitting(*entry.second, row);
    if (named && std::any_of(heading_->names.begin(), heading_->names.end(), goes_on_from) &&
        std::all_of(own.begin(), own.end(), has))
      return named;
  }
  return std::nullopt;
}

}  // namespace constaudit
