#include "reports/content/examples.hpp"

namespace constaudit {

const std::vector<FamiliarExample>& familiar_examples() {
  static const std::vector<FamiliarExample> kExamples = {
      {"the Rydberg constant",
       "*R*_{∞} = *α*^{2}*m*_{e}*c*/2*h*",
       {{"alph", 2}, {"me", 1}, {"h", -1}},
       "ryd"},
      {"the von Klitzing constant", "*R*_{K} = *h*/*e*^{2}", {{"h", 1}, {"e", -2}}, "alph"}};
  return kExamples;
}

std::string ratio_in_words(double ratio) {
  return ratio < 0 ? "a negative variance"
                   : Decimal::significant(exact_rational(ratio), 2).plain() + " times the listed uncertainty";
}

}  // namespace constaudit
