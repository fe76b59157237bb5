#include "ingest/grid/qualifiers.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/formats/catalogue.hpp"

namespace constaudit {
namespace {

bool says_any(const std::string& text, std::initializer_list<std::string_view> marks) {
  return std::any_of(marks.begin(), marks.end(), [&](std::string_view mark) { return contains(text, mark); });
}

/// Without the brackets, signs and markup that may stand round a power.
std::string plain_words(std::string_view title) {
  std::string text = lower(title);
  for (const char* mark : {"\\times", "\\cdot", "×", "·", "(", ")", "[", "]", ",", ";", ":", "$"})
    text = replace_all(text, mark, " ");
  std::erase_if(text, [](char c) { return c == '{' || c == '}'; });
  return replace_all(text, "**", "^");
}

/// The "mV" of "uncertainty (mV)", "u [mV]", "u/mV" or "u in mV", or the "×10^-3" of "u ×10^-3".
std::string unit_in(const std::string& head) {
  std::size_t start =
      std::min({head.find_first_of("([/"), head.find(" in "), head.find("×"), head.find("10^")});
  if (start != std::string::npos && head[start] == '(' &&
      has_word(head.substr(start, head.find(')') - start),
               "stat statistical sys syst systematic total k sigma standard abs absolute") &&
      !contains(head, "(K)"))
    return unit_in(head.substr(std::min(head.find(')'), head.size() - 1) + 1));
  if (start == std::string::npos || contains(head, "+/-") || contains(head, "1σ")) return {};
  std::string_view unit = trim(std::string_view(head).substr(start));
  const bool is_bracketed = consume(unit, "(") || consume(unit, "[");
  if (!is_bracketed && !consume(unit, "/")) consume(unit, "in ");
  return squeeze(is_bracketed ? unit.substr(0, unit.find_last_of(")]")) : unit);
}

bool has_factor(const std::string& unit) {
  const std::string text = plain_words(unit);
  const auto all = words(text);
  return std::any_of(all.begin(), all.end(),
                     [](std::string_view word) { return power_of_ten_in(word).has_value(); });
}

/// The k with one `unit` = 10ᵏ `other`, if the two differ only by SI prefixes, on a unit with no power.
std::optional<int> power_between(std::string_view unit, std::string_view other) {
  static const std::map<std::string_view, int> kPrefixes = {
      {"", 0},   {"f", -15}, {"p", -12}, {"n", -9}, {"u", -6}, {"µ", -6}, {"μ", -6},
      {"m", -3}, {"c", -2},  {"k", 3},   {"M", 6},  {"G", 9},  {"T", 12}};
  if (unit == other) return 0;
  for (const auto& [first, up] : kPrefixes) {
    for (const auto& [second, down] : kPrefixes) {
      std::string_view a = unit;
      std::string_view b = other;
      const bool match = consume(a, first) && consume(b, second) && a == b && !a.empty();
      const std::string_view leading = a.substr(0, a.find_first_of(" /·"));
      if (match && leading.find_first_of("^0123456789") == std::string_view::npos &&
          !says_any(std::string(leading), {"²", "³", "⁻"}))
        return up - down;
    }
  }
  return std::nullopt;
}

/// "1e-6", "0.001" or "2.5 × 10^-4" at `all[k]`. Leaves `k` at its last word.
std::optional<Decimal> take_factor(const std::vector<std::string_view>& all, std::size_t& k) {
  if (const auto power = power_of_ten_in(all[k])) return Decimal(1, *power);
  const auto number = parse_decimal(all[k].substr(0, all[k].size() - (all[k].ends_with('.') ? 1 : 0)));
  if (!number || number->sign() <= 0) return std::nullopt;
  const std::size_t next = k + 1 < all.size() && (all[k + 1] == "x" || all[k + 1] == "*") ? k + 2 : k + 1;
  const auto power = next < all.size() && !all[k].ends_with('.') ? power_of_ten_in(all[next]) : std::nullopt;
  // "Bins in units of 0.5 GeV" says nothing of the matrix.
  if (!power && number->trimmed().significand() != 1 && !contains(all[k], "e")) return std::nullopt;
  if (power) k = next;
  return number->trimmed().times_ten_to(power.value_or(0));
}

/// Whole numbers do not count, as they may only have lost their zeros.
bool has_mixed_places(const DecimalMatrix& matrix) {
  const int finest = matrix.finest_exponent();
  return std::any_of(matrix.pool().begin(), matrix.pool().end(), [&](const Decimal& entry) {
    return !entry.is_zero() && entry.exponent() != finest && entry.exponent() != 0;
  });
}

void multiply_by_unit(Table& table, const Decimal& factor) {
  const bool is_power = factor.significand() == 1;
  const std::string spelled = is_power ? fmt::format("1e{}", factor.exponent()) : factor.str();
  if (table.kind == TableKind::correlation) {
    if (factor != Decimal(1, table.percent ? -2 : 0))
      fail(
          "the file says that the numbers are in units of {}, but they read as correlations{}; "
          "say what they are with {}",
          spelled, table.percent ? " in percent" : "", option("kind"));
    return;
  }
  // The products have more digits than were printed, so the rounding must be kept apart.
  std::optional<Decimal>& step = table.printing.caption_step;
  if (!step && !is_power && has_mixed_places(table.matrix))
    fail(
        "the matrix has the factor {} and entries that are printed to different places, "
        "so the rounding of the products cannot be told; print all to one place, or multiply them out",
        spelled);
  if (step || !is_power)
    step = (step.value_or(Decimal(1, table.matrix.finest_exponent())) * factor).trimmed();
  table.matrix = table.matrix.map([&](const Decimal& x) { return x * factor; });
  table.reading.push_back(fmt::format("multiplied by {}, as the file says", spelled));
}

}  // namespace

std::optional<int> power_of_ten_in(std::string_view word) {
  consume(word, "x");
  if (word.ends_with('.')) word.remove_suffix(1);
  if (!word.starts_with('1') || word.size() > 16 ||
      word.find_first_not_of(".0123456789") == std::string_view::npos)
    return std::nullopt;
  try {
    auto number = parse_decimal(word);
    if (!number) number = parse_decimal(fmt::format("1 × {}", word));
    if (number && number->trimmed().significand() == 1) return number->trimmed().exponent();
  } catch (const Error&) {  // past the limits, so it is some other word
  }
  return std::nullopt;
}

void apply_common_factor(Table& table, std::string_view title) {
  if (!table.has_matrix() || contains(title, "kind: co")) return;
  const std::string text = plain_words(title);
  const auto all = words(text);
  for (std::size_t k = 0; k < all.size(); ++k) {
    const bool is_unit = k > 1 && all[k - 2].starts_with("unit") && all[k - 1] == "of";
    const auto power = power_of_ten_in(all[k]);
    if (const auto factor = is_unit ? take_factor(all, k) : std::nullopt) {
      multiply_by_unit(table, *factor);
    } else if (is_unit && parse_decimal(all[k]) && table.kind == TableKind::covariance) {
      table.reading.push_back(fmt::format("the factor {} in the title was not applied", all[k]));
    } else if (power && (table.kind != TableKind::correlation || !table.percent)) {
      table.reading.push_back(fmt::format("the factor 1e{} in the title was not applied", *power));
    }
  }
}

namespace {

/// In "value_GeV" beside "error_MeV" the endings are units, as they differ only by their prefixes. One such
/// ending alone may be anything, as in "err_MC".
std::optional<int> power_by_endings(const std::string& error_head, const std::string& value_head) {
  if (!contains(error_head, "_") || !contains(value_head, "_")) return std::nullopt;
  const auto ending = [](const std::string& head) { return head.substr(head.rfind('_') + 1); };
  const auto is_unit = [&](const std::string& head) {
    return builtin_glossary().units().find(ending(head)).has_value();
  };
  return is_unit(error_head) && is_unit(value_head) ? power_between(ending(error_head), ending(value_head))
                                                    : std::nullopt;
}

}  // namespace

void apply_heads(Table& table, const std::string& value_head, const std::vector<std::string>& error_heads,
                 std::size_t line) {
  const auto bare = [](const std::string& head) { return replace_all(lower(head), " ", ""); };
  const auto is_relative = [&](const std::string& head) {
    return says_any(bare(head), {"%", "ppm", "ppb", "percent"}) || has_word(head, "rel relative");
  };
  const std::string unit = unit_in(value_head);
  std::optional<int> power;
  for (const std::string& head : error_heads) {
    const bool expanded = says_any(
        bare(head), {"k=2", "k=3", "k=1.", "95", "expanded", "2sigma", "2σ", "half-width", "halfwidth"});
    if (expanded || (is_relative(head) && !is_relative(value_head)))
      fail_at(line, "the column {} looks {}; give standard uncertainties, in the value's unit", quote(head),
              expanded ? "expanded" : "relative");
    const auto own = unit_in(head).empty() ? power_by_endings(head, value_head).value_or(0)
                                           : power_between(unit_in(head), unit);
    if (!own || (power && own != power))
      fail_at(line,
              "the head {} gives a unit or a factor that cannot be related to that of {}; give the "
              "uncertainties in the value's unit",
              quote(head), quote(value_head));
    power = own;
  }
  if (power.value_or(0) != 0) {
    table.reading.push_back(unit.empty()
                                ? fmt::format("the uncertainties under {} were converted to the unit of {}",
                                              quote(error_heads.front()), quote(value_head))
                                : fmt::format("the uncertainties were converted from {} to {}",
                                              unit_in(error_heads.front()), unit));
  }
  if (has_factor(unit))
    table.reading.push_back(
        fmt::format("the factor in the head {} was not applied, and is kept as the unit", quote(value_head)));
  for (Quantity& quantity : table.quantities) {
    auto& measured = quantity.measured;
    if (quantity.unit.empty()) quantity.unit = unit;
    if (power.value_or(0) == 0 || !measured || !measured->uncertain()) continue;
    measured->uncertainty = measured->uncertainty->times_ten_to(*power);
    measured->uncertainty_text = measured->uncertainty->str();
  }
}

void note_combined_errors(Table& table) {
  const auto any = [&](bool Measurement::*flag) {
    return std::any_of(table.quantities.begin(), table.quantities.end(), [&](const Quantity& quantity) {
      return quantity.measured && (*quantity.measured).*flag;
    });
  };
  if (any(&Measurement::is_symmetrized))
    table.reading.emplace_back(
        "asymmetric errors were symmetrised by taking the mean of the upper and the lower one");
  if (any(&Measurement::is_combined))
    table.reading.emplace_back("the errors of each value were added in quadrature");
}

bool has_error_of_variance(const Table& table, std::size_t position) {
  constexpr double kSlack = 0.05;  // for the rounding of the variance
  const auto& measured = table.quantities[position].measured;
  if (!measured || !measured->uncertain()) return true;
  const Decimal& stated = *measured->uncertainty;
  // The zero of an error of 60 may only place the point.
  const int place = stated.decimals() > 0 ? stated.exponent() : stated.trimmed().exponent();
  return fabs(sqrt(fabs(table.matrix.approximate(position, position))) - stated.approximate()) <=
         kSlack * stated.approximate() + half_unit(place).approximate();
}

void note_unused_uncertainties(Table& table) {
  for (std::size_t i = 0; i < table.size() && table.kind == TableKind::covariance; ++i) {
    if (has_error_of_variance(table, i)) continue;
    table.reading.push_back(
        fmt::format("the uncertainty of {} is not the root of its variance, and only the variance is used",
                    quote(table.quantities[i].key)));
    return;
  }
}

}  // namespace constaudit
