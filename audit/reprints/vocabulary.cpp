#include "audit/reprints/vocabulary.hpp"

#include <algorithm>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kShortestBeginning = 3;
constexpr std::size_t kShortestSureBeginning = 4;
/// A shorter common word is a keystroke from others, as "proton" is from "photon". People's names are not.
constexpr std::size_t kShortestDistinctive = 8;
constexpr std::size_t kShortestEponym = 6;
constexpr std::size_t kShortestCompound = 5;
constexpr std::size_t kLongestCompound = 32;
constexpr std::size_t kMostParts = 5;
constexpr std::size_t kLongestGreekSymbol = 12;

}  // namespace

Vocabulary::Vocabulary(const Customs& customs) : customs_(customs) {
  for (const auto& [spelling, word] : customs.unit_words) {
    meanings_[spelling].unit = word;
    add_sense(spelling, word, true);
  }
  for (const auto& [spelling, word] : customs.words)
    add_sense(spelling, word, spelling.size() >= kShortestBeginning);
  for (const std::string& word : customs.fillers) meanings_[word].is_filler = true;
  for (const std::string& word : customs.links) meanings_[word].is_link = true;
}

void Vocabulary::add_sense(const std::string& spelling, const std::string& word, bool is_sure) {
  std::vector<Term::Sense>& senses = meanings_[spelling].senses;
  const auto known = std::find_if(senses.begin(), senses.end(),
                                  [&](const Term::Sense& sense) { return sense.word == word; });
  if (known == senses.end()) {
    senses.push_back({word, is_sure});
  } else {
    known->is_sure |= is_sure;
  }
}

std::vector<std::string> Vocabulary::learn(std::string_view name) {
  std::vector<std::string> found;
  for (const std::string& token : tokens_of(name)) {
    const auto unit = customs_.unit_words.find(token);
    const std::string& word = found.emplace_back(unit == customs_.unit_words.end() ? token : unit->second);
    add_sense(token, word, true);
    const bool is_eponym = contains(name, static_cast<char>(token[0] - 'a' + 'A') + token.substr(1));
    if (token.size() >= (is_eponym ? kShortestEponym : kShortestDistinctive) &&
        std::find(distinctive_.begin(), distinctive_.end(), token) == distinctive_.end())
      distinctive_.push_back(token);
    for (std::size_t size = kShortestBeginning; size < token.size() && word == token; ++size)
      add_sense(token.substr(0, size), word, size >= kShortestSureBeginning);
  }
  return found;
}

std::vector<std::string> Vocabulary::tokens_of(std::string_view text) const {
  const bool is_greek =
      text.size() <= kLongestGreekSymbol &&
      std::any_of(text.begin(), text.end(), [](char c) { return static_cast<unsigned char>(c) >= 0x80; });
  std::vector<std::string> tokens;
  for (std::string& word : words_of_name(is_greek ? typed_symbol(text) : text)) {
    // The capitals of eV and kJ, and the space of "electron volt", do not end a word.
    const auto joined = tokens.empty() ? meanings_.end() : meanings_.find(tokens.back() + word);
    if (joined != meanings_.end() && !joined->second.unit.empty()) {
      tokens.back() += word;
    } else {
      tokens.push_back(std::move(word));
    }
  }
  return tokens;
}

const Term::Meaning* Vocabulary::misspelt(const std::string& token) const {
  for (const std::string& word : distinctive_) {
    const bool may_be = word[0] == token[0] && word.size() <= token.size() + 1 &&
                        token.size() <= word.size() + 1 &&
                        (word[1] == token[1] || word.back() == token.back());
    if (may_be && keystrokes_between(token, word) == 1) return &meanings_.at(word);
  }
  return nullptr;
}

/// Into the fewest known words, and at most one other letter at its start; or else nothing.
std::vector<Term> Vocabulary::taken_apart(const std::string& token) const {
  std::vector<std::vector<Term>> up_to(token.size() + 1);
  for (std::size_t begin = 0; begin < token.size(); ++begin) {
    if (begin > 0 && (up_to[begin].empty() || up_to[begin].size() == kMostParts)) continue;
    const auto letters = std::count_if(up_to[begin].begin(), up_to[begin].end(),
                                       [](const Term& term) { return term.text.size() == 1; });
    for (std::size_t end = begin + (letters > 0 ? 2 : 1); end <= token.size(); ++end) {
      const std::string part = token.substr(begin, end - begin);
      const auto known = meanings_.find(part);
      if ((known == meanings_.end() && end > 1) ||
          (!up_to[end].empty() && up_to[end].size() <= up_to[begin].size() + 1))
        continue;
      up_to[end] = up_to[begin];
      up_to[end].push_back({part, known == meanings_.end() ? &unknown_ : &known->second});
    }
  }
  return std::move(up_to.back());
}

std::vector<Term> Vocabulary::terms_of(std::string_view text) const {
  std::vector<Term> terms;
  for (std::string& token : tokens_of(text)) {
    const auto known = meanings_.find(token);
    const Term::Meaning* meaning = known == meanings_.end() ? nullptr : &known->second;
    if (meaning == nullptr && is_letter(token[0]) && token.size() >= kShortestCompound &&
        token.size() <= kLongestCompound) {
      meaning = misspelt(token);
      const std::vector<Term> parts = meaning == nullptr ? taken_apart(token) : std::vector<Term>();
      terms.insert(terms.end(), parts.begin(), parts.end());
      if (!parts.empty()) continue;
    }
    terms.push_back({std::move(token), meaning == nullptr ? &unknown_ : meaning});
  }
  return terms;
}

}  // namespace constaudit
