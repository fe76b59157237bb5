#pragma once

#include <vector>

#include "core/model/glossary.hpp"

namespace constaudit {

/// Textbook formulas whose result CODATA also lists, so that anyone can see what the rounding does to them.
struct FamiliarExample {
  const char* name;
  const char* formula;  ///< In our markup.
  Monomial powers;
  const char* listed;  ///< The constant that has the result's relative uncertainty.
};

const std::vector<FamiliarExample>& familiar_examples();

/// "28 times the listed uncertainty"
std::string ratio_in_words(double ratio);

}  // namespace constaudit
