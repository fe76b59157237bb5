#include "audit/adjustment/least_squares.hpp"

#include <algorithm>
#include <deque>

#include "audit/adjustment/asymmetry.hpp"
#include "audit/adjustment/constraints.hpp"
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
/// Asymmetric errors follow the fit only once a step gains less, so that a poor start does not choose them.
constexpr double kNear = 1;

/// As given; or the value of a datum that measures it directly; or 1.
RealVector starting_values(const AdjustmentProblem& problem, const std::vector<Unknown>& unknowns) {
  RealVector values;
  for (const Unknown& unknown : unknowns) {
    const auto direct = std::find_if(problem.data.begin(), problem.data.end(),
                                     [&](const Datum& datum) { return datum.measures(unknown.key); });
    const bool is_measured = !unknown.start && direct != problem.data.end();
    values.push_back(is_measured ? to_real(direct->measured.value) / to_real(direct->factor)
                                 : to_real(unknown.start.value_or(Decimal(1))));
  }
  return values;
}

class GaussNewton {
 public:
  GaussNewton(const AdjustmentProblem& problem, const std::vector<Unknown>& unknowns, Weights& weights,
              Asymmetry asymmetry)
      : problem_(problem),
        keys_(keys_of(unknowns)),
        weights_(weights),
        equations_(problem.definitions, keys_),
        constraints_(problem.constraints, equations_) {
    if (asymmetry == Asymmetry::pdg) sliding_.emplace(problem.data, weights);
    RealVector start = starting_values(problem, unknowns);
    constraints_.satisfy(start);
    within(fmt::format("at the starting values, which {} can change", option("start")),
           [&] { linearise(std::move(start)); });
  }

  LeastSquares run(std::size_t steps_remembered) {
    Progress progress("adjusting");
    for (std::deque<Real> recent; true; progress.advance()) {
      const Factor factor(normal_, kTaylorRankTolerance);
      RealVector step = solve_factored(factor, gradient_);
      Real gain = 0;
      for (std::size_t k = 0; k < size(); ++k) gain += step[k] * gradient_[k];
      if (gain < kSettled && (!sliding_ || sliding_->have_settled(fit_.fitted))) return finish(factor);
      constraints_.complete(step);
      recent.push_back(fit_.chi_squared);
      if (recent.size() > steps_remembered) recent.pop_front();
      if (++fit_.iterations > kMostIterations ||
          (gain >= kSettled && !advance(step, *std::max_element(recent.begin(), recent.end())))) {
        const std::vector<std::string> moving = still_moving(step);
        fail("the fit does not converge: after {}, {} still moving; give better values with {}",
             counted(fit_.iterations - 1, "step"),
             list_in_words(moving) + (moving.size() == 1 ? " is" : " are"), option("start"));
      }
      if (sliding_ && gain < kNear) sliding_->follow(fit_.fitted);
      weigh();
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
    evaluate_at(std::move(unknowns));
    weigh();
  }

  void evaluate_at(RealVector unknowns) {
    constraints_.satisfy(unknowns);
    equations_.move_to(unknowns);
    fit_.unknowns = std::move(unknowns);
    fit_.fitted.clear();
    slopes_.clear();
    for (const Datum& datum : problem_.data) {
      Series value =
          within("the equation of " + quote(datum.label), [&] { return equations_(datum.equation); });
      if (datum.converted_to) value = value * Series(1, to_real(datum.factor));
      fit_.fitted.push_back(value.coefficient({}));
      slopes_.push_back(slopes_of(value));
    }
  }

  Real residual(std::size_t i) const {
    return (to_real(problem_.data[i].measured.value) - fit_.fitted[i]) / weights_.uncertainty(i);
  }

  Real chi_squared() const {
    std::vector<SparseRow> residuals(slopes_.size());
    for (std::size_t i = 0; i < residuals.size(); ++i) residuals[i][0] = residual(i);
    Real sum = 0;
    for (SparseRow& row : weights_.whitened(std::move(residuals))) sum.add_product(row[0], row[0]);
    return sum;
  }

  /// Makes the normal equations. An unknown that the constraints fix has only zeros in them.
  void weigh() {
    fit_.rows = slopes_;
    std::vector<SparseRow> free_rows;
    for (std::size_t i = 0; i < slopes_.size(); ++i) {
      for (auto& [k, slope] : fit_.rows[i]) slope /= weights_.uncertainty(i);
      fit_.rows[i][size()] = residual(i);
      free_rows.push_back(constraints_.in_free_unknowns(fit_.rows[i]));
    }
    RealMatrix products(size() + 1, RealVector(size() + 1));
    for (const SparseRow& row : weights_.whitened(std::move(free_rows))) {
      for (auto a = row.begin(); a != row.end(); ++a) {
        for (auto b = a; b != row.end(); ++b) products[b->first][a->first].add_product(a->second, b->second);
      }
    }
    gradient_ = std::move(products.back());
    fit_.chi_squared = gradient_.back();
    gradient_.pop_back();
    products.pop_back();
    for (std::size_t k = 0; k < size(); ++k) {
      products[k].pop_back();
      for (std::size_t j = 0; j < k; ++j) products[j][k] = products[k][j];
    }
    normal_ = std::move(products);
  }

  bool advance(const RealVector& step, const Real& ceiling) {
    const RealVector from = fit_.unknowns;
    for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
      RealVector to = from;
      for (std::size_t k = 0; k < size(); ++k) to[k] += ldexp(step[k], -halvings);
      try {
        evaluate_at(std::move(to));
        if (chi_squared() < ceiling) return true;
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
      if (constraints_.fixes(k) ||
          std::find(factor.pivots.begin(), factor.pivots.end(), k) != factor.pivots.end())
        continue;
      is_free[k] = true;
      for (const std::size_t j : partners_of(k, factor, normal_)) is_free[j] = true;
    }
    std::vector<std::string> keys;
    for (std::size_t k = 0; k < size(); ++k) {
      if (is_free[k]) keys.push_back(quote(keys_[k]));
    }
    return keys;
  }

  LeastSquares finish(const Factor& factor) {
    fit_.constraints = constraints_.rank();
    if (factor.pivots.size() + fit_.constraints < size())
      fail("the data do not determine {}", list_in_words(undetermined(factor), size()));
    if (factor.pivots.empty()) fail("the constraints fix every unknown, so there is nothing to fit");
    for (std::size_t k = 0; k < size(); ++k) {
      RealVector unit(size());
      for (const auto& [j, slope] : constraints_.in_free_unknowns({{k, 1}})) unit[j] = slope;
      constraints_.complete(fit_.covariance.emplace_back(solve_factored(factor, unit)));
    }
    return std::move(fit_);
  }

  const AdjustmentProblem& problem_;
  std::vector<std::string> keys_;
  Weights& weights_;
  Equations equations_;
  Constraints constraints_;
  std::optional<SlidingErrors> sliding_;
  LeastSquares fit_;
  std::vector<SparseRow> slopes_;
  RealMatrix normal_;
  RealVector gradient_;
};

}  // namespace

Real LeastSquares::covariance_of_fitted(std::size_t i, std::size_t j) const {
  Real sum = 0;
  for (const auto& [a, first] : rows[i]) {
    for (const auto& [b, second] : rows[j]) {
      if (a < unknowns.size() && b < unknowns.size()) sum.add_product(first * second, covariance[a][b]);
    }
  }
  return sum;
}

LeastSquares solve_least_squares(const AdjustmentProblem& problem, const std::vector<Unknown>& unknowns,
                                 Weights& weights, Asymmetry asymmetry) {
  try {
    return GaussNewton(problem, unknowns, weights, asymmetry).run(kStepsRemembered);
  } catch (const Error&) {
    // An amplitude that starts at 1 can throw the other unknowns far off, to where the data no longer feel
    // them.
    GaussNewton careful(problem, unknowns, weights, asymmetry);
    for (std::size_t k = 0; k < unknowns.size(); ++k) {
      if (!unknowns[k].start) careful.settle_if_linear(k);
    }
    return careful.run(1);
  }
}

}  // namespace constaudit
