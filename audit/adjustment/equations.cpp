#include "audit/adjustment/equations.hpp"

#include <algorithm>
#include <functional>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kDeepestCall = 200;
constexpr std::size_t kMostCalls = 200'000;
/// Few calls of a long definition take as long as many of a short one, so the work is limited too.
constexpr std::size_t kMostWorkOfEquation = 500'000;
constexpr std::size_t kWorkOfFunction = 30;  // a sine or a power, in additions

template <typename... Cases>
struct Leaves : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Leaves(Cases...) -> Leaves<Cases...>;

bool holds_for(const Definitions::Case& definition, std::span<const Series> arguments,
               const std::string& name) {
  for (std::size_t k = 0; k < arguments.size(); ++k) {
    if (!definition.parameters[k].number) continue;
    if (!arguments[k].is_constant())
      fail("{} is defined by cases, so its argument {} cannot depend on an unknown", quote(name), k + 1);
    if (arguments[k].coefficient({}) != to_real(*definition.parameters[k].number)) return false;
  }
  return true;
}

std::size_t work_of(const Formula& formula) {
  using enum Formula::Operation;
  std::size_t work = 0;
  for (const Formula::Step& step : formula.steps) {
    const auto is = [&](auto... operations) { return ((step.operation == operations) || ...); };
    work += is(power, exp, log, sin, cos, atan2, call) ? kWorkOfFunction : 1;
  }
  return work;
}

bool has_overflowed(const Series& series) {
  return std::any_of(series.terms().begin(), series.terms().end(),
                     [](const auto& term) { return !isfinite(term.second); });
}

}  // namespace

SparseRow slopes_of(const Series& value) {
  SparseRow slopes;
  for (const auto& [term, slope] : value.terms()) {
    if (!term.empty() && slope != 0) slopes[term.front()] = slope;
  }
  return slopes;
}

void Equations::move_to(const RealVector& unknowns) {
  std::erase_if(known_, [](const auto& entry) { return !entry.second.is_constant(); });
  calls_ = 0;
  for (std::size_t k = 0; k < keys_.size(); ++k) {
    known_.insert_or_assign(std::pair(keys_[k], RealVector()), Series::linear(1, unknowns[k], {{k, 1}}));
  }
}

Series Equations::operator()(const Formula& equation) {
  work_ = 0;
  Series result = value_of(equation, {}, {}, 0);
  if (has_overflowed(result)) fail("its value overflows");
  return result;
}

Series Equations::value_of(const Formula& formula, std::span<const Definitions::Parameter> parameters,
                           std::span<const Series> arguments, std::size_t depth) {
  return evaluate<Series>(formula, Leaves{[&](const Formula::Step& step) {
                                            if (step.operation == Formula::Operation::pi)
                                              return Series(1, Real::pi());
                                            if (step.operation == Formula::Operation::number)
                                              return Series(1, to_real(step.number));
                                            for (std::size_t k = 0; k < parameters.size(); ++k) {
                                              if (parameters[k].name == step.name) return arguments[k];
                                            }
                                            return call(step.name, {}, depth);
                                          },
                                          [&](const Formula::Step& step, std::span<const Series> given) {
                                            return call(step.name, given, depth);
                                          }});
}

Series Equations::call(const std::string& name, std::span<const Series> arguments, std::size_t depth) {
  std::pair<std::string, RealVector> key{name, {}};
  for (const Series& argument : arguments) key.second.push_back(argument.coefficient({}));
  const bool is_kept = std::all_of(arguments.begin(), arguments.end(), std::mem_fn(&Series::is_constant));
  if (const auto found = known_.find(key); is_kept && found != known_.end()) return found->second;
  if (std::any_of(arguments.begin(), arguments.end(), has_overflowed))
    fail("an argument of {} overflows", quote(name));
  if (depth == kDeepestCall)
    fail("{} is called more than {} deep, which is the limit", quote(name), kDeepestCall);
  if (++calls_ > kMostCalls) fail("the equations make more than {} calls, which is the limit", kMostCalls);

  for (const Definitions::Case& definition : *definitions_.find(name)) {
    if (!holds_for(definition, arguments, name)) continue;
    work_ += work_of(definition.body);
    if (work_ > kMostWorkOfEquation)
      fail(
          "its calls of {} and the other definitions take the work of more than {} additions, "
          "which is the limit",
          quote(name), kMostWorkOfEquation);
    Series result = value_of(definition.body, definition.parameters, arguments, depth + 1);
    if (is_kept) known_.emplace(std::move(key), result);
    return result;
  }
  std::vector<std::string> spelled;
  for (const Real& argument : key.second) spelled.push_back(fmt::format("{}", argument.to_double()));
  fail("{}({}) is not defined", name, join(spelled, ", "));
}

}  // namespace constaudit
