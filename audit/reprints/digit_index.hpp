#pragma once

#include <map>
#include <vector>

#include "audit/reprints/clues.hpp"
#include "audit/reprints/forms.hpp"

namespace constaudit {

/// Which constants a number might be by its digits alone.
class DigitIndex {
 public:
  DigitIndex(const Customs& customs, Forms& forms);

  /// Adds those that `clues` lacks, if the number can give enough evidence.
  void add_clues(const Mention& mention, double most_evidence, std::vector<Clue>& clues) const;

  bool is_common(const Constant& constant) const { return common_.contains(&constant); }

 private:
  struct Entry {
    const Constant* constant;
    const Form* form;
    int place;           ///< Of the leading digit.
    std::string digits;  ///< In the latest release.
  };

  std::set<const Constant*> common_;
  std::multimap<double, Entry> by_mantissa_;
  std::map<int, std::vector<Entry>> by_leading_place_;
};

}  // namespace constaudit
