#include "audit/sums.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/printing/carried.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostRowsNamed = 6;

/// Each row's share of the certificate, at unit diagonal.
std::vector<Extended> shares_of(const Table& table, const std::vector<IntegerVector>& certificate) {
  std::vector<Extended> shares(table.size());
  for (const IntegerVector& v : certificate) {
    for (std::size_t i = 0; i < shares.size(); ++i)
      shares[i] += pow(approximate(v[i]), 2) * fabs(table.matrix.approximate(i, i));
  }
  return shares;
}

Indices heaviest_rows(const Table& table, const std::vector<IntegerVector>& certificate) {
  const std::vector<Extended> shares = shares_of(table, certificate);
  Indices rows = all_indices(table.size());
  std::erase_if(rows, [&](std::size_t i) { return shares[i] == 0; });
  std::stable_sort(rows.begin(), rows.end(),
                   [&](std::size_t a, std::size_t b) { return shares[a] > shares[b]; });
  rows.resize(std::min(rows.size(), kMostRowsNamed));
  std::sort(rows.begin(), rows.end());
  return rows;
}

bool is_compact(const Decimal& r) {
  const Decimal shortest = r.trimmed();
  const int digits = shortest.decimals() - 1;
  return r.is_whole() || (digits <= kMostCompactDigits && abs(shortest.significand()) % 10 == 5);
}

}  // namespace

bool lacks_terms(const Table& table, std::size_t row) {
  return table.printing.carried && table.printing.carried->is_open(row);
}

Finding fault_of_sum(const Table& table, const Rounding& rounding, const std::string& fact,
                     const std::string& charge) {
  const bool has_set = !rounding.unexplained_sets.empty();
  const std::vector<std::string> keys =
      table.keys(has_set ? rounding.unexplained_sets.front() : heaviest_rows(table, rounding.vectors));
  std::vector<std::string> quoted;
  quoted.reserve(keys.size());
  for (const std::string& key : keys) quoted.push_back("'" + key + "'");
  const std::string place = fmt::format(" The fault {} {}.", has_set ? "shows in" : "is greatest in",
                                        list_in_words(quoted, kMostRowsNamed));
  const bool is_curable = std::ranges::any_of(table.printing.carried->open_rows, [&](std::size_t row) {
    return std::ranges::any_of(rounding.vectors, [&](const IntegerVector& v) { return sgn(v[row]) != 0; });
  });
  if (!is_curable) return finding::kBeyondRounding(keys, fact + charge + place);
  return finding::kPartialSumIndefinite(
      keys, fact +
                "Rounding cannot explain this. But the file says more about these rows than the sum holds, "
                "which could cure it, so it is not charged as an error." +
                place);
}

bool format_can_hold(const Table& table, const DecimalMatrix& matrix) {
  if (!table.printing.carried) return true;
  const bool correlation = table.kind == TableKind::correlation;
  return std::ranges::all_of(rounded_entries(matrix, correlation), [&](const Decimal& entry) {
    return correlation ? is_compact(entry) : entry == rounded_to_field(entry.rational());
  });
}

void check_carried_box(const Table& table, Recheck& result) {
  const CarriedBox& box = *table.printing.carried;
  const bool correlation = table.kind == TableKind::correlation;
  if (!table.has_matrix() || box.ways.front().radius.size() != table.size() ||
      box.uniform.correlation != correlation) {
    result.faults.emplace_back("the carried box is for a table of another size or kind");
    return;
  }
  DecimalMatrix least =
      table.matrix.map([](const Decimal& x) { return x.is_zero() ? Decimal() : half_unit(x.exponent()); });
  for (const CarriedBox::Way& way : box.ways) {
    bool holds = true;
    for (std::size_t i = 0; i < table.size(); ++i) {
      for (std::size_t j = 0; j < (correlation ? i : i + 1); ++j)
        holds = holds && way.radius(i, j) >= least(i, j);
    }
    result.require(holds, "the carried box is narrower than the table's digits, or than its own first way");
    least = way.radius;
  }
  result.unchecked.emplace_back(
      "that an ENDF table, its box and its open rows are those of the terms in the source file");
}

}  // namespace constaudit
