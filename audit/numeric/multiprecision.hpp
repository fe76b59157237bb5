#pragma once

#include <mpfr.h>

#include <array>
#include <compare>
#include <memory>

#include "core/exact/decimal.hpp"
#include "core/platform/extended_mpfr.hpp"

namespace constaudit {

/// New Reals on this thread have so many bits, for as long as this object lives. MPFR's own default precision
/// is not used, as it belongs to the program that we are part of.
class WorkingPrecision {
 public:
  explicit WorkingPrecision(long bits);
  ~WorkingPrecision();
  WorkingPrecision(const WorkingPrecision&) = delete;
  WorkingPrecision& operator=(const WorkingPrecision&) = delete;

  /// Those of a double, where none is alive.
  static long bits();

 private:
  long outer_;
};

template <typename Number>
concept MachineNumber = std::is_arithmetic_v<Number> || std::same_as<Number, Extended>;

/// Floating point of any precision, with every result correctly rounded by MPFR.
///
/// A copy has the bits of its original, and a result has those of its longest Real operand; `a += b` keeps
/// those of `a`. Boost's wrapper would not do: in version 1.74 all threads share one precision.
class Real {
 public:
  /// An operand: a Real, or the exact value of a machine number, which needs no allocation.
  class Operand {
   public:
    Operand(const Real& number) : pointer_(number.value_), bits_(number.bits()) {}
    template <MachineNumber Number>
    Operand(Number number) {
      mpfr_custom_init_set(own_, MPFR_ZERO_KIND, 0, std::numeric_limits<Number>::digits, limbs_.data());
      set(own_, number);
    }
    Operand(const Operand&) = delete;
    Operand& operator=(const Operand&) = delete;

   private:
    friend Real;

    std::array<mp_limb_t, 2> limbs_{};  // enough for quadruple precision
    mpfr_t own_{};
    mpfr_srcptr pointer_ = own_;
    long bits_ = MPFR_PREC_MIN;  // that it asks of the result
  };

  Real() : Real(Bits{WorkingPrecision::bits()}) {}
  template <MachineNumber Number>
  Real(Number number) : Real() {
    set(value_, number);
  }
  explicit Real(const Rational& number);
  Real(const Real& other);
  Real(Real&&) noexcept = default;
  Real& operator=(const Real& other);
  Real& operator=(Real&&) noexcept = default;
  ~Real() = default;

  static Real pi();
  static Real factorial(unsigned long n);

  long bits() const { return mpfr_get_prec(value_); }
  /// ⌊log₁₀|x|⌋, for a finite x other than 0.
  long leading_place() const;
  Real at_working_precision() const;
  double to_double() const { return mpfr_get_d(value_, MPFR_RNDN); }
  Extended to_extended() const;
  friend Rational to_rational(const Real& number);

  Real operator-() const { return of(mpfr_neg, *this); }
  friend Real operator+(const Operand& a, const Operand& b) { return of(mpfr_add, a, b); }
  friend Real operator-(const Operand& a, const Operand& b) { return of(mpfr_sub, a, b); }
  friend Real operator*(const Operand& a, const Operand& b) { return of(mpfr_mul, a, b); }
  friend Real operator/(const Operand& a, const Operand& b) { return of(mpfr_div, a, b); }
  Real& operator+=(const Operand& other) { return update(mpfr_add, other); }
  Real& operator-=(const Operand& other) { return update(mpfr_sub, other); }
  Real& operator*=(const Operand& other) { return update(mpfr_mul, other); }
  Real& operator/=(const Operand& other) { return update(mpfr_div, other); }

  /// Adds a × b, with one rounding.
  void add_product(const Real& a, const Real& b) { mpfr_fma(value_, a.value_, b.value_, value_, MPFR_RNDN); }

  friend std::partial_ordering operator<=>(const Operand& a, const Operand& b) { return compare(a, b); }
  friend bool operator==(const Operand& a, const Operand& b) { return std::is_eq(compare(a, b)); }

  friend bool isfinite(const Real& x) { return mpfr_number_p(x.value_) != 0; }
  friend bool isinf(const Real& x) { return mpfr_inf_p(x.value_) != 0; }
  friend bool is_whole(const Real& x) { return mpfr_integer_p(x.value_) != 0; }
  friend Real abs(const Real& x) { return of(mpfr_abs, x); }
  friend Real floor(const Real& x) { return of(mpfr_rint_floor, x); }
  friend Real sqr(const Real& x) { return of(mpfr_sqr, x); }
  friend Real sqrt(const Real& x) { return of(mpfr_sqrt, x); }
  friend Real exp(const Real& x) { return of(mpfr_exp, x); }
  friend Real log(const Real& x) { return of(mpfr_log, x); }
  friend Real log10(const Real& x) { return of(mpfr_log10, x); }
  friend Real sin(const Real& x) { return of(mpfr_sin, x); }
  friend Real cos(const Real& x) { return of(mpfr_cos, x); }
  friend Real atan2(const Real& y, const Real& x) { return of(mpfr_atan2, y, x); }
  friend Real pow(const Real& x, const Operand& y) { return of(mpfr_pow, x, y); }
  friend Real ldexp(Real x, long power) {
    mpfr_mul_2si(x.value_, x.value_, power, MPFR_RNDN);
    return x;
  }

 private:
  using Unary = int(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
  using Binary = int(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);
  struct Bits {
    long count;
  };

  /// Zero.
  explicit Real(Bits bits);

  static Real of(Unary* function, const Real& x);
  static Real of(Binary* function, const Operand& a, const Operand& b);
  static std::partial_ordering compare(const Operand& a, const Operand& b);
  Real& update(Binary* function, const Operand& other);

  template <MachineNumber Number>
  static void set(mpfr_ptr target, Number number) {
    if constexpr (std::signed_integral<Number>) {
      mpfr_set_si(target, number, MPFR_RNDN);
    } else if constexpr (std::unsigned_integral<Number>) {
      mpfr_set_ui(target, number, MPFR_RNDN);
    } else if constexpr (std::same_as<Number, Extended>) {
      assign(target, number);
    } else {
      mpfr_set_d(target, number, MPFR_RNDN);
    }
  }

  // The digits are ours and not MPFR's, by its "custom interface", so that a move is only a pointer's.
  std::unique_ptr<mp_limb_t[]> limbs_;
  mpfr_t value_;
};

}  // namespace constaudit
