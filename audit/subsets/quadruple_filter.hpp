#pragma once

#include <cstdint>

/// The census's inner loop: the signs of up to 64 determinants of order 4, in doubles.
///
/// For rows i < j < k < l at unit diagonal, two steps of elimination without division give
///
///     S_kl = a_ii·a_kl − a_ik·a_il,    T_kl = S_jj·S_kl − S_jk·S_jl,    d = T_kk·T_ll − T_kl².
///
/// T_kk has the sign of the determinant of (i, j, k) and, if S_jj > 0, d has that of (i, j, k, l).
/// Where every pair is valid, |a| ≤ 1 with an error of at most 2u. Then |S| ≤ 2 with an error below
/// 13u, and T has an error below 128u = E. Where every triple is valid too, |T| ≤ 1, and d's error
/// is below 2E(|T_kk| + |T_ll| + 2|T_kl|) + 4E². Fused multiply-adds only lessen these.
namespace constaudit {

constexpr double kMinorError = 0x1p-46;

struct FilterInput {
  const double* s_k;  ///< S_kl, S_jl and T_ll for 64 values of l.
  const double* s_j;
  const double* t_diagonal;
  double s_jj;
  double s_jk;
  double t_kk;
};

/// One bit for each l.
struct FilterOutput {
  std::uint64_t negative = 0;      ///< Proved.
  std::uint64_t not_positive = 0;  ///< Negative, or too near zero to tell.
};

/// Bits outside `wanted`, which is not zero, have no meaning in the output.
using QuadrupleFilter = FilterOutput (*)(const FilterInput& input, std::uint64_t wanted);

FilterOutput portable_filter(const FilterInput& input, std::uint64_t wanted);

/// The widest that this processor can run.
QuadrupleFilter fastest_filter();

}  // namespace constaudit
