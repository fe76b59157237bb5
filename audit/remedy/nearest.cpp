#include "audit/remedy/nearest.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

constexpr int kMostIterations = 200;
constexpr int kMostGradientSteps = 400;

double distance_from_target(const RepairProblem& problem, const RepairSolution& solution) {
  const Vector root = problem.weights.cwiseSqrt();
  const auto w = problem.weights.array();
  const auto diagonal = problem.target.diagonal().array();
  Dense change = root.asDiagonal() * (solution.between - problem.target) * root.asDiagonal();
  change.diagonal().setZero();
  return std::sqrt(change.squaredNorm() + (w * (1 - diagonal).square()).sum() +
                   (w * (w - 1) * (solution.within.array() - diagonal).square()).sum());
}

/// The dual function at one point.
struct Point {
  Vector y;
  Eigenpairs pairs;
  Eigen::Index negative = 0;
  double value = 0;
  Vector gradient;
};

class Newton {
 public:
  Newton(const RepairProblem& problem, double floor)
      : problem_(problem), floor_(floor), n_(problem.target.rows()), root_(problem.weights.cwiseSqrt()) {
    weighted_ = root_.asDiagonal() * problem.target * root_.asDiagonal();
    contrasts_ = problem.keep_aliases ? Vector::Zero(n_) : Vector(problem.weights.array() - 1);
    for (Eigen::Index i = 0; i < n_; ++i) cells_.push_back({i, i});
    cells_.insert(cells_.end(), problem.fixed.begin(), problem.fixed.end());
    required_ = gather([&](const Cell& cell) { return weighted_(cell.row, cell.column); });
    required_.head(n_) = problem.weights * (1 - floor);
  }

  RepairSolution solve(const Vector& start) const {
    Progress progress("nearest correlation matrix");
    const double tolerance = 64 * kUnitRoundoff * weighted_.norm() * std::sqrt(static_cast<double>(n_));
    Point point = evaluate(start.size() > 0 ? start : Vector::Zero(required_.size()));
    int iterations = 0;
    while (point.gradient.norm() > tolerance && iterations < kMostIterations && step(point)) {
      ++iterations;
      progress.advance();
    }
    RepairSolution solution = primal(point);
    solution.iterations = iterations;
    solution.converged = point.gradient.norm() <= 1e3 * tolerance;
    return solution;
  }

 private:
  /// A(X). The factor √2 makes the constraints orthonormal.
  template <typename Entry>
  Vector gather(const Entry& entry) const {
    Vector result(cells_.size());
    for (Eigen::Index c = 0; c < result.size(); ++c)
      result[c] = entry(cells_[c]) * (c < n_ ? 1 : std::numbers::sqrt2);
    return result;
  }

  Point evaluate(Vector y) const {
    Dense shifted = weighted_;
    shifted.diagonal() += y.head(n_);
    for (Eigen::Index c = n_; c < y.size(); ++c)
      shifted(cells_[c].row, cells_[c].column) += y[c] / std::numbers::sqrt2;
    Point point{std::move(y), eigenpairs(shifted), 0, 0, {}};
    point.negative = (point.pairs.values.array() < 0).count();
    const Dense factor = negative_factor(point).transpose();
    point.gradient =
        gather([&](const Cell& cell) {
          return shifted(cell.row, cell.column) + factor.col(cell.row).dot(factor.col(cell.column));
        }) -
        required_;
    const Vector positive_y = point.y.head(n_).cwiseMax(0);
    point.gradient.head(n_) += contrasts_.cwiseProduct(positive_y);
    point.value =
        (point.pairs.values.cwiseMax(0).squaredNorm() + contrasts_.dot(positive_y.cwiseAbs2())) / 2 -
        required_.dot(point.y);
    return point;
  }

  static Dense negative_factor(const Point& point) {
    return point.pairs.vectors.leftCols(point.negative) *
           (-point.pairs.values.head(point.negative)).cwiseSqrt().asDiagonal();
  }

  /// The divided differences of the negative part, for all eigenvalues against the k negative ones.
  /// Working on that side makes a Hessian product cost n²k.
  static Dense divided_differences(const Point& point) {
    const Vector& lambda = point.pairs.values;
    Dense omega(lambda.size(), point.negative);
    for (Eigen::Index a = 0; a < omega.cols(); ++a) {
      for (Eigen::Index b = 0; b < omega.rows(); ++b)
        omega(b, a) = b < point.negative ? 0.5 : lambda[a] / (lambda[a] - lambda[b]);
    }
    return omega;
  }

  Vector hessian_times(const Point& point, const Dense& omega, const Vector& h) const {
    if (point.negative == 0) return h;
    const Dense& q = point.pairs.vectors;
    const auto low = q.leftCols(point.negative);
    Dense image = h.head(n_).asDiagonal() * low;
    for (Eigen::Index c = n_; c < h.size(); ++c) {
      image.row(cells_[c].row) += h[c] / std::numbers::sqrt2 * low.row(cells_[c].column);
      image.row(cells_[c].column) += h[c] / std::numbers::sqrt2 * low.row(cells_[c].row);
    }
    const Dense u = product(q, omega.cwiseProduct(transposed_product(q, image)));
    return h - gather([&](const Cell& cell) {
             return u.row(cell.row).dot(low.row(cell.column)) + u.row(cell.column).dot(low.row(cell.row));
           });
  }

  /// Preconditioned conjugate gradients, to an accuracy that rises as the gradient falls.
  Vector newton_direction(const Point& point) const {
    const Dense omega = divided_differences(point);
    const double size = point.gradient.norm();
    Vector extra = Vector::Constant(point.y.size(), std::clamp(1e-4 * size, 1e-13, 1e-8));
    extra.head(n_).array() += contrasts_.array() * (point.y.head(n_).array() > 0).cast<double>();
    const Dense squares = point.pairs.vectors.cwiseAbs2();
    const Dense spread = product(squares, omega);
    Vector diagonal = extra.array() + 1;
    diagonal.head(n_) -= 2 * spread.cwiseProduct(squares.leftCols(point.negative)).rowwise().sum();
    diagonal = diagonal.cwiseMax(1e-10);

    Vector direction = Vector::Zero(point.y.size());
    Vector residual = -point.gradient;
    Vector search = residual.cwiseQuotient(diagonal);
    double energy = residual.dot(search);
    for (int k = 0; k < kMostGradientSteps && residual.norm() > std::clamp(size, 1e-5, 1e-2) * size; ++k) {
      const Vector image = hessian_times(point, omega, search) + extra.cwiseProduct(search);
      const double curvature = search.dot(image);
      if (!(curvature > 0)) break;
      direction += energy / curvature * search;
      residual -= energy / curvature * image;
      const Vector preconditioned = residual.cwiseQuotient(diagonal);
      const double previous = std::exchange(energy, residual.dot(preconditioned));
      search = preconditioned + energy / previous * search;
    }
    return direction;
  }

  /// Armijo's rule. Near the optimum θ's fall is lost in rounding, and a smaller gradient counts instead.
  bool step(Point& point) const {
    const Vector direction = newton_direction(point);
    const double slope = point.gradient.dot(direction);
    const double noise = 64 * kUnitRoundoff * (point.pairs.values.squaredNorm() + std::fabs(point.value));
    for (int halvings = 0; halvings < 40; ++halvings) {
      const double length = std::ldexp(1.0, -halvings);
      Point next = evaluate(point.y + length * direction);
      const bool measurable = -length * slope > noise;
      if (measurable ? next.value <= point.value + 1e-4 * length * slope
                     : next.gradient.norm() < point.gradient.norm()) {
        point = std::move(next);
        return true;
      }
      if (!measurable && halvings >= 8) break;
    }
    return false;
  }

  RepairSolution primal(const Point& point) const {
    const Dense factor = negative_factor(point);
    const Vector positive_y = problem_.keep_aliases ? Vector::Zero(n_) : Vector(point.y.head(n_).cwiseMax(0));
    RepairSolution solution;
    solution.between = problem_.target + outer_product(root_.cwiseInverse().asDiagonal() * factor);
    solution.between.diagonal().setOnes();
    for (const Cell& cell : problem_.fixed) {
      solution.between(cell.row, cell.column) = solution.between(cell.column, cell.row) =
          problem_.target(cell.row, cell.column);
    }
    solution.within = 1 - (problem_.keep_aliases ? 0 : floor_) - positive_y.array();
    solution.multipliers = point.y;
    solution.distance = distance_from_target(problem_, solution);
    const double trace = problem_.keep_aliases
                             ? problem_.weights.dot(factor.rowwise().squaredNorm())
                             : factor.squaredNorm() + contrasts_.dot(positive_y - point.y.head(n_));
    solution.growth = solution.distance > 0 ? trace / solution.distance : 0;
    return solution;
  }

  const RepairProblem& problem_;
  double floor_;
  Eigen::Index n_;
  Vector root_;
  Dense weighted_;
  Vector contrasts_;
  std::vector<Cell> cells_;  // the diagonal first
  Vector required_;
};

}  // namespace

RepairSolution nearest_correlation(const RepairProblem& problem, double floor, const Vector& start) {
  return Newton(problem, floor).solve(start);
}

RepairSolution shrink_correlation(const RepairProblem& problem, double floor) {
  const Eigen::Index n = problem.target.rows();
  Dense from = problem.target;
  from.diagonal().setOnes();
  Dense goal = Dense::Identity(n, n);
  for (const Cell& cell : problem.fixed)
    goal(cell.row, cell.column) = goal(cell.column, cell.row) = from(cell.row, cell.column);

  // The fixed entries may be impossible beside zeros, and yet fit some other valid matrix.
  for (const double margin : {0.3, 0.1, 1e-2, 1e-3, 1e-5, 1e-8}) {
    if (problem.fixed.empty() || cholesky_succeeds(goal, floor)) break;
    const RepairSolution completed =
        nearest_correlation({goal, Vector::Ones(n), problem.fixed}, floor + margin * (1 - floor), {});
    if (completed.converged) goal = completed.between;
  }

  RepairSolution solution;
  double step = 1;
  if (problem.fixed.empty()) {
    const double smallest = eigenvalues(from)[0];
    step = smallest >= floor ? 0 : (floor - smallest) / (1 - smallest);
  } else if (cholesky_succeeds(goal, floor)) {
    for (double too_small = 0; solution.iterations < 50; ++solution.iterations) {
      const double middle = (too_small + step) / 2;
      if (cholesky_succeeds(from + middle * (goal - from), floor)) {
        step = middle;
      } else {
        too_small = middle;
      }
    }
  } else {
    solution.converged = false;
  }
  solution.between = from + step * (goal - from);
  solution.within = Vector::Ones(n);
  solution.distance = distance_from_target(problem, solution);
  return solution;
}

}  // namespace constaudit
