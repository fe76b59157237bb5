#include "audit/propagation/draws.hpp"

#include <cmath>
#include <numbers>

#include "audit/numeric/random.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {

std::optional<double> joint_degrees_of_freedom(const Table& inputs) {
  std::optional<double> degrees;
  for (const std::size_t i : inputs.inexact_positions()) {
    const Distribution& distribution = inputs.quantities[i].distribution;
    if (distribution.is_observed) degrees = degrees ? *degrees - 1 : *distribution.degrees_of_freedom;
  }
  return degrees;
}

Draws::Draws(const Table& inputs, const Indices& pivots, std::uint64_t seed)
    : generator_(seed), z_(pivots.size()), joint_degrees_(joint_degrees_of_freedom(inputs).value_or(0)) {
  for (const std::size_t pivot : pivots) distributions_.push_back(inputs.quantities[pivot].distribution);
  for (const std::size_t i : inputs.inexact_positions()) {
    const Quantity& input = inputs.quantities[i];
    observed_ += input.distribution.is_observed ? 1 : 0;
    if (input.distribution.is_observed || input.distribution.shape == Distribution::Shape::normal) continue;
    for (std::size_t j = 0; j < inputs.matrix.size(); ++j) {
      if (j != i && !inputs.matrix.is_zero(i, j))
        fail("{} is correlated with {}, and Monte Carlo can correlate only normal inputs and observations",
             quote(input.key), quote(inputs.quantities[j].key));
    }
  }
  if (observed_ > 0 && joint_degrees_ < 1)
    fail("Monte Carlo needs more observations than observed inputs (JCGM 102, 5.3.2)");
}

/// Never 0, which has no logarithm.
double Draws::uniform() { return draw_fraction(generator_) + 0x1p-54; }

/// Box and Muller's method.
Extended Draws::normal() {
  const double radius = std::sqrt(-2 * std::log(uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

/// Twice a gamma variate, by Marsaglia and Tsang's method (ACM Trans. Math. Softw. 26, 363 (2000)).
Extended Draws::chi_squared(double degrees_of_freedom) {
  if (degrees_of_freedom < 2) {
    const Extended larger = chi_squared(degrees_of_freedom + 2);
    return larger * std::pow(uniform(), 2 / degrees_of_freedom);
  }
  const Extended d = degrees_of_freedom / 2 - Extended{1} / 3;
  while (true) {
    const Extended x = normal();
    const Extended v = pow(1 + x / sqrt(9 * d), 3);
    if (v > 0 && log(uniform()) < x * x / 2 + d - d * v + d * log(v)) return 2 * d * v;
  }
}

const std::vector<Extended>& Draws::next() {
  // The means' covariance has the divisor n − 1, where the t distribution's scale has ν.
  const Extended joint_scale =
      observed_ == 0
          ? 1
          : sqrt((joint_degrees_ + static_cast<double>(observed_) - 1) / chi_squared(joint_degrees_));
  for (std::size_t k = 0; k < z_.size(); ++k) {
    const Distribution& distribution = distributions_[k];
    if (distribution.shape == Distribution::Shape::rectangular) {
      z_[k] = std::numbers::sqrt3 * (2 * uniform() - 1);
    } else if (distribution.shape == Distribution::Shape::triangular) {
      z_[k] = uniform();
      z_[k] = sqrt(Extended{6}) * (z_[k] + uniform() - 1);
    } else {
      z_[k] = normal();
    }
    if (distribution.is_observed) {
      z_[k] *= joint_scale;
    } else if (distribution.shape == Distribution::Shape::student) {
      z_[k] *= sqrt(*distribution.degrees_of_freedom / chi_squared(*distribution.degrees_of_freedom));
    }
  }
  return z_;
}

}  // namespace constaudit
