#include "audit/recovery/harm.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "core/model/dependence.hpp"
#include "core/model/recovered_figures.hpp"

namespace constaudit {
namespace {

constexpr double kWrongBy = 2;              // far more than two printed digits of an uncertainty leave open
constexpr double kValueWrongBy = 1;         // listed uncertainties
constexpr double kLargestRatio = 1e300;     // a misprinted exponent can give more than a double holds
constexpr std::size_t kFamiliarRanks = 28;  // the glossary's constants from c to the conductance quantum

/// One factor of a product: its row of a table, and its power times its relative uncertainty.
struct Contribution {
  std::size_t row;
  Extended relative;
};

Rational exact_variance(const std::vector<Contribution>& factors, const DecimalMatrix& r) {
  std::vector<Rational> parts;
  Rational variance;
  for (const Contribution& factor : factors) {
    const Rational part = exact_rational(factor.relative);
    Rational sum = part;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const auto [low, high] = std::minmax(factor.row, factors[k].row);
      sum += parts[k] * (Decimal(2) * r(low, high)).rational();
    }
    variance += part * sum;
    parts.push_back(part);
  }
  return variance;
}

/// The product's relative uncertainty to first order, with the sign of its variance. `propagate` would refuse
/// such a table, as it may be indefinite.
Extended signed_uncertainty(const std::vector<Contribution>& factors, const DecimalMatrix& r) {
  constexpr double kLeastLeftOver = 1e-7;  // of the terms' sizes, which leaves the sum ten good digits
  Extended sum = 0;
  Extended sizes = 0;
  for (const Contribution& a : factors) {
    for (const Contribution& b : factors) {
      const Extended term =
          a.relative * b.relative *
          (&a == &b ? Extended{1} : r.approximate(std::min(a.row, b.row), std::max(a.row, b.row)));
      sum += term;
      sizes += fabs(term);
    }
  }
  const Extended variance =
      fabs(sum) > kLeastLeftOver * sizes ? sum : approximate(exact_variance(factors, r));
  return copysign(sqrt(fabs(variance)), variance);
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

/// A hash that is linear: that of a product is the sum of those of its factors.
std::size_t hash_of(const Powers& powers) {
  std::size_t hash = 0;
  for (const auto& [key, power] : powers)
    hash += std::hash<std::string>()(key) * static_cast<std::size_t>(power);
  return hash;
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

/// first · second^sign is an exact factor times result^result_power. Each is a constant of the recovery.
struct ListedProduct {
  std::size_t first;
  std::size_t second;
  int sign;
  std::size_t result;
  int result_power;
};

std::vector<ListedProduct> listed_products(const Recovery& recovery, const PrintedRelease& printed,
                                           const Glossary& glossary) {
  const std::map<Powers, std::size_t> laws = power_laws(recovery, printed, glossary);
  std::map<Powers, std::size_t> inverses;
  // Few of all the products are listed. The hashes rule out the others before their powers are worked out.
  std::vector<std::size_t> hash_of_constant(recovery.constants.size());
  std::unordered_set<std::size_t> listed_hashes;
  for (const auto& [powers, constant] : laws) {
    inverses.emplace(combined({}, powers, -1), constant);
    hash_of_constant[constant] = hash_of(powers);
    listed_hashes.insert({hash_of_constant[constant], -hash_of_constant[constant]});
  }
  std::vector<ListedProduct> products;
  for (auto a = laws.begin(); a != laws.end(); ++a) {
    for (auto b = laws.begin(); b != a; ++b) {
      if (printed.whole().is_missing(*printed.row(a->second), *printed.row(b->second))) continue;
      for (const int sign : {1, -1}) {
        if (!listed_hashes.contains(hash_of_constant[a->second] + sign * hash_of_constant[b->second]))
          continue;
        const Powers powers = combined(a->first, b->first, sign);
        if (const auto same = laws.find(powers); same != laws.end()) {
          products.push_back({a->second, b->second, sign, same->second, 1});
        } else if (const auto inverse = inverses.find(powers); inverse != inverses.end()) {
          // Turning a quotient over gives the listed constant itself; a product still gives its inverse.
          products.push_back({b->second, a->second, sign, inverse->second, -sign});
        }
      }
    }
  }
  return products;
}

bool is_wrong_ratio(double ratio) { return !(ratio <= kWrongBy && ratio >= 1 / kWrongBy); }

/// Computes a formula with one kind of number as printed, and the other kinds as recovered.
class CauseSeparator {
 public:
  /// Each factor is a constant of the recovery, and its power.
  using Factors = std::vector<std::pair<std::size_t, double>>;

  CauseSeparator(const Recovery& recovery, const PrintedRelease& printed)
      : recovery_(recovery), printed_(printed) {}

  bool can_use(std::size_t constant) const {
    const RecoveredConstant& known = recovery_.constants[constant];
    const std::vector<Outlier>& outliers = recovery_.agreement.outliers;
    return known.value && !known.sensitivities.empty() && printed_.row(constant) &&
           printed_.relative_uncertainty(constant) > 0 &&
           std::none_of(outliers.begin(), outliers.end(), [&](const Outlier& outlier) {
             return outlier.key == known.key && outlier.kind != Outlier::Kind::covariance;
           });
  }

  FormulaHarm harm(const Factors& factors, std::size_t result, int result_power) {
    // The recovered values obey the formula exactly, so its exact factor drops out of these differences.
    Extended shift = -result_power * relative_rounding(result);
    std::vector<Contribution> as_printed;
    std::vector<Contribution> unrounded;
    std::vector<Extended> shifts(recovery_.independent());  // with the printed uncertainties
    for (const auto& [constant, power] : factors) {
      const Response& response = response_of(constant);
      const Extended weight = power * recovery_.constants[constant].value->sign();
      const Extended printed = printed_.relative_uncertainty(constant);
      const Extended recovered = response.relative_uncertainty();
      shift += power * relative_rounding(constant);
      as_printed.push_back({*printed_.row(constant), weight * printed});
      unrounded.push_back({*printed_.row(constant), weight * recovered});
      // Stretching a row of the factor changes that constant's uncertainty, and none of its correlations.
      for (std::size_t k = 0; k < shifts.size(); ++k)
        shifts[k] += weight * printed / recovered * response.shifts()[k];
    }
    Extended variance = 0;
    for (const Extended part : shifts) variance += part * part;
    const auto over_listed = [&](Extended relative) {
      return static_cast<double>(std::clamp<Extended>(relative / printed_.relative_uncertainty(result),
                                                      -kLargestRatio, kLargestRatio));
    };
    const DecimalMatrix& r = printed_.whole().matrix;
    return {over_listed(fabs(shift)), over_listed(signed_uncertainty(as_printed, r)),
            over_listed(sqrt(variance)), over_listed(signed_uncertainty(unrounded, r))};
  }

 private:
  /// The printed value over the recovered one, less 1.
  Extended relative_rounding(std::size_t constant) const {
    const Decimal& recovered = *recovery_.constants[constant].value;
    return (printed_.listed(constant)->measured->value - recovered).approximate() / recovered.approximate();
  }

  const Response& response_of(std::size_t constant) {
    return responses_.try_emplace(constant, recovery_, recovery_.constants[constant].sensitivities)
        .first->second;
  }

  const Recovery& recovery_;
  const PrintedRelease& printed_;
  std::map<std::size_t, Response> responses_;
};

}  // namespace

RoundingHarm measure_harm(const Recovery& recovery, const PrintedRelease& printed, const Glossary& glossary) {
  const auto name = [&](std::size_t i) -> const std::string& {
    return printed.whole().familiar_key(*printed.row(i));
  };
  RoundingHarm harm;
  // The example is the one with the most familiar constants and, among those, the worst.
  std::pair<std::size_t, double> best(SIZE_MAX, 0);
  for (const auto& [a, b, sign, result, result_power] : listed_products(recovery, printed, glossary)) {
    const Extended first = printed.relative_uncertainty(a) * recovery.constants[a].value->sign();
    const Extended second = printed.relative_uncertainty(b) * recovery.constants[b].value->sign() * sign;
    const Extended uncertainty =
        signed_uncertainty({{*printed.row(a), first}, {*printed.row(b), second}}, printed.whole().matrix);
    const auto ratio = static_cast<double>(
        std::clamp<Extended>(uncertainty / printed.relative_uncertainty(result), 0, kLargestRatio));
    ++harm.tried;
    if (!is_wrong_ratio(ratio)) continue;
    ++harm.wrong;
    const std::pair standing(std::max({kFamiliarRanks, glossary.rank(name(a)), glossary.rank(name(b)),
                                       glossary.rank(name(result))}),
                             std::min(ratio, 1 / ratio));
    if (standing >= best) continue;
    best = standing;
    harm.example = {name(a), name(b), sign < 0, name(result), ratio};
  }
  return harm;
}

HarmByCause harm_by_cause(const Recovery& recovery, const Table& listing, const Table& matrix,
                          const Glossary& glossary) {
  const PrintedRelease printed({listing, matrix}, recovery.constants);
  CauseSeparator separator(recovery, printed);
  HarmByCause counts;
  for (const auto& [a, b, sign, result, result_power] : listed_products(recovery, printed, glossary)) {
    if (!separator.can_use(a) || !separator.can_use(b) || !separator.can_use(result)) continue;
    const FormulaHarm harm = separator.harm({{a, 1}, {b, sign}}, result, result_power);
    ++counts.tried;
    if (harm.value_shift > kValueWrongBy) ++counts.by_values;
    if (is_wrong_ratio(harm.as_printed)) ++counts.as_printed;
    if (is_wrong_ratio(harm.by_uncertainties)) ++counts.by_uncertainties;
    if (is_wrong_ratio(harm.by_correlations)) ++counts.by_correlations;
  }
  return counts;
}

std::optional<FormulaHarm> harm_to_formula(const Monomial& powers, const std::string& listed,
                                           const Recovery& recovery, const Table& listing,
                                           const Table& matrix) {
  const PrintedRelease printed({listing, matrix}, recovery.constants);
  CauseSeparator separator(recovery, printed);
  CauseSeparator::Factors factors;
  for (const auto& [key, power] : powers) {
    const auto constant = recovery.find(key);
    if (constant && recovery.constants[*constant].sensitivities.empty()) continue;  // it is exact
    if (!constant || !separator.can_use(*constant)) return std::nullopt;
    for (const auto& [earlier, its_power] : factors) {
      if (matrix.is_missing(*printed.row(earlier), *printed.row(*constant))) return std::nullopt;
    }
    factors.emplace_back(*constant, power);
  }
  const auto result = recovery.find(listed);
  if (factors.empty() || !result || !separator.can_use(*result)) return std::nullopt;
  return separator.harm(factors, *result, 1);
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
