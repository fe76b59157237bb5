#include "audit/recovery/region.hpp"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>
#include <random>

#include "audit/numeric/lapack.hpp"
#include "audit/recovery/walls.hpp"
#include "core/exact/decimal.hpp"

namespace constaudit {
namespace {

constexpr int kPoints = 160;
constexpr int kSweepsBetweenPoints = 8;   // with fewer the walk does not reach the far ends of the region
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

}  // namespace

Dense wander(const Region& region) {
  Walls walls(region);
  Vector place = Vector::Zero(region.axes.cols());
  Dense places(place.size(), kPoints);
  std::mt19937_64 random;  // NOLINT(cert-msc32-c,cert-msc51-cpp): a recovery must be repeatable
  for (int sweep = 0; sweep < kPoints * kSweepsBetweenPoints; ++sweep) {
    for (Eigen::Index axis = 0; axis < place.size(); ++axis) {
      const auto [low, high] =
          walls.chord(axis, {-region.reaches[axis] - place[axis], region.reaches[axis] - place[axis]});
      const double share = std::ldexp(static_cast<double>(random() >> 11U), -53);
      const double step = low < high ? low + share * (high - low) : 0;
      walls.move(axis, step);
      place[axis] += step;
    }
    places.col(sweep / kSweepsBetweenPoints) = place;
  }
  return product(region.axes, places);
}

Spread spread_of(const Dense& steps) {
  const Dense moments = outer_product(steps) / static_cast<double>(steps.cols());
  Spread spread;
  for (Eigen::Index row = 0; row < moments.rows(); ++row) spread.push_back(play_of(moments, row));
  return spread;
}

}  // namespace constaudit
