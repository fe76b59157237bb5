#include <atomic>
#include <chrono>
#include <thread>

#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "core/runtime/parallel.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {

TEST_CASE("numbers are read as people print them, and keep their places") {
  const auto [text, expected] =
      GENERATE(table<std::string, std::string>({{"0.50", "0.50"},
                                                {".5", "0.5"},
                                                {"+1.", "1"},
                                                {"\u22120.25", "-0.25"},
                                                {"1.5D-03", "0.0015"},
                                                {"6.626 070 15 e-34", "6.62607015e-34"},
                                                {"96 485.3415", "96485.3415"},
                                                {"1\u2009234.5", "1234.5"},
                                                {"6.6 × 10^-34", "6.6e-34"},
                                                {"6.6×10⁻³⁴", "6.6e-34"},
                                                {"6.0 x 10^{23}", "6.0e23"},
                                                {"-0.00000", "0.00000"}}));
  CHECK(decimal(text).str() == expected);
}

TEST_CASE("text that is not one number is not read as one") {
  const std::string text =
      GENERATE("", "-", ".", "1 2", "0.5 0.3", "1,5", "1e", "0x10", "nan", "1.2.3", "5 %", "1-2");
  CHECK_FALSE(parse_decimal(text));
}

TEST_CASE("numbers past the limits are refused by name") {
  CHECK(parse_decimal("0." + std::string(100, '7')));
  CHECK(parse_decimal("9e400"));
  CHECK_THROWS_WITH(parse_decimal("0." + std::string(101, '7')), Catch::Contains("100 digits"));
  CHECK_THROWS_WITH(parse_decimal("1e-401"), Catch::Contains("400"));
  CHECK_THROWS_WITH(parse_decimal("1e99999999999999999999"), Catch::Contains("400"));
}

TEST_CASE("a value comes with its uncertainty in any usual form") {
  const auto [text, value, uncertainty] = GENERATE(
      table<std::string, std::string, std::string>({{"6.626 069 57(29) e-34", "6.62606957e-34", "2.9e-41"},
                                                    {"12.3(1.2)", "12.3", "1.2"},
                                                    {"2.4955 ± 0.0023", "2.4955", "0.0023"},
                                                    {"1065.14 ± 0.84 e-7", "1.06514e-4", "8.4e-8"},
                                                    {"1.5 +- 2e-3", "1.5", "0.002"},
                                                    {"(3.67 +/- 0.08) × 10^-3", "0.00367", "0.00008"}}));
  const auto measured = parse_measurement(text);
  REQUIRE(measured);
  CHECK(measured->value == decimal(value));
  CHECK(measured->uncertainty == decimal(uncertainty));
  CHECK(measured->value_text == text);
}

TEST_CASE("a cut exact value is not taken as rounded") {
  const Measurement hbar = parse_measurement("1.054 571 817... e-34 (exact)").value();
  CHECK(hbar.exact());
  CHECK(hbar.cut);
  CHECK(concise(hbar, true) == "1.054 571 817...e-34");
  CHECK(concise(parse_measurement("6.626 069 57(29) e-34").value()) == "6.62606957(29)e-34");
}

TEST_CASE("digits are counted on both sides of each power of ten") {
  for (int digits = 1; digits <= 40; ++digits) {
    for (const int sign : {1, -1}) {
      CHECK(Decimal(sign * power_of_ten(digits - 1)).significant_digits() == digits);
      CHECK(Decimal(sign * (power_of_ten(digits) - 1)).significant_digits() == digits);
    }
  }
  CHECK(Decimal().significant_digits() == 0);
}

TEST_CASE("decimals agree with fractions and strtod on both sides of a machine word") {
  Random random(2);
  const auto any_decimal = [&] {
    const Integer near = draw(random, 0, 1) == 0 ? Integer(Integer(1) << draw(random, 0, 70))
                                                 : power_of_ten(draw(random, 0, 22));
    return Decimal((near + draw(random, -2, 2)) * draw(random, -1, 1), draw(random, -24, 24));
  };
  for (int trial = 0; trial < 5000; ++trial) {
    const Decimal x = any_decimal();
    const Decimal y = any_decimal();
    const std::string text = x.significand().get_str() + "e" + std::to_string(x.exponent());
    CAPTURE(text, y.str());
    CHECK(x.to_double() == std::strtod(text.c_str(), nullptr));
    CHECK(Decimal::from_str(x.plain()).rational() == x.rational());
    CHECK(x.is_whole() == (x.rational().get_den() == 1));
    CHECK((x + y).rational() == x.rational() + y.rational());
    CHECK((x + y).exponent() == std::min(x.exponent(), y.exponent()));
    CHECK((x < y) == (x.rational() < y.rational()));
    CHECK((x == y) == (x.rational() == y.rational()));
    CHECK((x * y).rational() == x.rational() * y.rational());
    CHECK((x - y).abs().rational() == abs(x.rational() - y.rational()));
    CHECK((x.trimmed() == x && x.trimmed().ends_in_zero() == x.is_zero()));
    const auto mode = static_cast<Round>(trial % 4);
    CHECK(x.rounded(y.decimals(), mode).str() == Decimal::from(x.rational(), y.decimals(), mode).str());
  }
}

TEST_CASE("the ends of a machine word are numbers like any other") {
  const Decimal lowest(std::numeric_limits<long>::min());
  CHECK((-lowest).plain() == "9223372036854775808");
  CHECK(Decimal(std::numeric_limits<unsigned long>::max()).plain() == "18446744073709551615");
  CHECK(Decimal(-(1L << 62U)) * Decimal(2) == lowest);
  CHECK(Decimal(-(1L << 62U)) + Decimal(-(1L << 62U)) == lowest);
  CHECK(Decimal::from_str("-9223372036854775808") == lowest);
  CHECK(lowest < lowest + Decimal(1));
}

TEST_CASE("rounding agrees with exact fractions") {
  Random random(1);
  for (int trial = 0; trial < 500; ++trial) {
    const Decimal x(draw(random, -99999, 99999), draw(random, -8, 2));
    const int decimals = draw(random, -3, 7);
    CAPTURE(x.str(), decimals);
    CHECK((x.rounded(decimals) - x).abs() <= half_unit(-decimals));
    CHECK((x.rounded(decimals, Round::down) <= x && x <= x.rounded(decimals, Round::up)));
    CHECK(Decimal::from(x.rational(), decimals) == x.rounded(decimals));
    CHECK(Decimal::from_str(x.str()) == x);
    CHECK(square_root((x * x).rational(), decimals) == x.abs().rounded(decimals));
  }
  CHECK(decimal("-0.25").rounded(1).str() == "-0.3");
  CHECK(Decimal::significant(Rational(9996, 10000), 3).str() == "1.00");
}

TEST_CASE("an entry's last place is the coarser of the table's decimals and significant digits") {
  const Precision fixed = printed_precision(corr("0.5", "0.123", "1"));
  CHECK(fixed.last_place(decimal("0.5")) == -3);
  CHECK(fixed.last_place(decimal("1")) == -3);
  const Precision floating = printed_precision(read("6.41e-10,-2.1e-13\n-2.1e-13,1.234e-12\n"));
  CHECK(floating.last_place(decimal("6.41e-10")) == -13);
  CHECK(floating.last_place(decimal("-2.1e-13")) == -15);
  CHECK(printed_precision(read("100,-34\n-34,100\n")).decimals == 2);
  CHECK(printed_precision(corr("1", "0", "1")).exact);
  CHECK_FALSE(printed_precision(corr("1.000", "1.000", "1.000")).exact);
}

TEST_CASE("FIPS 180-2: the SHA-256 of abc") {
  CHECK(sha256("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST_CASE("threads: work is finished in order, and the first failure is the one reported") {
  set_jobs(4);
  Indices finished;
  parallel_in_order(200, [&](std::size_t k) { return Prepared{[&finished, k] { finished.push_back(k); }}; });
  CHECK(finished == all_indices(200));

  std::atomic<int> sum{0};
  parallel_for(20, [&](std::size_t) { parallel_for(10, [&](std::size_t) { ++sum; }); });
  CHECK(sum == 200);
  CHECK_THROWS_WITH(parallel_in_order(50,
                                      [](std::size_t k) {
                                        return Prepared{[k] {
                                          if (k >= 7) fail("at {}", k);
                                        }};
                                      }),
                    "at 7");
}

TEST_CASE("threads: work that holds much memory does not run far ahead of its turn") {
  set_jobs(4);
  std::atomic<std::size_t> started{0};
  std::size_t most_ahead = 0;
  parallel_in_order(100, [&](std::size_t k) {
    ++started;
    const auto finish = [&, k] {
      std::this_thread::sleep_for(std::chrono::microseconds(200));
      most_ahead = std::max(most_ahead, started - k);
    };
    return Prepared{finish, std::size_t{1} << 30U};
  });
  CHECK(most_ahead <= 8);
}

TEST_CASE("threads: prepared work stays on its thread, and only its own failure counts") {
  set_jobs(GENERATE(1, 2));
  const auto unlucky = [] { fail("in the preparation"); };
  std::thread::id worker;
  run_with_preparation([&] { worker = std::this_thread::get_id(); }, unlucky);
  CHECK(worker == std::this_thread::get_id());
  CHECK_THROWS_WITH(run_with_preparation([] { fail("in the work"); }, unlucky), "in the work");
}

TEST_CASE("threads: a core that comes free joins a loop that is under way") {
  set_jobs(2);
  const std::size_t busy = GENERATE(0, 1);
  std::atomic<int> outer{0};
  std::atomic<int> inner{0};
  std::atomic<int> meetings{0};
  const auto wait_for = [](const std::atomic<int>& counter, int wanted) {
    for (int k = 0; k < 20'000 && counter < wanted; ++k)
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return counter >= wanted;
  };
  parallel_for(2, [&](std::size_t k) {
    ++outer;
    wait_for(outer, 2);
    if (k != busy) return void(wait_for(inner, 1));  // so both cores are taken when the inner loop begins
    parallel_for(2, [&](std::size_t) {
      ++inner;
      if (wait_for(inner, 2)) ++meetings;
    });
  });
  CHECK(meetings == 2);
}

TEST_CASE("threads: nested loops keep to the number of jobs") {
  set_jobs(3);
  std::atomic<int> at_work{0};
  std::atomic<int> excesses{0};
  parallel_for(12, [&](std::size_t k) {
    parallel_for(k, [&](std::size_t) {
      if (++at_work > 3) ++excesses;
      std::this_thread::sleep_for(std::chrono::microseconds(300));
      --at_work;
    });
  });
  CHECK(excesses == 0);
}

}  // namespace constaudit::testing
