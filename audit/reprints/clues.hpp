#pragma once

#include <map>
#include <set>
#include <vector>

#include "core/model/glossary.hpp"
#include "core/model/mention.hpp"
#include "core/model/table.hpp"

namespace constaudit {

/// Which constants a number might be, by its digits and by the names around it.

/// How far the names agree with a constant.
enum class Evidence {
  digits,  ///< Not at all.
  symbol,  ///< A label is its symbol or key, as `c` may be by chance; or a long name lacks one word.
  words,   ///< Every telling word of one of its names is there, in any order.
  name     ///< A label is its name.
};

struct Clue {
  const Constant* constant;
  Evidence evidence;
  std::size_t words = 0;     ///< How many agree.
  bool is_in_label = false;  ///< And not only in a comment.
};

/// Whether the words beside a number say that it is only related to the constant, or is not CODATA's.
bool is_set_apart(const Mention& mention, const Constant& constant);

class ClueFinder {
 public:
  ClueFinder(const std::vector<Table>& releases, const Glossary& glossary);

  /// At most one for each constant. A constant's forms in other units share its words.
  std::vector<Clue> clues_for(const Mention& mention) const;

 private:
  struct Name {
    const Constant* constant;
    std::set<std::string> words;
  };

  void add_name(const Constant& constant, std::string_view name);

  const Glossary& glossary_;
  std::multimap<std::string, Name> names_;  // under each of its words
  std::multimap<Extended, const Constant*> mantissas_;
};

}  // namespace constaudit
