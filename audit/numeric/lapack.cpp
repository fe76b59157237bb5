#include "audit/numeric/lapack.hpp"

#include <cblas.h>
#include <lapack.h>

#include <algorithm>

#include "core/base/error.hpp"
#include "core/runtime/lazy_library.hpp"
#include "core/runtime/openblas.hpp"

namespace constaudit {
namespace {

[[maybe_unused]] constexpr LazyLibrary kBlas{CONSTAUDIT_BLAS_FILE};
CONSTAUDIT_LAZY(kBlas, cblas_dgemm);
CONSTAUDIT_LAZY(kBlas, cblas_dsyrk);
CONSTAUDIT_LAZY(kBlas, dormtr_);
CONSTAUDIT_LAZY(kBlas, dpotrf_);
CONSTAUDIT_LAZY(kBlas, dpotri_);
CONSTAUDIT_LAZY(kBlas, dsterf_);
CONSTAUDIT_LAZY(kBlas, dstevr_);
CONSTAUDIT_LAZY(kBlas, dsyevd_);
CONSTAUDIT_LAZY(kBlas, dsytrd_);
CONSTAUDIT_LAZY(kBlas, dtrtri_);

int as_int(Eigen::Index index) { return static_cast<int>(index); }

void require(int status) {
  if (status != 0) fail("LAPACK could not solve an eigenproblem (status {})", status);
}

/// The scratch space and status that LAPACK's routines take as their last arguments.
struct Workspace {
  std::vector<double> reals = {0};
  std::vector<int> integers = {0};
  int real_count = -1;  // asks for the best sizes
  int integer_count = -1;
  int status = 0;
};

/// Calls a routine twice: to learn how much space it wants, and then with that space.
template <typename Routine>
void with_workspace(const Routine& routine) {
  const OneBlasThread one_thread;
  Workspace space;
  routine(space);
  require(space.status);
  space.reals.resize(space.real_count = std::max(1, static_cast<int>(space.reals[0])));
  space.integers.resize(space.integer_count = std::max(1, space.integers[0]));
  routine(space);
  require(space.status);
}

Vector solve_in_place(Dense& a, char job) {
  const int n = as_int(a.rows());
  Vector values(n);
  if (n == 0) return values;
  if (!a.allFinite()) fail("the numbers are beyond the range of floating point");
  with_workspace([&](Workspace& w) {
    LAPACK_dsyevd(&job, "L", &n, a.data(), &n, values.data(), w.reals.data(), &w.real_count,
                  w.integers.data(), &w.integer_count, &w.status);
  });
  return values;
}

Dense multiply(CBLAS_TRANSPOSE transpose, const DenseView& a, const DenseView& b) {
  const OneBlasThread one_thread;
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

Tridiagonal::Tridiagonal(Dense a)
    : reflectors_(std::move(a)),
      reflector_scales_(reflectors_.rows()),
      diagonal_(reflectors_.rows()),
      beside_(Vector::Zero(reflectors_.rows())) {
  const OneBlasThread one_thread;
  const int n = as_int(reflectors_.rows());
  with_workspace([&](Workspace& w) {
    LAPACK_dsytrd("L", &n, reflectors_.data(), &n, diagonal_.data(), beside_.data(), reflector_scales_.data(),
                  w.reals.data(), &w.real_count, &w.status);
  });
  values_ = diagonal_;
  Vector beside = beside_;  // LAPACK overwrites it
  int status = 0;
  LAPACK_dsterf(&n, values_.data(), beside.data(), &status);
  require(status);
}

Dense Tridiagonal::vectors(Eigen::Index first, Eigen::Index count) const {
  const int n = as_int(values_.size());
  const int columns = as_int(count);
  const int lowest = as_int(first + 1);  // LAPACK counts from one
  const int highest = as_int(first + count);
  Dense result(n, count);
  Vector diagonal = diagonal_;
  Vector beside = beside_;
  Vector values(n);
  std::vector<int> support(2 * static_cast<std::size_t>(n));
  int found = 0;
  const double unused = 0;
  with_workspace([&](Workspace& w) {
    LAPACK_dstevr("V", "I", &n, diagonal.data(), beside.data(), &unused, &unused, &lowest, &highest, &unused,
                  &found, values.data(), result.data(), &n, support.data(), w.reals.data(), &w.real_count,
                  w.integers.data(), &w.integer_count, &w.status);
  });
  with_workspace([&](Workspace& w) {
    LAPACK_dormtr("L", "L", "N", &n, &columns, reflectors_.data(), &n, reflector_scales_.data(),
                  result.data(), &n, w.reals.data(), &w.real_count, &w.status);
  });
  return result;
}

bool factor_in_place(Dense& a) {
  const OneBlasThread one_thread;
  const int n = as_int(a.rows());
  int status = 0;
  LAPACK_dpotrf("L", &n, a.data(), &n, &status);
  return status == 0;
}

Dense inverse_from_factor(Dense factor) {
  const OneBlasThread one_thread;
  const int n = as_int(factor.rows());
  int status = 0;
  LAPACK_dpotri("L", &n, factor.data(), &n, &status);
  return factor;
}

Dense inverse_of_triangle(Dense lower) {
  const OneBlasThread one_thread;
  const int n = as_int(lower.rows());
  int status = 0;
  LAPACK_dtrtri("L", "N", &n, lower.data(), &n, &status);
  lower.triangularView<Eigen::StrictlyUpper>().setZero();
  return lower;
}

Dense product(const DenseView& a, const DenseView& b) { return multiply(CblasNoTrans, a, b); }

Dense transposed_product(const DenseView& a, const DenseView& b) { return multiply(CblasTrans, a, b); }

Dense outer_product(const DenseView& a) {
  const OneBlasThread one_thread;
  Dense result = Dense::Zero(a.rows(), a.rows());
  if (a.size() == 0) return result;
  cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, as_int(a.rows()), as_int(a.cols()), 1, a.data(),
              as_int(a.outerStride()), 0, result.data(), as_int(a.rows()));
  result.triangularView<Eigen::StrictlyUpper>() = result.transpose();
  return result;
}

}  // namespace constaudit
