#include "audit/numeric/multiprecision.hpp"

#include "core/runtime/parallel.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {

TEST_CASE("a Real has the bits of its longest operand, and machine numbers count exactly") {
  const WorkingPrecision fine(512);
  const Real third = Real(1) / 3;
  CHECK(abs(to_rational(third) - Rational(1, 3)) < (Rational(1) >> 513));

  const WorkingPrecision coarse(24);
  Real sum = 1;
  CHECK((sum + third).bits() == 512);
  CHECK((sum + 0.1).bits() == 24);
  CHECK((sum += third).bits() == 24);
  CHECK((sum = third).bits() == 512);
  CHECK(third.at_working_precision().to_double() == static_cast<double>(1.0F / 3));
  CHECK(to_rational(third * 0 + std::numeric_limits<std::size_t>::max()) == (Rational(1) << 64) - 1);
  CHECK(to_rational(third * 0 + (Extended{1} + 0x1p-60)) == 1 + Rational(0x1p-60));
  CHECK_FALSE((log(-third) < 0 || log(-third) >= 0));

  const Real taken = std::move(sum);
  sum = third;
  CHECK((sum == taken));
}

TEST_CASE("the leading place of a Real is right on both sides of a power of ten") {
  const WorkingPrecision fine(512);
  for (const long power : {-4000, -7, -1, 0, 1, 22, 4000}) {
    const Real exact = pow(Real(10), power);
    for (const double gap : {1e-40, 1e-6, 1e-4, 0.5}) {
      CHECK((exact + exact * gap).leading_place() == power);
      CHECK((exact * gap - exact).leading_place() == power - 1);
    }
  }
  CHECK(Real(1000).leading_place() == 3);
}

TEST_CASE("threads: each has a working precision of its own") {
  std::vector<long> found(200);
  parallel_for(found.size(), [&](std::size_t k) {
    const WorkingPrecision precision(static_cast<long>(100 + k));
    found[k] = exp(Real::pi()).bits() - static_cast<long>(k);
  });
  CHECK(found == std::vector<long>(found.size(), 100));
}

}  // namespace constaudit::testing
