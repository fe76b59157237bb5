#include "audit/recovery/recover.hpp"

#include <algorithm>
#include <functional>

#include "audit/claims/claims.hpp"
#include "audit/exact/certificates.hpp"
#include "audit/recovery/agreement.hpp"
#include "audit/recovery/fits.hpp"
#include "audit/recovery/harm.hpp"
#include "audit/recovery/selection.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

bool is_definite(const Recovery& recovery) {
  return exact_verdict(relative_covariance(recovery)) == Verdict::positive_definite;
}

bool is_same_selection(const Recovery& a, const Recovery& b) {
  const auto same = [](const RecoveredConstant& x, const RecoveredConstant& y) {
    return x.key == y.key && x.name == y.name && x.unit == y.unit;
  };
  return a.independent() == b.independent() && a.left_out == b.left_out &&
         a.taken_as_independent == b.taken_as_independent &&
         std::equal(a.constants.begin(), a.constants.end(), b.constants.begin(), b.constants.end(), same);
}

bool has_same_substance(const Finding& a, const Finding& b) {
  return a.code == b.code && a.severity == b.severity && a.quantities == b.quantities &&
         numbers_in(a.message) == numbers_in(b.message);
}

bool is_same_harm(const RoundingHarm& a, const RoundingHarm& b) {
  const auto form = [](const Identity& x) {
    return std::tuple(x.first, x.second, x.is_quotient, x.result, estimate(x.ratio, 6));
  };
  return a.tried == b.tried && a.wrong == b.wrong &&
         form(a.example.value_or(Identity{})) == form(b.example.value_or(Identity{}));
}

}  // namespace

bool can_be_recovered(const Table& listing, const Table& whole) {
  return listing.id.name == kListing && whole.id.name == kWholeMatrix &&
         whole.kind == TableKind::correlation && whole.names_constants;
}

Recovery recover(const Table& listing, const Table& whole, const Glossary& glossary) {
  Recovery recovery = select_constants_to_recover(listing, whole, glossary);
  PrintedRelease printed(listing, whole, recovery.constants);
  screen_values(recovery, printed, glossary);
  fit_values(recovery, printed, glossary);
  fit_covariance(recovery, printed);
  recovery.draw_doubts();
  if (!is_definite(recovery)) fail("no positive definite covariance was found");
  recovery.agreement = prove_agreement(recovery, printed, evaluate_constants(recovery, glossary));
  recovery.harm = measure_harm(recovery, {listing, whole, recovery.constants}, glossary);
  return recovery;
}

Recheck recheck_recovery(const Recovery& recovery, const Table& listing, const Table& whole,
                         std::vector<Finding> findings, const Glossary& glossary) {
  Recheck result;
  result.require(is_same_selection(recovery, select_constants_to_recover(listing, whole, glossary)),
                 "its constants are not those of the release");
  result.require(is_definite(recovery), "its covariance is not positive definite");
  if (!result.faults.empty()) return result;
  const std::vector<Evaluated> evaluated = evaluate_constants(recovery, glossary);
  const PrintedRelease printed(listing, whole, recovery.constants);
  for (std::size_t i = 0; i < evaluated.size(); ++i) {
    const RecoveredConstant& constant = recovery.constants[i];
    const bool may_lack_value = i < recovery.independent() && printed.relative_uncertainty(i) == 0;
    result.require(constant.sensitivities == evaluated[i].sensitivities &&
                       (constant.value ? *constant.value == evaluated[i].value : may_lack_value),
                   fmt::format("the value or the sensitivities of {} do not follow from its formula",
                               quote(constant.key)));
  }
  if (!result.faults.empty()) return result;
  result.require(prove_agreement(recovery, printed, evaluated) == recovery.agreement,
                 "it does not give back the printed numbers that it says it does");
  result.require(is_same_harm(measure_harm(recovery, printed, glossary), recovery.harm),
                 "its count of the products and quotients that come out wrong is false");
  std::erase_if(findings, std::not_fn(is_from_recovery));
  const std::vector<Finding> drawn = findings_of(recovery);
  result.require(std::equal(findings.begin(), findings.end(), drawn.begin(), drawn.end(), has_same_substance),
                 "the findings of its table are not those that follow from it");
  if (findings != drawn)
    result.unchecked.emplace_back("the wording of findings that this program would word otherwise");
  result.unchecked.emplace_back("how well a recovery's numbers are pinned, which is an estimate");
  return result;
}

}  // namespace constaudit
