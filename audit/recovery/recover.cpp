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
#include "core/runtime/parallel.hpp"

namespace constaudit {
namespace {

bool is_definite(const Recovery& recovery) {
  return exact_verdict(relative_covariance(recovery, all_indices(recovery.independent()))) ==
         Verdict::positive_definite;
}

bool is_same_selection(const Recovery& a, const Recovery& b, const Glossary& glossary) {
  // An older bundle has the units as they were printed, misprints included.
  const auto same = [&](const RecoveredConstant& x, const RecoveredConstant& y) {
    return x.key == y.key && x.name == y.name &&
           unit_of_formula(x.key, x.unit, glossary) == unit_of_formula(y.key, y.unit, glossary);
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

bool lacks_pairs(const Table& matrix) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (matrix.is_missing(i, j) && matrix.is_missing(j, i)) return true;
    }
  }
  return matrix.id.name == kChosenPairs;
}

/// What follows from the fitted values and factor, and from the tables.
void conclude(Recovery& recovery, const PrintedTables& tables, const Glossary& glossary) {
  const PrintedRelease printed(tables, recovery.constants);
  recovery.agreement = prove_agreement(recovery, printed, update_constants(recovery, glossary));
  recovery.harm = measure_harm(recovery, printed, glossary);
  recovery.is_from_copy =
      std::any_of(tables.matrix.defects.begin(), tables.matrix.defects.end(),
                  [](const Finding& found) { return found.code == finding::kThirdPartyCopy.code; });
  recovery.coefficient_decimals = -printed.last_place(Decimal(5, -1));
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    RecoveredConstant& constant = recovery.constants[i];
    constant.printed.has_row = printed.row(i).has_value();
    const Quantity* listed = printed.listed(i);
    if (listed == nullptr) continue;
    constant.printed.digits = listed->measured->value.significant_digits();
    constant.printed.is_cut = listed->measured->cut;
    if (comparable_name(listed->name) != comparable_name(constant.name)) constant.printed.name = listed->name;
  }
}

/// The fits pass over a row of zeros too.
std::vector<Outlier> without_known(std::vector<Outlier> outliers, const Recovery& known) {
  std::erase_if(outliers, [&](const Outlier& found) {
    const auto is_same = [&](const Outlier& other) {
      return std::tie(found.kind, found.key, found.printed) == std::tie(other.kind, other.key, other.printed);
    };
    return (found.kind == Outlier::Kind::row && Decimal::from_str(found.printed).is_zero()) ||
           std::any_of(known.agreement.outliers.begin(), known.agreement.outliers.end(), is_same);
  });
  return outliers;
}

}  // namespace

bool can_be_recovered(const Table& listing, const Table& matrix) {
  return listing.id.name == kListing && (matrix.id.name == kWholeMatrix || matrix.id.name == kChosenPairs) &&
         matrix.kind == TableKind::correlation && matrix.names_constants;
}

Recovery recover(const PrintedTables& tables, const Glossary& glossary) {
  Recovery recovery = select_constants_to_recover(tables.listing, tables.matrix, glossary);
  PrintedRelease printed(tables, recovery.constants);
  screen_values(recovery, printed, glossary);
  const SpreadMeasure measure_values = fit_values(recovery, printed, glossary);
  const SpreadMeasure measure_covariance = fit_covariance(recovery, printed);
  if (!is_definite(recovery)) fail("no positive definite covariance was found");
  // The proof needs no ranges, so it runs beside the longer walk.
  parallel_for(2, [&](std::size_t task) {
    if (task == 0) {
      recovery.covariance_spread = measure_covariance();
    } else {
      recovery.value_spread = measure_values();
      conclude(recovery, tables, glossary);
    }
  });
  recovery.draw_doubts();
  recovery.is_from_part = lacks_pairs(tables.matrix);
  return recovery;
}

std::vector<Outlier> news_against(const Recovery& known, const PrintedTables& tables,
                                  const Glossary& glossary) {
  return without_known(
      prove_agreement(known, {tables, known.constants}, evaluate_constants(known, glossary)).outliers, known);
}

std::optional<Recovery> verify_against(const Recovery& known, const PrintedTables& tables,
                                       const Glossary& glossary) {
  Recovery recovery = select_constants_to_recover(tables.listing, tables.matrix, glossary);
  if (recovery.independent() != known.independent()) return std::nullopt;
  for (std::size_t j = 0; j < known.independent(); ++j) {
    RecoveredConstant& constant = recovery.constants[j];
    if (constant.key != known.constants[j].key ||
        constant.value.has_value() != known.constants[j].value.has_value())
      return std::nullopt;
    constant.value = known.constants[j].value;
  }
  recovery.provenance = Provenance::verified;
  recovery.factor = known.factor;
  recovery.value_spread = known.value_spread;
  recovery.covariance_spread = known.covariance_spread;
  recovery.draw_doubts();
  conclude(recovery, tables, glossary);
  if (!without_known(recovery.agreement.outliers, known).empty()) return std::nullopt;
  return recovery;
}

Recheck recheck_recovery(const Recovery& recovery, const PrintedTables& tables, std::vector<Finding> findings,
                         const Glossary& glossary) {
  Recheck result;
  result.require(
      is_same_selection(recovery, select_constants_to_recover(tables.listing, tables.matrix, glossary),
                        glossary),
      "its constants are not those of the release");
  result.require(is_definite(recovery), "its covariance is not positive definite");
  if (!result.faults.empty()) return result;
  const std::vector<Evaluated> evaluated = evaluate_constants(recovery, glossary);
  const PrintedRelease printed(tables, recovery.constants);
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
