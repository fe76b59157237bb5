#include "audit/exact/claims.hpp"

#include <algorithm>

#include "audit/exact/certificates.hpp"
#include "audit/exact/elimination.hpp"
#include "audit/exact/row_classes.hpp"
#include "audit/structure.hpp"
#include "core/names.hpp"

namespace constaudit {
namespace {

class ClaimChecker {
 public:
  ClaimChecker(const Table& table, const Audit& audit)
      : table_(table), audit_(audit), matrix_(table.matrix) {}

  std::vector<std::string> run() {
    const bool conflicts =
        std::any_of(audit_.findings.begin(), audit_.findings.end(),
                    [](const Finding& found) { return found.code == finding::kConflictingPair.code; });
    const bool is_matrix = check_structure(table_).is_symmetric_matrix && !conflicts;
    require(is_matrix == audit_.spectrum.has_value(),
            is_matrix ? "it gives no verdict on a symmetric matrix"
                      : "it gives a verdict, but table.csv is no whole symmetric matrix");
    if (!is_matrix || !audit_.spectrum) return std::move(faults_);
    require(audit_.published_digits == printed_precision(table_).digits(),
            "published_digits is not that of the precision");
    check_spectrum(*audit_.spectrum);
    check_threshold();
    if (audit_.rounding) check_rounding(*audit_.rounding);
    for (const OffendingSet& set : audit_.census.value_or(Census{}).worst) {
      require(is_witness(matrix_.submatrix(set.members), set.witness),
              "the witness of an offending set does not give a negative variance");
    }
    if (const auto& remedy = audit_.remedy) {
      require(remedy->verdict != Verdict::indefinite && exact_verdict(remedy->matrix) == remedy->verdict,
              "the remedy is not " + name_of(remedy->verdict));
      require(remedy->method != RepairMethod::within_rounding || explains(remedy->matrix),
              "the remedy does not round to the table");
    }
    require(!audit_.rebuilt || exact_verdict(audit_.rebuilt->correlations) == Verdict::positive_definite,
            "the rebuilt table is not positive definite");
    return std::move(faults_);
  }

 private:
  void require(bool holds, const std::string& otherwise) {
    if (!holds) faults_.push_back(otherwise);
  }

  bool explains(const DecimalMatrix& x) const {
    return proves_rounding_explains(matrix_, printed_precision(table_).radii(matrix_), x);
  }

  void check_spectrum(const Spectrum& spectrum) {
    const Inertia& stated = spectrum.inertia;
    if (stated.negative > 0)
      require(is_witness(matrix_, spectrum.witness), "the witness does not give a negative variance");
    if (stated.verdict() != Verdict::positive_definite &&
        merge_equal_rows(matrix_).representatives.size() <= kLargestRecount) {
      const Inertia counted = inertia_by_elimination(matrix_);
      require(counted == stated,
              fmt::format(
                  "the stated inertia is wrong: the table is {}, with {} negative and {} zero eigenvalues",
                  name_of(counted.verdict()), counted.negative, counted.zero));
    } else if (stated.negative == 0) {
      require(exact_verdict(matrix_) == stated.verdict(), "the table is not " + name_of(stated.verdict()));
    }
    const auto& values = spectrum.eigenvalues;
    const auto count = [&](const auto& has_sign) {
      return static_cast<std::size_t>(std::count_if(values.begin(), values.end(), has_sign));
    };
    // An eigenvalue below 1e-308 reads as zero.
    require(stated.negative + stated.zero + stated.positive == table_.size() &&
                std::is_sorted(values.begin(), values.end()) &&
                count([](double x) { return x < 0; }) <= stated.negative &&
                count([](double x) { return x > 0; }) <= stated.positive,
            "the eigenvalues do not fit the inertia");
  }

  /// Whether (n − 1)/2 · 10^−digits is below the smallest eigenvalue.
  static bool is_safe(const DecimalMatrix& matrix, int digits) {
    DecimalMatrix shifted = matrix;
    const Decimal rest = Decimal(1) - Decimal(Integer(matrix.size() - 1)) * half_unit(-digits);
    for (std::size_t i = 0; i < matrix.size(); ++i)
      shifted.set(i, i, shifted.add_to_pool(matrix(i, i) * rest));
    return exact_verdict(shifted) == Verdict::positive_definite;
  }

  void check_threshold() {
    const auto& digits = audit_.thresholds.digits;
    if (!digits || audit_.thresholds.is_lower_bound || table_.size() > kLargestRecount) return;
    const DecimalMatrix inexact = matrix_.submatrix(table_.inexact_positions());
    require(*digits >= 0 && *digits < 2000 && is_safe(inexact, *digits) &&
                (*digits == 0 || !is_safe(inexact, *digits - 1)),
            "threshold_digits is not the least safe number");
  }

  void check_rounding(const Rounding& rounding) {
    require(audit_.is_indefinite(), "it gives a rounding answer for a valid table");
    if (rounding.answer == RoundingAnswer::explains) {
      require(rounding.valid_matrix && explains(*rounding.valid_matrix),
              "the certificate of 'explains' is not a valid matrix that rounds to the table");
    } else if (rounding.answer == RoundingAnswer::cannot_explain) {
      const Precision precision = printed_precision(table_);
      const bool separates =
          proves_rounding_cannot_explain(matrix_, precision.radii(matrix_), rounding.vectors);
      require(separates,
              "the certificate of 'cannot_explain' does not separate the table from the valid matrices");
      if (!separates || !rounding.change_at_least) return;
      const DualSums sums = dual_sums(matrix_, precision.units(matrix_), rounding.vectors);
      require((sums.inner + sums.spread * *rounding.change_at_least).sign() <= 0,
              "the certificate does not prove change_at_least");
    } else {
      require(!rounding.valid_matrix && rounding.vectors.empty(), "it says 'undecided' beside a certificate");
    }
  }

  const Table& table_;
  const Audit& audit_;
  const DecimalMatrix& matrix_;
  std::vector<std::string> faults_;
};

}  // namespace

std::vector<std::string> false_claims(const Table& table, const Audit& audit) {
  return ClaimChecker(table, audit).run();
}

}  // namespace constaudit
