#include <algorithm>

#include "audit/claims/claims.hpp"
#include "audit/conclusions.hpp"
#include "audit/structure.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

bool is_among(const Finding& found, std::initializer_list<FindingKind> kinds) {
  return std::any_of(kinds.begin(), kinds.end(), [&](const FindingKind& kind) {
    return kind.code == found.code && kind.severity == found.severity;
  });
}

/// Why a finding cannot be checked from its table alone, if it cannot.
std::optional<std::string> beyond_reach(const Table& table, const Finding& found) {
  using namespace finding;
  if (is_among(found,
               {kConflictingPair, kSymmetrized, kSizeMismatch, kThirdPartyCopy, kRowsNotRead, kNotAudited,
                kInverseCovariance, kTermsLeftOut, kSectionsNotRead, kCovarianceWithoutVariance, kRowSums}) ||
      (!table.has_matrix() && is_among(found, {kNotSquare, kOffDiagonalBlock})))
    return "findings that rest on the source file, which is not in the bundle";
  if (is_among(found,
               {kSingularByConstruction, kAliasDisagrees, kUnitCorrelation, kExactCorrelated, kPrintedDiffers,
                kNoCorrelations, kNoValues, kUnknownName, kRelationViolated, kNotRecovered,
                kContradictsRelease, kWrongUnit, kMissingUnit, kReportDiffers, kReportCompared}))
    return "findings that rest on the definitions of the quantities, or on a release's other tables";
  if (is_among(found, {kUnlikelyRounding})) return "how likely rounding is as a cause, which is an estimate";
  return std::nullopt;
}

/// A later program may word a finding otherwise, but not give it other figures.
void compare_messages(const Finding& stated, const Finding& drawn, bool quotes_cells, Recheck& result) {
  if (stated.message == drawn.message) return;
  if (quotes_cells) {
    result.unchecked.emplace_back("the lines and printed cells that a finding quotes from the source file");
    return;
  }
  const std::vector<std::string> known = numbers_in(drawn.message);
  for (const std::string& number : numbers_in(stated.message)) {
    result.require(
        std::find(known.begin(), known.end(), number) != known.end(),
        fmt::format("the finding {} gives the figure {}, which the result does not", stated.code, number));
  }
  result.unchecked.emplace_back("the wording of findings that this program would word otherwise");
}

/// Format 1 gave these a warning where the fault was the noise of doubles.
bool was_softened(const Finding& stated, const Finding& drawn) {
  return stated.severity == Severity::warning &&
         (stated.code == drawn.code ||
          (stated.code == finding::kIndefinite.code && drawn.code == finding::kBeyondRounding.code));
}

}  // namespace

std::vector<std::string> numbers_in(std::string_view message) {
  std::vector<std::string> numbers;
  for (std::string_view word : words(message)) {
    while (!word.empty() && contains("().,;:", word.substr(word.size() - 1))) word.remove_suffix(1);
    consume(word, "(");
    if (!word.empty() && word.find_first_not_of("-.0123456789e") == std::string_view::npos &&
        is_digit(word.back()))
      numbers.emplace_back(word);
  }
  return numbers;
}

void check_findings(const Table& table, const Audit& audit, int format_version, Recheck& result) {
  std::vector<Finding> drawn = check_structure(table).findings;
  const auto is_beyond_reach = [&](const Finding& found) { return beyond_reach(table, found).has_value(); };
  std::erase_if(drawn, is_beyond_reach);
  const std::size_t structural = drawn.size();
  if (audit.spectrum) {
    for (Finding& found : draw_conclusions(Subject{table}, audit)) {
      if (!is_beyond_reach(found)) drawn.push_back(std::move(found));
    }
  }
  std::vector<bool> is_stated(drawn.size());
  for (const Finding& stated : audit.findings) {
    if (is_from_recovery(stated)) continue;  // it is checked with the recovery
    if (const auto reason = beyond_reach(table, stated)) {
      result.unchecked.push_back(*reason);
      continue;
    }
    std::size_t k = 0;
    const auto matches = [&] {
      return (stated.code == drawn[k].code && stated.severity == drawn[k].severity) ||
             (format_version == 1 && was_softened(stated, drawn[k]));
    };
    while (k < drawn.size() && (is_stated[k] || !matches())) ++k;
    if (k == drawn.size()) {
      result.faults.push_back(
          fmt::format("the finding {} does not follow from the table and its result", quote(stated.code)));
      continue;
    }
    is_stated[k] = true;
    if (format_version == 1) {
      result.unchecked.emplace_back("the wording of findings in format 1");
      continue;
    }
    result.require(stated.quantities == drawn[k].quantities,
                   fmt::format("the finding {} names other quantities than it should", stated.code));
    compare_messages(stated, drawn[k], k < structural, result);
  }
  for (std::size_t k = 0; k < drawn.size(); ++k)
    result.require(is_stated[k],
                   fmt::format("the finding {} follows from the result, but is missing", drawn[k].code));
}

}  // namespace constaudit
