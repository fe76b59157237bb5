#pragma once

#include <cmath>

#include "audit/numeric/dense.hpp"
#include "core/base/error.hpp"

namespace constaudit {

/// One block A of the distinct rows, exactly, and S·A·S in doubles.
struct ScaledBlock {
  const DecimalMatrix& matrix;
  Scale scale;
  Dense dense;
  double norm = dense.norm();

  ScaledBlock(const DecimalMatrix& rows, Scale factors)
      : matrix(rows), scale(std::move(factors)), dense(scaled(matrix, scale)) {
    if (!std::isfinite(norm)) fail("a correlation is beyond ±1e150, so no eigenvalue can be computed");
  }

  /// Bounds the 2-norm of the difference between `dense` and the matrix that it stands for.
  double conversion_error() const { return 4 * kUnitRoundoff * norm; }
};

/// A computed product with inner dimension k is within γₖ|X||Y| of XY, and ‖|X||Y|‖₂ ≤ ‖X‖_F‖Y‖_F.
/// The factor 2 covers the rounding of the bound itself.
inline double product_gamma(Eigen::Index k) { return 2 * static_cast<double>(k + 2) * kUnitRoundoff; }

}  // namespace constaudit
