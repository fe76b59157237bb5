#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace constaudit {

/// error: the table cannot be right. warning: it may be right, but is unsafe to use as printed.
enum class Severity { info, warning, error };

struct Finding {
  std::string code;
  Severity severity = Severity::info;
  std::vector<std::string> quantities;
  std::string message;  ///< Names a quantity as its key in single quotes.

  bool operator==(const Finding&) const = default;
};

struct FindingKind {
  std::string_view code;
  Severity severity;

  Finding operator()(std::vector<std::string> quantities, std::string message) const {
    return {std::string(code), severity, std::move(quantities), std::move(message)};
  }
};

/// Every finding there is. The codes are stable, and docs/findings.md explains each.
namespace finding {

constexpr FindingKind kNotSquare{"not_square", Severity::error};
constexpr FindingKind kNotSymmetric{"not_symmetric", Severity::error};
constexpr FindingKind kOutOfRange{"correlation_out_of_range", Severity::error};
constexpr FindingKind kDiagonalNotOne{"diagonal_not_one", Severity::error};
constexpr FindingKind kMissingPair{"missing_pair", Severity::error};
constexpr FindingKind kConflictingPair{"conflicting_pair", Severity::error};
constexpr FindingKind kNegativeVariance{"negative_variance", Severity::error};
constexpr FindingKind kOffDiagonalBlock{"off_diagonal_block", Severity::info};
constexpr FindingKind kPartOfMatrix{"part_of_matrix", Severity::info};
constexpr FindingKind kSymmetrized{"symmetrized", Severity::info};
constexpr FindingKind kThirdPartyCopy{"third_party_copy", Severity::info};
constexpr FindingKind kNotAudited{"not_audited", Severity::warning};
constexpr FindingKind kInverseCovariance{"inverse_covariance", Severity::info};
constexpr FindingKind kSizeMismatch{"size_mismatch", Severity::warning};

constexpr FindingKind kOverRounded{"over_rounded", Severity::warning};
constexpr FindingKind kUnlikelyRounding{"unlikely_rounding", Severity::warning};
constexpr FindingKind kBeyondRounding{"beyond_rounding", Severity::error};
constexpr FindingKind kIndefinite{"indefinite", Severity::warning};
constexpr FindingKind kSingularByConstruction{"singular_by_construction", Severity::info};
constexpr FindingKind kExactQuantities{"exact_quantities", Severity::info};
constexpr FindingKind kFewDigits{"coefficients_below_threshold", Severity::info};
constexpr FindingKind kFewValueDigits{"values_below_threshold", Severity::info};
constexpr FindingKind kCensusSkipped{"census_skipped", Severity::info};

constexpr FindingKind kTermsLeftOut{"terms_left_out", Severity::info};
constexpr FindingKind kPartialSumIndefinite{"partial_sum_indefinite", Severity::warning};
constexpr FindingKind kSectionsNotRead{"sections_not_read", Severity::info};
constexpr FindingKind kCovarianceWithoutVariance{"covariance_without_variance", Severity::warning};
constexpr FindingKind kRowSums{"rows_do_not_sum_to_zero", Severity::warning};

constexpr FindingKind kAliasDisagrees{"alias_disagrees", Severity::warning};
constexpr FindingKind kUnitCorrelation{"unit_correlation", Severity::info};
constexpr FindingKind kExactCorrelated{"exact_constant_correlated", Severity::warning};
constexpr FindingKind kPrintedDiffers{"printed_table_differs", Severity::warning};
constexpr FindingKind kNoCorrelations{"values_without_correlations", Severity::info};
constexpr FindingKind kNoValues{"correlations_without_values", Severity::info};
constexpr FindingKind kUnknownName{"unknown_name", Severity::info};
constexpr FindingKind kRelationViolated{"relation_violated", Severity::warning};
constexpr FindingKind kReportDiffers{"report_differs_from_listing", Severity::warning};
constexpr FindingKind kReportCompared{"report_compared", Severity::info};
constexpr FindingKind kRowsNotRead{"rows_not_read", Severity::info};

constexpr FindingKind kRecoveryOutlier{"recovery_outlier", Severity::warning};
constexpr FindingKind kContradictsRelease{"contradicts_release", Severity::error};
constexpr FindingKind kMissingUnit{"missing_unit", Severity::warning};
constexpr FindingKind kWrongUnit{"wrong_unit", Severity::error};
constexpr FindingKind kRoundingMatters{"rounding_matters", Severity::info};
constexpr FindingKind kNoFormula{"constants_without_formula", Severity::info};
constexpr FindingKind kNotRecovered{"not_recovered", Severity::info};

}  // namespace finding

inline bool is_from_recovery(const Finding& found) {
  return found.code == finding::kRecoveryOutlier.code || found.code == finding::kRoundingMatters.code ||
         found.code == finding::kNoFormula.code;
}
}  // namespace constaudit
