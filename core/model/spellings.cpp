#include "core/model/spellings.hpp"

namespace constaudit {

const std::map<std::string, std::string, std::less<>>& abbreviations() {
  static const std::map<std::string, std::string, std::less<>> kSpelledOut = {
      {"mag", "magnetic"},       {"gyromag", "gyromagnetic"}, {"magn", "magnetic"}, {"mom", "moment"},
      {"const", "constant"},     {"metre", "meter"},          {"metres", "meters"}, {"plancks", "planck"},
      {"avogadros", "avogadro"}, {"boltzmanns", "boltzmann"}};
  return kSpelledOut;
}

const std::vector<std::pair<std::string, std::string>>& typed_characters() {
  static const std::vector<std::pair<std::string, std::string>> kTyped = {
      {"α", "alpha"}, {"γ", "gamma"}, {"ε", "epsilon"}, {"λ", "lambda"}, {"μ", "mu"},   {"µ", "mu"},
      {"σ", "sigma"}, {"τ", "tau"},   {"Φ", "Phi"},     {"ħ", "hbar"},   {"ℏ", "hbar"}, {"∞", "inf"},
      {"−", "-"},     {"₀", "0"},     {"ₑ", "e"},       {"ₚ", "p"},      {"ₙ", "n"}};
  return kTyped;
}

}  // namespace constaudit
