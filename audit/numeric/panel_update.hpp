#pragma once

#include "audit/numeric/dense.hpp"

/// The two loops in which signed_cholesky.cpp spends its time, with AVX2 where the processor has it. Each
/// only subtracts sums of the products gᵢₖ·sₖ·gⱼₖ from entries gᵢⱼ below the diagonal; the signs sₖ are ±1.
namespace constaudit {

/// Wide enough to spread the cost of reading the matrix, and narrow enough for a panel to stay in the cache.
constexpr Eigen::Index kPanelWidth = 32;

/// From column j, for first ≤ k < j.
void subtract_from_column(Dense& g, const Vector& signs, Eigen::Index first, Eigen::Index j);

/// From all the columns j ≥ end, for first ≤ k < end.
void subtract_panel(Dense& g, const Vector& signs, Eigen::Index first, Eigen::Index end);

}  // namespace constaudit
