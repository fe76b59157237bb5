#include "reports/csv.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/base/text.hpp"
#include "core/model/names.hpp"

namespace constaudit {
namespace {

bool is_plain_number(std::string_view text) {
  const std::string copy(text);
  char* end = nullptr;
  std::strtod(copy.c_str(), &end);
  return *end == '\0' && copy.find_first_not_of("+-.0123456789eE") == std::string::npos;
}

bool would_run(std::string_view cell) {
  const std::string_view start = trim(cell).substr(0, 1);
  return !start.empty() && contains("=+-@", start) && !is_plain_number(cell);
}

}  // namespace

std::string csv_comment(std::string_view text) {
  const std::string line = squeeze(text);
  std::string comment = "# ";
  for (std::size_t start = 0; start <= line.size();) {
    const std::size_t end = std::min(line.find_first_of(",;", start), line.size());
    const std::string_view cell = std::string_view(line).substr(start, end - start);
    const bool is_prose = cell.starts_with(" -");  // an option that a warning names; the space keeps it text
    const bool is_unsafe = start > 0 && !is_prose && (would_run(cell) || trim(cell).starts_with('"'));
    comment.append(is_unsafe ? "'" : "").append(line, start, end + 1 - start);
    start = end + 1;
  }
  return comment + '\n';
}

std::string csv_field(std::string_view text) {
  const std::string_view start = trim(text).substr(0, 1);
  const std::string field = (would_run(text) ? "'" : "") + std::string(text);
  const bool needs_quotes =
      field.find_first_of(",;\"\t\r\n") != std::string::npos || (!start.empty() && contains("#%/!`", start));
  return needs_quotes ? '"' + replace_all(field, "\"", "\"\"") + '"' : field;
}

std::string csv_row(const std::vector<std::string>& fields) {
  std::string row;
  for (std::size_t k = 0; k < fields.size(); ++k) row.append(k == 0 ? "" : ",").append(csv_field(fields[k]));
  return row + '\n';
}

std::string csv_number(const Decimal& number) {
  constexpr int kDigitsThatPandasReads = 17;
  const int leading = number.is_zero() ? 0 : number.leading_place();
  if (leading >= -1 || number.decimals() < kDigitsThatPandasReads) return number.str();
  return fmt::format("{}e{}", number.times_ten_to(-leading).plain(), leading);
}

std::string square_csv(const std::vector<std::string>& labels, const DecimalMatrix& matrix,
                       const std::string& corner, bool blank_if_unset) {
  std::vector<std::string> texts;
  for (const Decimal& number : matrix.pool()) texts.push_back("," + number.str());
  if (blank_if_unset) texts[DecimalMatrix::kUnset] = ",";
  std::string csv = corner + "," + csv_row(labels);
  for (std::size_t i = 0; i < labels.size(); ++i) {
    csv += csv_field(labels[i]);
    for (std::size_t j = 0; j < labels.size(); ++j) csv += texts[matrix.id(i, j)];
    csv += '\n';
  }
  return csv;
}

std::string annotated_csv(const Table& table, const std::vector<std::string>& comments) {
  const auto any = [&](const auto& has) {
    return std::any_of(table.quantities.begin(), table.quantities.end(), has);
  };
  const bool values = any([](const Quantity& quantity) { return quantity.measured.has_value(); });
  const bool units = any([](const Quantity& quantity) { return !quantity.unit.empty(); });
  std::vector<std::vector<std::string>> rows = {{"quantity"}};
  if (values) rows[0].insert(rows[0].end(), {"value", "uncertainty"});
  if (units) rows[0].emplace_back("unit");
  for (std::size_t i = 0; i < table.size(); ++i) {
    const Quantity& quantity = table.quantities[i];
    rows[0].push_back(csv_field(quantity.key));
    auto& row = rows.emplace_back(1, csv_field(quantity.key));
    if (values) row.push_back(quantity.measured ? csv_number(quantity.measured->value) : "");
    if (values)
      row.push_back(quantity.measured && quantity.measured->uncertainty
                        ? csv_number(*quantity.measured->uncertainty)
                        : "");
    if (units) row.push_back(csv_field(quantity.unit));
    for (std::size_t j = 0; j < table.size(); ++j)
      row.push_back(table.kind == TableKind::covariance ? csv_number(table.matrix(i, j))
                                                        : table.matrix(i, j).str());
  }
  Indices widths(rows[0].size());
  for (const auto& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) widths[c] = std::max(widths[c], count_code_points(row[c]));
  }
  std::string csv;
  for (const std::string& comment : comments) csv += csv_comment(comment);
  csv += fmt::format("# kind: {}\n", name_of(table.kind));
  for (const auto& row : rows) {
    for (std::size_t c = 0; c < row.size(); ++c) {
      // A spreadsheet honours quotes only straight after the comma.
      const std::size_t padding = row[c].starts_with('"')
                                      ? 0
                                      : (c == 1 ? widths[0] - count_code_points(row[0]) : 0) + 1 + widths[c] -
                                            count_code_points(row[c]);
      csv.append(c == 0 ? "" : "," + std::string(padding, ' ')).append(row[c]);
    }
    csv += '\n';
  }
  return csv;
}

}  // namespace constaudit
