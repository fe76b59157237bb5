#include <cmath>

#include "audit/adjustment/adjust.hpp"
#include "constaudit/computing.hpp"
#include "core/model/blocks.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

/// Each datum is a measurement and its equation. They are labelled d0, d1 and so on.
AdjustmentProblem problem_of(const std::vector<std::pair<std::string, std::string>>& rows) {
  std::vector<Datum> data;
  data.reserve(rows.size());
  for (const auto& [measured, equation] : rows) {
    data.push_back(
        {fmt::format("d{}", data.size()), parse_measurement(measured).value(), Formula::parse(equation)});
  }
  AdjustmentProblem problem{"test"};
  problem.add(std::move(data));
  return problem;
}

double fitted(const Adjustment& fit, const std::string& key) {
  return fit.table.quantities[fit.table.find(key).value()].measured->value.to_double();
}

double fitted_uncertainty(const Adjustment& fit, const std::string& key) {
  return fit.table.quantities[fit.table.find(key).value()].measured->uncertainty->to_double();
}

}  // namespace

TEST_CASE("the mean of two correlated data is that of the closed formula") {
  Random random(30);
  for (int trial = 0; trial < 20; ++trial) {
    const double a = draw(random, 90, 110);
    const double b = draw(random, 90, 110);
    const double u = draw(random, 1, 9);
    const double v = draw(random, 1, 9);
    const double r = draw(random, -9, 9) / 10.0;
    AdjustmentProblem problem =
        problem_of({{fmt::format("{} +- {}", a, u), "x"}, {fmt::format("{} +- {}", b, v), "x"}});
    problem.correlate(read(fmt::format(",d0,d1\nd0,1,{0}\nd1,{0},1\n", r)));
    const Adjustment fit = adjust(problem);
    const double spread = u * u + v * v - 2 * r * u * v;
    const double uncertainty = u * v * std::sqrt((1 - r * r) / spread);
    CHECK(fitted(fit, "x") ==
          Approx(((v * v - r * u * v) * a + (u * u - r * u * v) * b) / spread).margin(1e-3 * uncertainty));
    CHECK(fitted_uncertainty(fit, "x") == within_share(uncertainty, 1e-3));
    CHECK(fit.chi_squared == Approx((a - b) * (a - b) / spread).margin(1e-12));
    CHECK(fit.residuals[0].self_sensitivity + fit.residuals[1].self_sensitivity == Approx(1));
  }
}

TEST_CASE("a product and a quotient determine both factors") {
  const Adjustment fit = adjust(problem_of({{"12.00(36)", "x*y"}, {"3.00(12)", "x/y"}}));
  CHECK(fit.degrees_of_freedom == 0);
  CHECK(fitted(fit, "x") == Approx(6));
  CHECK(fitted(fit, "y") == Approx(2));
  CHECK(fitted_uncertainty(fit, "x") == within_share(6 * 0.025, 1e-3));  // half of 3% and 4% in quadrature
  CHECK(fit.table.matrix(0, 1).to_double() == Approx((9.0 - 16) / 25).margin(1e-3));
}

TEST_CASE("the unknowns and a factor of their covariance are kept to more than 30 digits") {
  const Adjustment fit = adjust(problem_of({{"1 +- 1", "3*x"}, {"1 +- 2", "7*y - 3*x"}}));
  const auto is_near = [](const Decimal& found, const Rational& truth) {
    return abs(found.rational() - truth) < Decimal(1, -35).rational();
  };
  const auto covariance = [&](std::size_t a, std::size_t b) {
    return fit.factor[a][0] * fit.factor[b][0] + fit.factor[a][1] * fit.factor[b][1];
  };
  CHECK(is_near(fit.values[0], Rational(1, 3)));
  CHECK(is_near(fit.values[1], Rational(2, 7)));
  CHECK(is_near(covariance(0, 0), Rational(1, 9)));
  CHECK(is_near(covariance(0, 1), Rational(1, 21)));
  CHECK(is_near(covariance(1, 1), Rational(5, 49)));
}

TEST_CASE("PDG's scale factor leaves out a datum that is too imprecise") {
  const AdjustmentProblem problem = problem_of({{"10 +- 1", "x"}, {"14 +- 1", "x"}, {"12 +- 50", "x"}});
  const Adjustment fit = adjust(problem, Scaling::pdg);
  CHECK(fit.scale_factor == Approx(std::sqrt(8.0)));
  CHECK_FALSE(fit.residuals[2].is_in_scale_factor);
  CHECK(adjust(problem).scale_factor == 1);
}

TEST_CASE("the library gives the shares, and random effects on request") {
  api::AdjustOptions options;
  options.expansion = {"1"};
  options.random_effects = true;
  const api::Adjusted fit = api::adjust("codata-2018-g", options);
  REQUIRE(fit.degrees_of_equivalence.size() == 16);
  double shares = 0;
  double balance = 0;  // of the differences from a weighted mean
  for (std::size_t i = 0; i < 16; ++i) {
    shares += fit.shares.at(0).at(i);
    balance += fit.residuals[i].self_sensitivity * fit.degrees_of_equivalence[i].difference;
  }
  CHECK(shares == Approx(1));
  CHECK(balance / fit.dark_uncertainty.value() == Approx(0).margin(1e-6));
  options.constraints = {"bg = 6.674e-11"};
  CHECK_THROWS_WITH(api::adjust("codata-2018-g", options), Catch::Contains("nothing to fit"));
}

TEST_CASE("unknowns that the data do not determine are named") {
  CHECK_THROWS_WITH(adjust(problem_of({{"3.0(1)", "x + y"}, {"6.1(1)", "2*x + 2*y"}})),
                    Catch::Contains("determine"));
}

TEST_CASE("a table falls into the blocks that its nonzero entries connect") {
  const Table table = read("1\n0,1\n0.5,0,1\n0,0,0,1\n0,0,0.25,0,1\n");
  CHECK(diagonal_blocks(table.matrix) == std::vector<Indices>{{0, 2, 4}, {1}, {3}});
  const std::vector<Table> parts = split_into_blocks(table);
  REQUIRE(parts.size() == 3);
  CHECK(parts[0].matrix(2, 1) == decimal("0.25"));
}

}  // namespace constaudit::testing
