#include <cfenv>

#include "core/base/text.hpp"
#include "core/platform/extended_mpfr.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

/// The exact value, in either form of extended precision.
template <typename Number>
Rational exactly(Number number) {
  MPFR_DECL_INIT(held, std::numeric_limits<Number>::digits);
  assign(held, number);
  Rational result;
  mpfr_get_q(result.get_mpq_t(), held);
  return result;
}

/// Whether no number of 64 bits is nearer to `truth`.
bool is_nearest(SoftExtended result, const Rational& truth) {
  if (sgn(truth) == 0) return result == 0;
  return abs(exactly(result) - truth) <= exactly(ldexp(SoftExtended{1}, ilogb(result) - 64));
}

/// The same number from the same generator, in either form: all 64 bits are used, far beyond a double's
/// range.
template <typename Number>
Number drawn(Random& random, int around) {
  const Number magnitude = ldexp(static_cast<Number>(random()), around + draw(random, -70, 70));
  return draw(random, 0, 1) == 0 ? magnitude : -magnitude;
}

}  // namespace

TEST_CASE("extended precision in software rounds each operation to the nearest") {
  Random random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    const int around = draw(random, -7000, 7000);
    const auto a = drawn<SoftExtended>(random, around);
    const auto b = drawn<SoftExtended>(random, around);
    INFO("trial " << trial);
    REQUIRE(is_nearest(a + b, exactly(a) + exactly(b)));
    REQUIRE(is_nearest(a - b, exactly(a) - exactly(b)));
    REQUIRE(is_nearest(a * b, exactly(a) * exactly(b)));
    REQUIRE(is_nearest(a / b, exactly(a) / exactly(b)));
    REQUIRE((a < b) == (exactly(a) < exactly(b)));
  }
  for (int power = 0; power <= 4900; power += 7)
    REQUIRE(is_nearest(pow(SoftExtended{10}, power), Rational(power_of_ten(power))));
}

TEST_CASE("extended precision in software gives what the processor gives") {
  const auto results = [](auto zero, int trial) {
    using Number = decltype(zero);
    Random random(trial);
    const auto a = drawn<Number>(random, -75);
    const auto b = drawn<Number>(random, -75);
    int power = 0;
    Number whole = 0;
    std::vector<Rational> found;
    for (const Number result :
         std::initializer_list<Number>{a + b, a * b, a / b, sqrt(fabs(a)), remainder(a, b), frexp(a, &power),
                                       modf(a, &whole), whole, static_cast<double>(a), static_cast<float>(a)})
      found.push_back(exactly(result));
    for (const long result :
         {long{power}, long{ilogb(a)}, lround(a), static_cast<long>(llrint(a)), static_cast<long>(a)})
      found.emplace_back(result);
    return found;
  };
  // Quadruple precision, as Linux has on ARM, would round to more bits.
  using Peer = std::conditional_t<std::numeric_limits<Extended>::digits == 64, Extended, SoftExtended>;
  for (int trial = 0; trial < 3000; ++trial) {
    INFO("trial " << trial);
    REQUIRE(results(SoftExtended{}, trial) == results(Peer{}, trial));
  }
}

TEST_CASE("extended precision in software takes machine numbers exactly, and has ends") {
  using Double = std::numeric_limits<double>;
  for (const double value : {0.0, 0.1, -3.0, Double::denorm_min(), -Double::min(), Double::max()})
    CHECK(exactly(SoftExtended{value}) == Rational(value));
  for (const long value : {0L, -1L, std::numeric_limits<long>::min(), std::numeric_limits<long>::max()})
    CHECK(exactly(SoftExtended{value}) == Rational(value));
  CHECK(exactly(SoftExtended{-7}) == -7);
  CHECK(lround(SoftExtended{-2.5}) == -3);
  CHECK(llrint(SoftExtended{-2.5}) == -2);

  const SoftExtended largest_power = ldexp(SoftExtended{1}, 16383);
  CHECK(isfinite(largest_power));
  CHECK((2 * largest_power == Double::infinity()));
  CHECK((1 / largest_power / largest_power == 0));
  CHECK((-1 / SoftExtended{0} == -Double::infinity()));
  for (const SoftExtended no_number : {SoftExtended{Double::quiet_NaN()}, sqrt(SoftExtended{-1})})
    CHECK_FALSE((isfinite(no_number) || no_number < 0 || no_number >= 0));
}

TEST_CASE("a decimal's approximation is within its stated bound over the whole range of products") {
  Random random(2);
  for (int trial = 0; trial < 2000; ++trial) {
    const Decimal number(Integer(random()) * random() + 1, draw(random, -4000, 4000));
    INFO(number.str());
    REQUIRE(abs(exact_rational(number.approximate()) / number.rational() - 1) < Rational(0x1p-58));
  }
}

TEST_CASE("an estimate is plain near one, and has an exponent elsewhere") {
  CHECK(estimate(0) == "0");
  CHECK(estimate(-1.5) == "-1.50");
  CHECK(estimate(0.01234) == "0.0123");
  CHECK(estimate(0.001234) == "1.23e-3");
  CHECK(estimate(9.996) == "10.0");
  CHECK(estimate(123.4) == "123");
  CHECK(estimate(999.6) == "1.00e3");
  CHECK(estimate(0.125, 2) == "0.12");
  CHECK(estimate(26, 1) == "3e1");
  CHECK(estimate(Decimal(-25, -1001).approximate()) == "-2.50e-1000");
  CHECK(estimate(-std::numeric_limits<double>::infinity()) == "-inf");
}

TEST_CASE("no proof is given where floating point does not round to the nearest") {
  const Table table = corr("0.1", "0.2", "0.3");
  std::fesetround(FE_UPWARD);
  CHECK_THROWS_WITH(audit_of(table), Catch::Contains("round to the nearest"));
  std::fesetround(FE_TONEAREST);
}

}  // namespace constaudit::testing
