#include "audit/adjustment/least_squares.hpp"

#include <algorithm>
#include <deque>

#include "audit/adjustment/equations.hpp"
#include "audit/propagation/moments.hpp"
#include "core/base/error.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostIterations = 200;
constexpr int kMostHalvings = 200;
/// A step is taken if χ² is below the worst of so many before it. Very precise data make a narrow valley,
/// which a fit that must always descend would only crawl along (Grippo, Lampariello and Lucidi 1986).
constexpr std::size_t kStepsRemembered = 5;
/// The fit has settled when a further step would lower χ² by less, so no unknown would move by 1e-10 u.
constexpr double kSettled = 1e-20;

/// As given; or the value of a datum that measures it directly; or 1.
RealVector starting_values(const AdjustmentProblem& problem, const std::vector<Unknown>& unknowns) {
  RealVector values;
  for (const Unknown& unknown : unknowns) {
    const auto direct = std::find_if(problem.data.begin(), problem.data.end(),
                                     [&](const Datum& datum) { return datum.measures(unknown.key); });
    values.push_back(
        to_real(unknown.start.value_or(direct != problem.data.end() ? direct->measured.value : Decimal(1))));
  }
  return values;
}

class GaussNewton {
 public:
  GaussNewton(const AdjustmentProblem& problem, const std::vector<Unknown>& unknowns, const Weights& weights)
      : problem_(problem),
        keys_(keys_of(unknowns)),
        weights_(weights),
        equations_(problem.definitions, keys_) {
    within(fmt::format("at the starting values, which {} can change", option("start")),
           [&] { linearise(starting_values(problem, unknowns)); });
  }

  LeastSquares run(std::size_t steps_remembered) {
    Progress progress("adjusting");
    for (std::deque<Real> recent; true; progress.advance()) {
      const Factor factor(normal_, kTaylorRankTolerance);
      const RealVector step = solve_factored(factor, gradient_);
      Real gain = 0;
      for (std::size_t k = 0; k < size(); ++k) gain += step[k] * gradient_[k];
      if (gain < kSettled) return finish(factor);
      recent.push_back(fit_.chi_squared);
      if (recent.size() > steps_remembered) recent.pop_front();
      const std::vector<std::string> moving = still_moving(step);
      if (++fit_.iterations > kMostIterations ||
          !advance(step, *std::max_element(recent.begin(), recent.end())))
        fail("the fit does not converge: after {}, {} still moving; give better values with {}",
             counted(fit_.iterations - 1, "step"),
             list_in_words(moving) + (moving.size() == 1 ? " is" : " are"), option("start"));
    }
  }

  /// Moves one unknown to its best value for the present others, if it enters the equations linearly.
  void settle_if_linear(std::size_t k) {
    if (normal_[k][k] == 0) return;
    const RealVector from = fit_.unknowns;
    RealVector to = from;
    to[k] += gradient_[k] / normal_[k][k];
    const Real curvature = normal_[k][k];
    try {
      linearise(std::move(to));
      if (abs(normal_[k][k] / curvature - 1) < kSettled) return;
    } catch (const Error&) {  // it has left an equation's domain, so it is not linear
    }
    linearise(from);
  }

 private:
  static std::vector<std::string> keys_of(const std::vector<Unknown>& unknowns) {
    std::vector<std::string> keys;
    keys.reserve(unknowns.size());
    for (const Unknown& unknown : unknowns) keys.push_back(unknown.key);
    return keys;
  }

  std::size_t size() const { return keys_.size(); }

  void linearise(RealVector unknowns) {
    equations_.move_to(unknowns);
    fit_.unknowns = std::move(unknowns);
    fit_.fitted.clear();
    fit_.rows.clear();
    for (const Datum& datum : problem_.data) {
      const Series value =
          within("the equation of " + quote(datum.label), [&] { return equations_(datum.equation); });
      const Real& uncertainty = weights_.uncertainty(fit_.rows.size());
      SparseRow& row = fit_.rows.emplace_back();
      for (const auto& [term, slope] : value.terms()) {
        if (!term.empty() && slope != 0) row[term.front()] = slope / uncertainty;
      }
      fit_.fitted.push_back(value.coefficient({}));
      row[size()] = (to_real(datum.measured.value) - fit_.fitted.back()) / uncertainty;
    }
    std::vector<SparseRow> products(size() + 1);
    for (const SparseRow& row : weights_.whitened(fit_.rows)) {
      for (const auto& [k, entry] : row) add_multiple(products[k], entry, row);
    }
    normal_.assign(size(), RealVector(size()));
    gradient_.assign(size(), 0);
    for (std::size_t k = 0; k < size(); ++k) {
      for (const auto& [column, entry] : products[k])
        (column < size() ? normal_[k][column] : gradient_[k]) = entry;
    }
    fit_.chi_squared = products[size()][size()];
  }

  bool advance(const RealVector& step, const Real& ceiling) {
    const RealVector from = fit_.unknowns;
    for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
      RealVector to = from;
      for (std::size_t k = 0; k < size(); ++k) to[k] += ldexp(step[k], -halvings);
      try {
        linearise(std::move(to));
        if (fit_.chi_squared < ceiling) return true;
      } catch (const Error&) {
        continue;  // the step has left an equation's domain
      }
    }
    return false;
  }

  /// Those whose step is within a thousandth of the largest, by its effect on the data.
  std::vector<std::string> still_moving(const RealVector& step) const {
    RealVector effects;
    for (std::size_t k = 0; k < size(); ++k) effects.push_back(abs(step[k]) * sqrt(normal_[k][k]));
    const Real largest = *std::max_element(effects.begin(), effects.end());
    std::vector<std::string> keys;
    for (std::size_t k = 0; k < size(); ++k) {
      if (1000 * effects[k] >= largest) keys.push_back(quote(keys_[k]));
    }
    return keys;
  }

  /// An unknown that is no pivot is free, and so is every one that makes up for its change.
  std::vector<std::string> undetermined(const Factor& factor) const {
    std::vector<bool> is_free(size(), false);
    for (std::size_t k = 0; k < size(); ++k) {
      if (std::find(factor.pivots.begin(), factor.pivots.end(), k) != factor.pivots.end()) continue;
      is_free[k] = true;
      const RealVector partners = solve_factored(factor, normal_[k]);
      for (std::size_t j = 0; j < size(); ++j) {
        if (sqr(partners[j]) * normal_[j][j] > kTaylorRankTolerance * normal_[k][k]) is_free[j] = true;
      }
    }
    std::vector<std::string> keys;
    for (std::size_t k = 0; k < size(); ++k) {
      if (is_free[k]) keys.push_back(quote(keys_[k]));
    }
    return keys;
  }

  LeastSquares finish(const Factor& factor) {
    if (factor.pivots.size() < size())
      fail("the data do not determine {}", list_in_words(undetermined(factor), size()));
    for (std::size_t k = 0; k < size(); ++k) {
      RealVector unit(size());
      unit[k] = 1;
      fit_.covariance.push_back(solve_factored(factor, unit));
    }
    return std::move(fit_);
  }

  const AdjustmentProblem& problem_;
  std::vector<std::string> keys_;
  const Weights& weights_;
  Equations equations_;
  LeastSquares fit_;
  RealMatrix normal_;
  RealVector gradient_;
};

}  // namespace

LeastSquares solve_least_squares(const AdjustmentProblem& problem, const std::vector<Unknown>& unknowns,
                                 const Weights& weights) {
  try {
    return GaussNewton(problem, unknowns, weights).run(kStepsRemembered);
  } catch (const Error&) {
    // An amplitude that starts at 1 can throw the other unknowns far off, to where the data no longer feel
    // them.
    GaussNewton careful(problem, unknowns, weights);
    for (std::size_t k = 0; k < unknowns.size(); ++k) {
      if (!unknowns[k].start) careful.settle_if_linear(k);
    }
    return careful.run(1);
  }
}

}  // namespace constaudit
