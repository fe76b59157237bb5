#include "audit/auditor.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "audit/conclusions.hpp"
#include "audit/remedy/repair.hpp"
#include "audit/rounding/likelihood.hpp"
#include "audit/rounding/rounding.hpp"
#include "audit/spectrum/thresholds.hpp"
#include "audit/structure.hpp"
#include "audit/subsets/offending_sets.hpp"

namespace constaudit {
namespace {

void diagnose(const Subject& subject, const Analysis& analysis, const AuditOptions& options,
              const Naming& naming, Audit& audit) {
  if (options.rounding) audit.rounding = diagnose_rounding(subject);
  audit.printing = audit.rounding ? audit.rounding->printing : subject.widest;
  const auto answer = audit.rounding ? std::optional(audit.rounding->answer) : std::nullopt;
  if (options.subsets) {
    audit.census = take_census(subject, analysis, naming.rank, answer);
    if (naming.is_one_case)
      audit.census->worst = {describe_set(subject, all_indices(subject.table.size()), answer)};
  }
  if (options.remedy) audit.remedy = suggest_remedy(subject.table, audit);
}

}  // namespace

std::string AuditOptions::describe() const {
  return fmt::format(R"({{"rounding":{},"subsets":{},"remedy":{},"cramer":{}}})", rounding, subsets, remedy,
                     cramer);
}

Audit audit_matrix(const Table& table, const AuditOptions& options, const Naming& naming) {
  const Printing widest = table.has_matrix() ? widest_printing(table) : Printing{};
  Structure structure = check_structure(table, widest);
  Audit audit;
  audit.findings = std::move(structure.findings);
  if (table.has_matrix()) {
    audit.published_digits = widest.published_digits;
    audit.printing = declared_printing(widest, table.printing.caption_step);
  }
  if (!structure.is_symmetric_matrix) return audit;

  const Subject subject{table, widest};
  const Analysis analysis = analyse(subject.rows);
  audit.spectrum = analysis.spectrum();
  if (audit.is_indefinite()) {
    diagnose(subject, analysis, options, naming, audit);
  } else if (options.subsets) {
    audit.census = Census{0, 0, 0, {}};
  }
  audit.thresholds = find_thresholds(table, analysis, options.cramer, audit.printing);
  if (audit.rounding_is(RoundingAnswer::cannot_explain)) withdraw_thresholds(audit.thresholds);

  for (Finding& found : draw_conclusions(subject, audit)) audit.findings.push_back(std::move(found));
  if (auto found = audit.rounding_is(RoundingAnswer::explains) ? judge_likelihood_of_rounding(subject)
                                                               : std::nullopt) {
    const auto excuse = std::find_if(audit.findings.begin(), audit.findings.end(), [](const Finding& other) {
      return other.code == finding::kOverRounded.code;
    });
    audit.findings.insert(excuse + 1, std::move(*found));
  }
  return audit;
}

}  // namespace constaudit
