#include "audit/reprints/clues.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLongestSymbol = 5;
constexpr std::size_t kMostTermsOfASymbol = 8;  // mu_e_over_mu_p_prime
constexpr std::size_t kWordsThatMayLackOne = 4;
constexpr std::size_t kShortestLoneWord = 5;  // "boltz" is Boltzmann's, and "plan" is not Planck's
constexpr std::size_t kShortestTellingUnit = 4;

/// What a phrase has besides the words of a name.
struct Leftover {
  std::vector<std::string> unit_words;
  std::size_t others = 0;
  bool has_link = false;
  bool says_inverse = false;
};

template <typename IsUsed>
Leftover leftover_of(const std::vector<Term>& terms, const IsUsed& is_used) {
  Leftover left;
  for (std::size_t k = 0; k < terms.size(); ++k) {
    if (is_used(k)) continue;
    const Term::Meaning& meaning = *terms[k].meaning;
    const bool is_year =
        terms[k].text.size() == 4 && is_digit(terms[k].text[0]) && k > 0 && is_letter(terms[k - 1].text[0]);
    // The k of k_boltzmann says nothing, and that of hartree_to_k is a unit.
    const bool follows_unit = k > 0 && (terms[k - 1].meaning->is_link || !terms[k - 1].meaning->unit.empty());
    if (meaning.is_link) {
      left.has_link = true;
    } else if (!meaning.unit.empty() && (!meaning.is_filler || follows_unit)) {
      left.unit_words.push_back(meaning.unit);
    } else if (terms[k].text == "inv" || terms[k].text == "inverse") {
      left.says_inverse = true;
    } else if (!meaning.is_filler && !is_year) {
      ++left.others;
    }
  }
  return left;
}

const Term::Sense* sense_of(const Term& term, const std::string& word) {
  const auto& senses = term.meaning->senses;
  const auto found = std::find_if(senses.begin(), senses.end(),
                                  [&](const Term::Sense& sense) { return sense.word == word; });
  return found == senses.end() ? nullptr : &*found;
}

/// Keeps the stronger clue for each constant.
void merge_into(std::vector<Clue>& clues, std::vector<Clue> more, NameFit at_most) {
  for (Clue& clue : more) {
    clue.naming = std::min(clue.naming, at_most);
    const auto known = std::find_if(clues.begin(), clues.end(),
                                    [&](const Clue& old) { return old.constant == clue.constant; });
    if (known == clues.end()) {
      clues.push_back(std::move(clue));
      continue;
    }
    const bool may_be_inverse = known->may_be_inverse || clue.may_be_inverse;
    const auto strength = [](const Clue& one) {
      return std::tuple(one.naming, one.words, !one.is_one_of_several);
    };
    clue.is_in_label = known->is_in_label;
    if (strength(clue) > strength(*known)) *known = std::move(clue);
    known->may_be_inverse = may_be_inverse;
  }
}

}  // namespace

ClueFinder::ClueFinder(const Customs& customs) : customs_(customs), vocabulary_(customs) {
  const Glossary& glossary = customs.glossary;
  for (const std::string& name : customs.loose_names) loose_.insert(comparable_name(name));
  for (const Constant& constant : glossary.constants()) {
    add_symbol(constant, constant.key);
    add_symbol(constant, constant.symbol);
    for (const std::string& name : constant.names) add_name(constant, name);
    for (const std::string& name : constant.everyday_names) {
      if (name.size() > kLongestSymbol) add_name(constant, name);
      if (name.size() <= kLongestSymbol || !contains(name, " ")) add_symbol(constant, name);
    }
  }
  for (const auto& [key, name] : customs.names) add_name(*glossary.find(key), name);
  for (const auto& [key, symbol] : customs.symbols) add_symbol(*glossary.find(key), symbol);
  for (const auto& [key, unit] : customs.measures) measures_.emplace(unit, glossary.find(key));
}

void ClueFinder::add_name(const Constant& constant, std::string_view name) {
  static const std::set<std::string> kLeftOut = {"of", "to", "the", "s", "over", "ratio", "number"};
  const std::string_view whole = name;
  for (const std::string_view unit : {" in ", " times hc", " times c in Hz", " energy equivalent", " ("}) {
    if (contains(name.substr(0, name.find(unit)), " ")) name = name.substr(0, name.find(unit));
  }
  std::vector<std::string> words = vocabulary_.learn(name);
  std::erase_if(words, [](const std::string& word) { return kLeftOut.contains(word); });
  if (words.empty() || (words.size() == 1 && customs_.unit_words.contains(words.front())))
    return;  // a measure
  if (!is_loose(whole) && words.size() > 1) whole_names_.emplace(comparable_name(whole), &constant);
  std::stable_sort(words.begin(), words.end(),
                   [](const auto& a, const auto& b) { return a.size() > b.size(); });
  const Name entry{&constant, words, is_loose(name), name != whole};
  names_.emplace(words[0], entry);
  if (words.size() >= kWordsThatMayLackOne) names_.emplace(words[1], entry);
  // "Fermi coupling" says nearly as much as "Fermi coupling constant".
  if (words.size() > 2 && std::erase(words, "constant") > 0)
    names_.emplace(words[0], Name{&constant, words, true, entry.is_cut});
}

void ClueFinder::add_symbol(const Constant& constant, std::string_view symbol) {
  for (const char* slash : {"over", ""}) {
    const std::string text = comparable_name(replace_all(typed_symbol(symbol), "/", slash));
    const auto [first, last] = symbols_.equal_range(text);
    if (text.empty() ||
        std::any_of(first, last, [&](const auto& entry) { return entry.second == &constant; }))
      continue;
    symbols_.emplace(text, &constant);
    symbols_of_.emplace(&constant, text);
  }
}

/// As the N of N_Avogadro is, and the sigma of sigma_Thomson.
bool ClueFinder::is_own_symbol(const Term& term, const Constant& constant) const {
  const auto [first, last] = symbols_of_.equal_range(&constant);
  return std::any_of(first, last, [&](const auto& entry) {
    return entry.second.starts_with(term.text) &&
           (term.meaning->unit.empty() || entry.second == term.text || term.text.size() == 1) &&
           entry.second.size() <= kLongestSymbol + 2 && term.text != "m";
  });
}

std::vector<Clue> ClueFinder::by_names(const Terms& terms) const {
  std::vector<Clue> clues;
  std::vector<bool> is_used;
  const auto consider = [&](const Name& name) {
    is_used.assign(terms.size(), false);
    std::size_t missing = 0;
    bool is_sure = !name.is_loose;
    for (const std::string& word : name.words) {
      std::size_t k = 0;
      while (k < terms.size() && (is_used[k] || sense_of(terms[k], word) == nullptr)) ++k;
      if (k == terms.size()) {
        if (++missing > 1 || name.words.size() < kWordsThatMayLackOne) return;
        continue;
      }
      is_used[k] = true;
      if (name.words.size() == 1 && terms[k].text != word && terms[k].text.size() < kShortestLoneWord) return;
      is_sure = is_sure && sense_of(terms[k], word)->is_sure;
    }
    Leftover left = leftover_of(
        terms, [&](std::size_t k) { return is_used[k] || is_own_symbol(terms[k], *name.constant); });
    const NameFit naming = missing > 0 || left.others > 0 ? NameFit::hinted
                           : is_sure                      ? NameFit::plain
                                                          : NameFit::likely;
    // People say "fine-structure constant" of 137 too, and put either mass of a ratio first.
    const bool is_turned =
        name.constant->key == "alph" || name.constant->names.front().ends_with("mass ratio");
    merge_into(clues,
               {{name.constant, naming, name.words.size() - missing, std::move(left.unit_words),
                 left.says_inverse || is_turned, name.is_cut}},
               NameFit::plain);
  };
  for (const Term& term : terms) {
    for (const Term::Sense& sense : term.meaning->senses) {
      for (auto [at, end] = names_.equal_range(sense.word); at != end; ++at) consider(at->second);
    }
  }
  return clues;
}

std::vector<Clue> ClueFinder::by_measures(const Terms& terms) const {
  std::vector<Clue> clues;
  for (std::size_t own = 0; own < terms.size(); ++own) {
    const auto [first, last] = measures_.equal_range(terms[own].meaning->unit);
    if (first == last) continue;
    const Leftover left = leftover_of(terms, [&](std::size_t k) { return k == own; });
    const bool is_sure = !loose_.contains(terms[own].text);
    const bool is_conversion = left.has_link && !left.unit_words.empty();
    NameFit naming = NameFit::none;
    if (left.others > 0) {
      if (is_conversion || (is_sure && terms[own].text.size() >= kShortestTellingUnit))
        naming = NameFit::hinted;
    } else if (is_sure || !left.unit_words.empty()) {
      naming = is_sure && is_conversion ? NameFit::plain : NameFit::likely;
    }
    for (auto at = first; at != last && naming != NameFit::none; ++at)
      merge_into(clues, {{at->second, naming, 1, left.unit_words, true, is_conversion}}, NameFit::plain);
  }
  return clues;
}

std::vector<Clue> ClueFinder::by_symbols(const Terms& terms) const {
  std::vector<Clue> clues;
  for (std::size_t first = 0; first < terms.size() && terms.size() <= kMostTermsOfASymbol; ++first) {
    std::string text;
    for (std::size_t last = first; last < terms.size(); ++last) {
      text += terms[last].text;
      const auto [begin, end] = symbols_.equal_range(text);
      if (begin == end) continue;
      // A program's own prefix may stand before it, as in CONST_c.
      const Leftover left = leftover_of(terms, [&](std::size_t k) {
        return (k >= first && k <= last) ||
               (k == 0 && terms[0].text.size() > 1 && terms[0].meaning->unit.empty());
      });
      for (auto at = begin; at != end && left.others == 0; ++at)
        merge_into(clues, {{at->second, NameFit::hinted, 0, left.unit_words, left.says_inverse}},
                   NameFit::plain);
    }
  }
  return clues;
}

std::vector<Clue> ClueFinder::clues_for(const Mention& mention) const {
  std::vector<Clue> clues;
  const auto read = [&](std::string_view text, NameFit at_most, bool may_be_symbol) {
    const Terms terms = vocabulary_.terms_of(text);
    std::vector<Clue> found = by_names(terms);
    merge_into(found, by_measures(terms), NameFit::plain);
    if (may_be_symbol) merge_into(found, by_symbols(terms), NameFit::plain);
    // A whole name tells apart those that have the same words in another order.
    const auto [first, last] = whole_names_.equal_range(found.empty() ? "" : comparable_name(text));
    for (Clue& clue : found) {
      if (first != last && !clue.is_one_of_several) clue.naming = std::min(clue.naming, NameFit::likely);
    }
    for (auto at = first; at != last; ++at)
      merge_into(found, {{at->second, NameFit::plain, terms.size()}}, NameFit::plain);
    merge_into(clues, std::move(found), at_most);
  };
  for (const std::string& label : mention.labels) {
    read(label, mention.is_definition || mention.is_listed ? NameFit::plain : NameFit::likely, true);
    for (const Constant* meant :
         mention.is_listed ? customs_.glossary.meanings(label) : std::vector<const Constant*>())
      merge_into(clues, {{meant, NameFit::plain, SIZE_MAX}}, NameFit::plain);
  }
  for (Clue& clue : clues) clue.is_in_label = true;
  if (!mention.measured) return clues;
  for (const std::string& heading : mention.headings) read(heading, NameFit::likely, true);
  for (const std::string& remark : mention.remarks) {
    // The "eV" or "eV/K" after a number is its unit, and not its name.
    const Terms terms = vocabulary_.terms_of(remark);
    merge_into(clues, by_names(terms), NameFit::likely);
    if (leftover_of(terms, [](std::size_t) { return false; }).has_link)
      merge_into(clues, by_measures(terms), NameFit::likely);
  }
  std::vector<Clue> hints = by_names(vocabulary_.terms_of(mention.context + mention.preamble));
  for (Clue& hint : hints) hint.unit_words.clear();  // in so many words, they need not belong to the name
  merge_into(clues, std::move(hints), NameFit::hinted);
  for (Clue& clue : clues)
    clue.may_be_inverse = clue.may_be_inverse && !(mention.is_listed && clue.words > 1);
  return clues;
}

bool ClueFinder::may_name_a_constant(std::string_view text) const {
  const Terms terms = vocabulary_.terms_of(text);
  const auto has_link = [](const Term& term) { return term.meaning->is_link; };
  return !by_names(terms).empty() ||
         (std::any_of(terms.begin(), terms.end(), has_link) && !by_measures(terms).empty());
}

bool ClueFinder::is_set_apart(const Mention& mention, const Constant& constant) const {
  const std::vector<std::string> own = words_of_name(join(constant.names, " "));
  const std::vector<std::string> words = words_of_name(mention.context);
  return std::any_of(words.begin(), words.end(), [&](const std::string& word) {
    return customs_.qualifiers.contains(word) && std::find(own.begin(), own.end(), word) == own.end();
  });
}

}  // namespace constaudit
