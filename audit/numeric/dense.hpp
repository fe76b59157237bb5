#pragma once

#include <Eigen/Core>

#include <vector>

#include "core/exact/decimal_matrix.hpp"

/// The passage from exact decimals to doubles, and back to integers.
namespace constaudit {

using Dense = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;

/// A positive factor for each row. Scaling rows and columns alike changes no inertia.
using Scale = std::vector<Extended>;

constexpr double kUnitRoundoff = 0x1p-53;

/// The scale that makes the diagonal ±1. A row with a zero there gets entries of at most 1.
Scale unit_scale(const DecimalMatrix& matrix);

/// sᵢsⱼaᵢⱼ, each within a relative 2u (or 1e-307, if it underflows).
Dense scaled(const DecimalMatrix& matrix, const Scale& scale);

/// Integer vectors that point, in the unscaled matrix, as the columns of `directions` do in the
/// scaled one. They keep their relative lengths, to about one part in `resolution`.
std::vector<IntegerVector> to_integers(const Dense& directions, const Scale& scale, double resolution);

/// Whether a floating-point Cholesky factorisation of A − shift·I runs to its end.
bool cholesky_succeeds(const Dense& a, double shift);

/// The factor L of A − shift·I, or an empty matrix.
Dense cholesky_factor(const Dense& a, double shift);

}  // namespace constaudit
