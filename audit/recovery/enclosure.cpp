#include "audit/recovery/enclosure.hpp"

#include <mpfi.h>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace intervals {

constexpr long kBits = 192;

class Interval {
 public:
  Interval(long number = 0) {
    mpfi_init2(bounds_, kBits);
    mpfi_set_si(bounds_, number);
  }
  explicit Interval(const Decimal& number) : Interval() {
    mpfi_set_q(bounds_, number.rational().get_mpq_t());
  }
  Interval(const Interval& other) : Interval() { mpfi_set(bounds_, other.bounds_); }
  Interval& operator=(Interval other) {
    mpfi_swap(bounds_, other.bounds_);
    return *this;
  }
  ~Interval() { mpfi_clear(bounds_); }

  /// The result of one of MPFI's functions.
  template <typename Function, typename... Arguments>
  static Interval of(Function function, const Arguments&... arguments) {
    Interval result;
    function(result.bounds_, arguments.bounds_...);
    return result;
  }

  bool is_finite() const { return mpfi_bounded_p(bounds_) != 0; }
  bool holds_zero() const { return mpfi_has_zero(bounds_) != 0; }
  Rational low() const { return rational(&bounds_->left); }
  Rational high() const { return rational(&bounds_->right); }
  Rational middle() const {
    MPFR_DECL_INIT(centre, 2 * kBits);
    mpfi_mid(centre, bounds_);
    return rational(centre);
  }
  std::optional<long> small_integer() const {
    const long number = mpfr_get_si(&bounds_->left, MPFR_RNDN);
    const bool is_it = mpfr_cmp_si(&bounds_->left, number) == 0 && mpfr_cmp_si(&bounds_->right, number) == 0;
    return is_it && number > -100 && number < 100 ? std::optional(number) : std::nullopt;
  }

  void add_product(const Interval& a, const Interval& b) {
    if (mpfi_is_zero(bounds_) != 0) {
      mpfi_mul(bounds_, a.bounds_, b.bounds_);
    } else {
      mpfi_add(bounds_, bounds_, (a * b).bounds_);
    }
  }

  Interval operator+(const Interval& other) const { return of(mpfi_add, *this, other); }
  Interval operator*(const Interval& other) const { return of(mpfi_mul, *this, other); }
  Interval operator/(const Interval& other) const { return of(mpfi_div, *this, other); }

 private:
  static Rational rational(mpfr_srcptr bound) {
    Rational result;
    mpfr_get_q(result.get_mpq_t(), bound);
    return result;
  }

  mpfi_t bounds_;
};

/// A value with its derivatives by the logarithm of each independent constant.
struct Dual {
  Interval value;
  std::map<std::size_t, Interval> slopes{};

  /// The chain rule: adds `derivative` times the slopes of an argument.
  Dual&& through(const Dual& argument, const Interval& derivative) && {
    for (const auto& [j, slope] : argument.slopes) slopes[j].add_product(slope, derivative);
    return std::move(*this);
  }
};

Dual operator+(const Dual& a, const Dual& b) { return Dual{a.value + b.value, a.slopes}.through(b, 1); }
Dual operator*(const Dual& a, const Dual& b) {
  return Dual{a.value * b.value}.through(a, b.value).through(b, a.value);
}
Dual operator-(const Dual& x) { return x * Dual{-1}; }
Dual operator-(const Dual& a, const Dual& b) { return a + -b; }
Dual operator/(const Dual& a, const Dual& b) {
  const Interval quotient = a.value / b.value;
  return Dual{quotient}.through(a, Interval(1) / b.value).through(b, quotient / b.value * -1);
}
Dual exp(const Dual& x) {
  const Interval power = Interval::of(mpfi_exp, x.value);
  return Dual{power}.through(x, power);
}
Dual log(const Dual& x) { return Dual{Interval::of(mpfi_log, x.value)}.through(x, Interval(1) / x.value); }
Dual sin(const Dual& x) {
  return Dual{Interval::of(mpfi_sin, x.value)}.through(x, Interval::of(mpfi_cos, x.value));
}
Dual cos(const Dual& x) {
  return Dual{Interval::of(mpfi_cos, x.value)}.through(x, Interval::of(mpfi_sin, x.value) * -1);
}
Dual atan2(const Dual& y, const Dual& x) {
  const Interval square = x.value * x.value + y.value * y.value;
  return Dual{Interval::of(mpfi_atan2, y.value, x.value)}
      .through(y, x.value / square)
      .through(x, y.value / square * -1);
}
Dual pow(const Dual& base, const Dual& exponent) {
  const auto whole = exponent.slopes.empty() ? exponent.value.small_integer() : std::nullopt;
  if (!whole) return exp(exponent * log(base));
  Dual power{1};
  for (long k = 0; k < std::abs(*whole); ++k) power = power * base;
  return *whole < 0 ? Dual{1} / power : power;
}

}  // namespace intervals

using intervals::Dual;
using intervals::Interval;

struct FormulaEvaluator::Known {
  const Glossary& glossary;
  std::string release;
  std::map<std::string, Dual> duals{};

  const Dual& dual(const std::string& key) {
    if (const auto found = duals.find(key); found != duals.end()) return found->second;
    const Definition* definition = glossary.definition(key, release);
    if (definition == nullptr || !definition->formula)
      fail("{} has neither a value nor a formula", quote(key));
    return duals.emplace(key, dual(*definition->formula)).first->second;
  }

  Dual dual(const Formula& formula) {
    return constaudit::evaluate<Dual>(formula, [&](const Formula::Step& step) -> Dual {
      if (step.operation == Formula::Operation::variable) return dual(step.name);
      return {step.operation == Formula::Operation::pi ? Interval::of(mpfi_const_pi) : Interval(step.number)};
    });
  }
};

FormulaEvaluator::FormulaEvaluator(const Glossary& glossary, std::string release)
    : known_(new Known{glossary, std::move(release)}) {}

FormulaEvaluator::~FormulaEvaluator() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }

void FormulaEvaluator::set(const std::string& key, const Decimal& value,
                           std::optional<std::size_t> position) {
  Dual& dual = known_->duals[key] = {Interval(value)};
  if (position) dual.slopes[*position] = dual.value;
}

Sensitivities FormulaEvaluator::slopes(const Formula& formula) {
  Sensitivities result;
  for (const auto& [j, slope] : known_->dual(formula).slopes) {
    if (slope.is_finite() && !slope.holds_zero())
      result[j] = Decimal::significant(slope.middle(), kRecoveredValueDigits);
  }
  return result;
}

Evaluated FormulaEvaluator::evaluate(const std::string& key) {
  const Dual& dual = known_->dual(key);
  if (!dual.value.is_finite() || dual.value.holds_zero())
    fail("the formula of {} gives zero, or no number; check the listed values of {}", quote(key),
         list_in_words(known_->glossary.written_out(Formula::variable(key), known_->release).variables()));
  Evaluated result{dual.value.low(),
                   dual.value.high(),
                   Decimal::significant(dual.value.middle(), kRecoveredValueDigits),
                   {}};
  const Interval size = Interval::of(mpfi_abs, dual.value);
  for (const auto& [j, slope] : dual.slopes) {
    const Interval relative = slope / size;
    if (!relative.is_finite()) fail("the formula of {} has no derivative", quote(key));
    const Decimal sensitivity = Decimal::from(relative.middle(), kSensitivityDecimals).trimmed();
    if (!sensitivity.is_zero()) result.sensitivities[j] = sensitivity;
  }
  return result;
}

}  // namespace constaudit
