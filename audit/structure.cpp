#include "audit/structure.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace constaudit {
namespace {

/// How many cells on or below the diagonal have some fault, and the first of them.
struct Tally {
  std::size_t count = 0;
  std::size_t row = 0;
  std::size_t column = 0;

  void add(std::size_t i, std::size_t j) {
    if (count++ > 0) return;
    row = i;
    column = j;
  }
  std::vector<std::string> keys(const Table& table) const {
    return table.keys(row == column ? Indices{row} : Indices{column, row});
  }
  std::string and_more() const {
    return count > 1 ? fmt::format(" The same holds for {} more.", count - 1) : "";
  }
};

std::string cell(const Table& table, std::size_t i, std::size_t j) {
  const std::string line = table.line(i, j) > 0 ? fmt::format(", line {}", table.line(i, j)) : "";
  return fmt::format("cell ('{}', '{}'{})", table.quantities[i].key, table.quantities[j].key, line);
}

bool differ(const DecimalMatrix& matrix, std::size_t i, std::size_t j) {
  return matrix.id(i, j) != matrix.id(j, i) && matrix(i, j) != matrix(j, i);
}

Finding asymmetry(const Table& table, const Tally& pairs) {
  const std::size_t i = pairs.column;
  const std::size_t j = pairs.row;
  const Decimal gap = (table.matrix(i, j) - table.matrix(j, i)).abs().trimmed();
  return finding::kNotSymmetric(
      pairs.keys(table), fmt::format("The matrix is not symmetric: {} is {} but {} is {}, a gap of {}.{} "
                                     "With --symmetrize their means are audited.",
                                     cell(table, i, j), table.text(i, j), cell(table, j, i), table.text(j, i),
                                     gap.str(), pairs.and_more()));
}

/// The last bits of a double, or one number printed to two lengths as R's columns are.
bool differ_only_in_print(const DecimalMatrix& matrix, std::size_t i, std::size_t j) {
  const Decimal& a = matrix(i, j);
  const Decimal& b = matrix(j, i);
  const int digits = std::min(a.significant_digits(), b.significant_digits());
  const int decimals = std::min(a.decimals(), b.decimals());
  if (digits >= 5 && a.decimals() != b.decimals() && (a - b).abs() <= half_unit(-decimals)) return true;
  const long double size = std::sqrt(std::fabs(matrix.approximate(i, i) * matrix.approximate(j, j)));
  return std::max(a.significant_digits(), b.significant_digits()) >= 16 &&
         (a - b).abs().approximate() <= 1e-15L * size;
}

/// For a covariance, only what its rounding cannot account for.
bool is_out_of_range(const Table& table, const DecimalMatrix& radii, std::size_t i, std::size_t j) {
  const DecimalMatrix& a = table.matrix;
  if (table.kind == TableKind::correlation)
    return std::fabs(a.approximate(i, j)) > 0.999L && a(i, j).abs() > Decimal(1);
  if (std::pow(a.approximate(i, j), 2) <= 0.999L * a.approximate(i, i) * a.approximate(j, j)) return false;
  if (a(i, i).sign() < 0 || a(j, j).sign() < 0 || a.is_zero(i, j)) return false;
  const Decimal least = a(i, j).abs() - radii(i, j);
  return least * least > (a(i, i) + radii(i, i)) * (a(j, j) + radii(j, j));
}

/// A table written from doubles may miss 1 by a few bits, which is no fault of its numbers.
Finding softened_if_noise(Finding found, const Decimal& entry) {
  if (std::fabs((entry.abs() - Decimal(1)).approximate()) < 1e-14L) {
    found.severity = Severity::warning;
    found.message += " The excess is of the size of double-precision noise.";
  }
  return found;
}

void check_diagonal(const Table& table, std::vector<Finding>& findings) {
  const bool correlation = table.kind == TableKind::correlation;
  Tally faults;
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (correlation ? table.matrix(i, i) != Decimal(1) : table.matrix(i, i).sign() < 0) faults.add(i, i);
  }
  if (faults.count == 0) return;
  const std::size_t i = faults.row;
  if (correlation) {
    findings.push_back(softened_if_noise(
        finding::kDiagonalNotOne(
            faults.keys(table),
            fmt::format("A correlation's diagonal must be {}, but {} is {}.{} If these are "
                        "covariances, say so with --kind covariance.",
                        table.percent ? "100" : "1", cell(table, i, i), table.text(i, i), faults.and_more())),
        table.matrix(i, i)));
  } else {
    findings.push_back(finding::kNegativeVariance(
        faults.keys(table), fmt::format("A variance cannot be negative, but {} is {}.{}", cell(table, i, i),
                                        table.text(i, i), faults.and_more())));
  }
}

/// Returns whether doubles can hold the matrix at unit diagonal.
bool check_range(const Table& table, std::vector<Finding>& findings) {
  const DecimalMatrix& a = table.matrix;
  const bool correlation = table.kind == TableKind::correlation;
  const DecimalMatrix radii = correlation ? DecimalMatrix() : printed_precision(table).radii(a);
  Tally faults;
  bool representable = true;
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (is_out_of_range(table, radii, i, j)) faults.add(i, j);
      const long double variances = std::fabs(a.approximate(i, i) * a.approximate(j, j));
      if (variances > 0 && a.approximate(i, j) * a.approximate(i, j) > 1e200L * variances)
        representable = false;
    }
  }
  if (faults.count > 0) {
    Finding found = finding::kOutOfRange(
        faults.keys(table),
        fmt::format("A correlation must lie between -1 and 1, but {} is {}{}.{}",
                    cell(table, faults.row, faults.column), table.text(faults.row, faults.column),
                    correlation ? "" : ", more than its two variances allow", faults.and_more()));
    findings.push_back(correlation ? softened_if_noise(std::move(found), a(faults.row, faults.column))
                                   : found);
  }
  return representable;
}

}  // namespace

Structure check_structure(const Table& table) {
  Structure result{table.defects, false};
  if (!table.has_matrix()) return result;
  Tally missing;
  Tally asymmetric;
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      if (table.is_missing(i, j) || table.is_missing(j, i)) {
        missing.add(i, j);
      } else if (differ(table.matrix, i, j)) {
        asymmetric.add(i, j);
      }
    }
  }
  if (asymmetric.count > 0) result.findings.push_back(asymmetry(table, asymmetric));
  if (missing.count > 0) {
    result.findings.push_back(finding::kMissingPair(
        missing.keys(table),
        fmt::format("There is no number for {}.{} If absent pairs are zero, say so with --missing-zero.",
                    cell(table, missing.row, missing.column), missing.and_more())));
    return result;
  }
  check_diagonal(table, result.findings);
  const bool representable = check_range(table, result.findings);
  const bool conflicts = std::any_of(table.defects.begin(), table.defects.end(), [](const Finding& found) {
    return found.code == finding::kConflictingPair.code;
  });
  result.is_symmetric_matrix = representable && !conflicts && asymmetric.count == 0;
  return result;
}

void require_symmetric_matrix(const Table& table) {
  const Structure structure = check_structure(table);
  if (structure.is_symmetric_matrix) return;
  fail("{}: {}", table.origin,
       structure.findings.empty() ? "there is no matrix in it" : structure.findings.front().message);
}

bool is_asymmetric_only_in_print(const Table& table) {
  bool found = false;
  for (std::size_t i = 0; i < table.matrix.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!differ(table.matrix, i, j)) continue;
      if (!differ_only_in_print(table.matrix, i, j)) return false;
      found = true;
    }
  }
  return found;
}

void symmetrize(Table& table) {
  if (!table.has_matrix()) return;
  const Precision precision = printed_precision(table);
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
  table.precision = precision;
  table.defects.push_back(finding::kSymmetrized(
      pairs.keys(table),
      fmt::format("Cells that differed from their mirror image were replaced by the mean: {}.{}", first,
                  pairs.and_more())));
}

}  // namespace constaudit
