#include "audit/claims/claims.hpp"

#include <algorithm>

#include "audit/structure.hpp"
#include "audit/sums.hpp"

namespace constaudit {
namespace {

void check_printing(const Table& table, const Audit& audit, Recheck& result) {
  const Printing widest = widest_printing(table);
  const std::vector<Printing> ways = ways_within(widest);
  result.require(audit.published_digits == widest.published_digits,
                 "published_digits is not what the table shows");
  result.require(
      std::find(ways.begin(), ways.end(), audit.printing) != ways.end(),
      "the way of printing that it assumes is not one that the table's digits or a stated override allow");
  result.require(!audit.rounding_is(RoundingAnswer::cannot_explain) || audit.printing == widest,
                 "it says 'cannot_explain', but not under the widest way of printing that the table allows");
  if (widest.is_stated)
    result.unchecked.emplace_back("that the digits or the step which the user stated are right");
}

}  // namespace

Recheck recheck(const Table& table, const Audit& audit, int format_version) {
  Recheck result;
  if (table.printing.carried) check_carried_box(table, result);
  if (!result.faults.empty()) return result;
  const bool conflicts = std::any_of(audit.findings.begin(), audit.findings.end(), [](const Finding& found) {
    return found.code == finding::kConflictingPair.code;
  });
  const bool is_matrix = check_structure(table).is_symmetric_matrix && !conflicts;
  result.require(is_matrix == audit.spectrum.has_value(),
                 is_matrix ? "it gives no verdict on a symmetric matrix"
                           : "it gives a verdict, but table.csv is no whole symmetric matrix");
  result.require(
      audit.spectrum || !(audit.rounding || audit.census || audit.remedy || audit.thresholds.digits),
      "it gives results that need a verdict, but no verdict");
  if (table.has_matrix()) check_printing(table, audit, result);
  // Each stage builds on what the one before has checked.
  if (result.faults.empty() && is_matrix) check_certified(table, audit, result);
  if (result.faults.empty() && is_matrix) check_rederived(table, audit, result);
  if (result.faults.empty()) check_findings(table, audit, format_version, result);
  return result;
}

}  // namespace constaudit
