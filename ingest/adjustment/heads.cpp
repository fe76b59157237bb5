#include "ingest/adjustment/heads.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/exact/number.hpp"

namespace constaudit {
namespace {

constexpr std::string_view kUpWords = "+ plus up upper hi high pos";
constexpr std::string_view kDownWords = "- minus down dn lower lo low neg";
constexpr std::string_view kComponentWords =
    "stat statistical statistics staterr sys syst systematic systematics syserr systerr";
constexpr std::string_view kGeneralWords =
    "u uncertainty uncertainties uncert unc error errors err ± dev deviation";
constexpr std::string_view kStandardWords = "standard std sd stdev stddev se sei sem sigma σ uc";

/// Numbers at the end do not count, as there may be any number of components: syst1, syst2.
bool is_one_of(std::string_view word, std::string_view choices) {
  const auto all = words(choices);
  return std::find(all.begin(), all.end(), word.substr(0, word.find_last_not_of("0123456789") + 1)) !=
         all.end();
}

bool any_is_one_of(const std::vector<std::string>& found, std::string_view choices) {
  return std::any_of(found.begin(), found.end(),
                     [&](const std::string& word) { return is_one_of(word, choices); });
}

/// In lower case. A sign is a word, unless it joins two others.
std::vector<std::string> words_of_head(std::string_view head) {
  std::string text;
  for (std::size_t at = 0; at < head.size(); ++at) {
    const auto is_small = [&](std::size_t k) { return k < head.size() && head[k] >= 'a' && head[k] <= 'z'; };
    if (is_letter(head[at]) && !is_small(at) && is_small(at - 1) && is_small(at + 1))
      text += ' ';  // "StdUnc"
    text += lower(head.substr(at, 1));
  }
  const auto is_in_word = [&](std::size_t at) {
    return at < text.size() && (is_letter(text[at]) || is_digit(text[at]) || (text[at] & 0x80) != 0);
  };
  std::string spaced;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_sign =
        (text[at] == '+' || text[at] == '-') && !(at > 0 && is_in_word(at - 1) && is_in_word(at + 1));
    if (is_sign) {
      spaced += {' ', text[at], ' '};
    } else {
      spaced += is_in_word(at) ? text[at] : ' ';
    }
  }
  const auto found = words(spaced);
  return {found.begin(), found.end()};
}

ListHead::Part part_named(const std::vector<std::string>& found) {
  using enum ListHead::Part;
  static const std::vector<std::pair<ListHead::Part, std::string_view>> kHeads = {
      {skip, "skip"},
      {bystander, "year|date|time|no|nr|n|number|index|row|page|count|weight|pull|residual|chi2"},
      {label,
       "label|name|id|key|item|experiment|expt|collaboration|laboratory|lab|institute|nmi|participant|author|"
       "authors|study"},
      {subject, "quantity|observable|parameter"},
      {value, "value|result|values|central value|measured value|measured values"},
      {equation, "equation|datum|formula"},
      {unit, "unit|units"},
      {expansion, "expansion"},
      {group, "group"},
      {source, "source|reference"},
      {description, "description"},
      {coverage, "k|kp|k p|k95|coverage factor|coverage factor k"},
      {degrees,
       "dof|d o f|df|ndf|nu|ν|nu i|nu eff|nueff|νeff|ν eff|veff|v eff|dof eff|degrees of freedom|"
       "effective degrees of freedom"}};
  const std::string phrase = "|" + join(found, " ") + "|";
  for (const auto& [part, heads] : kHeads) {
    if (contains(fmt::format("|{}|", heads), phrase)) return part;
  }
  // "Upper" and "low" alone may be the ends of an interval.
  const bool is_error =
      !found.empty() && (is_one_of(found[0], "u ua ub") ||
                         (found.size() == 1 && is_one_of(found[0], "+ - plus minus up down")) ||
                         any_is_one_of(found,
                                       "uncertainty uncertainties uncert unc error errors err ± sd stdev "
                                       "stddev std se sei sem sigma σ uc") ||
                         any_is_one_of(found, kComponentWords) || phrase == "|standard deviation|");
  return is_error ? error : unknown;
}

/// Takes "k = 2", "95%" and "expanded" out of the head's `scale`.
void take_coverage(ListHead& head) {
  std::string& text = head.scale;
  text = replace_all(replace_all(text, " =", "="), "= ", "=");
  if (const std::size_t at = text.find("k="); at != std::string::npos) {
    const std::size_t end = std::min(text.find_first_not_of("0123456789.", at + 2), text.size());
    head.coverage = parse_decimal(text.substr(at + 2, end - at - 2));
    head.is_expanded = true;
    text.erase(at, end - at);
  }
  for (const std::string_view mark : {"95 %", "95%", "95", "expanded", "Expanded"}) {
    head.is_expanded = head.is_expanded || contains(text, mark);
    text = replace_all(text, mark, "");
  }
}

}  // namespace

std::string before_unit(std::string_view head) {
  return std::string(trim(head.substr(0, std::min(head.find_first_of("([/"), head.find(" in ")))));
}

ListHead ListHead::from(std::string_view head) {
  const std::string text = replace_all(replace_all(replace_all(head, "−", "-"), "+/-", "±"), "+-", "±");
  const std::string bare = before_unit(text);
  ListHead result{part_named(words_of_head(replace_all(bare, "±", " ± ")))};
  if (bare == "K") result.part = Part::unknown;  // kelvin, or a kaon
  result.scale = text;
  std::vector<std::string> found = words_of_head(bare);
  // Brackets may hold more of the head, and not a unit.
  for (const std::string_view choices : {kUpWords, kDownWords, kComponentWords, std::string_view("total")}) {
    for (const std::string_view word : words(choices)) {
      for (const char* end : {")", ".)"}) {
        const std::size_t at = lower(result.scale).find(fmt::format("({}{}", word, end));
        if (at == std::string::npos) continue;
        result.scale.erase(at, result.scale.find(')', at) + 1 - at);
        found.emplace_back(word);
      }
    }
  }
  if (any_is_one_of(found, kUpWords) != any_is_one_of(found, kDownWords))
    result.side = any_is_one_of(found, kUpWords) ? Side::up : Side::down;
  std::erase_if(found, [](const std::string& word) {
    return is_one_of(word, kUpWords) || is_one_of(word, kDownWords);
  });
  result.name = found.empty() ? "uncertainty" : join(found, " ");
  const bool names_both =
      any_is_one_of(found, "stat statistical") && any_is_one_of(found, "sys syst systematic");
  const bool names_sum = names_both || any_is_one_of(found, "total tot combined uc");
  result.is_component = !names_both && any_is_one_of(found, kComponentWords);
  result.is_total = names_sum && !result.is_component;
  result.is_subtotal = names_sum && result.is_component;
  result.is_spread = any_is_one_of(found, "sd stdev stddev dev deviation");
  result.is_general = std::all_of(found.begin(), found.end(), [](const std::string& word) {
    return !is_digit(word.back()) && (is_one_of(word, kGeneralWords) || is_one_of(word, kStandardWords));
  });
  if (result.part != Part::error) return result;

  take_coverage(result);
  for (const auto& [from, to] : {std::pair(", )", ")"), {",)", ")"}, {"(, ", "("}, {"(,", "("}, {"()", ""}})
    result.scale = replace_all(result.scale, from, to);
  const bool is_u = !found.empty() && found[0] == "u";
  result.is_bare_u =
      is_u && found.size() == 1 && result.side == Side::both && bare.starts_with('U') && !result.is_expanded;
  result.is_expanded = result.is_expanded || result.is_bare_u;
  result.is_standard =
      !result.is_expanded && (is_u || result.is_component || any_is_one_of(found, kStandardWords));
  return result;
}

}  // namespace constaudit
