#include "audit/adjustment/draft.hpp"

#include <algorithm>
#include <set>

#include "audit/adjustment/adjust.hpp"
#include "audit/adjustment/equations.hpp"
#include "audit/recovery/printed_release.hpp"

namespace constaudit {
namespace {

constexpr int kDigitsOfADraftsValue = 25;
constexpr int kDigitsOfADraftsFactor = 16;
constexpr double kLeastIndependentShare = 1e-30;

std::optional<Formula> formula_for(const std::string& key, const AdjustmentProblem& problem,
                                   const Adjustment& fit, const Definitions& links) {
  const auto can_be_evaluated = [&](const Formula& formula) {
    return std::ranges::all_of(problem.definitions.free_names(formula),
                               [&](const std::string& name) { return fit.table.find(name).has_value(); });
  };
  // A theory's own function may have a constant's key for its name.
  const auto* own = problem.definitions.find(key);
  if ((own == nullptr || own->front().parameters.empty()) && can_be_evaluated(Formula::variable(key)))
    return Formula::variable(key);
  const auto* link = links.find(key);
  return link != nullptr && can_be_evaluated(link->front().body) ? std::optional(link->front().body)
                                                                 : std::nullopt;
}

/// The relative change of a function of the unknowns, for each column of the fit's factor.
RealVector relative_shifts(const Series& function, const RealMatrix& factor) {
  RealVector shifts(factor.front().size());
  for (const auto& [term, slope] : function.terms()) {
    for (std::size_t k = 0; !term.empty() && k < shifts.size(); ++k)
      shifts[k].add_product(slope, factor[term.front()][k]);
  }
  for (Real& shift : shifts) shift /= function.coefficient({});
  return shifts;
}

/// A square factor with the same products of rows.
std::vector<std::vector<Decimal>> square_factor(const RealMatrix& rows) {
  RealMatrix covariance(rows.size(), RealVector(rows.size()));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows.size(); ++j) {
      for (std::size_t k = 0; k < rows[i].size(); ++k) covariance[i][j].add_product(rows[i][k], rows[j][k]);
    }
  }
  const Factor factor(covariance, kLeastIndependentShare);
  if (factor.pivots.size() < rows.size())
    fail("the constants that should be independent are tied to each other in this fit");
  std::vector<std::vector<Decimal>> square(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const int decimals =
        kDigitsOfADraftsFactor - 1 - static_cast<int>(floor(log10(sqrt(covariance[i][i]))).to_double());
    for (std::size_t k = 0; k < rows.size(); ++k)
      square[i].push_back(Decimal::from(to_rational(factor.rows[i][k]), decimals).trimmed());
  }
  return square;
}

}  // namespace

Recovery draft_from_fit(const AdjustmentProblem& problem, const Adjustment& fit, const Definitions& links,
                        const Recovery& like, const Glossary& glossary) {
  const WorkingPrecision precision(kAdjustmentBits);
  RealVector values;
  RealMatrix factor;
  for (std::size_t i = 0; i < fit.values.size(); ++i) {
    values.push_back(to_real(fit.values[i]));
    RealVector& row = factor.emplace_back();
    for (const Decimal& entry : fit.factor[i]) row.push_back(to_real(entry));
  }
  Equations equations(problem.definitions, fit.table.keys());
  equations.move_to(values);

  Recovery draft;
  draft.source = like.source;
  draft.release = like.release;
  draft.provenance = Provenance::adjusted;
  RealMatrix shifts;
  std::set<std::string> unfitted;
  for (std::size_t i = 0; i < like.constants.size(); ++i) {
    RecoveredConstant constant = like.constants[i];
    bool follows = false;
    if (i < like.independent()) {
      const std::optional<Formula> formula =
          constant.value ? formula_for(constant.key, problem, fit, links) : std::nullopt;
      follows = formula.has_value();
      if (!follows) unfitted.insert(constant.key);
      if (follows) {
        const Series fitted = equations(*formula);
        constant.value = Decimal::significant(to_rational(fitted.coefficient({})), kDigitsOfADraftsValue);
        shifts.push_back(relative_shifts(fitted, factor));
      }
    } else {
      const Formula formula = glossary.written_out(Formula::variable(constant.key), like.release);
      follows = std::ranges::none_of(formula.variables(),
                                     [&](const std::string& key) { return unfitted.contains(key); });
    }
    if (follows) {
      draft.constants.push_back(std::move(constant));
    } else if (constant.value) {
      draft.left_out.push_back(constant.key);
    }
  }
  if (shifts.empty()) fail("none of its unknowns has the key of a constant");
  draft.factor = square_factor(shifts);
  update_constants(draft, glossary);
  return draft;
}

}  // namespace constaudit
