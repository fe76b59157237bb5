#include "audit/propagation/series.hpp"

#include <algorithm>
#include <array>
#include <iterator>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

Real factorial(std::size_t k) { return Real::factorial(k); }

}  // namespace

Series::Series(std::size_t order, const Real& constant, const RealVector& slopes) : order_(order) {
  terms_[{}] = constant;
  for (std::size_t k = 0; k < slopes.size() && order > 0; ++k) {
    if (slopes[k] != 0) terms_[{static_cast<std::uint16_t>(k)}] = slopes[k];
  }
}

Series Series::linear(std::size_t order, const Real& constant, const SparseRow& slopes) {
  Series series(order, constant);
  for (const auto& [k, slope] : slopes) {
    if (order > 0) series.terms_[{static_cast<std::uint16_t>(k)}] = slope;
  }
  return series;
}

Real Series::coefficient(const Term& term) const {
  const auto found = terms_.find(term);
  return found == terms_.end() ? Real(0) : found->second;
}

Series::Terms Series::in_hermite_basis() const {
  Terms result;
  for (const auto& [term, value] : terms_) {
    std::vector<std::pair<Term, Real>> expansion = {{{}, value}};
    for (auto run = term.begin(); run != term.end();) {
      const auto end = std::upper_bound(run, term.end(), *run);
      const auto power = static_cast<std::size_t>(end - run);
      std::vector<std::pair<Term, Real>> longer;
      // zᵖ = Σⱼ p! / (2ʲ j! (p − 2j)!) Heₚ₋₂ⱼ(z), and Heₖ has the norm √k!.
      for (std::size_t j = 0; 2 * j <= power; ++j) {
        const Real weight =
            ldexp(factorial(power), -static_cast<long>(j)) / factorial(j) / sqrt(factorial(power - 2 * j));
        for (const auto& [head, factor] : expansion) {
          Term& next = longer.emplace_back(head, factor * weight).first;
          next.insert(next.end(), power - 2 * j, *run);
        }
      }
      expansion = std::move(longer);
      run = end;
    }
    for (const auto& [basis, part] : expansion) result[basis] += part;
  }
  return result;
}

Series Series::times(const Real& factor) const {
  Series result = *this;
  for (auto& [term, value] : result.terms_) value *= factor;
  return result;
}

Series operator+(Series sum, const Series& other) {
  for (const auto& [term, value] : other.terms_) sum.terms_[term] += value;
  return sum;
}

Series Series::operator*(const Series& other) const {
  std::vector<std::vector<const Terms::value_type*>> by_degree(order_ + 1);
  for (const auto& entry : other.terms_) by_degree[entry.first.size()].push_back(&entry);
  Series result(order_, 0);
  Term merged;
  for (const auto& [term, value] : terms_) {
    for (std::size_t degree = 0; degree + term.size() <= order_; ++degree) {
      for (const auto* entry : by_degree[degree]) {
        merged.clear();
        std::merge(term.begin(), term.end(), entry->first.begin(), entry->first.end(),
                   std::back_inserter(merged));
        result.terms_[merged] += value * entry->second;
      }
    }
  }
  return result;
}

Series Series::composed(const RealVector& taylor, std::string_view operation) const {
  Series step = *this;
  step.terms_.erase(Term{});
  const std::size_t count = step.terms_.empty() ? 1 : taylor.size();
  Series result(order_, 0);
  for (std::size_t k = count; k-- > 0;) {
    if (isinf(taylor[k]) && coefficient({}) != 0)
      fail("{} gives an exponent far beyond ±{}, which is the limit", operation, limits::kExponent);
    if (!isfinite(taylor[k])) {
      fail("{} has no {} at {}", operation, isfinite(taylor[0]) ? "derivative" : "value",
           estimate(coefficient({}).to_extended()));
    }
    result = result * step + Series(order_, taylor[k]);
  }
  return result;
}

Series Series::to_power(const Real& exponent) const {
  RealVector taylor;
  Real binomial = 1;
  // A whole power of the root is many times quicker than MPFR's general power.
  const bool is_of_root = !is_whole(exponent) && is_whole(2 * exponent);
  const Real base = is_of_root ? sqrt(coefficient({})) : coefficient({});
  for (std::size_t k = 0; k <= order_ && binomial != 0; ++k) {
    taylor.push_back(binomial * pow(base, (exponent - k) * (is_of_root ? 2 : 1)));
    binomial *= (exponent - k) / (k + 1);
  }
  return composed(taylor, exponent == -1 ? "the reciprocal of a divisor" : "a power or root");
}

Series Series::sinusoid(std::size_t quarter_turns) const {
  const Real x = coefficient({});
  if (abs(x) > 1e100) fail("the argument of a sine or cosine is beyond 1e100");
  const std::array<Real, 4> derivatives = {sin(x), cos(x), -sin(x), -cos(x)};
  RealVector taylor;
  for (std::size_t k = 0; k <= order_; ++k)
    taylor.push_back(derivatives[(k + quarter_turns) % 4] / factorial(k));
  return composed(taylor, "a sine or cosine");
}

Series pow(const Series& base, const Series& exponent) {
  // An exact zero stays zero for every positive exponent, though it has no logarithm.
  if (base.is_constant() && base.coefficient({}) == 0 && exponent.coefficient({}) > 0) return base;
  return exponent.terms_.size() == 1 ? base.to_power(exponent.coefficient({})) : exp(exponent * log(base));
}

Series exp(const Series& x) {
  RealVector taylor;
  for (std::size_t k = 0; k <= x.order_; ++k) taylor.push_back(exp(x.coefficient({})) / factorial(k));
  return x.composed(taylor, "exp");
}

Series log(const Series& x) {
  RealVector taylor = {log(x.coefficient({}))};
  for (std::size_t k = 1; k <= x.order_; ++k) taylor.push_back(-1 / (k * pow(-x.coefficient({}), k)));
  return x.composed(taylor, "log");
}

Series atan2(const Series& y, const Series& x) {
  // Turned back by its own angle, the point is on the x axis, where the arc tangent's series is plain.
  const Real x0 = x.coefficient({});
  const Real y0 = y.coefficient({});
  if (x0 == 0 && y0 == 0) fail("atan2 has no value at the origin");
  RealVector taylor = {atan2(y0, x0)};
  for (std::size_t k = 1; k <= x.order_; ++k)
    taylor.push_back(k % 2 == 0 ? Real(0) : Real(k % 4 == 1 ? 1 : -1) / k);
  return ((y.times(x0) - x.times(y0)) / (x.times(x0) + y.times(y0))).composed(taylor, "atan2");
}

Series expand(const Formula& formula, const std::map<std::string, Series>& variables, std::size_t order) {
  return evaluate<Series>(formula, [&](const Formula::Step& step) {
    if (step.operation == Formula::Operation::variable) return variables.at(step.name);
    return Series(order, step.operation == Formula::Operation::pi ? Real::pi() : to_real(step.number));
  });
}

}  // namespace constaudit
