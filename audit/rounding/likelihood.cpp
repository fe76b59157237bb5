#include "audit/rounding/likelihood.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <random>

#include "audit/numeric/lapack.hpp"
#include "audit/numeric/random.hpp"
#include "audit/rounding/rounding.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr int kDraws = 200;
constexpr double kFarOut = 4;         // standard deviations; honest tables have been seen at 2.4
constexpr double kModelError = 1.25;  // large matrices scatter little, so our model's own error counts too
constexpr double kNoiseOfDoubles = 1e-12;
constexpr double kFewShortEntries = 0.2;  // of the distinct ones; more are a style of printing

/// A few short entries among long ones have more likely lost a zero than been rounded more coarsely.
bool has_only_stray_short_entries(const DecimalMatrix& matrix, const Printing& widest) {
  const bool correlation = widest.uniform.correlation;
  if (widest.own_digits != OwnDigits::as_shown) return false;
  std::map<Decimal, bool> is_short;
  for (const Decimal& entry : rounded_entries(matrix, correlation)) {
    if (!correlation || !entry.is_whole())
      is_short[entry.abs()] |= own_place(entry, correlation, false) > widest.uniform.last_place(entry);
  }
  const auto count =
      std::count_if(is_short.begin(), is_short.end(), [](const auto& entry) { return entry.second; });
  return count > 0 && static_cast<double>(count) <= kFewShortEntries * static_cast<double>(is_short.size());
}

/// A table under one way of printing, at unit diagonal.
class Simulation {
 public:
  Simulation(const Box& box, const Scale& scale) : centre_(box.centre), radius_(scaled(box.radius, scale)) {
    const Eigenpairs pairs = eigenpairs(scaled(box.centre, scale));
    observed_ = pairs.values[0];
    const Vector weakest = pairs.vectors.col(0).cwiseAbs();
    is_possible_ = observed_ + weakest.dot(radius_ * weakest) >= 0;
    const Vector kept = (pairs.values.array() > -observed_).select(pairs.values, 0);
    valid_ = outer_product(pairs.vectors * kept.cwiseMax(0).cwiseSqrt().asDiagonal());
  }

  bool is_possible() const { return is_possible_; }

  /// How many standard deviations the table lies out; nothing if that is not far.
  std::optional<double> distance(bool errors_are_shared) {
    if (observed_ > -kNoiseOfDoubles) return std::nullopt;
    Vector draws(kDraws);
    for (double& draw : draws) {
      draw = eigenvalues(valid_ + errors(errors_are_shared))[0];
      if (kModelError * draw <= observed_) return std::nullopt;
    }
    const double deviation = std::sqrt((draws.array() - draws.mean()).square().mean());
    const double out = (draws.mean() - observed_) / deviation;
    return out > kFarOut ? std::optional(out) : std::nullopt;
  }

 private:
  Dense errors(bool are_shared) {
    std::map<Extended, double> shared;
    Dense result(radius_.rows(), radius_.cols());
    for (Eigen::Index i = 0; i < result.rows(); ++i) {
      for (Eigen::Index j = 0; j <= i; ++j) {
        const Extended entry = centre_.approximate(static_cast<std::size_t>(i), static_cast<std::size_t>(j));
        const double own = 2 * draw_fraction(random_) - 1;
        const double error = are_shared ? shared.try_emplace(fabs(entry), own).first->second : own;
        result(i, j) = result(j, i) = (entry < 0 ? -error : error) * radius_(i, j);
      }
    }
    return result;
  }

  const DecimalMatrix& centre_;
  Dense radius_;
  Dense valid_;
  double observed_ = 0;
  bool is_possible_ = false;
  std::mt19937_64 random_;  // NOLINT(cert-msc32-c,cert-msc51-cpp): an audit must be repeatable
};

}  // namespace

std::optional<Finding> judge_likelihood_of_rounding(const Subject& subject) {
  const DecimalMatrix& matrix = subject.rows.distinct;  // equal rows share all their errors
  // In a carried box, the draws could not know which cells share a printed number.
  if (matrix.size() > kMostRowsForBlame || subject.widest.carried) return std::nullopt;
  Printing widest = subject.widest;
  if (has_only_stray_short_entries(matrix, widest)) widest.own_digits = OwnDigits::no;
  const Scale scale = unit_scale(matrix);
  std::optional<double> least;
  for (const Printing& way : ways_within(widest)) {
    const Box box = box_of(matrix, way);
    Simulation simulation(box, scale);
    if (!simulation.is_possible()) continue;
    for (const bool errors_are_shared : {true, false}) {
      const auto distance = simulation.distance(errors_are_shared);
      if (!distance) return std::nullopt;
      least = std::min(least.value_or(*distance), *distance);
    }
  }
  if (!least && widest == subject.widest) return std::nullopt;
  const std::string reason =
      least ? fmt::format(
                  "its smallest eigenvalue lies about {:.0f} standard deviations below what "
                  "random errors of rounding give",
                  *least)
            : "it needs the few entries that are printed shorter than the rest to "
              "have been rounded more coarsely";
  return finding::kUnlikelyRounding(
      {}, fmt::format(
              "Rounding is a possible cause, but an unlikely one: {}. This is an estimate. Compare the table "
              "with its source for a mistyped entry.",
              reason));
}

}  // namespace constaudit
