#include "ingest/formats/hepdata/variables.hpp"

#include <map>
#include <numeric>
#include <set>
#include <unordered_set>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/grid/qualifiers.hpp"
#include "ingest/matrix_builder.hpp"

namespace constaudit {
namespace {

/// The shortest spelling of a number such as -2.50, without parsing it. Nothing for any other text.
std::optional<std::string_view> plainly_shortened(std::string_view text) {
  constexpr std::size_t kLongestPlain = 12;
  const std::string_view size = text.substr(text.starts_with('-') ? 1 : 0);
  const auto points = std::ranges::count(size, '.');
  const bool is_plain = !size.empty() && size.size() < kLongestPlain && is_digit(size[0]) &&
                        (size[0] != '0' || size.size() == 1 || size[1] == '.') && points <= 1 &&
                        std::ranges::count_if(size, is_digit) + points == std::ssize(size);
  if (!is_plain) return std::nullopt;
  if (points > 0) text = text.substr(0, text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.remove_suffix(1);
  return text == "-0" ? "0" : text;
}

std::string bin_edge(std::string_view text) {
  // A matrix names each bin twice in every cell, so the usual spelling is not parsed.
  if (const auto plain = plainly_shortened(text)) return std::string(*plain);
  const bool is_words = !text.empty() && (is_letter(text.front()) || text.front() == '$');
  const auto number = is_words ? std::nullopt : parse_decimal(text);
  if (!number) return squeeze(text);
  return std::abs(number->trimmed().exponent()) < 12 ? number->trimmed().plain() : number->trimmed().str();
}

bool is_absent(std::string_view cell) { return trim(cell).empty() || trim(cell) == "-"; }

/// A limit such as ">10", or a word.
bool is_no_number(const std::string& cell) {
  const auto is_of_a_number = [](char c) {
    return is_digit(c) || c == '.' || c == '-' || c == '+' || c == 'e' || c == 'E';
  };
  return !std::ranges::all_of(cell, is_of_a_number) && !is_absent(cell) && !parse_decimal(cell);
}

bool has_bare_numbers(const Variable& column) {
  return !column.has_errors() && std::none_of(column.cells.begin(), column.cells.end(), is_no_number) &&
         !std::all_of(column.cells.begin(), column.cells.end(), is_absent);
}

/// The labels of the axes [first, last) in one row.
std::string label_at(const Variables& table, std::size_t first, std::size_t last, std::size_t row) {
  std::string label;
  for (std::size_t k = first; k < last; ++k)
    label.append(k == first ? "" : "; ").append(table.axes[k].cells[row]);
  return label;
}

/// The pairs of a table in long form, if its two axes have the same bins but for a missing diagonal.
std::optional<LongForm> pairs_of(const Variables& table, const Variable& numbers) {
  const std::size_t half = table.axes.size() / 2;
  std::vector<std::array<std::string, 2>> labels;
  labels.reserve(numbers.cells.size());
  std::array<std::unordered_set<std::string>, 2> bins;
  for (std::size_t r = 0; r < numbers.cells.size(); ++r) {
    labels.push_back({label_at(table, 0, half, r), label_at(table, half, 2 * half, r)});
    for (const std::size_t side : {0, 1}) bins[side].insert(labels.back()[side]);
  }
  const auto unshared = std::count_if(bins[0].begin(), bins[0].end(),
                                      [&](const std::string& bin) { return !bins[1].contains(bin); });
  const std::size_t n = bins[0].size();
  if (n != bins[1].size() || unshared > 1 || (unshared == 1 && (n < 2 || labels.size() != n * (n + 1) / 2)))
    return std::nullopt;

  LongForm pairs;
  if (unshared == 1 && !bins[0].contains(labels[0][1])) pairs.label(labels[0][1], numbers.lines[0]);
  for (std::size_t r = 0; r < labels.size(); ++r) {
    if (!is_absent(numbers.cells[r]))
      pairs.add(labels[r][0], labels[r][1], numbers.cells[r], numbers.lines[r]);
  }
  return pairs;
}

/// The numbers of "0 - 10 GeV", "0.0 TO 10.0" or "[-1, 1]".
std::vector<Decimal> numbers_of_bin(std::string_view text) {
  std::vector<Decimal> numbers;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_digit(text[at]) ||
        (at > 0 && (is_letter(text[at - 1]) || text[at - 1] == '^' || text[at - 1] == '_') &&
         !lower(text.substr(0, at)).ends_with("to")))
      continue;
    const std::string_view before = trim(text.substr(0, at > 0 ? at - 1 : 0));
    const bool is_negative = at > 0 && text[at - 1] == '-' && (before.empty() || !is_digit(before.back()));
    const std::size_t end = std::min(text.find_first_not_of("0123456789.", at), text.size());
    if (const auto number = parse_decimal(text.substr(at, end - at)))
      numbers.push_back(is_negative ? -*number : *number);
    at = end;
  }
  return numbers;
}

/// For each column of a wide table, the row whose bin one of its qualifiers, or its heading, names.
std::optional<Indices> rows_named_by_columns(const Variables& table) {
  const auto& bins = table.axes.front().cells;
  std::map<std::string, std::size_t> by_text;
  std::map<std::vector<Decimal>, std::size_t> by_numbers;
  for (std::size_t r = 0; r < bins.size(); ++r) {
    by_text[bins[r]] = r;
    by_numbers[numbers_of_bin(bins[r])] = r;
  }
  for (std::size_t q = 0; q <= table.dependent.front().qualifiers.size(); ++q) {
    Indices rows;
    for (const Variable& column : table.dependent) {
      const std::string name =
          squeeze(q < column.qualifiers.size() ? column.qualifiers[q]
                                               : column.heading.substr(0, column.heading.rfind(" [")));
      const auto numbers =
          by_numbers.size() == bins.size() ? by_numbers.find(numbers_of_bin(name)) : by_numbers.end();
      if (by_text.contains(name) || numbers != by_numbers.end())
        rows.push_back(by_text.contains(name) ? by_text[name] : numbers->second);
    }
    if (std::set(rows.begin(), rows.end()).size() == bins.size()) return rows;
  }
  return std::nullopt;
}

/// One axis, and as many columns of bare numbers as it has bins.
std::optional<LongForm> pairs_of_wide(const Variables& table, std::string& how) {
  const auto& bins = table.axes.front().cells;
  if (bins.size() < 2 || bins.size() != table.dependent.size() ||
      std::set(bins.begin(), bins.end()).size() < bins.size() ||
      !std::all_of(table.dependent.begin(), table.dependent.end(), has_bare_numbers))
    return std::nullopt;
  LongForm pairs;
  for (std::size_t r = 0; r < bins.size(); ++r) pairs.label(bins[r], table.axes.front().lines[r]);
  const auto named = rows_named_by_columns(table);
  how = named ? "with a column for each bin, matched by its qualifier"
              : "with a column for each bin, taken in the order of the rows as no qualifier names the bins";
  for (std::size_t r = 0; r < bins.size(); ++r) {
    for (std::size_t c = 0; c < bins.size(); ++c) {
      if (!is_absent(table.dependent[c].cells[r]))
        pairs.add(bins[r], bins[named ? (*named)[c] : c], table.dependent[c].cells[r],
                  table.dependent[c].lines[r]);
    }
  }
  return pairs;
}

/// An error may be a percentage of the value, or empty on one side. One that is neither leaves the
/// uncertainty unknown.
std::optional<Measurement> measured_at(const Variable& values, std::size_t row) {
  auto measured = parse_measurement(values.cells[row]);
  if (!measured || row >= values.errors.size() || values.errors[row].empty()) return measured;
  const auto size = [&](std::string_view text) -> std::optional<Decimal> {
    if (is_absent(text)) return Decimal();
    const auto number = parse_decimal(text.substr(0, text.find('%')));
    return number && contains(text, "%") ? (*number * measured->value).times_ten_to(-2) : number;
  };
  std::vector<ErrorBar> bars;
  for (const auto& [plus, minus] : values.errors[row]) {
    const auto up = size(plus);
    const auto down = plus == minus ? up : size(minus);
    if (!up || !down) return measured;
    if (!up->is_zero() || !down->is_zero()) bars.push_back({*up, *down});
  }
  return bars.empty() ? measured : combined_measurement(measured->value, bars);
}

std::vector<Quantity> bins_of(const Variables& table, std::size_t axes, const Variable& values,
                              bool with_values) {
  std::vector<Quantity> quantities;
  std::set<std::string> seen;
  for (std::size_t r = 0; r < values.cells.size() && quantities.size() < limits::kQuantities; ++r) {
    const std::string key = axes == 0 ? std::to_string(r + 1) : label_at(table, 0, axes, r);
    if (!seen.insert(key).second) continue;
    quantities.push_back(
        {key, key, "", "", with_values ? measured_at(values, r) : std::nullopt, values.lines[r]});
  }
  return quantities;
}

Table values_of(const Variables& table) {
  const Variable& values = table.dependent.front();
  Table result = computed_table(bins_of(table, table.axes.size(), values, true), {}, TableKind::values);
  result.reading.emplace_back("a table of values, not a matrix");
  const auto limits =
      static_cast<std::size_t>(std::count_if(values.cells.begin(), values.cells.end(), is_no_number));
  if (limits > 0)
    result.reading.push_back(fmt::format("{} no plain number", counted(limits, "cell holds", "cells hold")));
  if (table.dependent.size() > 1)
    result.reading.push_back(
        fmt::format("{} set aside", counted(table.dependent.size() - 1, "further variable")));
  if (result.size() < values.cells.size())
    result.reading.push_back(fmt::format("{} with a repeated bin, or past the limit, set aside",
                                         counted(values.cells.size() - result.size(), "row")));
  note_combined_errors(result);
  return result;
}

/// A measurement in two dimensions is encoded just as a matrix is. So a table is a matrix only if it is
/// called one, has a unit diagonal, or is symmetric and could be covariances. A triangle that is named as
/// something else is none.
std::optional<Table> as_matrix(const Variables& table, const Variable& numbers,
                               const std::optional<LongForm>& pairs, const ReadOptions& options) {
  const std::string heading = numbers.heading + " " + join(numbers.qualifiers, " ");
  const std::string said =
      replace_all(lower(heading + " " + table.description + " " + options.title), "uncorrel", "");
  const bool is_called_so = contains(said, "covar") || contains(said, "correl") ||
                            has_word(said, "cov corr") || options.declares_matrix();
  if (pairs) {
    MatrixBuilder builder = pairs->build();
    const bool is_nameless = std::none_of(numbers.heading.begin(), numbers.heading.end(), is_letter) ||
                             lower(numbers.heading).starts_with("matrix");
    const bool is_mirrored = builder.asymmetry() <= (is_called_so ? 0.5 : 0);
    if ((builder.has_unit_diagonal() && (is_called_so || builder.asymmetry() < 0.5)) ||
        (is_mirrored && (is_called_so || is_nameless || builder.has_both_halves()))) {
      Hints hints = Hints::from(heading);
      hints.covariance =
          hints.covariance || (!hints.correlation && !builder.has_unit_diagonal() && contains(said, "covar"));
      hints.is_guess = !is_called_so;
      try {
        return builder.finish(options, hints);
      } catch (const NotATable&) {
        return std::nullopt;
      }
    }
  }
  if (!is_called_so || table.axes.size() < 2) return std::nullopt;
  return block_table(
      bins_of(table, table.axes.size() / 2, numbers, false),
      finding::kOffDiagonalBlock(
          {}, fmt::format(
                  "The table is not symmetric: {}. It reads as an off-diagonal block, between two different "
                  "sets of quantities. Such a block has no eigenvalues to audit, and this is no fault.",
                  pairs ? "most cells differ from their mirror image" : "its two axes have different bins")));
}

void check_lengths(const Variables& table) {
  const Variable& first = table.dependent.front();
  for (const auto* variables : {&table.axes, &table.dependent}) {
    for (const Variable& variable : *variables) {
      if (variable.cells.size() == first.cells.size()) continue;
      fail_at(variable.lines.empty() ? 1 : variable.lines.back(), "one variable has {} and another {}",
              counted(variable.cells.size(), "value"), first.cells.size());
    }
  }
}

}  // namespace

std::string bin_label(std::string_view value, std::string_view low, std::string_view high) {
  return low.empty() && high.empty() ? bin_edge(value) : bin_edge(low) + '-' + bin_edge(high);
}

void add_tables(const Variables& table, const ReadOptions& options, Contents& contents) {
  if (table.dependent.empty() || table.dependent.front().cells.empty()) {
    contents.notes.push_back(
        fmt::format("the HEPData table {}is empty", table.name.empty() ? "" : quote(table.name) + " "));
    return;
  }
  check_lengths(table);
  std::vector<Table> found;
  if (table.axes.size() == 1) {
    std::string how;
    const auto pairs = pairs_of_wide(table, how);
    if (auto matrix = as_matrix(table, table.dependent.front(), pairs, options))
      found.emplace_back(std::move(*matrix)).reading.push_back(how);
  } else if (!table.axes.empty() && table.axes.size() % 2 == 0) {
    for (const Variable& numbers : table.dependent) {
      if (auto matrix = has_bare_numbers(numbers)
                            ? as_matrix(table, numbers, pairs_of(table, numbers), options)
                            : std::nullopt)
        found.push_back(std::move(*matrix));
    }
    if (!found.empty() && found.size() < table.dependent.size())
      found.front().reading.push_back(fmt::format(
          "{} with no matrix set aside", counted(table.dependent.size() - found.size(), "variable")));
  }
  if (found.empty()) found.push_back(values_of(table));
  for (Table& result : found) {
    result.id.source = "HEPData";
    result.id.name = table.name;
    result.title = table.description;
    result.reading.emplace(result.reading.begin(), "a HEPData table");
    contents.tables.push_back(std::move(result));
  }
}

}  // namespace constaudit
