#include "audit/subsets/quadruple_filter.hpp"

#include <bit>
#include <cmath>

#include "core/platform/system.hpp"

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace constaudit {
namespace {

/// The part of the error bound that does not depend on l.
double fixed_error(const FilterInput& input) {
  return 2 * kMinorError * std::fabs(input.t_kk) + 4 * kMinorError * kMinorError;
}

#ifdef __x86_64__
__attribute__((target("avx2,fma"))) FilterOutput avx2_filter(const FilterInput& input, std::uint64_t wanted) {
  const __m256d sign_bit = _mm256_set1_pd(-0.0);
  const double fixed = fixed_error(input);
  FilterOutput output;
  const int end = 64 - std::countl_zero(wanted);
  for (int l = std::countr_zero(wanted) / 4 * 4; l < end; l += 4) {
    const __m256d t_ll = _mm256_loadu_pd(input.t_diagonal + l);
    const __m256d t_kl =
        input.s_jj * _mm256_loadu_pd(input.s_k + l) - input.s_jk * _mm256_loadu_pd(input.s_j + l);
    const __m256d d = input.t_kk * t_ll - t_kl * t_kl;
    const __m256d error = fixed + 2 * kMinorError * _mm256_andnot_pd(sign_bit, t_ll) +
                          4 * kMinorError * _mm256_andnot_pd(sign_bit, t_kl);
    output.negative |= static_cast<std::uint64_t>(_mm256_movemask_pd(_mm256_cmp_pd(d, -error, _CMP_LT_OQ)))
                       << l;
    output.not_positive |=
        static_cast<std::uint64_t>(_mm256_movemask_pd(_mm256_cmp_pd(d, error, _CMP_NGT_UQ))) << l;
  }
  return output;
}
#endif

}  // namespace

FilterOutput portable_filter(const FilterInput& input, std::uint64_t wanted) {
  const double fixed = fixed_error(input);
  FilterOutput output;
  for (; wanted != 0; wanted &= wanted - 1) {
    const int l = std::countr_zero(wanted);
    const double t_ll = input.t_diagonal[l];
    const double t_kl = input.s_jj * input.s_k[l] - input.s_jk * input.s_j[l];
    const double d = input.t_kk * t_ll - t_kl * t_kl;
    const double error = fixed + 2 * kMinorError * std::fabs(t_ll) + 4 * kMinorError * std::fabs(t_kl);
    output.negative |= static_cast<std::uint64_t>(d < -error) << l;
    output.not_positive |= static_cast<std::uint64_t>(!(d > error)) << l;
  }
  return output;
}

QuadrupleFilter fastest_filter() {
#ifdef __x86_64__
  if (widest_vectors() != Vectors::basic) return avx2_filter;
#endif
  return portable_filter;
}

}  // namespace constaudit
