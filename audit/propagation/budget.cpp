#include "audit/propagation/budget.hpp"

#include <boost/math/distributions/students_t.hpp>

#include <cmath>

#include "audit/propagation/moments.hpp"
#include "audit/propagation/series.hpp"
#include "core/model/blocks.hpp"

namespace constaudit {
namespace {

constexpr int kDigitsOfAnInput = 20;

class BudgetMaker {
 public:
  BudgetMaker(const Table& inputs, const std::vector<Output>& named)
      : inputs_(inputs), named_(named), moments_(taylor_moments(inputs, named, 1)) {
    for (std::size_t i = 0; i < named.size(); ++i) {
      RealVector slopes(i + 1);
      slopes[i] = 1;
      variables_.emplace(named[i].name, Series(1, moments_.means[i], slopes));
    }
  }

  Budget budget_of(const Formula& formula) const {
    const Series series = expand(formula, variables_, 1);
    RealVector slopes;
    for (std::size_t i = 0; i < named_.size(); ++i)
      slopes.push_back(series.coefficient({static_cast<std::uint16_t>(i)}));
    Real own_variances = 0;
    for (std::size_t i = 0; i < named_.size(); ++i) own_variances += variance_of(slopes, {i});
    const Real variance = variance_of(slopes, all_indices(named_.size()));
    const bool has_variance = variance > kTaylorRankTolerance * own_variances;
    Budget budget;
    for (const std::string& name : formula.variables()) {
      const std::size_t i = position_of(name);
      const Real contribution = slopes[i] * sqrt(moments_.covariance[i][i]);
      budget.entries.push_back(
          {name, measured(i), distribution(i), slopes[i].to_extended(), contribution.to_extended()});
      if (has_variance) budget.entries.back().share = (sqr(contribution) / variance).to_double();
    }
    if (has_variance) budget.share_of_correlations = (1 - own_variances / variance).to_double();
    budget.degrees_of_freedom = effective_degrees(slopes, variance);
    return budget;
  }

 private:
  std::size_t position_of(const std::string& name) const {
    return static_cast<std::size_t>(
        std::find_if(named_.begin(), named_.end(), [&](const Output& input) { return input.name == name; }) -
        named_.begin());
  }

  Distribution distribution(std::size_t i) const {
    const auto position = inputs_.find(named_[i].name);
    return position ? inputs_.quantities[*position].distribution : Distribution{};
  }

  Measurement measured(std::size_t i) const {
    const auto digits = [](const Real& x) {
      return Decimal::significant(to_rational(x), kDigitsOfAnInput).trimmed();
    };
    return measurement(digits(moments_.means[i]), digits(sqrt(moments_.covariance[i][i])));
  }

  Real variance_of(const RealVector& slopes, const Indices& among) const {
    Real variance = 0;
    for (const std::size_t i : among) {
      for (const std::size_t j : among) variance += slopes[i] * slopes[j] * moments_.covariance[i][j];
    }
    return variance;
  }

  /// GUM G.4.1. Inputs that are correlated, or were observed together, count as one with the fewest degrees
  /// of freedom among them; for observations that is Willink's rule (Metrologia 44, 340 (2007)).
  std::optional<double> effective_degrees(const RealVector& slopes, const Real& variance) const {
    Real sum = 0;
    for (Indices rest = all_indices(named_.size()); !rest.empty();) {
      Indices group = {rest.back()};
      rest.pop_back();
      double degrees = INFINITY;
      for (std::size_t k = 0; k < group.size(); ++k) {
        const std::size_t i = group[k];
        if (slopes[i] != 0)
          degrees = std::min(degrees, distribution(i).degrees_of_freedom.value_or(INFINITY));
        const auto apart = std::stable_partition(rest.begin(), rest.end(), [&](std::size_t j) {
          return moments_.covariance[i][j] == 0 &&
                 !(distribution(i).is_observed && distribution(j).is_observed);
        });
        group.insert(group.end(), apart, rest.end());
        rest.erase(apart, rest.end());
      }
      sum += sqr(variance_of(slopes, group)) / degrees;
    }
    return sum > 0 ? std::optional((sqr(variance) / sum).to_double()) : std::nullopt;
  }

  const Table& inputs_;
  const std::vector<Output>& named_;
  Moments moments_;
  std::map<std::string, Series> variables_;
};

/// The degrees of freedom are cut to a whole number, as in GUM G.6.4.
Coverage coverage_by_t(const Measurement& result, const std::optional<double>& degrees, double probability) {
  const boost::math::students_t t(degrees ? std::max(1.0, std::floor(*degrees + 1e-9)) : INFINITY);
  const double factor = quantile(t, (1 + probability) / 2);
  const Decimal expanded = (*result.uncertainty * Decimal::near(factor, 12)).rounded(result.value.decimals());
  return {probability, {result.value - expanded, result.value + expanded}, factor};
}

}  // namespace

void add_budgets(const Table& inputs, const std::vector<Output>& named, const std::vector<Output>& outputs,
                 double probability, Propagated& result) {
  if (named.size() > kMostInputsInABudget) return;
  const WorkingPrecision precision(std::max(result.bits, 512L));
  const BudgetMaker maker(inputs, named);
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    try {
      result.budgets.push_back(maker.budget_of(outputs[k].formula));
    } catch (const Error&) {
      result.budgets.emplace_back();  // it has no derivative, which Monte Carlo does not need
    }
    if (result.method != "monte_carlo")
      result.coverages.emplace_back(coverage_by_t(*result.table.quantities[k].measured,
                                                  result.budgets.back().degrees_of_freedom, probability));
  }
}

Table independent_inputs(std::vector<Quantity> quantities) {
  Table table = quantities.size() > kMostInputsInABudget
                    ? computed_table(std::move(quantities), {}, TableKind::values)
                    : uncorrelated(std::move(quantities));
  table.id.name = "the inputs";
  return table;
}

Table side_by_side(const Table& first, const Table& second) {
  if (first.size() == 0 || second.size() == 0) return first.size() == 0 ? second : first;
  std::vector<Quantity> quantities = first.quantities;
  quantities.insert(quantities.end(), second.quantities.begin(), second.quantities.end());
  if (!first.has_matrix() || !second.has_matrix()) {
    const auto is_independent = [](const Table& table) {
      return !table.has_matrix() ||
             (table.kind == TableKind::correlation && diagonal_blocks(table.matrix).size() == table.size());
    };
    if (is_independent(first) && is_independent(second)) return independent_inputs(std::move(quantities));
    return first.has_matrix() ? side_by_side(first, uncorrelated(second.quantities))
                              : side_by_side(uncorrelated(first.quantities), second);
  }
  const bool are_correlations = first.kind == TableKind::correlation && second.kind == TableKind::correlation;
  const DecimalMatrix a = are_correlations ? first.matrix : covariance_of(first);
  const DecimalMatrix b = are_correlations ? second.matrix : covariance_of(second);
  auto matrix = DecimalMatrix::symmetric(quantities.size(), [&](std::size_t i, std::size_t j) {
    return i < a.size() ? a(i, j) : j < a.size() ? Decimal() : b(i - a.size(), j - a.size());
  });
  Table both = computed_table(std::move(quantities), std::move(matrix),
                              are_correlations ? TableKind::correlation : TableKind::covariance);
  both.observations = std::max(first.observations, second.observations);
  return both;
}

}  // namespace constaudit
