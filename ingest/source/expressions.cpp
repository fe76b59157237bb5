#include "ingest/source/expressions.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/base/text.hpp"
#include "core/formula/formula.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestExpression = 120;
constexpr int kDigitsOfAResult = 15;    // what a program's doubles leave of it
constexpr int kLeastRoundedDigits = 3;  // 4 and 0.5 are exact factors, and 137 is a rounded value

/// Puts the text of a program into the formula language, token by token.
class ExpressionLexer {
 public:
  ExpressionLexer(std::string_view line, std::size_t begin)
      : line_(line.substr(0, begin + kLongestExpression)), at_(begin) {
    for (bool wants_value = true; at_ < line_.size();) {
      if (line_[at_] == ' ') {
        ++at_;
      } else if (!(wants_value ? take_value(wants_value) : take_operator(wants_value))) {
        break;
      } else if (!wants_value && closers_.empty()) {
        formula = text_;
        end = at_;
        literals = literals_;
      }
    }
  }

  /// As far as it is whole.
  std::string formula;
  std::size_t end = 0;
  std::vector<Literal> literals;

 private:
  bool take(std::string_view token, std::string_view spelled) {
    if (!line_.substr(at_).starts_with(token)) return false;
    at_ += token.size();
    text_ += spelled;
    return true;
  }

  bool take_value(bool& wants_value) {
    if (take("-", "-") || take("+", "")) return true;
    if (take("(", "(")) {
      closers_.emplace_back(")");
      return true;
    }
    const bool is_number =
        is_digit(line_[at_]) || (line_[at_] == '.' && at_ + 1 < line_.size() && is_digit(line_[at_ + 1]));
    const auto literal = is_number ? literal_at(line_, at_) : std::nullopt;
    if (!literal) return take_name(wants_value);
    // In 1/6.02*10^23, the power of ten is not in the denominator.
    text_ += literal->is_product ? replace_all(literal->spelled, "e", "*1e") : literal->spelled;
    literals_.push_back(*literal);
    at_ = literal->end;
    wants_value = false;
    return true;
  }

  bool take_name(bool& wants_value) {
    static const std::map<std::string, std::string> kMultiplesOfPi = {
        {"pi", "pi"},         {"m_pi", "pi"},       {"π", "pi"},          {"twopi", "(2*pi)"},
        {"two_pi", "(2*pi)"}, {"fourpi", "(4*pi)"}, {"four_pi", "(4*pi)"}};
    const std::size_t stop = std::min(line_.find_first_of(" ()*/+-^,;!#]}$\t", at_), line_.size());
    const std::string_view qualified = line_.substr(at_, stop - at_);
    const std::string name = lower(qualified.substr(qualified.find_last_of(".:%") + 1));
    at_ = stop;
    if (const auto multiple = kMultiplesOfPi.find(name); multiple != kMultiplesOfPi.end()) {
      text_ += multiple->second;
      take("()", "");
      wants_value = false;
      return true;
    }
    if (name != "pow" && name != "sqrt" && name != "atan" && name != "acos") return false;
    closers_.emplace_back(name == "pow" ? "," : ")");
    return take("(", name == "pow" ? "((" : name + "(");
  }

  bool take_operator(bool& wants_value) {
    const std::string_view rest = line_.substr(at_);
    if (rest.starts_with("//") || rest.starts_with("/*")) return false;
    const std::string closer = closers_.empty() ? "" : closers_.back();
    if (closer.starts_with(')') && take(")", closer)) {
      closers_.pop_back();
      return true;
    }
    wants_value = true;
    if (closer == "," && take(",", ")^(")) {
      closers_.back() = "))";
      return true;
    }
    return take("**", "^") || take("*", "*") || take("/", "/") || take("^", "^") || take("+", "+") ||
           take("-", "-");
  }

  std::string_view line_;
  std::size_t at_;
  std::string text_;
  std::vector<Literal> literals_;
  std::vector<std::string> closers_;
};

bool is_rounded_value(const Decimal& number) {
  return number.trimmed().significant_digits() >= kLeastRoundedDigits;
}

/// `change` may replace the value of each number.
template <typename Change>
Extended value_of_literals(const Formula& formula, const Change& change) {
  return evaluate<Extended>(formula, [&](const Formula::Step& step) {
    if (step.operation == Formula::Operation::variable) fail("it has a variable");
    return step.operation == Formula::Operation::pi ? atan2(Extended(0), Extended(-1)) : change(step);
  });
}

std::optional<Expression> evaluated(const ExpressionLexer& lexed, bool is_single_by_default) {
  const Formula formula = Formula::parse(lexed.formula);
  const Extended value =
      value_of_literals(formula, [](const Formula::Step& step) { return step.number.approximate(); });
  if (!std::isnormal(static_cast<double>(value))) return std::nullopt;
  Expression expression{lexed.end, Decimal::significant(exact_rational(value), kDigitsOfAResult)};
  std::vector<Decimal> singles;
  for (const Literal& literal : lexed.literals) {
    const Decimal number = decimal(literal.spelled);
    if (is_rounded_value(number)) expression.operands.push_back(literal);
    if (is_single(literal, is_single_by_default)) singles.push_back(number);
  }
  const Extended in_single = value_of_literals(formula, [&](const Formula::Step& step) {
    const bool is_rounded = std::find(singles.begin(), singles.end(), step.number) != singles.end();
    return (is_rounded ? nearest_single(step.number) : step.number).approximate();
  });
  if (!singles.empty() && isfinite(in_single))
    expression.in_single = Decimal::significant(exact_rational(in_single), kDigitsOfAResult);

  if (expression.operands.size() == 1) {
    const Decimal only = decimal(expression.operands.front().spelled);
    const Decimal moved = only.times_ten_to(expression.value.leading_place() - only.leading_place());
    if (moved == expression.value.abs()) return Expression{lexed.end, moved, 0, {}, expression.in_single};
  }
  for (const Formula::Step& rounded : formula.steps) {
    if (rounded.operation != Formula::Operation::number || !is_rounded_value(rounded.number)) continue;
    const Extended moved = value_of_literals(formula, [&](const Formula::Step& step) {
      return (&step == &rounded ? step.number + Decimal(1, step.number.exponent()) : step.number)
          .approximate();
    });
    expression.leeway += fabs(moved - value);
  }
  if (!(expression.leeway < fabs(value))) return std::nullopt;
  if (expression.leeway > 0) {
    const int place = static_cast<int>(lround(floor(log10(expression.leeway))));
    expression.value = expression.value.rounded(std::min(-place, expression.value.decimals()));
  }
  return expression;
}

}  // namespace

bool is_single(const Literal& literal, bool is_single_by_default) {
  return !literal.is_integer() && (literal.type == Literal::Type::single ||
                                   (is_single_by_default && literal.type == Literal::Type::unstated));
}

Decimal nearest_single(const Decimal& number) {
  const double wide = number.to_double();
  if (std::fabs(wide) > std::numeric_limits<float>::max() || static_cast<float>(wide) == 0) return {};
  return Decimal::significant(exact_rational(static_cast<float>(wide)), kDigitsOfAResult).trimmed();
}

std::optional<Expression> expression_at(std::string_view line, std::size_t begin, bool is_single_by_default) {
  const ExpressionLexer lexed(line, begin);
  const bool has_pi = contains(lexed.formula, "pi");
  const bool is_telling =
      std::any_of(lexed.literals.begin(), lexed.literals.end(), [&](const Literal& literal) {
        return literal.has_exponent || (literal.digits >= kLeastRoundedDigits &&
                                        (!literal.is_integer() || contains(lexed.formula, "/")));
      });
  if (lexed.literals.size() + (has_pi ? 1 : 0) < 2 || !(is_telling || contains(lexed.formula, "^")))
    return std::nullopt;
  try {
    return evaluated(lexed, is_single_by_default);
  } catch (const Error&) {
    return std::nullopt;  // its literals are then taken one by one
  }
}

}  // namespace constaudit
