#pragma once

#include <map>
#include <unordered_map>
#include <vector>

#include "audit/reprints/vocabulary.hpp"
#include "core/model/mention.hpp"

namespace constaudit {

/// Which constants the names around a number speak of.

enum class NameFit {
  none,
  hinted,  ///< Its symbol, as `c` may be by chance; or its name among other words.
  likely,  ///< Its name alone, but in a comment, cut very short, or shared with other quantities.
  plain    ///< The number is assigned to its name, with nothing else but a unit.
};

struct Clue {
  const Constant* constant;
  NameFit naming = NameFit::none;
  std::size_t words = 0;                  ///< How many agree.
  std::vector<std::string> unit_words{};  ///< The "ev" and "k" of boltzmann_ev_per_k.
  bool may_be_inverse = false;
  /// The name does not say which of several quantities is meant: a conversion or its inverse, or a mass in
  /// kg or in u.
  bool is_one_of_several = false;
  bool is_in_label = false;  ///< And not only in a comment.
};

class ClueFinder {
 public:
  explicit ClueFinder(const Customs& customs);

  /// At most one for each constant. A constant's forms in other units share its name.
  std::vector<Clue> clues_for(const Mention& mention) const;

  /// Whether some constant may be named plainly in it.
  bool may_name_a_constant(std::string_view text) const;

  /// Whether the words beside a number say that it is only related to the constant, or is not CODATA's.
  bool is_set_apart(const Mention& mention, const Constant& constant) const;

 private:
  struct Name {
    const Constant* constant;
    std::vector<std::string> words;
    bool is_loose = false;
    bool is_cut = false;  ///< Its unit is left out.
  };
  using Terms = std::vector<Term>;

  void add_name(const Constant& constant, std::string_view name);
  void add_symbol(const Constant& constant, std::string_view symbol);
  bool is_loose(std::string_view name) const { return loose_.contains(comparable_name(name)); }
  bool is_own_symbol(const Term& term, const Constant& constant) const;

  std::vector<Clue> by_names(const Terms& terms) const;
  std::vector<Clue> by_measures(const Terms& terms) const;
  std::vector<Clue> by_symbols(const Terms& terms) const;

  const Customs& customs_;
  Vocabulary vocabulary_;
  std::set<std::string> loose_;
  std::unordered_multimap<std::string, Name> names_;  // under their longest words
  std::unordered_multimap<std::string, const Constant*> whole_names_;
  std::unordered_multimap<std::string, const Constant*> symbols_;
  std::unordered_multimap<std::string, const Constant*> measures_;
  std::multimap<const Constant*, std::string> symbols_of_;
};

}  // namespace constaudit
