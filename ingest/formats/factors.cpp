#include "ingest/formats/factors.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/exact/number.hpp"
#include "ingest/grid/qualifiers.hpp"

namespace constaudit {
namespace {

constexpr int kMostDigitsOfFactor = 12;

/// Words, with "*" and "/" as words of their own.
std::vector<std::string> terms_of(std::string_view text) {
  std::string spaced = replace_all(replace_all(text, "**", "^"), "*^", "e");
  for (const char* times : {"×", "·", ".*", "*", "@"}) spaced = replace_all(spaced, times, " * ");
  spaced = replace_all(replace_all(replace_all(spaced, "./", "/"), "/", " / "), "^(", "^");
  for (const char* bracket : {"(", ")", "[", "]"}) spaced = replace_all(spaced, bracket, " ");
  std::vector<std::string> terms;
  spaced = replace_all(spaced, "^ ", "^");
  for (const std::string_view word : words(spaced)) terms.emplace_back(word);
  return terms;
}

bool starts_like_number(std::string_view term) {
  consume(term, "-");
  consume(term, ".");
  return !term.empty() && is_digit(term.front());
}

bool is_operator(const std::string& term) { return term == "*" || term == "/"; }

/// The product of the numbers among these terms. One that is no power of ten could be anything, such as the
/// number of a table, so it counts only in an equation or with its sign of multiplication.
Rational product_of(const std::vector<std::string>& terms, bool is_equation) {
  Rational product = 1;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const std::string& term = terms[k];
    if (term == "-" || term == "+")
      fail("something is added to the matrix, or its sign is changed; write out the result");
    if (!starts_like_number(term)) continue;
    const auto power = power_of_ten_in(term);
    const auto number = power ? Decimal(1, *power) : parse_decimal(term);
    const bool is_divisor = k > 0 && terms[k - 1] == "/";
    const bool is_plain = k + 1 < terms.size() ? is_operator(terms[k + 1])
                                               : is_equation || (k > 0 && is_operator(terms[k - 1]));
    if (!number || number->sign() <= 0 || (number->trimmed().significand() != 1 && !is_plain))
      fail("the matrix is multiplied by {}, in a way that is not plain; multiply it out", quote(term));
    product = is_divisor ? Rational(product / number->rational()) : Rational(product * number->rational());
  }
  return product;
}

/// "scale * np.array(", "σ^2" before a matrix in an equation, or a call that inverts it.
void require_only_numbers_in_front(const std::vector<std::string>& terms) {
  for (std::size_t k = 0; k < terms.size(); ++k) {
    const std::string& term = terms[k];
    if (is_operator(term) && k == 0) fail("the matrix is combined with something; write out the result");
    if (is_operator(term) || starts_like_number(term)) continue;
    if (contains(term, "^") || (k + 1 < terms.size() && is_operator(terms[k + 1])))
      fail("the matrix is combined with {}; write out the result", quote(term));
  }
}

void require_no_inversion(std::string_view before) {
  const std::string text = lower(before);
  for (const std::string_view call : {"inv(", "inverse(", "inverse[", "solve("}) {
    if (contains(text, call)) fail("the matrix is inverted; write out the result");
  }
}

/// The terms of the product that ends where `text` does: back to where two words follow each other, as in a
/// sentence.
std::vector<std::string> product_before(std::string_view text) {
  std::vector<std::string> terms = terms_of(text);
  const auto is_word = [](const std::string& term) {
    return term != "*" && term != "/" && term != "-" && term != "+" && !starts_like_number(term);
  };
  std::size_t first = terms.size();
  while (first > 0 && (first == terms.size() || !is_word(terms[first - 1]) || !is_word(terms[first])))
    --first;
  return {terms.begin() + static_cast<std::ptrdiff_t>(first), terms.end()};
}

}  // namespace

std::string factor_around(std::string_view before, std::string_view after) {
  const std::size_t equals = before.rfind('=');
  const bool is_equation = equals != std::string_view::npos;
  const std::string_view right = before.substr(equals + 1);
  require_no_inversion(right);
  // Calls may stand between a factor and the matrix, as in 2 * Symmetric(array(.
  const std::vector<std::string> in_front =
      is_equation && contains(right, "*") ? terms_of(right) : product_before(right);
  if (is_equation || contains(right, "*") || contains(right, "@")) require_only_numbers_in_front(in_front);
  std::string title;
  Rational factor = product_of(in_front, is_equation);
  if (is_equation) {
    std::string left(before.substr(0, equals));
    if (const std::string name = replace_all(replace_all(squeeze(left), "−", "-"), "⁻¹", "^-1");
        name.ends_with("^-1") || name.ends_with("^(-1)"))
      title = "inverse covariance\n";
    // The arguments or indices of a name, as in V(1,2) or cov[3][3], are no factors.
    for (std::size_t open = left.find_first_of("(["); open != std::string::npos;
         open = left.find_first_of("([", open + 1)) {
      const bool follows_name =
          open > 0 && !is_blank(left[open - 1]) && left[open - 1] != '^' && left[open - 1] != '*';
      const std::size_t close = std::min(left.find_first_of(")]", open), left.size() - 1);
      if (follows_name) left.replace(open + 1, close - open, std::string(close - open, '_'));
    }
    factor /= product_of(product_before(std::string_view(left).substr(left.find_last_of("=,;:") + 1)), false);
  }
  std::vector<std::string> terms = terms_of(after.substr(0, after.find_first_of(",;")));
  if (!terms.empty() && terms.back().ends_with('.')) terms.back().pop_back();
  std::size_t count = !terms.empty() && power_of_ten_in(terms.front()) ? 1 : 0;
  if (!terms.empty() &&
      (terms.front().starts_with("⁻") ||
       (terms.front().starts_with('^') && std::any_of(terms.front().begin(), terms.front().end(), is_digit))))
    fail("the matrix is raised to a power; write out the result");
  for (; count < terms.size() && !terms[count].empty() && contains("* / + -", terms[count]); count += 2) {
    if (count + 1 == terms.size()) fail("the matrix is combined with something; write out the result");
    if (!starts_like_number(terms[count + 1]))
      fail("the matrix is combined with {}; write out the result", quote(terms[count + 1]));
  }
  terms.resize(count);
  factor *= product_of(terms, false);
  const Decimal written = Decimal::significant(factor, kMostDigitsOfFactor).trimmed();
  if (written.rational() != factor)
    fail("the matrix is multiplied by {}, which is no short decimal; multiply it out", factor.get_str());
  if (factor != 1)
    title += fmt::format("in units of {}e{}\n", written.significand().get_str(), written.exponent());
  return title;
}

}  // namespace constaudit
