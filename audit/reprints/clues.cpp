#include "audit/reprints/clues.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr int kLeastDigitsWithoutAName = 4;
constexpr std::size_t kLongestSymbol = 5;
constexpr std::size_t kWordsThatMayLackOne = 3;

/// Without the numbers, as a line of code has the constant's value among them.
std::set<std::string> words_of_names(std::string_view text) {
  std::set<std::string> found;
  for (std::string& word : words_of_name(text)) {
    if (is_letter(word.front())) found.insert(std::move(word));
  }
  return found;
}

Extended mantissa_of(const Decimal& number) {
  return fabs(number.times_ten_to(-number.leading_place()).approximate());
}

}  // namespace

bool is_set_apart(const Mention& mention, const Constant& constant) {
  static const std::set<std::string> kQualifiers = {
      "about", "almost",   "approx", "approximately", "atmosphere", "effective", "iau",
      "iers",  "measured", "near",   "nearly",        "pdg",        "reduced",   "wgs"};
  const std::set<std::string> own = words_of_names(join(constant.names, " "));
  const std::set<std::string> words = words_of_names(mention.context);
  return std::any_of(words.begin(), words.end(), [&](const std::string& word) {
    return kQualifiers.contains(word) && !own.contains(word);
  });
}

ClueFinder::ClueFinder(const std::vector<Table>& releases, const Glossary& glossary) : glossary_(glossary) {
  for (const Constant& constant : glossary.constants()) {
    for (const std::string& name : constant.names) add_name(constant, name);
    for (const std::string& name : constant.everyday_names) {
      if (name.size() > kLongestSymbol) add_name(constant, name);
    }
  }
  for (const Table& release : releases) {
    for (const Quantity& quantity : release.quantities) {
      const Constant* constant = glossary.find(quantity.key);
      if (constant != nullptr && quantity.measured && !quantity.measured->value.is_zero())
        mantissas_.emplace(mantissa_of(quantity.measured->value), constant);
    }
  }
}

void ClueFinder::add_name(const Constant& constant, std::string_view name) {
  for (const std::string_view qualifier : {" in ", " times hc", " times c in Hz", " energy equivalent", " ("})
    name = name.substr(0, name.find(qualifier));
  std::set<std::string> words = words_of_names(name);
  // "Boltzmann" says enough, but "gas" and "magnetic" do not.
  const bool keeps_constant = words.size() == 2 && !(name[0] >= 'A' && name[0] <= 'Z');
  for (const char* filler :
       {"of", "to", "the", "s", "ratio", "relationship", keeps_constant ? "" : "constant"})
    words.erase(filler);
  for (const std::string& word : words) names_.emplace(word, Name{&constant, words});
}

std::vector<Clue> ClueFinder::clues_for(const Mention& mention) const {
  std::vector<Clue> clues;
  const auto add = [&](const Constant* constant, Evidence evidence, std::size_t words,
                       bool is_in_label = true) {
    auto known =
        std::find_if(clues.begin(), clues.end(), [&](const Clue& clue) { return clue.constant == constant; });
    if (known == clues.end()) known = clues.insert(clues.end(), {constant, evidence});
    *known = {constant, std::max(known->evidence, evidence), std::max(known->words, words),
              known->is_in_label || is_in_label};
  };
  for (const std::string& label : mention.labels) {
    for (const Constant* constant : glossary_.meanings(label)) {
      const bool is_name = mention.is_listed || comparable_name(label).size() > kLongestSymbol;
      add(constant, is_name ? Evidence::name : Evidence::symbol, 0);
    }
    // CONST_c and phys_kB
    for (const Constant* constant : glossary_.meanings(label.substr(label.find('_') + 1)))
      add(constant, Evidence::symbol, 0);
  }
  if (!mention.measured) return clues;
  for (const Constant* constant : glossary_.meanings(mention.converted)) {
    for (const Constant& form : glossary_.constants()) {
      if (form.is_form_of(*constant)) add(&form, Evidence::symbol, 0);
    }
  }

  const std::set<std::string> words = words_of_names(mention.context);
  const std::set<std::string> in_labels = words_of_names(join(mention.labels, " "));
  for (const std::string& word : words) {
    for (auto [at, end] = names_.equal_range(word); at != end; ++at) {
      const Name& name = at->second;
      const auto missing = std::count_if(name.words.begin(), name.words.end(),
                                         [&](const std::string& wanted) { return !words.contains(wanted); });
      if (missing == 0)
        add(name.constant, Evidence::words, name.words.size(),
            std::includes(in_labels.begin(), in_labels.end(), name.words.begin(), name.words.end()));
      if (missing == 1 && name.words.size() > kWordsThatMayLackOne)
        add(name.constant, Evidence::symbol, 0, false);
    }
  }
  const Decimal& value = mention.measured->value;
  if (value.significant_digits() < kLeastDigitsWithoutAName) return clues;
  const Extended mantissa = mantissa_of(value);
  const Extended reach = std::max<Extended>(pow(Extended{10}, 1 - value.significant_digits()), 1e-7);
  for (auto at = mantissas_.lower_bound(mantissa - reach); at != mantissas_.upper_bound(mantissa + reach);
       ++at)
    add(at->second, Evidence::digits, 0, false);
  return clues;
}

}  // namespace constaudit
