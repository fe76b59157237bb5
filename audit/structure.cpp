#include "audit/structure.hpp"

#include <algorithm>
#include <cmath>

#include "audit/cells.hpp"
#include "audit/sums.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/printing/carried.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

/// In units of the two uncertainties, as a correlation is.
Extended gap_at(const DecimalMatrix& matrix, std::size_t i, std::size_t j) {
  const Extended variances = fabs(matrix.approximate(i, i) * matrix.approximate(j, j));
  return fabs((matrix(i, j) - matrix(j, i)).approximate()) / (variances > 0 ? sqrt(variances) : 1);
}

/// It quotes the pair that differs most, since the first may differ only by noise.
Finding asymmetry(const Table& table, Tally pairs) {
  Extended widest = 0;
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (table.is_missing(i, j) || table.is_missing(j, i) || !differ(table.matrix, i, j)) continue;
      if (const Extended gap = gap_at(table.matrix, i, j); gap > widest)
        std::tie(widest, pairs.row, pairs.column) = std::tuple(gap, i, j);
    }
  }
  const std::size_t i = pairs.column;
  const std::size_t j = pairs.row;
  const Decimal difference =
      (table.matrix(i, j) - table.matrix(j, i)).abs().times_ten_to(table.percent ? 2 : 0);
  // Zeros before the point stay: 27.9 less 17.9 is 10, not 1e1.
  const bool is_plain_whole = difference.exponent() <= 0 && difference.is_whole();
  const Decimal gap = is_plain_whole ? difference.rounded(0) : difference.trimmed();
  return finding::kNotSymmetric(
      pairs.keys(table),
      fmt::format(
          "The matrix is not symmetric: {} is {} but {} is {}, a gap of {}{}.{} With {}, the mean of each "
          "pair is audited.",
          cell(table, i, j), table.text(i, j), cell(table, j, i), table.text(j, i), gap.str(),
          table.kind == TableKind::covariance ? fmt::format(", or {} as a correlation", estimate(widest, 2))
                                              : "",
          pairs.count > 1 ? fmt::format(" Of the {} pairs that differ, this one differs most.", pairs.count)
                          : "",
          option("symmetrize")));
}

/// Only what noise, or in a covariance its rounding, cannot account for. The box is made when first needed.
bool is_out_of_range(const Table& table, const Printing& printing, std::optional<Box>& box, std::size_t i,
                     std::size_t j) {
  const DecimalMatrix& a = table.matrix;
  if (table.kind == TableKind::correlation) {
    return fabs(a.approximate(i, j)) > 0.999 &&
           without_noise(a(i, j), printing.stored_as, printing.percent).abs() >
               Decimal(1) + noise_allowance(printing.arithmetic);
  }
  if (pow(a.approximate(i, j), 2) <= 0.999 * a.approximate(i, i) * a.approximate(j, j)) return false;
  if (a(i, i).sign() < 0 || a(j, j).sign() < 0 || a.is_zero(i, j)) return false;
  if (lacks_terms(table, i) || lacks_terms(table, j)) return false;
  if (!box) box = box_of(a, printing);
  const Decimal least = box->centre(i, j).abs() - box->radius(i, j);
  const auto most = [&](std::size_t k) { return box->centre(k, k) + box->radius(k, k); };
  return least.sign() > 0 && least * least > most(i) * most(j);
}

/// A printed number keeps its sign, but a sum of them can lose it to rounding, or to a term that it lacks.
bool is_negative_variance(const Table& table, const Printing& printing, std::size_t i) {
  const Decimal& variance = table.matrix(i, i);
  if (variance.sign() >= 0 || lacks_terms(table, i)) return false;
  return !printing.carried || (variance + printing.carried->ways.back().radius(i, i)).sign() < 0;
}

void check_diagonal(const Table& table, const Printing& printing, std::vector<Finding>& findings) {
  const bool correlation = table.kind == TableKind::correlation;
  Tally faults;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const Decimal& entry = table.matrix(i, i);
    const bool is_one = entry == Decimal(1) || (printing.noisy_diagonal && is_one_within_noise(entry));
    if (correlation ? !is_one : is_negative_variance(table, printing, i)) faults.add(i, i);
  }
  if (faults.count == 0) return;
  const std::size_t i = faults.row;
  if (correlation) {
    findings.push_back(finding::kDiagonalNotOne(
        faults.keys(table),
        fmt::format(
            "A correlation's diagonal must be {}, but {} is {}.{} If these are covariances, say so with {}.",
            table.percent ? "100" : "1", cell(table, i, i), table.text(i, i), faults.and_more(),
            option("kind", "covariance"))));
  } else {
    findings.push_back(finding::kNegativeVariance(
        faults.keys(table), fmt::format("A variance cannot be negative, but {} is {}.{}", cell(table, i, i),
                                        table.text(i, i), faults.and_more())));
  }
}

/// Returns whether doubles can hold the matrix at unit diagonal.
bool check_range(const Table& table, const Printing& printing, std::vector<Finding>& findings) {
  const DecimalMatrix& a = table.matrix;
  const bool correlation = table.kind == TableKind::correlation;
  std::optional<Box> box;
  Tally faults;
  bool representable = true;
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (is_out_of_range(table, printing, box, i, j)) faults.add(i, j);
      const Extended variances = fabs(a.approximate(i, i) * a.approximate(j, j));
      if (variances > 0 && a.approximate(i, j) * a.approximate(i, j) > 1e200 * variances)
        representable = false;
    }
  }
  if (faults.count > 0) {
    findings.push_back(finding::kOutOfRange(
        faults.keys(table),
        fmt::format("A correlation must lie between -1 and 1, but {} is {}{}.{}",
                    cell(table, faults.row, faults.column), table.text(faults.row, faults.column),
                    correlation ? "" : ", more than its two variances allow", faults.and_more())));
  }
  return representable;
}

}  // namespace

Structure check_structure(const Table& table) {
  return check_structure(table, table.has_matrix() ? widest_printing(table) : Printing{});
}

Structure check_structure(const Table& table, const Printing& widest) {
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
  if (missing.count > 0 && table.id.source == kCodata && table.id.name == kChosenPairs) {
    result.findings.push_back(finding::kPartOfMatrix(
        {},
        "These are only the pairs that constaudit needs to recover the release, so they get no verdict."));
    return result;
  }
  if (missing.count > 0) {
    result.findings.push_back(finding::kMissingPair(
        missing.keys(table),
        fmt::format("There is no number for {}.{} If absent pairs are zero, say so with {}.",
                    cell(table, missing.row, missing.column), missing.and_more(), option("missing-zero"))));
    return result;
  }
  check_diagonal(table, widest, result.findings);
  const bool representable = check_range(table, widest, result.findings);
  const bool conflicts = std::any_of(table.defects.begin(), table.defects.end(), [](const Finding& found) {
    return found.code == finding::kConflictingPair.code;
  });
  result.is_symmetric_matrix = representable && !conflicts && asymmetric.count == 0;
  return result;
}

void require_symmetric_matrix(const Table& table) {
  for (const Finding& defect : table.defects) {
    if (defect.code == finding::kInverseCovariance.code)
      fail("{} is an inverse covariance, by its title; invert it first or, if it is none, say {}",
           table.origin, option("kind", "covariance"));
  }
  const Structure structure = check_structure(table);
  if (structure.is_symmetric_matrix) return;
  fail("{}: {}", table.origin,
       structure.findings.empty() ? "there is no matrix in it" : structure.findings.front().message);
}

}  // namespace constaudit
