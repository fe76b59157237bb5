#include "audit/propagation/propagate.hpp"

#include <algorithm>

#include "audit/propagation/draws.hpp"
#include "audit/propagation/moments.hpp"
#include "audit/propagation/monte_carlo.hpp"
#include "audit/propagation/tabulate.hpp"
#include "audit/spectrum/thresholds.hpp"
#include "audit/structure.hpp"
#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kHighestOrderTried = 6;
constexpr std::size_t kFurtherOrders = 8;
constexpr std::size_t kTermsTriedUnasked = 2000;
constexpr std::size_t kTermsTriedInPassing = 60;
constexpr double kLargestQuietSamplingError = 0.02;

std::size_t count_uncertain(const Moments& moments) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < moments.means.size(); ++i) count += moments.covariance[i][i] > 0 ? 1 : 0;
  return count;
}

std::vector<Quantity> quantities_of(const std::vector<Output>& outputs) {
  std::vector<Quantity> quantities;
  quantities.reserve(outputs.size());
  for (const Output& output : outputs) quantities.push_back({output.name, "", "", output.unit});
  return quantities;
}

/// Whether it is a sum of multiples of its variables, for which the first order is exact.
bool is_linear(const Output& output) {
  using Operation = Formula::Operation;
  std::vector<bool> varies;
  for (const Formula::Step& step : output.formula.steps) {
    const Operation operation = step.operation;
    if (operation == Operation::number || operation == Operation::pi || operation == Operation::variable) {
      varies.push_back(operation == Operation::variable);
    } else if (operation == Operation::add || operation == Operation::subtract ||
               operation == Operation::multiply || operation == Operation::divide) {
      const bool right = varies.back();
      varies.pop_back();
      if (right && (operation == Operation::divide || (operation == Operation::multiply && varies.back())))
        return false;
      varies.back() = varies.back() || right;
    } else if (operation != Operation::negate) {
      return false;
    }
  }
  return true;
}

/// What the higher orders that are cheap to try say about the result.
class Adviser {
 public:
  Adviser(const Table& inputs, const std::vector<Output>& outputs)
      : inputs_(inputs), outputs_(outputs), uncertain_inputs_(inputs.inexact_positions().size()) {}

  std::size_t terms(std::size_t order) const { return count_terms(uncertain_inputs_, order); }

  std::string about_singular(std::size_t rank, std::size_t uncertain_outputs, std::size_t order) const {
    std::string text = fmt::format("The result is singular, of rank {}: ", rank);
    text += uncertain_outputs >= terms(order)
                ? fmt::format("at order {}, {} can carry at most {}, and there are {}.", order,
                              counted(uncertain_inputs_, "input"),
                              counted(terms(order) - 1, "independent output"), uncertain_outputs)
                : fmt::format("to order {}, a hidden relation ties the outputs together.", order);
    std::size_t higher = order + 1;
    for (; higher <= kHighestOrderTried; ++higher) {
      const auto moments = try_order(higher);
      if (!moments) break;
      if (Factor(moments->covariance, kTaylorRankTolerance).pivots.size() == count_uncertain(*moments)) {
        return text + fmt::format(" Order {} is needed.", higher);
      }
    }
    return higher == order + 1
               ? text
               : text + fmt::format(" It stays so up to order {}; the relation may be exact.", higher - 1);
  }

  /// Terms two orders higher correct the variance as much as the next order's do, so the trials start there.
  /// They go on while they are cheap or, for an output that has no spread yet, while they are possible.
  std::optional<std::string> about_order(const Moments& asked, std::size_t order) const {
    bool checked = false;
    for (std::size_t higher = order + 2; higher <= order + kFurtherOrders + 2; higher += 2) {
      if (checked && terms(higher) > kTermsTriedInPassing && !lacks_spread(asked)) break;
      std::size_t tried = higher;
      auto better = try_order(tried);
      if (!better && !checked) better = try_order(--tried);
      if (!better) break;
      checked = true;
      if (const auto i = first_changed(asked, *better)) return shortfall(asked, order, *i, tried, *better);
    }
    if (!checked && !std::all_of(outputs_.begin(), outputs_.end(), is_linear)) {
      return fmt::format(
          "Whether order {} is enough was not checked, as no higher order could be computed; {} can tell.",
          order, option("monte-carlo"));
    }
    if (const auto i = lacks_spread(asked)) {
      return fmt::format(
          "'{}' has no uncertainty at any order that was tried, although its inputs have. It may be "
          "constant; {} can tell.",
          outputs_[*i].name, option("monte-carlo"));
    }
    return std::nullopt;
  }

 private:
  /// An output of uncertain inputs that has no variance.
  std::optional<std::size_t> lacks_spread(const Moments& moments) const {
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
      const std::vector<std::string> names = outputs_[i].formula.variables();
      const auto is_uncertain = [&](const std::string& name) {
        return !inputs_.is_exact(*inputs_.find(name));
      };
      if (moments.covariance[i][i] == 0 && std::any_of(names.begin(), names.end(), is_uncertain)) return i;
    }
    return std::nullopt;
  }

  static bool agree(const Moments& a, const Moments& b, std::size_t i) {
    const Real uncertainty = sqrt(b.covariance[i][i]);
    return abs(uncertainty - sqrt(a.covariance[i][i])) <= 0.01 * uncertainty &&
           abs(b.means[i] - a.means[i]) <= 0.1 * uncertainty + 1e-100 * abs(b.means[i]);
  }

  std::optional<std::size_t> first_changed(const Moments& before, const Moments& after) const {
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
      if (!agree(before, after, i)) return i;
    }
    return std::nullopt;
  }

  std::string shortfall(const Moments& asked, std::size_t order, std::size_t i, std::size_t tried,
                        const Moments& better) const {
    std::size_t needed = tried;
    while (needed > order + 1) {
      const auto lower = try_order(needed - 1);
      if (!lower || !agree(*lower, better, i)) break;
      --needed;
    }
    return fmt::format(
        "{} is not enough for '{}': at order {} its uncertainty is {}, not {}, and its mean moves by {}. Use "
        "{} or higher, or {}.",
        order == 1 ? "First order" : fmt::format("Order {}", order), outputs_[i].name, tried,
        estimate(sqrt(better.covariance[i][i]).to_extended()),
        estimate(sqrt(asked.covariance[i][i]).to_extended()),
        estimate((better.means[i] - asked.means[i]).to_extended()), option("order", std::to_string(needed)),
        option("monte-carlo"));
  }

  std::optional<Moments> try_order(std::size_t order) const {
    if (terms(order) > kTermsTriedUnasked) return std::nullopt;
    try {
      return taylor_moments(inputs_, outputs_, order);
    } catch (const Error&) {
      return std::nullopt;  // such as x^1.5 at 0: advice is no reason to refuse the order asked for
    }
  }

  const Table& inputs_;
  const std::vector<Output>& outputs_;
  std::size_t uncertain_inputs_;
};

/// That one result in several units is singular goes without saying.
void warn_of_singular(const Table& inputs, const std::vector<Output>& outputs, const Moments& moments,
                      std::size_t order, Propagated& result) {
  std::vector<Output> distinct = outputs;
  const bool has_repeats = std::erase_if(distinct, [](const Output& output) { return output.is_repeat; }) > 0;
  const Moments own = has_repeats ? taylor_moments(inputs, distinct, order) : moments;
  const std::size_t rank = Factor(own.covariance, kTaylorRankTolerance).pivots.size();
  result.only_repeats = rank == count_uncertain(own);
  if (!result.only_repeats)
    result.warnings.push_back(Adviser(inputs, distinct).about_singular(rank, count_uncertain(own), order));
}

bool are_all_normal(const Table& inputs) {
  return std::all_of(inputs.quantities.begin(), inputs.quantities.end(), [](const Quantity& input) {
    return input.distribution.shape == Distribution::Shape::normal;
  });
}

void add_sampled_coverages(const Moments& moments, double probability, Propagated& result) {
  for (std::size_t i = 0; i < moments.intervals.size(); ++i) {
    const int decimals = result.table.quantities[i].measured->value.decimals();
    const auto rounded = [decimals](const auto& ends) {
      return std::pair(Decimal::from(to_rational(ends.first), decimals),
                       Decimal::from(to_rational(ends.second), decimals));
    };
    auto& coverage = result.coverages.emplace_back();
    if (const auto& found = moments.intervals[i])
      coverage = {probability, rounded(found->symmetric), std::nullopt, rounded(found->shortest)};
  }
}

void warn_of_heavy_tails(const Table& inputs, Propagated& result) {
  for (const Quantity& input : inputs.quantities) {
    const auto degrees = input.distribution.is_observed ? joint_degrees_of_freedom(inputs)
                                                        : input.distribution.degrees_of_freedom;
    if (input.distribution.shape != Distribution::Shape::student || degrees.value_or(3) > 2) continue;
    result.warnings.push_back(
        fmt::format("'{}' has a t distribution with {} degrees of freedom, which has no variance. The "
                    "uncertainties will not settle with more trials; use the coverage intervals of {}.",
                    input.key, *degrees, option("budget")));
    return;
  }
}

void describe_sampling(const Table& inputs, const Moments& moments, const std::vector<Output>& outputs,
                       const PropagationOptions& options, Propagated& result) {
  const auto& errors = moments.sampling_errors;
  const auto worst = std::max_element(errors.begin(), errors.end());
  result.table.reading = {fmt::format(
      "Monte Carlo with {} trials and seed {}, from {}; by the spread of the draws, "
      "sampling leaves {} uncertain by about {}%",
      options.trials, options.seed,
      are_all_normal(inputs) ? "normally distributed inputs"
      : joint_degrees_of_freedom(inputs)
          ? "the inputs' own distributions, a multivariate t for the observations"
          : "the inputs' own distributions",
      errors.size() == 1 ? "the uncertainty" : "the least certain uncertainty", estimate(100 * *worst, 2))};
  if (*worst <= kLargestQuietSamplingError) return;
  result.warnings.push_back(
      fmt::format("The uncertainty of '{}' is itself uncertain by about {}%, and by more if its distribution "
                  "has tails that the draws did not reach. Use more trials, and compare seeds.",
                  outputs[worst - errors.begin()].name, estimate(100 * *worst, 2)));
}

}  // namespace

void require_valid(const Table& table) {
  if (table.size() == 0 || table.kind == TableKind::values) return;
  require_symmetric_matrix(table);
  const Analysis analysis = analyse(table.matrix);
  if (analysis.inertia.negative == 0) return;
  fail(
      "the matrix of {} is indefinite (smallest eigenvalue {}): "
      "the witness v = ({}) gives the variance vᵀRv = {}",
      list_in_words(table.keys()), estimate(analysis.eigenvalues.front()),
      join(to_strings(analysis.witness), ", "),
      table.matrix.quadratic_form(analysis.witness).trimmed().str());
}

Propagated propagate(const Table& inputs, const std::vector<Output>& outputs,
                     const PropagationOptions& options) {
  for (const std::string& name : inputs_of(outputs)) {
    if (!inputs.find(name)) fail("there is no input {}", quote(name));
  }
  require_valid(inputs);
  const Adviser adviser(inputs, outputs);
  const bool taylor = options.trials == 0;
  if (taylor && adviser.terms(options.order) > kMostTerms) {
    fail("order {} in so many inputs has more than {} terms, which is the limit; use {}", options.order,
         kMostTerms, option("monte-carlo"));
  }
  const Moments moments =
      taylor ? taylor_moments(inputs, outputs, options.order)
             : monte_carlo_moments(inputs, outputs, options.trials, options.seed, options.coverage);
  const WorkingPrecision precision(std::max(moments.bits, 512L));
  const Factor factor(moments.covariance, taylor ? kTaylorRankTolerance : 1e-15);

  Propagated result{tabulate(moments, factor, quantities_of(outputs)), "monte_carlo", 0, moments.bits, {}};
  if (!taylor) {
    describe_sampling(inputs, moments, outputs, options, result);
    add_sampled_coverages(moments, options.coverage, result);
    warn_of_heavy_tails(inputs, result);
    return result;
  }
  result.method = "taylor";
  result.order = options.order;
  result.table.observations = inputs.observations;
  result.table.reading = {fmt::format(
      "Taylor series of order {}, with the exact moments of normally distributed inputs", options.order)};
  if (options.order > 1 && !are_all_normal(inputs) && inputs.observations == 0)
    result.warnings.emplace_back(fmt::format(
        "Terms above first order take every input as normal; {} does not.", option("monte-carlo")));
  if (!options.advises) return result;
  if (factor.pivots.size() < count_uncertain(moments))
    warn_of_singular(inputs, outputs, moments, options.order, result);
  if (auto advice = adviser.about_order(moments, options.order)) result.warnings.push_back(*advice);
  return result;
}

Propagated propagate_each(const Columns& observations, const std::vector<Output>& outputs) {
  const Table means = means_of_observations(evaluate_rows(observations, outputs));
  Moments moments{{}, {}, 512};
  const WorkingPrecision precision(moments.bits);
  moments.covariance = to_real(means.matrix);
  for (const Quantity& quantity : means.quantities)
    moments.means.push_back(to_real(quantity.measured->value));
  // The outputs were rounded to 30 digits, so an exact relation between them leaves this much.
  const Factor factor(moments.covariance, 1e-40);
  Propagated result{tabulate(moments, factor, means.quantities), "per_observation", 0, moments.bits, {}};
  result.table.observations = means.observations;
  result.table.reading = {fmt::format(
      "the formulas were evaluated for each of {} observations, then averaged", means.observations)};
  return result;
}

std::vector<std::vector<double>> factor_in_doubles(const Table& table) {
  const WorkingPrecision precision(256);
  std::vector<std::vector<double>> factor;
  const Whitening whitening(table);
  for (const SparseRow& row : whitening.rows) {
    auto& doubles = factor.emplace_back(whitening.pivots.size());
    for (const auto& [k, entry] : row) doubles[k] = entry.to_double();
  }
  return factor;
}

int decimals_to_tell_from_one(const Decimal& correlation, int digits, int least) {
  const Decimal gap = Decimal(1) - correlation.abs();
  return gap.is_zero() ? least : std::max(least, digits - 1 - gap.leading_place());
}

ValidCorrelations valid_correlations(const Table& table) {
  constexpr int kFewestDecimals = 9;
  constexpr int kDecimalsOfAFactor = 20;  // a smaller gap is only the rounding of a singular result's factor
  const int digits = 4 + Decimal(Integer(table.size())).leading_place();
  int decimals = kFewestDecimals;
  const DecimalMatrix fine = rounded_correlations(table.matrix, kDecimalsOfAFactor);
  for (const Decimal& r : fine.pool())
    decimals = r.is_zero() ? decimals : decimals_to_tell_from_one(r, digits, decimals);
  const DecimalMatrix rounded = rounded_correlations(table.matrix, decimals);
  if (is_valid(rounded)) return {rounded};
  // Shrinking by n units lifts every eigenvalue by more than the two roundings can lower it.
  const Decimal factor = Decimal(1) - Decimal(Integer(table.size()), -decimals);
  return {DecimalMatrix::symmetric(table.size(),
                                   [&](std::size_t i, std::size_t j) {
                                     return i == j ? rounded(i, i)
                                                   : (rounded(i, j) * factor).rounded(decimals);
                                   }),
          true};
}

}  // namespace constaudit
