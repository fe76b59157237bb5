#include "core/formula/formula.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/exact/number.hpp"

namespace constaudit {
namespace {

using Operation = Formula::Operation;

constexpr std::size_t kMostSteps = 100'000;

const std::map<std::string, Operation>& primitives() {
  static const std::map<std::string, Operation> kPrimitives = {
      {"exp", Operation::exp}, {"log", Operation::log}, {"ln", Operation::log},
      {"sin", Operation::sin}, {"cos", Operation::cos}, {"atan2", Operation::atan2}};
  return kPrimitives;
}

const std::map<std::string, std::string>& definitions() {
  static const std::map<std::string, std::string> kDefinitions = {{"abs", "(x^2)^0.5"},
                                                                  {"sqrt", "x^0.5"},
                                                                  {"log10", "log(x) / log(10)"},
                                                                  {"tan", "sin(x) / cos(x)"},
                                                                  {"asin", "atan2(x, (1 - x^2)^0.5)"},
                                                                  {"acos", "atan2((1 - x^2)^0.5, x)"},
                                                                  {"atan", "atan2(x, 1)"},
                                                                  {"sinh", "(exp(x) - exp(-x)) / 2"},
                                                                  {"cosh", "(exp(x) + exp(-x)) / 2"},
                                                                  {"tanh", "1 - 2 / (exp(2 * x) + 1)"}};
  return kDefinitions;
}

bool starts_name(char c) { return is_letter(c) || c == '_' || static_cast<unsigned char>(c) >= 0x80; }

class Parser {
 public:
  Parser(std::string_view text, bool has_own_functions)
      : text_(replace_all(replace_all(replace_all(text, "−", "-"), "×", "*"), "·", "*")),
        rest_(text_),
        has_own_functions_(has_own_functions) {}

  Formula parse_output() {
    sum(0);
    if (take("in ")) {
      if (trim(rest_).empty()) expected("a unit");
      emit({Operation::convert, {}, std::string(trim(std::exchange(rest_, {})))});
    }
    return finish();
  }

  Formula parse() {
    sum(0);
    return finish();
  }

 private:
  Formula finish() {
    if (!trim(rest_).empty()) expected("an operator");
    return std::move(formula_);
  }

  [[noreturn]] void expected(std::string_view what) const {
    fail("column {}: expected {}, but found {}", count_code_points(text_) - count_code_points(rest_) + 1,
         what, trim(rest_).empty() ? "the end" : quote(trim(rest_)));
  }

  bool take(std::string_view token) {
    while (!rest_.empty() && is_blank(rest_.front())) rest_.remove_prefix(1);
    return consume(rest_, token);
  }

  void require(std::string_view token) {
    if (!take(token)) expected(quote(token));
  }

  void emit(Formula::Step step) { formula_.steps.push_back(std::move(step)); }

  void sum(int depth) {
    product(depth);
    for (bool plus = take("+"); plus || take("-"); plus = take("+")) {
      product(depth);
      emit({plus ? Operation::add : Operation::subtract});
    }
  }

  void product(int depth) {
    power(depth);
    for (bool times = take("*"); times || take("/"); times = take("*")) {
      power(depth);
      emit({times ? Operation::multiply : Operation::divide});
    }
  }

  /// −x² is −(x²), and a^b^c is a^(b^c).
  void power(int depth) {
    limits::check_nesting(depth);
    if (take("-")) {
      power(depth + 1);
      emit({Operation::negate});
      return;
    }
    take("+");
    atom(depth);
    if (take("^") || take("**")) {
      power(depth + 1);
      emit({Operation::power});
    }
  }

  void atom(int depth) {
    if (take("(")) {
      sum(depth + 1);
      require(")");
    } else if (take("[")) {
      const std::size_t end = rest_.find(']');
      if (end == std::string_view::npos) expected("a name and then ']'");
      emit({Operation::variable, {}, std::string(rest_.substr(0, end))});
      rest_.remove_prefix(end + 1);
    } else if (!rest_.empty() && starts_name(rest_.front())) {
      name(depth);
    } else {
      number();
    }
  }

  void name(int depth) {
    std::size_t length = 0;
    while (length < rest_.size() && (starts_name(rest_[length]) || is_digit(rest_[length]))) ++length;
    const std::string word(rest_.substr(0, length));
    rest_.remove_prefix(length);
    if (!take("(")) {
      emit({word == "pi" || word == "π" ? Operation::pi : Operation::variable, {}, word});
      return;
    }
    if (!Formula::is_built_in(word)) {
      if (!has_own_functions_) fail("there is no function {}", quote(word));
      std::size_t arguments = 1;
      for (sum(depth + 1); take(","); ++arguments) sum(depth + 1);
      require(")");
      emit({Operation::apply, {}, word, arguments});
      return;
    }
    const auto primitive = primitives().find(word);
    sum(depth + 1);
    if (word == "atan2") {
      require(",");
      sum(depth + 1);
    }
    require(")");
    emit({primitive != primitives().end() ? primitive->second : Operation::call, {}, word});
  }

  void number() {
    const auto at = [&](std::size_t i) { return i < rest_.size() ? rest_[i] : ' '; };
    std::size_t length = 0;
    while (is_digit(at(length)) || at(length) == '.') ++length;
    const std::size_t exponent = length + (at(length + 1) == '-' || at(length + 1) == '+' ? 2 : 1);
    if ((at(length) == 'e' || at(length) == 'E') && is_digit(at(exponent))) {
      for (length = exponent; is_digit(at(length));) ++length;
    }
    const auto value = parse_decimal(rest_.substr(0, length));
    if (!value) expected("a number, a name or '('");
    emit({Operation::number, *value});
    rest_.remove_prefix(length);
  }

  std::string text_;
  std::string_view rest_;
  bool has_own_functions_;
  Formula formula_;
};

/// Names in the order of their first use. A sum may have thousands.
struct NamesInOrder {
  std::vector<std::string> names;
  std::set<std::string_view> seen;

  void add_variables_of(const Formula& formula) {
    for (const Formula::Step& step : formula.steps) {
      if (step.operation == Operation::variable && seen.insert(step.name).second) names.push_back(step.name);
    }
  }
};

}  // namespace

Formula Formula::parse(std::string_view text) { return Parser(text, false).parse(); }

Formula Formula::parse_with_functions(std::string_view text) { return Parser(text, true).parse(); }

bool Formula::is_built_in(const std::string& function) {
  return primitives().contains(function) || definitions().contains(function);
}

const Formula& Formula::definition(const std::string& function) {
  static const std::map<std::string, Formula> kParsed = [] {
    std::map<std::string, Formula> parsed;
    for (const auto& [name, text] : definitions()) parsed[name] = parse(text);
    return parsed;
  }();
  return kParsed.at(function);
}

std::vector<std::string> Formula::variables() const {
  NamesInOrder found;
  found.add_variables_of(*this);
  return std::move(found.names);
}

Formula Formula::substitute(
    const std::function<std::optional<Formula>(const std::string&)>& replacement) const {
  Formula result;
  for (const Step& step : steps) {
    if (const auto other = step.operation == Operation::variable ? replacement(step.name) : std::nullopt) {
      result.steps.insert(result.steps.end(), other->steps.begin(), other->steps.end());
    } else {
      result.steps.push_back(step);
    }
    if (result.steps.size() > kMostSteps)
      fail("written out, it has more than {} steps, which is the limit", kMostSteps);
  }
  return result;
}

std::vector<Output> parse_outputs(const std::vector<std::string>& definitions) {
  std::vector<Output> outputs;
  std::vector<std::size_t> usable;  // those whose name does not already mean an input
  for (const std::string_view text : definitions) {
    within("formula " + quote(text), [&] {
      const std::size_t equals = text.find('=');
      Output output{std::string(trim(text.substr(0, equals))),
                    Parser(text.substr(equals + 1), false).parse_output()};
      if (output.name.empty()) fail("there is no name before '='");
      for (const Output& earlier : outputs) {
        if (earlier.name == output.name) fail("{} is defined twice", quote(output.name));
      }
      output.formula = output.formula.substitute([&](const std::string& name) -> std::optional<Formula> {
        for (const std::size_t k : usable) {
          if (outputs[k].name == name) return outputs[k].formula;
        }
        return std::nullopt;
      });
      outputs.push_back(std::move(output));
      const std::vector<std::string> inputs = inputs_of(outputs);
      if (std::find(inputs.begin(), inputs.end(), outputs.back().name) == inputs.end())
        usable.push_back(outputs.size() - 1);
    });
  }
  return outputs;
}

std::vector<Output> substituted(std::vector<Output> outputs, const std::vector<Output>& definitions) {
  for (Output& output : outputs) {
    output.formula = output.formula.substitute([&](const std::string& name) -> std::optional<Formula> {
      for (const Output& definition : definitions) {
        if (definition.name == name) return definition.formula;
      }
      return std::nullopt;
    });
  }
  return outputs;
}

std::vector<std::string> inputs_of(const std::vector<Output>& outputs) {
  NamesInOrder found;
  for (const Output& output : outputs) found.add_variables_of(output.formula);
  return std::move(found.names);
}

}  // namespace constaudit
