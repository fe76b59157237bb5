#include "audit/recovery/pairs.hpp"

#include "audit/recovery/printed_release.hpp"
#include "audit/recovery/selection.hpp"

namespace constaudit {

std::vector<std::pair<std::string, std::string>> pairs_to_recover_from(const Table& listing,
                                                                       PairChoice choice,
                                                                       const Glossary& glossary) {
  Recovery recovery = select_constants_to_recover(listing, glossary);
  update_constants(recovery, glossary);

  const Families families(recovery.constants);
  std::vector<bool> is_spoken_for(families.size());
  Indices chosen;
  std::vector<std::pair<std::string, std::string>> pairs;
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    const RecoveredConstant& constant = recovery.constants[i];
    const std::size_t family = families.family_of[i];
    const auto row = listing.find(constant.key);
    const bool is_listed = row && listing.quantities[*row].key == constant.key;
    if (family == Families::kExact || is_spoken_for[family] || !is_listed) continue;
    is_spoken_for[family] = true;
    for (const std::size_t j : chosen) {
      if (choice == PairChoice::every_family || i < recovery.independent() ||
          constant.sensitivities.contains(j))
        pairs.emplace_back(recovery.constants[j].key, constant.key);
    }
    chosen.push_back(i);
  }
  return pairs;
}

}  // namespace constaudit
