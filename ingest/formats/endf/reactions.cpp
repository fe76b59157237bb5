// MF31 and MF33 (ENDF-102, chapters 31 and 33). A section has a subsection for the reaction with itself, and
// one for each reaction that it is correlated with. Each has NC terms, which refer to other covariances, and
// then NI terms, which give numbers.

#include <algorithm>
#include <array>

#include "core/base/text.hpp"
#include "ingest/formats/endf/material.hpp"

namespace constaudit::endf {
namespace {

/// Scattering, fission and capture, and the sums that hold them.
constexpr std::array kResonantReactions = {1, 2, 3, 18, 19, 27, 101, 102};

/// MT 851 to 870 are sums of reactions that the evaluator chooses.
bool is_lumped(int mt) { return mt >= 851 && mt <= 870; }

/// XMF1 is the file of the other reaction, or 0 for this one.
bool is_of_this_file(const Control& head, const Section& section) {
  return head.c1.is_zero() || head.c1 == Decimal(section.mf) || head.c1 == Decimal(section.mf - 30);
}

void append(Terms& all, Terms more) {
  std::ranges::move(more.included, std::back_inserter(all.included));
  std::ranges::move(more.omitted, std::back_inserter(all.omitted));
}

}  // namespace

Table* Covariances::add_sum(const TermsByPair& pairs, const Section& section, const std::string& name) {
  try {
    auto table = sum_of(pairs, budget);
    if (!table) {
      pass_over(section, "no variance");
      return nullptr;
    }
    table->id.name = name;
    return &tables.emplace_back(std::move(*table));
  } catch (const TooLarge& error) {
    pass_over(section, (pairs.size() > 1 ? "cross blocks, as the joined matrix has " : "") +
                           std::string(error.what()));
    return nullptr;
  }
}

Terms Reactions::read_terms(Records& records, const Control& head, bool is_own) {
  Terms terms;
  const std::size_t derived = records.count(head.n1, "NC");
  const std::size_t given = records.count(head.n2, "NI");
  for (std::size_t k = 0; k < derived; ++k) {
    const std::string what =
        fmt::format("terms derived from other covariances (LTY={})", records.control().l2);
    const List list = records.list();
    // In a cross block, the range may be that of either reaction.
    terms.omitted.push_back(is_own && list.c1 < list.c2 ? Omission{list.c1, list.c2, what}
                                                        : Omission::everywhere(what));
  }
  for (std::size_t k = 0; k < given; ++k) {
    const List list = records.list();
    if (list.l2 == 7) records.refuse("the list that ends here has LB=7, which belongs in MF35");
    add_term(list, is_own, records, material_.budget, terms);
  }
  return terms;
}

void Reactions::add_other_files(const Section& section, Terms& own) const {
  if (section.mf != 33) return;
  // Where the cross section is zero, a relative covariance means nothing, and does no harm.
  if (const auto found = material_.cross_sections.find(section.mt); found != material_.cross_sections.end()) {
    Records records(found->second);
    records.control();
    own.omitted.push_back({Decimal(), records.start_of_table(), "a threshold (MF3)", true});
  }
  const bool is_resonant = is_lumped(section.mt) || std::ranges::count(kResonantReactions, section.mt) > 0;
  for (const ResonanceRange& range : material_.resonances) {
    if (is_resonant || range.has_any_channel) own.omitted.push_back(range.energies);
  }
}

void Reactions::read(const Section& section) {
  Records records(section);
  const Control head = records.control();
  std::map<int, Terms> by_other;
  for (std::size_t left = records.count(head.n2, "NL"); left > 0; --left) {
    const Control pair = records.control();
    if (pair.l2 < 0 || pair.l2 > 999) records.refuse(fmt::format("MT1 is {}, which is no reaction", pair.l2));
    const int other = pair.l2 == 0 ? section.mt : static_cast<int>(pair.l2);
    const bool is_of_material = pair.l1 == 0 || pair.l1 == section.mat;
    const bool is_here = is_of_material && is_of_this_file(pair, section);
    Terms terms = read_terms(records, pair, is_here && other == section.mt);
    if (is_here) {
      append(by_other[other], std::move(terms));
    } else {
      material_.pass_over(section,
                          is_of_material ? "blocks with other files" : "blocks with other materials");
    }
  }
  records.require_end();

  Terms& own = by_other[section.mt];
  const bool has_omissions = !own.omitted.empty();
  add_other_files(section, own);
  if (has_omissions &&
      std::ranges::all_of(own.included, [](const Term& term) { return term.precision.significant == 0; })) {
    material_.pass_over(section, contains(own.omitted.front().what, "LTY") ? "derived" : "absolute");
  } else if (own.included.empty()) {
    material_.pass_over(section, head.l2 != 0 ? "lumped with others" : "no variance");
  } else if (Table* table = material_.add_sum({{{section.mt, section.mt}, &own}}, section, section.name())) {
    table->reading.insert(table->reading.begin(), "relative covariances");
  }
  sections_[section.mt] = section;
  for (auto& [other, terms] : by_other) terms_[{section.mt, other}] = std::move(terms);
}

void Reactions::join() {
  const auto has_matrix = [&](int mt) {
    return terms_.contains({mt, mt}) && !terms_.at({mt, mt}).included.empty();
  };
  TermsByPair pairs;
  std::set<int> joined;
  for (const auto& [pair, terms] : terms_) {
    const auto [mt, other] = pair;
    if (mt == other) continue;
    if (pairs.contains({other, mt})) {
      material_.pass_over(sections_.at(mt), "cross blocks that are given twice");
    } else if (!has_matrix(mt) || !has_matrix(other)) {
      material_.pass_over(sections_.at(mt), "cross blocks of a reaction with no matrix");
    } else if (terms.included.empty()) {
      material_.pass_over(sections_.at(mt), "derived or absolute cross blocks");
      pairs[pair] = &terms;
    } else {
      pairs[pair] = &terms;
      joined.insert({mt, other});
    }
  }
  if (joined.empty()) return;
  std::erase_if(pairs, [&](const auto& entry) {
    return !joined.contains(entry.first.first) || !joined.contains(entry.first.second);
  });
  const std::size_t blocks = pairs.size();
  std::vector<std::string> names;
  for (const int mt : joined) {
    pairs[{mt, mt}] = &terms_.at({mt, mt});
    names.push_back(fmt::format("MT{}", mt));
  }
  const Section& first = sections_.at(*joined.begin());
  if (Table* table = material_.add_sum(pairs, first, fmt::format("MF{} all reactions", first.mf))) {
    table->reading.insert(
        table->reading.begin(),
        {fmt::format("relative covariances of the reactions that have cross blocks, {}",
                     list_in_words(names, names.size())),
         fmt::format("{}, and zero for any pair that has none", counted(blocks, "cross block"))});
  }
}

}  // namespace constaudit::endf
