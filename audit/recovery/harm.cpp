#include "audit/recovery/harm.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/dependence.hpp"

namespace constaudit {
namespace {

constexpr double kWrongBy = 2;
constexpr double kLargestRatio = 1e300;     // a misprinted exponent can give more than a double holds
constexpr std::size_t kFamiliarRanks = 28;  // the glossary's constants from c to the conductance quantum

/// One factor of a product: its row of a table, and its power times its relative uncertainty.
struct Contribution {
  std::size_t row;
  Extended relative;
};

/// The product's relative uncertainty to first order, with the sign of its variance. `propagate` would refuse
/// such a table, as it may be indefinite. The sum is exact, since its terms nearly cancel.
Extended signed_uncertainty(const std::vector<Contribution>& factors, const DecimalMatrix& r) {
  Rational variance;
  for (const Contribution& a : factors) {
    for (const Contribution& b : factors) {
      variance += exact_rational(a.relative) * exact_rational(b.relative) *
                  (&a == &b ? Rational(1) : r(std::min(a.row, b.row), std::max(a.row, b.row)).rational());
    }
  }
  return sgn(variance) * sqrt(fabs(approximate(variance)));
}

std::optional<Contribution> contribution_of(const std::string& key, double power, const Table& table) {
  const bool is_inverted = key == "alph" && !table.find(key);
  const auto row = table.find(is_inverted ? "alphinv" : key);
  if (!row || !table.quantities[*row].measured || !table.quantities[*row].measured->uncertain())
    return std::nullopt;
  const Measurement& measured = *table.quantities[*row].measured;
  return Contribution{*row, (is_inverted ? -power : power) * measured.uncertainty->approximate() /
                                measured.value.approximate()};
}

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
    const Extended uncertainty =
        signed_uncertainty({{*printed.row(a), first}, {*printed.row(b), second}}, printed.whole().matrix);
    const auto ratio = static_cast<double>(
        std::clamp<Extended>(uncertainty / printed.relative_uncertainty(result), 0, kLargestRatio));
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

std::optional<double> ratio_to_listed(const Monomial& powers, const std::string& listed, const Table& table,
                                      const Glossary& glossary) {
  std::vector<Contribution> factors;
  Dependences dependences(glossary, table.id.release);
  for (const auto& [key, power] : powers) {
    if (dependences.of(key).powers.empty()) continue;
    const auto factor = contribution_of(key, power, table);
    if (!factor) return std::nullopt;
    factors.push_back(*factor);
  }
  const auto right = contribution_of(listed, 1, table);
  if (!right || factors.empty() || table.kind != TableKind::correlation) return std::nullopt;
  return static_cast<double>(signed_uncertainty(factors, table.matrix) / fabs(right->relative));
}

}  // namespace constaudit
