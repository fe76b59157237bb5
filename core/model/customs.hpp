#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/model/glossary.hpp"

namespace constaudit {

/// How programs write the constants. The files of data/code say what each entry means.
struct Customs {
  /// A factor that takes a quantity to an equivalent one, as k takes a temperature to an energy.
  struct Bridge {
    std::string unit;
    Formula size;
  };
  /// A value as a release's report prints it, where its listing differs.
  struct Variant {
    std::string release;
    std::string key;
    Measurement measured;
  };

  Glossary glossary;                                      ///< With the derived constants added.
  std::map<std::string, std::vector<std::string>> units;  ///< By published unit, or by key.
  std::vector<Bridge> bridges;
  std::vector<Variant> variants;
  std::set<std::string> common;                      ///< Keys.
  std::multimap<std::string, std::string> names;     ///< By key.
  std::multimap<std::string, std::string> symbols;   ///< By key.
  std::multimap<std::string, std::string> measures;  ///< By key, the unit that it is the size of.
  std::set<std::string> loose_names;
  std::map<std::string, std::string> unit_words;  ///< By each of their spellings.
  std::multimap<std::string, std::string> words;  ///< By each of their other spellings.
  std::set<std::string> fillers;
  std::set<std::string> links;
  std::set<std::string> qualifiers;
};

}  // namespace constaudit
