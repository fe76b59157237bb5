#include <algorithm>
#include <map>

#include "core/base/text.hpp"
#include "ingest/formats/reports/reports.hpp"
#include "ingest/formats/reports/row_names.hpp"

namespace constaudit {
namespace {

enum class ValueTable { none, rows, energy_equivalents };

/// The abbreviated list only repeats rows, and the adopted values are no result of the adjustment.
ValueTable announced_by(std::string_view caption) {
  const std::string text = lower(squeeze(caption));
  if (contains(text, ". the codata recommended values of the fundamental") ||
      contains(text, "values of some x-ray-related quantities") || contains(text, "non-si units based on"))
    return ValueTable::rows;
  return contains(text, "values of some energy equivalents") ? ValueTable::energy_equivalents
                                                             : ValueTable::none;
}

/// "XXVI", if the line starts a caption.
std::string table_number(const ReportLine& line) {
  if (!line.text.starts_with("TABLE ")) return "";
  const std::string_view number = words(line.text).at(1);  // the line is trimmed, so there is one
  return std::string(number.substr(0, number.size() - (number.ends_with('.') ? 1 : 0)));
}

class RecommendedValues {
 public:
  /// `lines` reach from a caption to the next one, or to the end of the page.
  void read(const std::string& number, std::span<const ReportLine> lines) {
    const auto [entry, is_new] = kinds_.try_emplace(number, announced_by(lines.front().text));
    if (entry->second == ValueTable::none) return;
    if (is_new) numbers_.push_back(number);
    const std::size_t before = table_.size() + unread_.size();
    if (entry->second == ValueTable::rows) {
      for (const ValueRow& row : value_rows(lines.subspan(1))) add(row, names_.of_row(row), number);
    } else {
      for (const ValueRow& cell : energy_cells(lines.subspan(1)))
        add(cell, names_.of_energy_cell(cell), number);
    }
    if (table_.size() + unread_.size() == before)
      unread_.push_back(fmt::format("all of table {} on page {}", number, lines.front().page));
  }

  std::optional<Table> finish(const std::string& release) {
    if (table_.size() == 0) return std::nullopt;
    const std::string place =
        fmt::format("{} {}", numbers_.size() == 1 ? "table" : "tables", list_in_words(numbers_));
    table_.id = {std::string(kCodata), release, std::string(kReportValues)};
    table_.title = fmt::format("Recommended values in the {} report", release);
    table_.citation = fmt::format("CODATA recommended values of the fundamental physical constants: {}, {}",
                                  release, place);
    table_.names_constants = true;
    table_.reading = {fmt::format("{} in {} of a CODATA report", counted(table_.size(), "value"), place)};
    if (!unread_.empty()) {
      const std::string listed = list_in_words(unread_, unread_.size());
      table_.reading.push_back("not read: " + listed);
      table_.defects.push_back(finding::kRowsNotRead(
          {}, fmt::format("We could not read these rows, which is no fault of the report: {}.", listed)));
    }
    return std::move(table_);
  }

 private:
  void add(const ValueRow& row, const std::optional<NamedRow>& named, const std::string& number) {
    if (named && row.measured) {
      table_.quantities.push_back({named->constant->key, "", named->constant->names.front(), named->unit,
                                   row.measured, row.line->number});
    } else if (!repeats_a_row(row)) {
      unread_.push_back(fmt::format("{} in table {} on page {} ({})", row.digits, number, row.line->page,
                                    row.measured ? "no constant that we know has its name and unit"
                                                 : "it is garbled in the text of the PDF"));
    }
  }

  /// As ħc does among the natural units.
  bool repeats_a_row(const ValueRow& row) const {
    return row.measured &&
           std::any_of(table_.quantities.begin(), table_.quantities.end(), [&](const Quantity& read) {
             return read.measured && read.measured->value == row.measured->value &&
                    read.measured->uncertainty == row.measured->uncertainty &&
                    letters_of(read.unit) == row.unit;
           });
  }

  RowNames names_;
  std::map<std::string, ValueTable> kinds_;  // by number, for the pages on which a table is continued
  std::vector<std::string> numbers_;
  std::vector<std::string> unread_;
  Table table_ = computed_table({}, {}, TableKind::values);
};

}  // namespace

std::optional<Table> read_recommended_values(const std::vector<ReportLine>& lines,
                                             const std::string& release) {
  RecommendedValues values;
  for (auto caption = lines.begin(); caption != lines.end(); ++caption) {
    const std::string number = table_number(*caption);
    if (number.empty()) continue;
    const auto end = std::find_if(caption + 1, lines.end(), [&](const ReportLine& line) {
      return line.page != caption->page || !table_number(line).empty();
    });
    within(fmt::format("table {}, page {}", number, caption->page), [&] {
      values.read(number, {caption, end});
    });
  }
  return values.finish(release);
}

}  // namespace constaudit
