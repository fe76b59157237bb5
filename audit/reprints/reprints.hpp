#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audit/reprints/comparison.hpp"
#include "audit/reprints/digit_index.hpp"
#include "audit/reprints/verdict.hpp"

namespace constaudit {

/// Which constant is a number in somebody's file, which release is it from, and was it copied rightly?

class ReprintChecker {
 public:
  /// `releases` holds tables of values, oldest first. Files are held to the release `claimed` or, if that is
  /// empty, to the latest.
  ReprintChecker(std::vector<Table> releases, std::string claimed, const Customs& customs);

  /// Nothing for an ordinary number. A row of a list always gets an answer, and so does a plain name. An
  /// expression may get one for each of its literals.
  std::vector<ReprintCheck> check(const Mention& mention);

  bool may_name_a_constant(std::string_view text) const { return finder_.may_name_a_constant(text); }

 private:
  struct Weighed {
    ValueComparison found;
    double evidence;
  };

  std::optional<ReprintCheck> check_one(const Mention& mention);
  std::optional<ReprintCheck> held_to(const std::string& release, const Mention& mention,
                                      const std::vector<Clue>& clues);
  const Weighed* mixed_up_with(const ValueComparison& best, const std::vector<Weighed>& all, bool is_listed);
  std::optional<ReprintCheck> unchecked(const Mention& mention, const std::vector<Clue>& clues);

  std::string claimed_;
  const Glossary& glossary_;
  Forms forms_;
  ClueFinder finder_;
  DigitIndex index_;
};

/// Few releases that between them have all the values, each key under the latest of them that has it.
std::map<std::string, std::vector<std::string>> releases_behind(std::vector<ReprintCheck> checks);

}  // namespace constaudit
