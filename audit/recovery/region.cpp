#include "audit/recovery/region.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "audit/numeric/lapack.hpp"
#include "audit/numeric/random.hpp"
#include "audit/recovery/walls.hpp"
#include "core/exact/decimal.hpp"

namespace constaudit {
namespace {

constexpr int kPoints = 160;
constexpr int kRoundsBetweenPoints = 24;
constexpr Eigen::Index kAxesOfFirstRound = 192;
constexpr Eigen::Index kAxesOfEveryRound = 40;
constexpr double kShareMirrored = 0.8;    // of the steps in those rounds
constexpr double kWorthFollowing = 0.25;  // of the variance that is left; chance explains about a tenth
constexpr std::size_t kMostFollowed = 8;
constexpr int kDigitsOfPlay = 2;

double to_digits(double number, int digits) {
  return Decimal::significant(exact_rational(number), digits).to_double();
}

/// Forward selection, by a Cholesky factorisation that takes the most telling row next.
Play play_of(const Dense& moments, Eigen::Index row) {
  Vector left = moments.diagonal().head(row);  // of each earlier row, the variance that is not yet explained
  Vector shared = moments.col(row).head(row);
  double own = moments(row, row);
  std::vector<Eigen::Index> followed;
  std::vector<Vector> parts;
  while (row > 0 && followed.size() < kMostFollowed) {
    const auto is_new = left.array() > 1e-12 * moments.diagonal().head(row).array();
    Eigen::Index best = 0;
    const double gain = is_new.select(shared.array().square() / left.array(), 0).maxCoeff(&best);
    if (!(gain > kWorthFollowing * own)) break;
    Vector part = moments.col(best).head(row);
    for (const Vector& earlier : parts) part -= earlier[best] * earlier;
    part /= std::sqrt(left[best]);
    shared -= shared[best] / part[best] * part;
    left -= part.cwiseAbs2();
    own = std::max(own - gain, 1e-12 * moments(row, row));
    followed.push_back(best);
    parts.push_back(std::move(part));
  }
  Play play{to_digits(std::sqrt(own), kDigitsOfPlay)};
  std::sort(followed.begin(), followed.end());
  const Vector sizes = moments.diagonal()(followed).cwiseSqrt();
  const auto unscale = sizes.cwiseInverse().asDiagonal();
  const Dense among = unscale * moments(followed, followed) * unscale;
  const Vector effects = among.ldlt().solve(unscale * moments.col(row)(followed));
  for (Eigen::Index k = 0; k < effects.size(); ++k) {
    // Rounding a multiple must move the unknown by far less than its own part does.
    const int more_digits = static_cast<int>(std::log10(std::max(std::fabs(effects[k]) / play.own, 1.0)));
    play.follows.emplace_back(followed[k], to_digits(effects[k] / sizes[k], kDigitsOfPlay + more_digits));
  }
  return play;
}

class Walk {
 public:
  explicit Walk(const Region& region)
      : reaches_(region.reaches),
        walls_(region),
        place_(Vector::Zero(reaches_.size())),
        squared_places_(place_),
        squared_chords_(place_),
        slowest_first_(place_.size()) {
    std::iota(slowest_first_.begin(), slowest_first_.end(), 0);
  }

  /// One step along every axis, and then rounds over ever fewer of the slowest.
  const Vector& next_point(int rounds) {
    for (Eigen::Index axis = 0; axis < place_.size(); ++axis) {
      const double chord = step_along(axis, 0);
      squared_chords_[axis] += chord * chord;
    }
    rank_axes();
    for (Eigen::Index round = 1; round <= rounds; ++round) {
      const Eigen::Index count =
          std::min(place_.size(), std::max(kAxesOfEveryRound, kAxesOfFirstRound / round));
      for (Eigen::Index k = 0; k < count; ++k) step_along(slowest_first_[k], kShareMirrored);
    }
    return place_;
  }

 private:
  /// Returns the length of the chord.
  double step_along(Eigen::Index axis, double share_mirrored) {
    const auto [low, high] =
        walls_.chord(axis, {-reaches_[axis] - place_[axis], reaches_[axis] - place_[axis]});
    if (!(low < high)) return 0;
    const bool is_mirrored = draw_fraction(random_) < share_mirrored && low <= 0 && high >= 0;
    const double step = is_mirrored ? low + high : low + draw_fraction(random_) * (high - low);
    walls_.move(axis, step);
    place_[axis] += step;
    return high - low;
  }

  /// An axis is slow if the walk has gone far along it, for the length of its chords.
  void rank_axes() {
    squared_places_ += place_.cwiseAbs2();
    const Vector slowness =
        (squared_chords_.array() > 0).select(squared_places_.array() / squared_chords_.array(), 0);
    std::ranges::stable_sort(slowest_first_, std::greater(),
                             [&](Eigen::Index axis) { return slowness[axis]; });
  }

  Vector reaches_;
  Walls walls_;
  Vector place_;
  Vector squared_places_;  // summed over the points so far
  Vector squared_chords_;
  std::vector<Eigen::Index> slowest_first_;
  std::mt19937_64 random_;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a recovery must be repeatable
};

}  // namespace

Dense wander(const Region& region) {
  Walk walk(region);
  // Where every round visits every axis, as for the values, the same steps can give more points.
  const int closer = region.axes.cols() <= kAxesOfEveryRound ? 8 : 1;
  Dense places(region.axes.cols(), closer * kPoints);
  for (Eigen::Index k = 0; k < places.cols(); ++k)
    places.col(k) = walk.next_point(kRoundsBetweenPoints / closer);
  return product(region.axes, places);
}

Spread spread_of(const Dense& steps) {
  const Dense moments = outer_product(steps) / static_cast<double>(steps.cols());
  Spread spread;
  for (Eigen::Index row = 0; row < moments.rows(); ++row) spread.push_back(play_of(moments, row));
  return spread;
}

}  // namespace constaudit
