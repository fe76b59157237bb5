#include "audit/mirrors.hpp"

#include <algorithm>
#include <cmath>

#include "audit/cells.hpp"

namespace constaudit {
namespace {

constexpr int kFewestDigitsOfAgreement = 3;  // 0.5 against 0.54 is no evidence of one number
constexpr int kFewestDigitsOfNoise = 6;

/// As R prints a matrix: every number of a column has the same decimals.
bool is_printed_by_column(const DecimalMatrix& matrix) {
  for (std::size_t i = 1; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      if (matrix(i, j).decimals() != matrix(0, j).decimals()) return false;
    }
  }
  return true;
}

bool are_one_number_at_two_lengths(const Decimal& a, const Decimal& b, bool by_column) {
  return a.decimals() != b.decimals() &&
         ((by_column && std::min(a.decimals(), b.decimals()) > 0) ||
          std::min(a.significant_digits(), b.significant_digits()) >= kFewestDigitsOfAgreement) &&
         (a - b).abs() <= half_unit(std::max(a.exponent(), b.exponent()));
}

/// The precision whose noise would account for the gap. Noise may also tip the rounding of the last digit.
Binary noise_between(const DecimalMatrix& matrix, std::size_t i, std::size_t j) {
  const Decimal& a = matrix(i, j);
  const Decimal& b = matrix(j, i);
  const Extended gap = (a - b).abs().approximate();
  const Extended spread = sqrt(fabs(matrix.approximate(i, i) * matrix.approximate(j, j)));
  for (const Binary binary : {Binary::double_precision, Binary::single_precision}) {
    if (gap <= 1.001 * noise_allowance(binary).approximate() * spread) return binary;
  }
  const Decimal& longer = a.exponent() < b.exponent() ? a : b;
  return longer.significant_digits() >= kFewestDigitsOfNoise && (a - b).abs() <= Decimal(1, longer.exponent())
             ? Binary::single_precision
             : Binary::none;
}

}  // namespace

void reconcile_mirrored_cells(Table& table) {
  DecimalMatrix& matrix = table.matrix;
  const bool by_column = is_printed_by_column(matrix);
  PrintingNotes notes = table.printing;
  Tally pairs;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!differ(matrix, i, j)) continue;
      if (table.is_missing(i, j) || table.is_missing(j, i)) return;
      pairs.add(i, j);
      const Binary noise = noise_between(matrix, i, j);
      if (noise != Binary::double_precision &&
          are_one_number_at_two_lengths(matrix(i, j), matrix(j, i), by_column)) {
        notes.by_column = by_column;
      } else if (noise == Binary::none) {
        return;
      } else if (notes.mirror_noise != Binary::single_precision) {
        notes.mirror_noise = noise;
      }
    }
  }
  if (pairs.count == 0) return;
  const auto [row, column] = std::pair(pairs.row, pairs.column);
  table.defects.push_back(finding::kSymmetrized(
      pairs.keys(table),
      fmt::format(
          "Mirrored cells differ only in their printed length or by floating-point noise: {} is {} and {} "
          "is {}.{} Of each pair, the cell with more decimals is audited, or else the lower one.",
          cell(table, column, row), table.text(column, row), cell(table, row, column),
          table.text(row, column), pairs.and_more())));
  table.printing = notes;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (matrix.id(i, j) == matrix.id(j, i)) continue;
      const auto [from, to] =
          matrix(j, i).decimals() > matrix(i, j).decimals() ? std::pair(j, i) : std::pair(i, j);
      matrix.set_pair(i, j, matrix.id(from, to));
      if (!table.lines.empty()) table.lines[to * table.size() + from] = table.line(from, to);
    }
  }
}

void symmetrize(Table& table) {
  if (!table.has_matrix()) return;
  const Printing printing = widest_printing(table);
  Tally pairs;
  std::string first;
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (table.is_missing(i, j) || table.is_missing(j, i) || !differ(table.matrix, i, j)) continue;
      if (pairs.count == 0) {
        first = fmt::format("{} was {} and {} was {}", cell(table, j, i), table.text(j, i), cell(table, i, j),
                            table.text(i, j));
      }
      pairs.add(i, j);
      const Decimal mean = ((table.matrix(i, j) + table.matrix(j, i)) * half_unit(0)).trimmed();
      table.matrix.set_pair(i, j, table.matrix.add_to_pool(mean));
      if (!table.texts.empty()) table.texts.push_back(mean.times_ten_to(table.percent ? 2 : 0).str());
    }
  }
  if (pairs.count == 0) return;
  table.printing.of_whole = printing;  // a mean has a digit more than was printed
  table.defects.push_back(finding::kSymmetrized(
      pairs.keys(table),
      fmt::format("Cells that differed from their mirror image were replaced by the mean: {}.{}", first,
                  pairs.and_more())));
}

}  // namespace constaudit
