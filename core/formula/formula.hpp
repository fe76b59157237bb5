#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/exact/decimal.hpp"

namespace constaudit {

/// An arithmetic expression, kept as steps for a stack machine.
///
/// It has + − * / ^ (or **), brackets, decimal numbers, `pi`, and abs, sqrt, exp, log, log10, sin, cos,
/// tan, asin, acos, atan, atan2, sinh, cosh and tanh. A name with other characters than letters,
/// digits and `_` goes in square brackets: [B(e)].
struct Formula {
  enum class Operation {
    number,
    variable,
    pi,
    negate,
    add,
    subtract,
    multiply,
    divide,
    power,
    exp,
    log,
    sin,
    cos,
    atan2,
    call,
    apply,   ///< A function that the user has defined: see definitions.hpp.
    convert  ///< To the unit in `name`. It becomes a factor before anything is evaluated.
  };

  struct Step {
    Operation operation;
    Decimal number{};
    std::string name{};  ///< Of a variable, or of a function that is defined by a formula in `x`.
    std::size_t arguments = 0;

    bool operator==(const Step&) const = default;
  };

  std::vector<Step> steps;

  /// Throws an Error that gives the column.
  static Formula parse(std::string_view text);

  /// The same, but a function that is not built in is taken as one that the user defines.
  static Formula parse_with_functions(std::string_view text);
  static bool is_built_in(const std::string& function);
  static Formula number(Decimal value) { return {{{Operation::number, std::move(value)}}}; }
  static Formula variable(std::string name) { return {{{Operation::variable, {}, std::move(name)}}}; }
  /// The definition of a function that is not an Operation of its own.
  static const Formula& definition(const std::string& function);

  /// In the order of their first use.
  std::vector<std::string> variables() const;

  /// This formula with each variable replaced by what `replacement` gives for its name, if anything.
  Formula substitute(const std::function<std::optional<Formula>(const std::string&)>& replacement) const;
};

/// "R = V / I * cos(phi)", or "E = m * c^2 in MeV".
struct Output {
  std::string name;
  Formula formula;
  std::string unit{};
  bool is_repeat = false;  ///< It is an earlier output, in another unit.
};

/// Each may use the outputs before it. One without "name =" is named by its text.
std::vector<Output> parse_outputs(const std::vector<std::string>& definitions);

/// The outputs, with each variable that `definitions` names replaced by its formula.
std::vector<Output> substituted(std::vector<Output> outputs, const std::vector<Output>& definitions);

/// The variables of all the outputs, in the order of their first use.
std::vector<std::string> inputs_of(const std::vector<Output>& outputs);

/// Evaluates with any type that has the arithmetic operators, and pow, exp, log, sin, cos and atan2.
/// `leaf` gives the value of a number, a variable or pi; and, if it takes their arguments too, of the
/// user's functions.
template <typename Value, typename Leaf>
Value evaluate(const Formula& formula, const Leaf& leaf, const Value* argument = nullptr) {
  using Operation = Formula::Operation;
  using std::atan2, std::cos, std::exp, std::log, std::pow, std::sin;
  std::vector<Value> stack;
  const auto binary = [&](const auto& combine) {
    const Value right = std::move(stack.back());
    stack.pop_back();
    stack.back() = combine(stack.back(), right);
  };
  for (const Formula::Step& step : formula.steps) {
    switch (step.operation) {
      case Operation::variable:
        stack.push_back(argument != nullptr ? *argument : leaf(step));
        break;
      case Operation::number:
      case Operation::pi:
        stack.push_back(leaf(step));
        break;
      case Operation::negate:
        stack.back() = -stack.back();
        break;
      case Operation::exp:
        stack.back() = exp(stack.back());
        break;
      case Operation::log:
        stack.back() = log(stack.back());
        break;
      case Operation::sin:
        stack.back() = sin(stack.back());
        break;
      case Operation::cos:
        stack.back() = cos(stack.back());
        break;
      case Operation::call:
        stack.back() = evaluate<Value>(Formula::definition(step.name), leaf, &stack.back());
        break;
      case Operation::apply:
        if constexpr (requires { leaf(step, std::span<const Value>()); }) {
          Value result = leaf(step, std::span<const Value>(stack).last(step.arguments));
          stack.erase(stack.end() - static_cast<std::ptrdiff_t>(step.arguments), stack.end());
          stack.push_back(std::move(result));
        } else {
          fail("there is no function {}", quote(step.name));
        }
        break;
      case Operation::convert:
        fail("a result cannot be converted to {} here", quote(step.name));
      case Operation::add:
        binary([](Value& a, const Value& b) { return std::move(a) + b; });
        break;
      case Operation::subtract:
        binary([](Value& a, const Value& b) { return std::move(a) - b; });
        break;
      case Operation::multiply:
        binary([](const Value& a, const Value& b) { return a * b; });
        break;
      case Operation::divide:
        binary([](const Value& a, const Value& b) { return a / b; });
        break;
      case Operation::power:
        binary([](const Value& a, const Value& b) { return pow(a, b); });
        break;
      case Operation::atan2:
        binary([](const Value& a, const Value& b) { return atan2(a, b); });
        break;
    }
  }
  return stack.back();
}

}  // namespace constaudit
