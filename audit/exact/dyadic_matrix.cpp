#include "audit/exact/dyadic_matrix.hpp"

// FLINT 3 declares its functions on GMP's integers only after gmp.h, which dyadic_matrix.hpp brings.
#include <flint/flint.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>

#include <algorithm>
#include <cmath>

namespace constaudit {
namespace {

/// FLINT keeps a cache of integers for each thread, which it frees only when asked.
struct FlintCache {
  FlintCache() = default;
  FlintCache(const FlintCache&) = delete;
  FlintCache& operator=(const FlintCache&) = delete;
  ~FlintCache() { flint_cleanup(); }
};

}  // namespace

class DyadicMatrix::Integers {
 public:
  Integers(std::size_t rows, std::size_t columns) {
    thread_local const FlintCache cache;
    fmpz_mat_init(&matrix_, static_cast<slong>(rows), static_cast<slong>(columns));
  }
  ~Integers() { fmpz_mat_clear(&matrix_); }
  Integers(const Integers&) = delete;
  Integers& operator=(const Integers&) = delete;

  fmpz_mat_struct* get() { return &matrix_; }
  fmpz* at(std::size_t i, std::size_t j) {
    return fmpz_mat_entry(&matrix_, static_cast<slong>(i), static_cast<slong>(j));
  }

 private:
  fmpz_mat_struct matrix_{};
};

Extended LongDense::largest_magnitude() const {
  Extended largest = 0;
  for (const Extended cell : cells) largest = std::max(largest, fabs(cell));
  return largest;
}

DyadicMatrix::DyadicMatrix(std::size_t rows, std::size_t columns, int exponent)
    : integers_(std::make_shared<Integers>(rows, columns)), exponent_(exponent) {}

DyadicMatrix::DyadicMatrix(const DecimalMatrix& matrix) : DyadicMatrix(matrix.size(), matrix.size(), 0) {
  const IntegerVector entries = matrix.integer_pool(matrix.finest_exponent());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j)
      fmpz_set_mpz(integers_->at(i, j), entries[matrix.id(i, j)].get_mpz_t());
  }
}

DyadicMatrix::DyadicMatrix(const LongDense& values, Extended resolution)
    : DyadicMatrix(values.rows, values.columns, ilogb(resolution)) {
  constexpr int kBits = 62;
  for (std::size_t i = 0; i < values.rows; ++i) {
    for (std::size_t j = 0; j < values.columns; ++j) {
      if (values(i, j) == 0) continue;
      const int shift = std::max(0, ilogb(values(i, j)) + 1 - exponent_ - kBits);
      fmpz_set_si(integers_->at(i, j), llrint(ldexp(values(i, j), -exponent_ - shift)));
      fmpz_mul_2exp(integers_->at(i, j), integers_->at(i, j), shift);
    }
  }
}

std::size_t DyadicMatrix::rows() const { return fmpz_mat_nrows(integers_->get()); }
std::size_t DyadicMatrix::columns() const { return fmpz_mat_ncols(integers_->get()); }
std::size_t DyadicMatrix::rank() const { return fmpz_mat_rank(integers_->get()); }

LongDense DyadicMatrix::approximate() const {
  LongDense result{rows(), columns()};
  for (std::size_t i = 0; i < rows(); ++i) {
    for (std::size_t j = 0; j < columns(); ++j) {
      slong exponent = 0;
      const Extended fraction = fmpz_get_d_2exp(&exponent, integers_->at(i, j));
      result(i, j) = ldexp(fraction, static_cast<int>(exponent) + exponent_);
    }
  }
  return result;
}

IntegerVector DyadicMatrix::column(std::size_t index) const {
  IntegerVector result(rows());
  for (std::size_t i = 0; i < rows(); ++i) fmpz_get_mpz(result[i].get_mpz_t(), integers_->at(i, index));
  return result;
}

DyadicMatrix DyadicMatrix::with_exponent(int lower) const {
  if (lower == exponent_) return *this;
  DyadicMatrix result(rows(), columns(), lower);
  fmpz_mat_scalar_mul_2exp(result.integers_->get(), integers_->get(), exponent_ - lower);
  return result;
}

DyadicMatrix DyadicMatrix::transposed() const {
  DyadicMatrix result(columns(), rows(), exponent_);
  fmpz_mat_transpose(result.integers_->get(), integers_->get());
  return result;
}

DyadicMatrix DyadicMatrix::operator*(const DyadicMatrix& right) const {
  DyadicMatrix result(rows(), right.columns(), exponent_ + right.exponent_);
  fmpz_mat_mul(result.integers_->get(), integers_->get(), right.integers_->get());
  return result;
}

DyadicMatrix DyadicMatrix::operator-(const DyadicMatrix& right) const {
  DyadicMatrix result(rows(), columns(), std::min(exponent_, right.exponent_));
  fmpz_mat_sub(result.integers_->get(), with_exponent(result.exponent_).integers_->get(),
               right.with_exponent(result.exponent_).integers_->get());
  return result;
}

DyadicMatrix DyadicMatrix::beside(const DyadicMatrix& right) const {
  DyadicMatrix result(rows(), columns() + right.columns(), std::min(exponent_, right.exponent_));
  fmpz_mat_concat_horizontal(result.integers_->get(), with_exponent(result.exponent_).integers_->get(),
                             right.with_exponent(result.exponent_).integers_->get());
  return result;
}

}  // namespace constaudit
