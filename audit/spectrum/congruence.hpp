#pragma once

#include <optional>

#include "audit/exact/dyadic_matrix.hpp"
#include "audit/spectrum/block.hpp"
#include "core/model/result.hpp"

/// Proofs of inertia from approximate eigenvectors, for eigenvalues that are too small for a factorisation.
///
/// Let T have r columns, and C = TᵀAT. If C is diagonally dominant once its diagonal is scaled to ±1, it has
/// the signs of that diagonal (Gershgorin, Sylvester), and A has at least as many eigenvalues of each sign.
/// The other n − r are returned as zeros, so the caller must know that the rank is at most r. Any T may be
/// tried: a poor one only fails.
namespace constaudit {

/// The columns of `vectors`, which are for S·A·S, as exact ones for A. They keep all that doubles hold.
DyadicMatrix unscaled_columns(const Dense& vectors, const Indices& columns, const Scale& scale);

/// For unit vectors of S·A·S in doubles, which serve for eigenvalues down to about 1e-26 of the largest.
///
/// An entry of C is tᵢᵀyⱼ, with the image yⱼ = SAS·tⱼ. Computed in doubles, an image is within
/// eⱼ = (γₙ‖SAS‖_F + the conversion's error)·‖tⱼ‖. Where that is too coarse for its eigenvalue, the image is
/// formed exactly and then rounded, so that eⱼ is a few roundings of ‖yⱼ‖. Either way the entry is within
/// ‖tᵢ‖(eⱼ + γₙ‖yⱼ‖). As C is symmetric, each entry has two such bounds, and the better is used.
std::optional<Inertia> inertia_by_congruence(const ScaledBlock& block, const Dense& vectors);

/// For vectors of any precision. C is formed exactly.
std::optional<Inertia> inertia_by_congruence(const DyadicMatrix& matrix, const DyadicMatrix& vectors);

}  // namespace constaudit
