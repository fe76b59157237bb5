#include "audit/numeric/lapack.hpp"

#include <cblas.h>
#include <lapacke.h>

#include <algorithm>
#include <mutex>

#include "core/error.hpp"

namespace constaudit {
namespace {

void use_one_thread() {
  static std::once_flag once;
  std::call_once(once, [] { openblas_set_num_threads(1); });
}

int as_int(Eigen::Index index) { return static_cast<int>(index); }

void require(int status) {
  if (status != 0) fail("LAPACK could not solve an eigenproblem (status {})", status);
}

Vector solve_in_place(Dense& a, char job) {
  use_one_thread();
  const int n = as_int(a.rows());
  Vector values(n);
  if (n > 0) require(LAPACKE_dsyevd(LAPACK_COL_MAJOR, job, 'L', n, a.data(), n, values.data()));
  return values;
}

int count_below(const Vector& values, double share) {
  return std::max(1, as_int((values.array() < share * values.cwiseAbs().maxCoeff()).count()));
}

Dense multiply(CBLAS_TRANSPOSE transpose, const DenseView& a, const DenseView& b) {
  use_one_thread();
  Dense result = Dense::Zero(transpose == CblasTrans ? a.cols() : a.rows(), b.cols());
  if (result.size() == 0 || b.rows() == 0) return result;
  cblas_dgemm(CblasColMajor, transpose, CblasNoTrans, as_int(result.rows()), as_int(b.cols()),
              as_int(b.rows()), 1, a.data(), as_int(a.outerStride()), b.data(), as_int(b.outerStride()), 0,
              result.data(), as_int(result.rows()));
  return result;
}

}  // namespace

Vector eigenvalues(Dense a) { return solve_in_place(a, 'N'); }

Eigenpairs eigenpairs(Dense a) {
  Vector values = solve_in_place(a, 'V');
  return {std::move(values), std::move(a)};
}

Eigenpairs lowest_eigenpairs(Dense a, double share) {
  constexpr int kSolvedWholeUpTo = 400;
  const int n = as_int(a.rows());
  if (n <= kSolvedWholeUpTo) {
    Eigenpairs all = eigenpairs(std::move(a));
    all.vectors.conservativeResize(n, count_below(all.values, share));
    return all;
  }
  // One reduction to tridiagonal form serves both all the values and the few vectors.
  use_one_thread();
  Vector diagonal(n);
  Vector beside = Vector::Zero(n);
  Vector reflectors(n);
  require(LAPACKE_dsytrd(LAPACK_COL_MAJOR, 'L', n, a.data(), n, diagonal.data(), beside.data(),
                         reflectors.data()));
  Eigenpairs result{diagonal, {}};
  Vector scratch = beside;
  require(LAPACKE_dsterf(n, result.values.data(), scratch.data()));

  const int wanted = count_below(result.values, share);
  result.vectors.resize(n, wanted);
  std::vector<int> support(2 * static_cast<std::size_t>(n));
  int found = 0;
  require(LAPACKE_dstevr(LAPACK_COL_MAJOR, 'V', 'I', n, diagonal.data(), beside.data(), 0, 0, 1, wanted, 0,
                         &found, scratch.data(), result.vectors.data(), n, support.data()));
  require(LAPACKE_dormtr(LAPACK_COL_MAJOR, 'L', 'L', 'N', n, wanted, a.data(), n, reflectors.data(),
                         result.vectors.data(), n));
  return result;
}

Dense product(const DenseView& a, const DenseView& b) { return multiply(CblasNoTrans, a, b); }

Dense transposed_product(const DenseView& a, const DenseView& b) { return multiply(CblasTrans, a, b); }

Dense outer_product(const DenseView& a) {
  use_one_thread();
  Dense result = Dense::Zero(a.rows(), a.rows());
  if (a.size() == 0) return result;
  cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, as_int(a.rows()), as_int(a.cols()), 1, a.data(),
              as_int(a.outerStride()), 0, result.data(), as_int(a.rows()));
  result.triangularView<Eigen::StrictlyUpper>() = result.transpose();
  return result;
}

}  // namespace constaudit
