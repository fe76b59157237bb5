#include "audit/units/formula_units.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace constaudit {
namespace {

using Operation = Formula::Operation;
using Step = Formula::Step;

constexpr double kZeroCelsius = 273.15;  // in kelvins

/// A part of a formula.
struct Term {
  enum class Has {
    no_unit,  ///< It is made of numbers and of inputs without units, and fits whatever it is added to.
    unit,
    unknown_unit
  };

  Has has = Has::no_unit;
  Unit unit{};
  std::optional<double> number{};  ///< If it is made of numbers alone.
  double coefficient = 1;          ///< The product of the numbers among its factors.
  bool is_vague = false;           ///< An input among its factors may have a unit that we were not told.
  std::size_t end = 0;             ///< Of its steps.

  bool is_known() const { return has == Has::unit && !is_vague; }
};

bool is_conversion(const Step& step) { return step.operation == Operation::convert; }

std::span<const Step> before_conversions(const Formula& formula) {
  std::span<const Step> steps = formula.steps;
  while (is_conversion(steps.back())) steps = steps.first(steps.size() - 1);
  return steps;
}

std::string in_words(const Unit& unit) { return unit.spelling.empty() ? "a pure number" : unit.text(); }

void add_once(std::vector<std::string>& texts, std::string text) {
  if (std::find(texts.begin(), texts.end(), text) == texts.end()) texts.push_back(std::move(text));
}

class UnitFollower {
 public:
  UnitFollower(const Output& output, const std::map<std::string, InputUnit>& inputs,
               bool own_inputs_have_units, const UnitSystem& system, OutputsInUnits& result)
      : output_(output),
        inputs_(inputs),
        system_(system),
        result_(result),
        trusts_pure_inputs_(own_inputs_have_units ||
                            std::ranges::any_of(output.formula.steps, is_conversion)) {}

  Output run() {
    for (const Step& step : output_.formula.steps) {
      take(step);
      if (!is_conversion(step)) steps_.push_back(step);
      stack_.back().end = steps_.size();
    }
    const std::string unit = unit_text(stack_.back());
    return {output_.name, {std::move(steps_)}, unit};
  }

 private:
  void take(const Step& step) {
    switch (step.operation) {
      case Operation::number:
        return push_number(step.number.to_double());
      case Operation::pi:
        return push_number(std::numbers::pi);
      case Operation::variable:
        return push_input(step.name);
      case Operation::negate:
        if (stack_.back().number) stack_.back().number = -*stack_.back().number;
        return;
      case Operation::multiply:
      case Operation::divide:
        return multiply(step.operation == Operation::multiply ? 1 : -1);
      case Operation::add:
      case Operation::subtract:
      case Operation::atan2:
        return add(step.operation);
      case Operation::power:
        return raise();
      case Operation::convert:
        return convert(step.name);
      default:
        if (step.name == "sqrt") return raise_to(0.5);
        if (step.name != "abs") make_pure(step.name);
    }
  }

  Term pop() {
    Term term = std::move(stack_.back());
    stack_.pop_back();
    return term;
  }

  void push_number(double number) { stack_.push_back({Term::Has::no_unit, {}, number, std::fabs(number)}); }

  /// A file may count "events" or give "pb/GeV²/bin". Such a unit is carried along, and never converted.
  Unit unit_of(const std::string& text) const {
    if (auto unit = system_.try_parse(text)) return std::move(*unit);
    const std::string symbol = text.find_first_of(" /^") == std::string::npos ? text : "(" + text + ")";
    return {{{symbol, 1}}, {{symbol, 1}}, {}};
  }

  void push_input(const std::string& name) {
    const auto input = inputs_.find(name);
    Term& term = stack_.emplace_back();
    if (input != inputs_.end() && (input->second.is_of_constant || !input->second.text.empty())) {
      term = {Term::Has::unit, unit_of(input->second.text)};
    } else {
      term.is_vague = !trusts_pure_inputs_;
      add_once(pure_inputs_, quote(name));
    }
  }

  void multiply(double power) {
    const Term right = pop();
    Term& left = stack_.back();
    left.has = std::max(left.has, right.has);
    left.unit = left.unit * pow(right.unit, power);
    left.number = left.number && right.number ? std::optional(*left.number * std::pow(*right.number, power))
                                              : std::nullopt;
    left.coefficient *= std::pow(right.coefficient, power);
    left.is_vague = left.is_vague || right.is_vague;
  }

  void add(Operation operation) {
    Term right = pop();
    Term& left = stack_.back();
    const bool is_sum = operation != Operation::atan2;
    const double sign = operation == Operation::add ? 1 : -1;
    const auto number = is_sum && left.number && right.number
                            ? std::optional(*left.number + sign * *right.number)
                            : std::nullopt;
    if (left.has == Term::Has::no_unit && right.has == Term::Has::no_unit) {
      left.is_vague = left.is_vague || right.is_vague;
    } else if (left.has == Term::Has::no_unit || right.has == Term::Has::no_unit) {
      if (left.has == Term::Has::no_unit) std::swap(left, right);
      meet_number(left, right);
    } else if (!left.is_known() || !right.is_known()) {
      left.has = Term::Has::unknown_unit;
    } else if (are_alike(left.unit, right.unit)) {
      if (!rescale(right, left.unit, right.coefficient / left.coefficient))
        left.has = Term::Has::unknown_unit;
    } else {
      add_once(
          result_.warnings,
          fmt::format("In '{}', {} and {} are {}, although they have unlike dimensions. "
                      "Their numbers were used as they stand.",
                      output_.name, in_words(system_.simplified(left.unit)),
                      in_words(system_.simplified(right.unit)), is_sum ? "added or subtracted" : "compared"));
      left.has = Term::Has::unknown_unit;
    }
    left.number = number;
    left.coefficient = std::fabs(number.value_or(1));
    if (!is_sum) left = {Term::Has::unit};
  }

  /// In x + 1 the number has the unit of x. But beside a ratio, a percentage or an angle it is a pure number.
  void meet_number(Term& term, const Term& other) {
    if (!term.is_known()) return;
    if (term.unit.dimension == Monomial{{"°C", 1}} && other.number == kZeroCelsius)
      term.unit = system_.parse("K");
    if (!term.unit.is_dimensionless()) return;
    const bool is_as_in_file =
        !result_.user_named_a_unit && term.unit.spelling.size() == 1 && term.coefficient == 1;
    if (is_as_in_file && !term.unit.size.empty()) {
      // Such a formula, as 100 - x, may be older than units.
      return warn(
          fmt::format("a number that is added to {0} is taken to be in {0} too. If it is a pure number, end "
                      "the formula with 'in' and a unit.",
                      term.unit.text()));
    }
    if (term.unit.size.contains("pi") && !(other.number && is_simple_angle(*other.number)))
      warn(fmt::format("a number that is added to {} is taken to be in radians.", term.unit.text()));
    rescale(term, {}, term.coefficient);
    term.unit = {};
  }

  /// As π/2 and 2π/3 are.
  static bool is_simple_angle(double radians) {
    return std::fabs(std::remainder(radians, std::numbers::pi / 12)) < 1e-12;
  }

  void warn(const std::string& words) {
    add_once(result_.warnings, fmt::format("In '{}', {}", output_.name, words));
  }

  /// The SI counts the radian and the cycle both as 1, so it has no factor 2π between rad/s and Hz.
  void warn_of_cycles(const Unit& from, const Unit& to) {
    const auto has = [](const Unit& unit, std::string_view symbol) {
      return std::ranges::any_of(unit.spelling,
                                 [&](const auto& part) { return contains(lower(part.first), symbol); });
    };
    const auto is_gyromagnetic = [&](const std::string& name) {
      return inputs_.contains(name) && inputs_.at(name).text == "s^-1 T^-1";
    };
    const bool is_angular = has(from, "rad") || has(to, "rad") ||
                            std::ranges::any_of(output_.formula.variables(), is_gyromagnetic);
    if (is_angular && has(from, "hz") != has(to, "hz"))
      warn(
          "1 Hz is taken as 1 per second, with no factor 2π. A frequency is an angular "
          "frequency divided by 2*pi.");
  }

  void raise() {
    const std::optional<double> power = stack_.back().number;
    make_pure("an exponent");
    stack_.pop_back();
    if (power) return raise_to(*power);
    make_pure("a power that is not a plain number");
  }

  void raise_to(double power) {
    Term& term = stack_.back();
    const Unit raised = pow(term.unit, power);
    if (pow(raised, 1 / power).spelling != term.unit.spelling && power != 0)
      term.has = Term::Has::unknown_unit;
    term.unit = raised;
    term.coefficient = std::pow(term.coefficient, power);
    if (term.number) term.number = std::pow(*term.number, power);
  }

  /// The logarithm of a pressure in Pa is common, and only shifts the result. So it gets no warning.
  void make_pure(const std::string& use) {
    Term& term = stack_.back();
    const bool is_function = Formula::is_built_in(use);
    if (term.is_known() && term.unit.is_dimensionless()) {
      rescale(term, {}, term.coefficient);
    } else if (term.is_known() && !use.starts_with("log") && use != "ln") {
      add_once(
          result_.warnings,
          fmt::format("In '{}', {} needs a pure number, but gets {}. The number was used as it stands.",
                      output_.name, is_function ? quote(use) : use, system_.simplified(term.unit).text()));
    }
    term = {std::min(term.has, Term::Has::unit), {}, std::nullopt, 1, false, term.end};
  }

  void convert(const std::string& text) {
    Term& term = stack_.back();
    const bool is_its_own = term.unit.text() == text;
    const Unit target = is_its_own ? term.unit : system_.parse(text);
    if (term.has == Term::Has::unknown_unit)
      fail("it cannot be given in {}, as its unit is not known: {}", text,
           result_.warnings.empty() ? "it has an odd power of a unit" : "it adds unlike units");
    if (!are_alike(term.unit, target)) {
      const bool has_other_zero = term.unit.dimension.contains("°C") || target.dimension.contains("°C");
      fail("{} cannot be converted to {}, as they differ by the dimension {}{}{}",
           in_words(system_.simplified(term.unit)), text,
           system_
               .simplified(
                   system_.try_parse((term.unit / target).dimension_text()).value_or(term.unit / target))
               .text(),
           pure_inputs_.empty() ? "" : fmt::format("; no unit was given for {}", list_in_words(pure_inputs_)),
           has_other_zero ? "; the Celsius scale has another zero, so add 273.15, or give temperatures in K"
                          : "");
    }
    warn_of_cycles(term.unit, target);
    write_factor(term, term.unit / target);
    term = {Term::Has::unit, target};
  }

  /// Formulas were written before there were units, with their own factors: a + b/1000, or sin(x*pi/180).
  /// Such a factor is one that lies nearer to ours than to 1.
  static bool converts_by_itself(const Unit& factor, double coefficient) {
    double logarithm = 0;
    for (const auto& [name, power] : factor.size) {
      if (name != "pi" && !is_digit(name.front())) return coefficient != 1;
      logarithm += power * std::log(name == "pi" ? std::numbers::pi : std::stod(name));
    }
    return std::fabs(std::log(coefficient) - logarithm) < std::fabs(logarithm) / 2;
  }

  /// False if it was left to the formula's own factor.
  bool rescale(const Term& term, const Unit& target, double coefficient) {
    const Unit factor = term.unit / target;
    if (factor.size.empty()) return true;
    if (!result_.user_named_a_unit && converts_by_itself(factor, coefficient)) {
      add_once(
          result_.warnings,
          fmt::format(
              "In '{}', {} was not converted to {}, as the formula seems to have a factor of its own for "
              "that. If it has not, end the formula with 'in' and a unit.",
              output_.name, in_words(term.unit), in_words(target)));
      return false;
    }
    add_once(result_.notes, fmt::format("in '{}', {} is converted to {}", output_.name, in_words(term.unit),
                                        in_words(target)));
    if (factor.size.contains("pi") && converts_by_itself(factor, coefficient))
      warn(fmt::format(
          "{} is converted to radians, although the formula seems to have a factor of its own for that.",
          in_words(term.unit)));
    write_factor(term, factor);
    return true;
  }

  void write_factor(const Term& term, const Unit& factor) {
    if (factor.size.empty()) return;
    Formula size = factor.size_formula().substitute([&](const std::string& key) {
      // The user's own `e` or `u` may be something else.
      const std::string name = key + " (in a unit)";
      result_.constants[name] = key;
      return Formula::variable(name);
    });
    size.steps.push_back({Operation::multiply});
    steps_.insert(steps_.begin() + static_cast<std::ptrdiff_t>(term.end), size.steps.begin(),
                  size.steps.end());
  }

  /// As the user or the listing wrote it, where one of them did.
  std::string unit_text(const Term& term) const {
    if (const Step& last = output_.formula.steps.back(); is_conversion(last))
      return term.unit.spelling.empty() ? "" : last.name;
    if (!term.is_known() || term.unit.spelling.empty()) return {};
    for (const std::string& name : output_.formula.variables()) {
      const auto input = inputs_.find(name);
      if (input != inputs_.end() && unit_of(input->second.text).spelling == term.unit.spelling)
        return input->second.text;
    }
    const bool cancels = term.unit.is_dimensionless() && term.unit.size.empty();  // as kHz ms does
    return cancels ? "" : system_.simplified(term.unit).text();
  }

  const Output& output_;
  const std::map<std::string, InputUnit>& inputs_;
  const UnitSystem& system_;
  OutputsInUnits& result_;
  bool trusts_pure_inputs_;  // that an input with no unit is a pure number
  std::vector<Term> stack_;
  std::vector<Step> steps_;
  std::vector<std::string> pure_inputs_;
};

}  // namespace

OutputsInUnits follow_units(const std::vector<Output>& outputs,
                            const std::map<std::string, InputUnit>& inputs, const UnitSystem& system) {
  OutputsInUnits result;
  bool own_inputs_have_units = false;
  bool any_has_unit = false;
  for (const auto& [name, unit] : inputs) {
    if (unit.text.empty()) continue;
    any_has_unit = true;
    own_inputs_have_units = own_inputs_have_units || !unit.is_of_constant;
    result.user_named_a_unit = result.user_named_a_unit || unit.is_typed;
  }
  for (const Output& output : outputs)
    result.user_named_a_unit = result.user_named_a_unit || is_conversion(output.formula.steps.back());
  if (!any_has_unit && !result.user_named_a_unit) return {outputs, {}, false, {}, {}};

  for (auto output = outputs.begin(); output != outputs.end(); ++output) {
    result.outputs.push_back(within("formula " + quote(output->name), [&] {
      return UnitFollower(*output, inputs, own_inputs_have_units, system, result).run();
    }));
    result.outputs.back().is_repeat = std::any_of(outputs.begin(), output, [&](const Output& earlier) {
      return (is_conversion(earlier.formula.steps.back()) || is_conversion(output->formula.steps.back())) &&
             std::ranges::equal(before_conversions(earlier.formula), before_conversions(output->formula));
    });
  }
  return result;
}

}  // namespace constaudit
