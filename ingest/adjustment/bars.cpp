#include "ingest/adjustment/bars.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

std::string without_tex(std::string_view text) {
  std::string plain(text);
  for (const auto& [from, to] :
       {std::pair("$", ""), {"\\pm", "±"}, {"\\times", "×"}, {"\\,", ""}, {"~", " "}, {"−", "-"}})
    plain = replace_all(plain, from, to);
  return plain;
}

/// The pieces that begin at each sign which is not an exponent's. That of a symmetric error is '='.
std::vector<std::string> signed_pieces(std::string text) {
  for (const std::string_view mark : {"+/-", "+-", "±"}) text = replace_all(text, mark, "=");
  std::vector<std::string> pieces(1);
  for (const char c : text) {
    std::string& last = pieces.back();
    const bool is_of_exponent = last.ends_with('e') || last.ends_with('E');
    if ((c == '+' || c == '-' || c == '=') && !is_of_exponent && !trim(last).empty()) pieces.emplace_back();
    pieces.back() += contains("{}^_()/,;", std::string_view(&c, 1)) ? ' ' : c;
  }
  for (std::string& piece : pieces) piece = trim(piece);
  return pieces;
}

ErrorBar as_sizes(const ErrorBar& bar) {
  const bool is_reversed = bar.up.sign() < 0 || (bar.up.is_zero() && bar.down.sign() > 0);
  return is_reversed ? ErrorBar{bar.down.abs(), bar.up.abs()} : ErrorBar{bar.up.abs(), bar.down.abs()};
}

/// Takes a symmetric error, or two of opposite signs, from `pieces[at]` on.
std::optional<ErrorBar> take_signed_bar(const std::vector<std::string>& pieces, std::size_t& at) {
  const auto size = [&](std::size_t k) { return parse_decimal(pieces[k].substr(1)); };
  if (pieces[at].empty() || !size(at)) return std::nullopt;
  const std::size_t first = at++;
  if (pieces[first].starts_with('=')) return ErrorBar{*size(first), *size(first)};
  if (at == pieces.size() || !size(at)) return std::nullopt;
  const std::size_t second = at++;
  const std::string signs = {pieces[first].front(), pieces[second].front()};
  if (signs != "+-" && signs != "-+") return std::nullopt;
  return signs == "+-" ? ErrorBar{*size(first), *size(second)} : ErrorBar{*size(second), *size(first)};
}

/// With a power of ten on only some of the numbers, it might be meant for all.
bool have_powers_alike(const std::vector<std::string>& pieces) {
  const auto has_power = [](const std::string& piece) {
    return piece.find_first_of("eE") != std::string::npos;
  };
  return std::all_of(pieces.begin(), pieces.end(), has_power) ||
         std::none_of(pieces.begin(), pieces.end(), has_power);
}

/// For errors in brackets, or each with its own power of ten.
std::optional<ValueWithBars> parse_pieces(const std::string& text) {
  const std::vector<std::string> pieces = signed_pieces(text);
  const auto value = parse_decimal(pieces.front());
  if (!value || pieces.size() < 2 || !have_powers_alike(pieces)) return std::nullopt;
  // As in the concise form, whole numbers in brackets count in units of the value's last place.
  const std::size_t bracket = text.find('(', 1);
  const bool is_concise =
      bracket != std::string::npos && text.find_first_of(".eE", bracket) == std::string::npos;
  const int power = is_concise ? value->exponent() : 0;
  ValueWithBars result{*value, {}};
  for (std::size_t at = 1; at < pieces.size();) {
    const auto bar = take_signed_bar(pieces, at);
    if (!bar) return std::nullopt;
    result.bars.push_back({bar->up.times_ten_to(power), bar->down.times_ten_to(power)});
  }
  return result;
}

}  // namespace

ValueWithBars read_value_with_bars(std::string_view text) {
  const std::string plain = without_tex(text);
  const auto simple = parse_measurement(plain);
  if (simple && !simple->uncertainty) return {simple->value, {}};
  if (simple && !simple->is_combined && !simple->is_symmetrized)
    return {simple->value, {{*simple->uncertainty, *simple->uncertainty}}};
  auto parts = parse_error_bars(plain);
  if (!parts) parts = parse_pieces(plain);
  if (!parts) fail("the value {} is not a number", quote(text));
  for (ErrorBar& bar : parts->bars) bar = as_sizes(bar);
  return std::move(*parts);
}

ErrorBar read_bar(std::string_view text) {
  const std::string plain = without_tex(text);
  if (const auto size = parse_decimal(plain)) return {*size, *size};
  const std::vector<std::string> pieces = signed_pieces(plain);
  std::size_t at = 0;
  const auto bar = take_signed_bar(pieces, at);
  if (!bar || at != pieces.size() || !have_powers_alike(pieces))
    fail("the uncertainty {} is not a number, or two such as +0.3 -0.2", quote(text));
  return *bar;
}

}  // namespace constaudit
