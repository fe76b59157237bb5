#include "audit/recovery/harm.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/dependence.hpp"

namespace constaudit {
namespace {

constexpr double kWrongBy = 2;
constexpr std::size_t kFamiliarRanks = 28;  // the glossary's constants from c to the conductance quantum

/// Twice the powers, which are whole numbers or halves.
using Powers = std::map<std::string, int>;

Powers combined(Powers a, const Powers& b, int sign) {
  for (const auto& [key, power] : b) a[key] += sign * power;
  std::erase_if(a, [](const auto& term) { return term.second == 0; });
  return a;
}

/// The best-known listed constant with each set of powers, or with its opposite.
std::map<Powers, std::size_t> power_laws(const Recovery& recovery, const PrintedRelease& printed,
                                         const Glossary& glossary) {
  Indices by_rank = all_indices(recovery.constants.size());
  std::stable_sort(by_rank.begin(), by_rank.end(), [&](std::size_t a, std::size_t b) {
    return glossary.rank(recovery.constants[a].key) < glossary.rank(recovery.constants[b].key);
  });
  std::map<Powers, std::size_t> laws;
  Dependences dependences(glossary, recovery.release);
  for (const std::size_t i : by_rank) {
    if (!printed.row(i) || printed.relative_uncertainty(i) == 0) continue;
    const Dependence& dependence = dependences.of(recovery.constants[i].key);
    Powers powers;
    for (const auto& [key, power] : dependence.powers) powers[key] = static_cast<int>(std::lround(2 * power));
    if (dependence.is_power && !powers.empty() && !laws.contains(combined({}, powers, -1)))
      laws.emplace(powers, i);
  }
  return laws;
}

}  // namespace

RoundingHarm measure_harm(const Recovery& recovery, const PrintedRelease& printed, const Glossary& glossary) {
  const std::map<Powers, std::size_t> laws = power_laws(recovery, printed, glossary);
  std::map<Powers, std::size_t> inverses;
  for (const auto& [powers, constant] : laws) inverses.emplace(combined({}, powers, -1), constant);
  const auto name = [&](std::size_t i) -> const std::string& {
    return printed.whole().familiar_key(*printed.row(i));
  };
  RoundingHarm harm;
  std::pair<std::size_t, double> best(SIZE_MAX, 0);
  const auto judge = [&](std::size_t a, std::size_t b, int sign, std::size_t result) {
    const Extended first = printed.relative_uncertainty(a) * recovery.constants[a].value->sign();
    const Extended second = printed.relative_uncertainty(b) * recovery.constants[b].value->sign() * sign;
    const Extended r = printed.whole().matrix.approximate(*printed.row(a), *printed.row(b));
    const Extended variance = (first + r * second) * (first + r * second) + (1 - r * r) * second * second;
    const auto ratio =
        static_cast<double>(sqrt(std::max<Extended>(variance, 0)) / printed.relative_uncertainty(result));
    ++harm.tried;
    if (ratio <= kWrongBy && ratio >= 1 / kWrongBy) return;
    ++harm.wrong;
    const std::pair standing(std::max({kFamiliarRanks, glossary.rank(name(a)), glossary.rank(name(b)),
                                       glossary.rank(name(result))}),
                             std::min(ratio, 1 / ratio));
    if (standing >= best) return;
    best = standing;
    harm.example = {name(a), name(b), sign < 0, name(result), ratio};
  };
  for (auto a = laws.begin(); a != laws.end(); ++a) {
    for (auto b = laws.begin(); b != a; ++b) {
      if (printed.whole().is_missing(*printed.row(a->second), *printed.row(b->second))) continue;
      for (const int sign : {1, -1}) {
        const Powers powers = combined(a->first, b->first, sign);
        if (const auto same = laws.find(powers); same != laws.end()) {
          judge(a->second, b->second, sign, same->second);
        } else if (const auto inverse = inverses.find(powers); inverse != inverses.end()) {
          judge(b->second, a->second, sign, inverse->second);
        }
      }
    }
  }
  return harm;
}

}  // namespace constaudit
