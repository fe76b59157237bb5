#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/model/customs.hpp"

namespace constaudit {

/// One word of a name, and the words of constants' names that it may stand for.
struct Term {
  struct Sense {
    std::string word;
    bool is_sure = true;  ///< It is more than a letter or three.
  };
  struct Meaning {
    std::vector<Sense> senses;
    std::string unit;  ///< If it is the word for one.
    bool is_filler = false;
    bool is_link = false;
  };

  std::string text;
  const Meaning* meaning;  ///< Never null.
};

/// Reads names whose words are run together, shortened or misspelt, as in autoev, grav_const and boltzman.
class Vocabulary {
 public:
  explicit Vocabulary(const Customs& customs);

  /// Learns the words of a constant's name, and gives them.
  std::vector<std::string> learn(std::string_view name);

  std::vector<Term> terms_of(std::string_view text) const;

 private:
  std::vector<std::string> tokens_of(std::string_view text) const;
  void add_sense(const std::string& spelling, const std::string& word, bool is_sure);
  const Term::Meaning* misspelt(const std::string& token) const;
  std::vector<Term> taken_apart(const std::string& token) const;

  const Customs& customs_;
  std::unordered_map<std::string, Term::Meaning> meanings_;  // by spelling
  std::vector<std::string> distinctive_;                     // words that are known even when misspelt
  Term::Meaning unknown_;
};

}  // namespace constaudit
