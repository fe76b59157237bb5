#include <cmath>

#include "audit/propagation/propagate.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

Propagated through(const Table& inputs, const std::vector<std::string>& formulas, std::size_t order = 1) {
  return propagate(inputs, parse_outputs(formulas), {order});
}

Table one_input(const std::string& value, const std::string& uncertainty) {
  return read("key,value,uncertainty,x\nx," + value + "," + uncertainty + ",1\n");
}

double value_of(const Propagated& result, std::size_t i = 0) {
  return result.table.quantities[i].measured->value.to_double();
}
double uncertainty_of(const Propagated& result, std::size_t i = 0) {
  return result.table.quantities[i].measured->uncertainty->to_double();
}

}  // namespace

TEST_CASE("an invalid matrix is not used silently") {
  const Table inputs = read("key,value,u,x1,x2,x3\nx1,0,1,1\nx2,0,1,0.9,1\nx3,0,1,0.9,-0.9,1\n");
  CHECK_THAT(audit_of(inputs).spectrum->eigenvalues, Catch::Matchers::Approx(std::vector{-0.8, 1.9, 1.9}));
  CHECK_THROWS_WITH(through(inputs, {"x1 - x2 - x3"}),
                    Catch::Contains("v = (1, -1, -1)") && Catch::Contains("-2.4"));
}

TEST_CASE("scales far apart do not disturb a difference") {
  const Table inputs = read(
      "key,value,x1,x2,x3\nx1,1.672621898(21)e-27,1\nx2,1.674927471(21)e-27,0.9992,1\nx3,5.8789238(34)e10,-0."
      "0004,-0.0004,1\n");
  CHECK(uncertainty_of(through(inputs, {"x2 - x1", "x3"})) == within_share(8.4e-37, 1e-7));
  CHECK(uncertainty_of(through(inputs.subtable({0, 1}), {"x2 - x1"})) == within_share(8.4e-37, 1e-7));
}

TEST_CASE("Warsza and Ezhela 2011: the polynomial's variance at each order") {
  const double sigma = GENERATE(0.5, 0.1);
  const auto variance = [&](std::size_t order) {
    return std::pow(uncertainty_of(through(one_input("0", fmt::format("{}", sigma)),
                                           {"1 - x + 2*x^2 + 3*x^3 + 4*x^4"}, order)),
                    2);
  };
  const double s2 = sigma * sigma;
  CHECK(variance(1) == Approx(s2));
  CHECK(variance(2) == Approx(s2 * (1 + 8 * s2)));
  CHECK(variance(4) == Approx(s2 - 10 * s2 * s2 + 327 * std::pow(s2, 3) + 1536 * std::pow(s2, 4)));
  CHECK(variance(6) == Approx(variance(4)));
}

TEST_CASE("high orders reach the moments of the log-normal distribution") {
  const Propagated result = through(one_input("0", "0.3"), {"exp(x)"}, 12);
  CHECK(value_of(result) == within_share(std::exp(0.045), 1e-6));
  CHECK(uncertainty_of(result) == within_share(std::sqrt((std::exp(0.09) - 1) * std::exp(0.09)), 1e-6));
}

TEST_CASE("each function has its derivatives: composed with its inverse it is x to every order") {
  const std::string formula =
      GENERATE("log(exp(x))", "sqrt(x)^2", "asin(sin(x))", "acos(cos(x))", "atan(tan(x))", "10^log10(x)",
               "atan2(sin(x), cos(x))", "log(sinh(x) + cosh(x))", "log((1 + tanh(x)) / (1 - tanh(x))) / 2",
               "-(-x) * 2^-1 * 2", "1 / (1 / x) + sin(pi)");
  CAPTURE(formula);
  const Propagated result = through(one_input("0.7", "0.2"), {formula}, 5);
  CHECK(value_of(result) == Approx(0.7));
  CHECK(uncertainty_of(result) == Approx(0.2));
}

TEST_CASE("the precision is raised until a cancellation is resolved") {
  CHECK(uncertainty_of(through(one_input("1", "0.5"), {"(1e200 * x + x) - 1e200 * x"})) == Approx(0.5));
  CHECK(uncertainty_of(through(one_input("0.3", "0.1"), {"sin(x)^2 + cos(x)^2"}, 3)) == 0);
}

TEST_CASE("too many outputs are singular, and the order that is needed is named") {
  const Propagated first = through(one_input("1", "0.1"), {"x", "x^2", "x^3"});
  CHECK(audit_of(first.table).spectrum->inertia == Inertia{0, 2, 1});
  CHECK_THAT(first.warnings.at(0),
             Catch::Contains("at most 1 independent output") && Catch::Contains("Order 3 is needed"));
  CHECK(audit_of(through(one_input("1", "0.1"), {"x", "x^2", "x^3"}, 3).table).spectrum->inertia ==
        Inertia{0, 0, 3});
}

TEST_CASE("a relation that no order breaks is said to be so") {
  const Table inputs = read("key,value,u,a,b,c\na,1,0.1,1\nb,2,0.1,0,1\nc,3,0.1,0,0,1\n");
  CHECK_THAT(through(inputs, {"p = a * b", "q = c", "r = p + q"}).warnings.at(0),
             Catch::Contains("hidden relation") && Catch::Contains("may be exact"));
}

TEST_CASE("first order is said not to be enough just where it is not") {
  CHECK_THAT(through(one_input("0", "1"), {"x^2"}).warnings.at(0),
             Catch::Contains("First order is not enough"));
  CHECK(through(one_input("100", "0.01"), {"x^2"}).warnings.empty());
}

TEST_CASE("JCGM 101: Monte Carlo agrees with the exact moments, and repeats with its seed") {
  const Table inputs = read("key,value,u,a,b\na,1,0.3,1\nb,2,0.4,0.6,1\n");
  const auto outputs = parse_outputs({"a * b", "a^2 - b"});
  const Propagated exact = propagate(inputs, outputs, {2});
  const Propagated sampled = propagate(inputs, outputs, {1, 100'000, 7});
  CHECK(value_of(exact) == Approx(2 + 0.6 * 0.3 * 0.4));
  CHECK(value_of(sampled) == Approx(value_of(exact)).margin(0.015));
  CHECK(uncertainty_of(sampled, 1) == within_share(uncertainty_of(exact, 1), 0.015));
  CHECK(sampled.table.matrix(1, 0).to_double() == Approx(exact.table.matrix(1, 0).to_double()).margin(0.015));
  CHECK(value_of(propagate(inputs, outputs, {1, 1000, 7})) ==
        value_of(propagate(inputs, outputs, {1, 1000, 7})));
  CHECK(value_of(propagate(inputs, outputs, {1, 1000, 7})) !=
        value_of(propagate(inputs, outputs, {1, 1000, 8})));
}

TEST_CASE("a bad formula gets its place and cause") {
  CHECK_THROWS_WITH(parse_outputs({"2 * (x + "}), Catch::Contains("column 10: expected a number"));
  CHECK_THROWS_WITH(parse_outputs({"foo(x)"}), Catch::Contains("no function 'foo'"));
  CHECK_THROWS_WITH(parse_outputs({std::string(100, '(') + "x"}), Catch::Contains("64 deep"));
  CHECK_THROWS_WITH(through(one_input("0", "1"), {"1 / x"}), Catch::Contains("has no value at 0"));
  CHECK_THROWS_WITH(through(one_input("0", "1"), {"sqrt(x)"}), Catch::Contains("has no derivative at 0"));
  CHECK_THROWS_WITH(through(one_input("1e6", "1"), {"exp(x)"}), Catch::Contains("400"));
}

}  // namespace constaudit::testing
