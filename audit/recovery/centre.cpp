#include "audit/recovery/centre.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "audit/numeric/lapack.hpp"
#include "audit/recovery/region.hpp"
#include "core/base/error.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

constexpr double kNarrowing = 8;
constexpr double kStiffening = 4;
constexpr double kStiffEnoughToJudge = 0.1;
constexpr double kStiffest = 1e-5;
constexpr double kClearlyOutside = 2.5;  // half units
constexpr double kFarOutside = 20;
constexpr int kMostStepsInAStage = 8;
constexpr int kMostSteps = 600;
constexpr int kMostStepsOfATrial = 80;
constexpr std::ptrdiff_t kSuspectsOutside = 4;
constexpr std::ptrdiff_t kSuspectsPressed = 8;
constexpr double kLeastSlackOfFew = 0.2;
constexpr int kWeightingRounds = 3;

/// The least of e/ε − log(slack + e) − log e over the give e, with its derivatives by the slack.
struct ElasticBound {
  double give;
  double room;

  ElasticBound(double slack, double elasticity) {
    const double root = std::sqrt(slack * slack + 4 * elasticity * elasticity);
    const double small = 2 * elasticity * elasticity / (root + std::fabs(slack));  // (root − |slack|)/2
    give = elasticity + small + std::max(-slack, 0.0);
    room = elasticity + small + std::max(slack, 0.0);
  }

  double force() const { return 1 / room; }
  /// A broken bound has almost no curvature, and would let a step overshoot. It gets that of its secant.
  double stiffness() const { return 1 / (room * std::max(room, give)) * (room > give ? 1 : 0.5); }
};

/// Adds weight·ggᵀ, for one row g, to the lower triangle. This is the inner loop of a recovery, so each
/// pass over the row serves two columns.
void add_outer_product(const SparseRows& rows, Eigen::Index row, double weight, Dense& sum) {
  const std::size_t end = rows.starts[row + 1];
  for (std::size_t a = rows.starts[row]; a < end; a += 2) {
    double* left = sum.col(rows.columns[a]).data();
    const double left_factor = weight * rows.entries[a];
    left[rows.columns[a]] += left_factor * rows.entries[a];
    if (a + 1 == end) break;
    double* right = sum.col(rows.columns[a + 1]).data();
    const double right_factor = weight * rows.entries[a + 1];
    for (std::size_t b = a + 1; b < end; ++b) {
      const int place = rows.columns[b];
      const double entry = rows.entries[b];
      left[place] += left_factor * entry;
      right[place] += right_factor * entry;
    }
  }
}

class Search {
 public:
  Search(std::shared_ptr<const RoundingProblem> problem, Vector start)
      : problem_(std::move(problem)),
        x_(std::move(start)),
        residuals_(problem_->residuals(x_)),
        weights_(Vector::Ones(residuals_.size())) {}

  /// Does without `excluded` from the start. False if it does not converge, or would have to set more aside
  /// and may not.
  bool run(std::optional<Eigen::Index> excluded) {
    excluded_ = excluded;
    Progress progress("recovering");
    approach(progress);
    while (true) {
      if (steps_ > (excluded ? kMostStepsOfATrial : kMostSteps)) return false;
      if (!settle(progress)) continue;
      const double worst = scaled_residuals().cwiseAbs().maxCoeff();
      if (worst < 1 - elasticity_ / 2) break;
      if (elasticity_ <= kStiffEnoughToJudge && (worst > kClearlyOutside || elasticity_ < kStiffest)) {
        if (worst <= 1) break;
        if (excluded) return false;
        if (suspects_.empty()) note_suspects();
        set_aside_beyond(worst > kClearlyOutside ? std::clamp((1 + worst) / 2, kClearlyOutside, kFarOutside)
                                                 : (1 + worst) / 2);
      } else {
        elasticity_ /= kStiffening;
      }
    }
    return true;
  }

  Centre centre() const {
    return {x_, [finished = *this] { return wander(finished.region()); }};
  }
  Eigen::Index set_aside() const { return (weights_.array() == 0).count(); }
  const std::vector<Eigen::Index>& suspects() const { return suspects_; }

 private:
  Vector scaled_residuals() const { return residuals_.cwiseProduct(weights_); }

  /// Starts with bounds so wide that nearly all hold, and narrows them to their true width.
  void approach(Progress& progress) {
    const Eigen::Index loose = residuals_.size() - problem_->settled_at_start();
    if (excluded_) weights_[*excluded_] = 0;
    if (loose == 0) return;
    Vector sizes = residuals_.tail(loose).cwiseAbs();
    const auto high = sizes.begin() + loose * 9 / 10;
    std::nth_element(sizes.begin(), high, sizes.end());
    for (double width = std::min(*high, 1e30); width > 2; width /= kNarrowing) {
      weights_.tail(loose).setConstant(1 / width);
      if (excluded_) weights_[*excluded_] = 0;
      settle(progress);
    }
    weights_.setOnes();
    if (excluded_) weights_[*excluded_] = 0;
  }

  /// A wrong number is either far outside its bounds, or has had its way and is pressed against them.
  void note_suspects() {
    const Vector sizes = residuals_.cwiseAbs();
    std::vector<Eigen::Index> order(sizes.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](Eigen::Index a, Eigen::Index b) { return sizes[a] > sizes[b]; });
    const auto pressed = std::find_if(order.begin(), order.end(),
                                      [&](Eigen::Index i) { return sizes[i] < 1 + 20 * elasticity_; });
    suspects_.assign(order.begin(), std::min(order.begin() + kSuspectsOutside, pressed));
    suspects_.insert(suspects_.end(), pressed, pressed + std::min(kSuspectsPressed, order.end() - pressed));
  }

  void set_aside_beyond(double limit) {
    weights_ = (residuals_.array().abs() >= limit).select(0, weights_);
    elasticity_ = std::max(elasticity_, kStiffEnoughToJudge / kStiffening);
  }

  std::optional<double> cost(const Vector& x, Vector& residuals) const {
    auto sum = problem_->barrier(x);
    if (!sum) return std::nullopt;
    residuals = problem_->residuals(x);
    for (Eigen::Index i = 0; i < residuals.size(); ++i) {
      const double t = residuals[i] * weights_[i];
      const ElasticBound above(1 - t, elasticity_);
      const ElasticBound below(1 + t, elasticity_);
      *sum += (above.give + below.give) / elasticity_ -
              std::log(above.room * above.give * below.room * below.give);
    }
    return sum;
  }

  /// The factor of the barrier's Hessian plus Σ curvatures[i]·gᵢgᵢᵀ.
  Dense factor_hessian(const SparseRows& rows, const Vector& curvatures, Vector& gradient) const {
    Dense hessian = Dense::Zero(x_.size(), x_.size());
    problem_->add_barrier(x_, gradient, hessian);
    for (Eigen::Index i = 0; i < curvatures.size(); ++i) add_outer_product(rows, i, curvatures[i], hessian);
    hessian.diagonal() *= 1 + 1e-12;
    hessian.diagonal().array() += 1e-9;
    if (!factor_in_place(hessian)) fail("its printed numbers contradict each other too much for a fit");
    return hessian;
  }

  /// One damped Gauss-Newton step, which lowers `present_cost`. Returns the fall that the full step promised,
  /// or 0 if none was found.
  double step(double& present_cost) {
    const SparseRows rows = problem_->gradients(x_);
    Vector gradient = Vector::Zero(x_.size());
    Vector curvatures(residuals_.size());
    for (Eigen::Index i = 0; i < residuals_.size(); ++i) {
      const double t = residuals_[i] * weights_[i];
      const ElasticBound above(1 - t, elasticity_);
      const ElasticBound below(1 + t, elasticity_);
      curvatures[i] = weights_[i] * weights_[i] * (above.stiffness() + below.stiffness());
      const double slope = weights_[i] * (above.force() - below.force());
      for (std::size_t a = rows.starts[i]; a < rows.starts[i + 1]; ++a)
        gradient[rows.columns[a]] += slope * rows.entries[a];
    }
    const Dense factor = factor_hessian(rows, curvatures, gradient);
    const auto lower = factor.triangularView<Eigen::Lower>();
    const Vector direction = -lower.transpose().solve(lower.solve(gradient));
    const double promise = -gradient.dot(direction);
    Vector residuals;
    for (int halvings = 0; halvings < 30; ++halvings) {
      const double length = std::ldexp(1.0, -halvings);
      const auto after = cost(x_ + length * direction, residuals);
      if (!after || !(*after <= present_cost - 0.01 * length * promise)) continue;
      x_ += length * direction;
      residuals_ = residuals;
      present_cost = *after;
      return promise;
    }
    return 0;
  }

  /// Whether the steps have come to rest. Until they do, a broken bound says nothing against its number.
  bool settle(Progress& progress) {
    double present_cost = *cost(x_, residuals_);
    for (int k = 0; k < kMostStepsInAStage; ++k, progress.advance()) {
      ++steps_;
      if (step(present_cost) < static_cast<double>(x_.size()) / 10) return true;
    }
    return false;
  }

  /// Its axes are those of an ellipsoid. The Hessian at the centre would count a bound that a hundred aliases
  /// repeat a hundred times. So each bound is weighted, in turns, by its leverage, which leads towards the
  /// largest ellipsoid inside the region (John's).
  Region region() const {
    SparseRows rows = problem_->gradients(x_);
    Vector slacks = (1 - residuals_.array().abs()).max(elasticity_);
    // The many other bounds can push the centre up against one of these few, where the region is not narrow.
    slacks.head(problem_->settled_at_start()) =
        slacks.head(problem_->settled_at_start()).cwiseMax(kLeastSlackOfFew);
    const Vector inverse_squares = (weights_.array() / slacks.array()).square();
    Vector curvatures = inverse_squares;
    Vector unused = Vector::Zero(x_.size());
    for (int round = 0; round < kWeightingRounds; ++round) {
      const Dense inverse = inverse_from_factor(factor_hessian(rows, curvatures, unused));
      for (Eigen::Index i = 0; i < curvatures.size(); ++i) {
        double square = 0;
        for (std::size_t a = rows.starts[i]; a < rows.starts[i + 1]; ++a) {
          const double* column = inverse.col(rows.columns[a]).data();
          double sum = column[rows.columns[a]] * rows.entries[a];
          for (std::size_t b = a + 1; b < rows.starts[i + 1]; ++b)
            sum += 2 * column[rows.columns[b]] * rows.entries[b];
          square += sum * rows.entries[a];
        }
        curvatures[i] *= inverse_squares[i] * std::max(square, 0.0);
      }
    }
    Dense axes = inverse_of_triangle(factor_hessian(rows, curvatures, unused)).transpose();
    // A step of unit length in the barrier's own Hessian does not cross it.
    const Dense barrier = factor_hessian({}, Vector(), unused).triangularView<Eigen::Lower>();
    Vector reaches = transposed_product(barrier, axes).colwise().norm().cwiseInverse();
    return {residuals_, std::move(rows), weights_, std::move(axes), std::move(reaches)};
  }

  std::shared_ptr<const RoundingProblem> problem_;
  Vector x_;
  Vector residuals_;
  Vector weights_;  // 0 for a number that was set aside
  double elasticity_ = 1;
  int steps_ = 0;
  std::optional<Eigen::Index> excluded_;
  std::vector<Eigen::Index> suspects_;
};

}  // namespace

// Setting aside whatever is far outside may blame many right numbers for one wrong one. So if several were,
// each of the likeliest culprits is tried alone.
Centre find_centre(const std::shared_ptr<const RoundingProblem>& problem, const Vector& start) {
  Search search(problem, start);
  const bool has_converged = search.run(std::nullopt);
  if (has_converged && search.set_aside() < 2) return search.centre();
  for (const Eigen::Index suspect : search.suspects()) {
    if (Search trial(problem, start); trial.run(suspect)) return trial.centre();
  }
  if (!has_converged)
    fail(
        "too many of its printed numbers contradict each other; check that the listing "
        "and the matrix are of one release");
  return search.centre();
}

}  // namespace constaudit
