#pragma once

#include <cstdint>

#include "audit/propagation/formula.hpp"
#include "audit/propagation/real.hpp"
#include "core/gram.hpp"

/// The means and covariances of formulas. The inputs are jointly normal, with a valid matrix.
namespace constaudit {

/// Below this share of a variance, what is left of it counts as zero: its digits could not be read back.
constexpr double kTaylorRankTolerance = 1e-80;

/// The most terms that a Taylor series may have.
constexpr std::size_t kMostTerms = 20'000;

struct Moments {
  RealVector means;
  RealMatrix covariance;
  long bits = 0;  ///< The working precision.
};

/// (m + T)!/(m! T!), the number of terms up to degree T in m variables, or kMostTerms + 1 if more.
std::size_t count_terms(std::size_t inputs, std::size_t order);

/// The exact Gaussian moments of the Taylor polynomials. The precision is doubled until two runs
/// agree to 110 digits.
Moments taylor_moments(const Table& inputs, const std::vector<Output>& outputs, std::size_t order);

/// Sample moments (JCGM 101, JCGM 102 clause 7), in long double. A seed gives the same draws everywhere.
Moments monte_carlo_moments(const Table& inputs, const std::vector<Output>& outputs, std::size_t trials,
                            std::uint64_t seed);

/// The outputs for each row of observations, to 30 digits.
Columns evaluate_rows(const Columns& observations, const std::vector<Output>& outputs);

}  // namespace constaudit
