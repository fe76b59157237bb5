#include "core/platform/soft_extended.hpp"

#include <cstdlib>

#include "core/platform/extended_mpfr.hpp"

namespace constaudit {

/// It lives on the stack, by MPFR's "custom interface", so that no operation allocates.
class SoftExtended::Unpacked {
 public:
  using Limits = std::numeric_limits<SoftExtended>;

  explicit Unpacked(SoftExtended x = {}) : limb_(x.significand_) {
    const int kind = static_cast<int>(x.kind_);
    mpfr_custom_init_set(number_, x.is_negative_ ? -kind : kind, x.exponent_, Limits::digits, &limb_);
  }
  Unpacked(const Unpacked&) = delete;
  Unpacked& operator=(const Unpacked&) = delete;

  mpfr_ptr get() { return number_; }

  /// The number times 2^power, brought into our range of exponents.
  SoftExtended packed(long power = 0) {
    SoftExtended result;
    result.is_negative_ = mpfr_signbit(number_) != 0;
    if (mpfr_regular_p(number_) == 0) {
      result.kind_ = static_cast<Kind>(std::abs(mpfr_custom_get_kind(number_)));
    } else if (const long exponent = mpfr_custom_get_exp(number_) + power; exponent > Limits::max_exponent) {
      result.kind_ = Kind::infinite;
    } else if (exponent >= Limits::min_exponent) {
      result.kind_ = Kind::regular;
      result.significand_ = limb_;
      result.exponent_ = static_cast<int>(exponent);
    }
    return result;
  }

  /// The result of one of MPFR's functions.
  template <typename Function, typename... Arguments>
  static SoftExtended of(Function function, Arguments... arguments) {
    Unpacked result;
    function(result.get(), Unpacked(arguments).get()..., MPFR_RNDN);
    return result.packed();
  }

 private:
  static_assert(GMP_NUMB_BITS == Limits::digits);
  static_assert(static_cast<int>(Kind::not_a_number) == MPFR_NAN_KIND &&
                static_cast<int>(Kind::infinite) == MPFR_INF_KIND &&
                static_cast<int>(Kind::zero) == MPFR_ZERO_KIND &&
                static_cast<int>(Kind::regular) == MPFR_REGULAR_KIND);

  mp_limb_t limb_;
  mpfr_t number_;
};

using Unpacked = SoftExtended::Unpacked;

SoftExtended::operator double() const { return mpfr_get_d(Unpacked(*this).get(), MPFR_RNDN); }
SoftExtended::operator float() const { return mpfr_get_flt(Unpacked(*this).get(), MPFR_RNDN); }
long SoftExtended::truncated() const { return mpfr_get_si(Unpacked(*this).get(), MPFR_RNDZ); }

SoftExtended& SoftExtended::operator+=(SoftExtended other) {
  return *this = Unpacked::of(mpfr_add, *this, other);
}

SoftExtended& SoftExtended::operator*=(SoftExtended other) {
  return *this = Unpacked::of(mpfr_mul, *this, other);
}

SoftExtended& SoftExtended::operator/=(SoftExtended other) {
  return *this = Unpacked::of(mpfr_div, *this, other);
}

std::partial_ordering SoftExtended::compare(SoftExtended other) const {
  if (kind_ == Kind::not_a_number || other.kind_ == Kind::not_a_number)
    return std::partial_ordering::unordered;
  return mpfr_cmp(Unpacked(*this).get(), Unpacked(other).get()) <=> 0;
}

SoftExtended ldexp(SoftExtended x, int power) { return Unpacked(x).packed(power); }

SoftExtended frexp(SoftExtended x, int* power) {
  *power = x.kind_ == SoftExtended::Kind::regular ? x.exponent_ : 0;
  return ldexp(x, -*power);
}

SoftExtended modf(SoftExtended x, SoftExtended* whole) {
  *whole = Unpacked::of(mpfr_rint_trunc, x);
  return Unpacked::of(mpfr_frac, x);
}

SoftExtended floor(SoftExtended x) { return Unpacked::of(mpfr_rint_floor, x); }
SoftExtended ceil(SoftExtended x) { return Unpacked::of(mpfr_rint_ceil, x); }
long lround(SoftExtended x) { return static_cast<long>(Unpacked::of(mpfr_rint_round, x)); }
long long llrint(SoftExtended x) { return mpfr_get_si(Unpacked(x).get(), MPFR_RNDN); }
SoftExtended remainder(SoftExtended x, SoftExtended y) { return Unpacked::of(mpfr_remainder, x, y); }
SoftExtended sqrt(SoftExtended x) { return Unpacked::of(mpfr_sqrt, x); }
SoftExtended pow(SoftExtended x, SoftExtended y) { return Unpacked::of(mpfr_pow, x, y); }
SoftExtended exp(SoftExtended x) { return Unpacked::of(mpfr_exp, x); }
SoftExtended log(SoftExtended x) { return Unpacked::of(mpfr_log, x); }
SoftExtended log10(SoftExtended x) { return Unpacked::of(mpfr_log10, x); }
SoftExtended sin(SoftExtended x) { return Unpacked::of(mpfr_sin, x); }
SoftExtended cos(SoftExtended x) { return Unpacked::of(mpfr_cos, x); }
SoftExtended atan2(SoftExtended y, SoftExtended x) { return Unpacked::of(mpfr_atan2, y, x); }

void assign(mpfr_ptr target, long double value) { mpfr_set_ld(target, value, MPFR_RNDN); }
void assign(mpfr_ptr target, SoftExtended value) {
  Unpacked unpacked(value);
  mpfr_set(target, unpacked.get(), MPFR_RNDN);
}

void assign(long double& target, mpfr_srcptr value) { target = mpfr_get_ld(value, MPFR_RNDN); }

void assign(SoftExtended& target, mpfr_srcptr value) {
  Unpacked result;
  mpfr_set(result.get(), value, MPFR_RNDN);
  target = result.packed();
}

}  // namespace constaudit
