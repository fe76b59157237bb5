#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "audit/propagation/real.hpp"

namespace constaudit {

/// Draws the z of x = μ + Lz, each from its input's distribution (JCGM 101, 6.4). The methods are spelled
/// out, as those of the standard library differ between systems.
class Draws {
 public:
  /// Throws if an input that is neither normal nor observed is correlated, as JCGM 101 gives it no
  /// distribution.
  Draws(const Table& inputs, const Indices& pivots, std::uint64_t seed);

  const std::vector<Extended>& next();

 private:
  double uniform();
  Extended normal();
  Extended chi_squared(double degrees_of_freedom);

  std::mt19937_64 generator_;
  std::vector<Distribution> distributions_;
  std::vector<Extended> z_;
  std::size_t observed_ = 0;
  double joint_degrees_ = 0;
};

/// The ν = n − N of the multivariate t for the means of n observations of N inputs (JCGM 102, 5.3.2); nothing
/// if no input was observed.
std::optional<double> joint_degrees_of_freedom(const Table& inputs);

}  // namespace constaudit
