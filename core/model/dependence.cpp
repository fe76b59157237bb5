// Reads off a formula how its value varies with the independent constants.

#include "core/model/dependence.hpp"

#include <cmath>

namespace constaudit {
namespace {

/// A formula's value, as far as its form tells.
struct Form : Dependence {
  double number = std::nan("");  // kept only to serve as an exponent
  bool is_mixed = false;         // no function of any one product
};

Form mixed() { return {{}, std::nan(""), true}; }
bool is_exact(const Form& x) { return !x.is_mixed && x.powers.empty(); }

Form function_of(Form x) {
  x.is_power = is_exact(x);
  x.number = std::nan("");
  return x;
}

Form operator+(const Form& a, const Form& b) {
  if (is_exact(a) || is_exact(b)) return function_of(is_exact(a) ? b : a);
  return a.powers == b.powers && !b.is_mixed ? function_of(a) : mixed();
}

Form pow(Form base, const Form& exponent) {
  if (!is_exact(exponent) || std::isnan(exponent.number)) return base + exponent;
  base.number = std::pow(base.number, exponent.number);
  for (auto& term : base.powers) term.second *= base.is_power ? exponent.number : 1;
  return base;
}

Form operator*(Form a, const Form& b) {
  if (!is_exact(a) && !is_exact(b) && (a.is_mixed || b.is_mixed || !a.is_power || !b.is_power))
    return mixed();
  for (const auto& [key, power] : b.powers) a.powers[key] += power;
  std::erase_if(a.powers, [](const auto& term) { return term.second == 0; });  // halves add exactly
  return {{a.powers, a.is_power && b.is_power}, a.number * b.number, a.is_mixed || b.is_mixed};
}

Form operator-(const Form& x) { return x * Form{{}, -1}; }
Form operator-(const Form& a, const Form& b) { return a + b; }
Form operator/(const Form& a, const Form& b) { return a * pow(b, {{}, -1}); }
Form exp(const Form& x) { return function_of(x); }
Form log(const Form& x) { return function_of(x); }
Form sin(const Form& x) { return function_of(x); }
Form cos(const Form& x) { return function_of(x); }
Form atan2(const Form& y, const Form& x) { return y + x; }

}  // namespace

const Dependence& Dependences::of(const std::string& key) {
  const auto found = known_.find(key);
  return (found != known_.end() ? found : known_.emplace(key, read_off(key)).first)->second;
}

// A constant like mₙ − mₚ, which follows no one product, counts as a quantity of its own.
Dependence Dependences::read_off(const std::string& key) {
  const Definition* found = glossary_.definition(key, release_);
  if (found == nullptr || !found->formula) return {{{key, 1}}};
  const Form form = evaluate<Form>(*found->formula, [&](const Formula::Step& step) -> Form {
    if (step.operation == Formula::Operation::variable) return {of(step.name)};
    return {{}, step.operation == Formula::Operation::number ? step.number.to_double() : std::nan("")};
  });
  return form.is_mixed ? Dependence{{{key, 1}}} : Dependence{form.powers, form.is_power};
}

}  // namespace constaudit
