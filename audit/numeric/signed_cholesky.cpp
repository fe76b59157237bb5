#include "audit/numeric/signed_cholesky.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "audit/numeric/panel_update.hpp"

namespace constaudit {
namespace {

using Eigen::Index;

/// A pivot this near to the largest lets G grow little more, and saves an exchange of rows.
constexpr double kGoodEnoughPivot = 0.5;

/// Covers underflow, which the theorem leaves out: a quotient may lose 1e-323, and its divisor be 1e155.
constexpr double kUnderflowAllowance = 1e-150;

/// Twice the theorem's γₙ₊₁, and more. That covers the rounding of the shifted diagonal and of the bound
/// itself.
double cholesky_gamma(Index n) { return 2 * static_cast<double>(n + 4) * kUnitRoundoff; }

/// Columns are finished one panel at a time, and then the whole panel is subtracted from the rest.
class SignedCholesky {
 public:
  enum class Until { end, first_negative };

  SignedCholesky(const Dense& a, double sign, double shift, Until until)
      : n_(a.rows()), g_(n_, n_), pivots_(sign * a.diagonal().array() - shift), signs_(n_), order_(n_) {
    require_rounding_to_nearest();
    g_.triangularView<Eigen::Lower>() = sign * a;
    std::iota(order_.begin(), order_.end(), Index{0});
    for (Index first = 0; first < n_; first += kPanelWidth) {
      const Index end = std::min(first + kPanelWidth, n_);
      while (done_ < end && take_column(first, until)) ++done_;
      orders_.push_back(order_);
      if (done_ < end) return;
      subtract_panel(g_, signs_, first, end);
    }
  }

  bool is_complete() const { return done_ == n_ && std::isfinite(squared_norm_); }
  std::size_t positive() const { return static_cast<std::size_t>((signs_.head(done_).array() > 0).count()); }
  double squared_norm() const { return squared_norm_; }

  /// The v for which vᵀBv is the pivot at which it stopped: it is orthogonal to all the finished columns of
  /// G.
  Vector direction_of_last_pivot() const {
    if (done_ == n_) return {};
    Vector v = Vector::Unit(n_, order_[done_]);
    for (Index j = done_ - 1; j >= 0; --j) {
      const std::vector<Index>& rows = orders_[j / kPanelWidth];
      double sum = 0;
      for (Index i = j + 1; i < n_; ++i) sum += g_(i, j) * v[rows[i]];
      v[rows[j]] = -sum / g_(j, j);
    }
    return v.allFinite() ? v : Vector();
  }

 private:
  /// False if there is no pivot to go on with.
  bool take_column(Index first, Until until) {
    const Index j = done_;
    const Index below = n_ - j - 1;
    Index best = 0;
    if (std::fabs(pivots_[j]) < kGoodEnoughPivot * pivots_.tail(below + 1).cwiseAbs().maxCoeff(&best))
      exchange(first, j, j + best);
    const double pivot = pivots_[j];
    if (!std::isnormal(pivot) || (pivot < 0 && until == Until::first_negative)) return false;

    signs_[j] = pivot < 0 ? -1 : 1;
    g_(j, j) = std::sqrt(std::fabs(pivot));
    subtract_from_column(g_, signs_, first, j);
    auto column = g_.col(j).tail(below);
    column /= signs_[j] * g_(j, j);
    pivots_.tail(below) -= signs_[j] * column.cwiseAbs2();
    squared_norm_ += g_.col(j).tail(below + 1).squaredNorm();
    return true;
  }

  /// Rows and columns j < k change places. Earlier panels are not touched, as each remembers its own order.
  void exchange(Index first, Index j, Index k) {
    std::swap(pivots_[j], pivots_[k]);
    std::swap(order_[j], order_[k]);
    for (Index c = first; c < j; ++c) std::swap(g_(j, c), g_(k, c));
    for (Index i = j + 1; i < k; ++i) std::swap(g_(i, j), g_(k, i));
    g_.col(j).tail(n_ - k - 1).swap(g_.col(k).tail(n_ - k - 1));
  }

  Index n_;
  Dense g_;        // G's finished columns, and then what is left of B below its diagonal
  Vector pivots_;  // what is left of B's diagonal, which is kept up to date after every column
  Vector signs_;
  std::vector<Index> order_;                // the row of B that each row stands for
  std::vector<std::vector<Index>> orders_;  // as that was at the end of each panel
  Index done_ = 0;
  double squared_norm_ = 0;
};

}  // namespace

std::optional<EigenvaluesAbove> prove_eigenvalues_above(const Dense& a, double sign, double shift,
                                                        double error) {
  const SignedCholesky factor(a, sign, shift, SignedCholesky::Until::end);
  if (!factor.is_complete()) return std::nullopt;
  const double gamma = cholesky_gamma(a.rows());
  const double all_errors =
      gamma * (factor.squared_norm() + std::fabs(shift)) + error * (1 + gamma) + kUnderflowAllowance;
  if (!(all_errors < shift)) return std::nullopt;
  return EigenvaluesAbove{factor.positive(), shift - all_errors};
}

Definiteness test_definiteness(const Dense& a, double error) {
  const double gamma = cholesky_gamma(a.rows());
  const double shift = gamma * a.diagonal().cwiseAbs().sum() + error * (1 + gamma) + kUnderflowAllowance;
  const SignedCholesky factor(a, 1, shift, SignedCholesky::Until::first_negative);
  return {factor.is_complete(), factor.direction_of_last_pivot()};
}

}  // namespace constaudit
