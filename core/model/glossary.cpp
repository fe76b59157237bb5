#include "core/model/glossary.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/model/spellings.hpp"

namespace constaudit {

std::string typed_symbol(std::string_view symbol) {
  std::string text = replace_all(symbol, "_over_", "/");
  std::erase_if(text, [](char c) { return contains("*_{}^$\\ ", {&c, 1}); });
  if (std::all_of(text.begin(), text.end(), [](char c) { return is_letter(c) || is_digit(c); })) return text;
  for (const auto& [letter, spelled] : typed_characters()) text = replace_all(text, letter, spelled);
  return text;
}

std::vector<std::string> words_of_name(std::string_view name) {
  const std::string text = replace_all(name, "mom.um", "momentum");  // NIST's own slip
  const auto continues = [](char before, char c) {
    return is_digit(before) ? is_digit(c) : is_letter(c) && !(before >= 'a' && c < 'a');
  };
  std::vector<std::string> found;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!is_letter(text[at]) && !is_digit(text[at])) continue;
    const std::size_t start = at;
    while (at + 1 < text.size() && continues(text[at], text[at + 1])) ++at;
    const std::string word = lower(std::string_view(text).substr(start, at + 1 - start));
    const auto longer = abbreviations().find(word);
    found.push_back(longer != abbreviations().end() ? longer->second : word);
  }
  return found;
}

std::string comparable_name(std::string_view name) { return join(words_of_name(name), ""); }

bool Era::holds_for(std::string_view release) const {
  if (first == Era{}.first && last == Era{}.last) return true;
  const auto year = parse_int(release.substr(0, 4));
  return year && *year >= first && *year <= last;
}

void Glossary::add(Constant constant) {
  if (!by_key_.emplace(constant.key, constants_.size()).second)
    fail("{} is defined twice", quote(constant.key));
  for (const std::string& name : constant.names) by_name_.emplace(comparable_name(name), constants_.size());
  if (!constant.symbol.empty()) by_symbol_.emplace(typed_symbol(constant.symbol), constants_.size());
  constants_.push_back(std::move(constant));
}

void Glossary::add_everyday_name(const std::string& key, const std::string& name) {
  constexpr std::size_t kLongestSymbol = 5;
  const std::size_t index = by_key_.at(key);
  constants_[index].everyday_names.push_back(name);
  if (name.size() <= kLongestSymbol) {
    by_symbol_.emplace(typed_symbol(name), index);
  } else {
    by_everyday_name_.emplace(comparable_name(name), index);
  }
}

const Constant* Glossary::find(std::string_view key) const {
  const auto found = by_key_.find(key);
  return found == by_key_.end() ? nullptr : &constants_[found->second];
}

const Constant* Glossary::find_name(std::string_view name) const {
  const auto found = by_name_.find(comparable_name(name));
  return found == by_name_.end() ? nullptr : &constants_[found->second];
}

std::vector<const Constant*> Glossary::meanings(std::string_view typed) const {
  std::vector<const Constant*> found;
  const auto add = [&](const Constant* constant) {
    if (constant != nullptr && std::find(found.begin(), found.end(), constant) == found.end())
      found.push_back(constant);
  };
  const auto add_all = [&](const std::multimap<std::string, std::size_t>& index, const std::string& name) {
    for (auto [at, end] = index.equal_range(name); at != end; ++at) add(&constants_[at->second]);
  };
  add(find(typed));
  // Names are compared by their letters and digits alone, which would make "hartree²" the hartree.
  const auto has_it = [&](const char* raised) { return contains(typed, raised); };
  if (std::ranges::none_of(std::array{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"}, has_it)) {
    add(find_name(typed));
    add_all(by_everyday_name_, comparable_name(typed));
  }
  add_all(by_symbol_, typed_symbol(typed));
  return found;
}

std::string Glossary::suggestion(std::string_view typed) const {
  constexpr std::size_t kMostSuggestions = 3;
  const std::string wanted = comparable_name(typed);
  const std::size_t most_slips = std::min<std::size_t>(3, wanted.size() / 4);
  std::set<std::pair<std::size_t, std::size_t>> near;  // by distance, then by rank
  for (std::size_t index = 0; index < constants_.size(); ++index) {
    const Constant& constant = constants_[index];
    std::vector<std::string> names = constant.names;
    names.insert(names.end(), constant.everyday_names.begin(), constant.everyday_names.end());
    names.insert(names.end(), {constant.key, typed_symbol(constant.symbol)});
    std::size_t distance = SIZE_MAX;
    for (const std::string& name : names) {
      const std::string known = comparable_name(name);
      if (wanted.empty() || wanted.size() > known.size() + most_slips) continue;
      const bool is_part = wanted.size() > 3 && contains(known, wanted);
      const std::size_t slips = keystrokes_between(wanted, known);
      if (slips <= most_slips || is_part) distance = std::min({distance, slips, most_slips + 1});
    }
    if (distance != SIZE_MAX) near.emplace(distance, index);
  }
  std::vector<std::string> names;
  for (const auto& [distance, index] : near) {
    if (names.size() < kMostSuggestions)
      names.push_back(fmt::format("{} ({})", quote(constants_[index].names.front()), constants_[index].key));
  }
  return names.empty() ? "" : "; is it " + join(names, " or ") + "?";
}

std::size_t Glossary::rank(std::string_view key) const {
  const auto found = by_key_.find(key);
  return found == by_key_.end() ? constants_.size() : found->second;
}

const Definition* Glossary::definition(const std::string& key, std::string_view release) const {
  for (auto [at, end] = definitions_.equal_range(key); at != end; ++at) {
    if (at->second.era.holds_for(release)) return &at->second;
  }
  return nullptr;
}

Formula Glossary::written_out(const Formula& formula, std::string_view release) const {
  return formula.substitute([&](const std::string& key) -> std::optional<Formula> {
    const Definition* found = definition(key, release);
    if (found == nullptr || !found->formula) return std::nullopt;
    return written_out(*found->formula, release);
  });
}

void Glossary::add_aliases(Table& table) const {
  for (const StandIn& stand_in : stand_ins_) {
    const auto position = table.find(stand_in.through);
    if (stand_in.inverse || !position || table.find(stand_in.key)) continue;
    table.aliases.push_back({stand_in.key, *position, find(stand_in.key)->names.front(), stand_in.unit});
  }
}

std::size_t keystrokes_between(std::string_view a, std::string_view b) {
  std::vector<Indices> cost(a.size() + 1, all_indices(b.size() + 1));
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min(
          {cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace constaudit
