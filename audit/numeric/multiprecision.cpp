#include "audit/numeric/multiprecision.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace constaudit {
namespace {

thread_local long working_bits = std::numeric_limits<double>::digits;

}  // namespace

WorkingPrecision::WorkingPrecision(long bits) : outer_(std::exchange(working_bits, bits)) {}

WorkingPrecision::~WorkingPrecision() {
  working_bits = outer_;
  mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE);  // a thread that ended would leave it behind
}

long WorkingPrecision::bits() { return working_bits; }

Real::Real(Bits bits) : limbs_(new mp_limb_t[mpfr_custom_get_size(bits.count) / sizeof(mp_limb_t)]) {
  mpfr_custom_init_set(value_, MPFR_ZERO_KIND, 0, bits.count, limbs_.get());
}

Real::Real(const Rational& number) : Real() { mpfr_set_q(value_, number.get_mpq_t(), MPFR_RNDN); }

Real::Real(const Real& other) : Real(Bits{other.bits()}) { mpfr_set(value_, other.value_, MPFR_RNDN); }

Real& Real::operator=(const Real& other) {
  if (!limbs_ || bits() != other.bits()) return *this = Real(other);
  if (this != &other) mpfr_set(value_, other.value_, MPFR_RNDN);
  return *this;
}

Real Real::pi() {
  Real result;
  mpfr_const_pi(result.value_, MPFR_RNDN);
  return result;
}

Real Real::factorial(unsigned long n) {
  Real result;
  mpfr_fac_ui(result.value_, n, MPFR_RNDN);
  return result;
}

long Real::leading_place() const {
  // A logarithm at full precision is slow, and is needed only right beside a power of ten.
  constexpr double kNearAPower = 1e-5;
  long twos = 0;
  const double fraction = mpfr_get_d_2exp(&twos, value_, MPFR_RNDN);
  const double estimate = std::log10(std::fabs(fraction)) + static_cast<double>(twos) * std::log10(2.0);
  const bool is_clear = std::fabs(estimate - std::round(estimate)) > kNearAPower;
  return static_cast<long>(is_clear ? std::floor(estimate) : floor(log10(abs(*this))).to_double());
}

Real Real::at_working_precision() const {
  Real result;
  mpfr_set(result.value_, value_, MPFR_RNDN);
  return result;
}

Extended Real::to_extended() const {
  Extended result = 0;
  assign(result, value_);
  return result;
}

Rational to_rational(const Real& number) {
  Rational result;
  mpfr_get_q(result.get_mpq_t(), number.value_);
  return result;
}

Real Real::of(Unary* function, const Real& x) {
  Real result(Bits{x.bits()});
  function(result.value_, x.value_, MPFR_RNDN);
  return result;
}

Real Real::of(Binary* function, const Operand& a, const Operand& b) {
  Real result(Bits{std::max(a.bits_, b.bits_)});
  function(result.value_, a.pointer_, b.pointer_, MPFR_RNDN);
  return result;
}

std::partial_ordering Real::compare(const Operand& a, const Operand& b) {
  if (mpfr_nan_p(a.pointer_) != 0 || mpfr_nan_p(b.pointer_) != 0) return std::partial_ordering::unordered;
  return mpfr_cmp(a.pointer_, b.pointer_) <=> 0;
}

Real& Real::update(Binary* function, const Operand& other) {
  function(value_, value_, other.pointer_, MPFR_RNDN);
  return *this;
}

}  // namespace constaudit
