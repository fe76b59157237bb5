#include "audit/release/consistency.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/text.hpp"
#include "core/model/dependence.hpp"

namespace constaudit {
namespace {

/// How a quantity varies: along `direction`, whose first power is 1, rising or falling with it.
struct Variation {
  Monomial direction;
  int sign = 0;  // 0 where the sign of the value is not known
};

std::optional<Variation> variation_of(const Table& table, std::size_t i, const Glossary& glossary,
                                      Dependences& dependences) {
  const Quantity& quantity = table.quantities[i];
  if (glossary.find(quantity.key) == nullptr) return std::nullopt;
  const Dependence& dependence = dependences.of(quantity.key);
  Variation variation{dependence.powers};
  if (variation.direction.empty() || table.is_exact(i)) return Variation{};
  const double first = variation.direction.begin()->second;
  for (auto& [key, power] : variation.direction) power /= first;
  if (quantity.measured && dependence.is_power)
    variation.sign = quantity.measured->value.sign() * (first < 0 ? -1 : 1);
  return variation;
}

std::size_t count_correlations(const Table& table, std::size_t i) {
  std::size_t count = 0;
  for (std::size_t j = 0; j < table.size(); ++j) count += j != i && !table.matrix.is_zero(i, j) ? 1 : 0;
  return count;
}

bool is_unit(const DecimalMatrix& r, std::size_t i, std::size_t j) {
  return fabs(r.approximate(i, j)) > 0.999 && r(i, j).abs() == Decimal(1);
}

/// Two roundings of one number differ by at most a unit, and only at a tie.
bool rows_agree(const Table& table, std::size_t i, std::size_t j, int expected_sign, const Decimal& unit) {
  const DecimalMatrix& r = table.matrix;
  if (!is_unit(r, i, j) || r(i, j).sign() == -expected_sign) return false;
  const Extended slack = 1.5 * unit.approximate();
  for (std::size_t k = 0; k < r.size(); ++k) {
    if (fabs(r.approximate(i, k) - r(i, j).sign() * r.approximate(j, k)) > slack) return false;
  }
  return true;
}

std::optional<Finding> check_aliases(const Table& table,
                                     const std::vector<std::optional<Variation>>& variations,
                                     const Glossary& glossary) {
  std::map<Monomial, Indices> families;
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (variations[i] && !variations[i]->direction.empty()) families[variations[i]->direction].push_back(i);
  }
  const Decimal unit(1, -printed_precision(table).decimals);
  std::map<std::size_t, std::size_t> partner_of;
  for (auto& family : families) {
    auto& members = family.second;
    std::sort(members.begin(), members.end(), [&](std::size_t a, std::size_t b) {
      return glossary.rank(table.familiar_key(a)) < glossary.rank(table.familiar_key(b));
    });
    const auto agree = [&](std::size_t a, std::size_t b) {
      return rows_agree(table, a, b, variations[a]->sign * variations[b]->sign, unit);
    };
    // The odd ones out are those that differ from the majority, or from the row that is filled in.
    const auto standing = [&](std::size_t a) {
      return std::pair(
          count_correlations(table, a) > 0,
          std::count_if(members.begin(), members.end(), [&](std::size_t b) { return agree(a, b); }));
    };
    if (std::all_of(members.begin(), members.end(), [&](std::size_t a) { return agree(a, members[0]); }))
      continue;
    const std::size_t reference =
        *std::max_element(members.begin(), members.end(),
                          [&](std::size_t a, std::size_t b) { return standing(a) < standing(b); });
    for (const std::size_t member : members) {
      if (member != reference && !agree(member, reference)) partner_of[member] = reference;
    }
  }
  if (partner_of.empty()) return std::nullopt;

  Indices odd;
  for (const auto& [member, reference] : partner_of) odd.push_back(member);
  const bool all_blank =
      std::all_of(odd.begin(), odd.end(), [&](std::size_t i) { return count_correlations(table, i) == 0; });
  const auto [member, reference] = *partner_of.begin();
  return finding::kAliasDisagrees(
      table.keys(odd),
      fmt::format(
          "By definition, {} with another one, so r must be ±1 and their rows equal up to sign. "
          "They are not: r('{}', '{}') is {}.{}",
          counted(odd.size(), "quantity varies in step", "quantities each vary in step"),
          table.quantities[member].key, table.familiar_key(reference), table.text(member, reference),
          all_blank ? " The rows in question hold only zeros, which suggests entries that were left unfilled."
                    : ""));
}

std::optional<Finding> check_unit_correlations(const Table& table,
                                               const std::vector<std::optional<Variation>>& variations,
                                               const Glossary& glossary) {
  std::size_t pairs = 0;
  Indices example;
  const auto obscurity = [&](const Indices& pair) {
    return glossary.rank(table.familiar_key(pair[0])) + glossary.rank(table.familiar_key(pair[1]));
  };
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!is_unit(table.matrix, i, j) || !variations[i] || !variations[j]) continue;
      if (variations[i]->direction == variations[j]->direction) continue;
      if (pairs++ == 0 || obscurity({j, i}) < obscurity(example)) example = {j, i};
    }
  }
  if (pairs == 0) return std::nullopt;
  const std::vector<std::string> keys = {table.familiar_key(example[0]), table.familiar_key(example[1])};
  return finding::kUnitCorrelation(
      keys, fmt::format("{} printed with |r| = 1 although neither quantity is a function of the other alone: "
                        "r('{}', '{}') is {}. Rounding does this, and it makes a "
                        "difference of the two look exact.",
                        counted(pairs, "pair is", "pairs are"), keys[0], keys[1],
                        table.text(example[0], example[1])));
}

std::size_t rank_of(std::vector<Monomial> rows) {
  std::size_t rank = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::erase_if(rows[i],
                  [](const auto& term) { return std::fabs(term.second) < 1e-9; });  // small fractions
    if (rows[i].empty()) continue;
    ++rank;
    const auto [pivot, power] = *rows[i].begin();
    for (std::size_t j = i + 1; j < rows.size(); ++j) {
      if (!rows[j].contains(pivot)) continue;
      const double factor = rows[j][pivot] / power;
      for (const auto& [key, other] : rows[i]) rows[j][key] -= factor * other;
    }
  }
  return rank;
}

}  // namespace

std::vector<Finding> check_dependences(const Table& table, const Glossary& glossary) {
  std::vector<std::optional<Variation>> variations;
  Indices exact_but_correlated;
  Dependences dependences(glossary, table.id.release);
  for (std::size_t i = 0; i < table.size(); ++i) {
    variations.push_back(variation_of(table, i, glossary, dependences));
    const bool exact = table.is_exact(i) || (variations[i] && variations[i]->direction.empty());
    if (exact && count_correlations(table, i) > 0) exact_but_correlated.push_back(i);
  }
  std::vector<Finding> findings;
  if (auto found = check_aliases(table, variations, glossary)) findings.push_back(*found);
  if (auto found = check_unit_correlations(table, variations, glossary)) findings.push_back(*found);
  if (!exact_but_correlated.empty()) {
    findings.push_back(finding::kExactCorrelated(
        table.keys(exact_but_correlated), fmt::format("An exact constant has no correlations, but {} some.",
                                                      counted(exact_but_correlated.size(), "has", "have"))));
  }
  return findings;
}

std::optional<Finding> check_singular_by_definition(const Table& table, const Glossary& glossary) {
  std::vector<Monomial> rows;
  Dependences dependences(glossary, table.id.release);
  for (std::size_t i = 0; i < table.size(); ++i) {
    Monomial row = dependences.of(table.quantities[i].key).powers;
    if (!row.empty() && !table.is_exact(i)) rows.push_back(std::move(row));
  }
  const std::size_t rank = rank_of(rows);
  if (rank == rows.size()) return std::nullopt;
  return finding::kSingularByConstruction(
      {}, fmt::format("The {} inexact quantities are functions of at most {} independent ones, so to first "
                      "order their true matrix is singular, and rounding it is likely to make it indefinite.",
                      rows.size(), rank));
}

std::optional<Finding> check_against_whole(const Table& printed, const Table& whole) {
  const Precision own = printed_precision(printed);
  const Precision other = printed_precision(whole);
  std::vector<std::optional<std::size_t>> in_whole;
  for (const Quantity& quantity : printed.quantities) in_whole.push_back(whole.find(quantity.key));
  std::size_t count = 0;
  Decimal widest;
  Indices worst;
  for (std::size_t i = 0; i < printed.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!in_whole[i] || !in_whole[j] || whole.is_missing(*in_whole[i], *in_whole[j])) continue;
      const Decimal& a = printed.matrix(i, j);
      const Decimal& b = whole.matrix(*in_whole[i], *in_whole[j]);
      const Decimal gap = (a - b).abs();
      if (gap < half_unit(own.last_place(a)) + half_unit(other.last_place(b))) continue;
      ++count;
      if (gap <= widest) continue;
      widest = gap;
      worst = {j, i};
    }
  }
  if (count == 0) return std::nullopt;
  const std::vector<std::string> keys = printed.keys(worst);
  return finding::kPrintedDiffers(
      keys,
      fmt::format("{} from the same release's whole matrix. The widest gap is in r('{}', '{}'): "
                  "{} here and {} there.",
                  counted(count, "coefficient differs", "coefficients differ"), keys[0], keys[1],
                  printed.text(worst[0], worst[1]), whole.text(*in_whole[worst[0]], *in_whole[worst[1]])));
}

std::optional<Finding> check_values_have_correlations(const Table& values, const Table* whole) {
  Indices alone = all_indices(values.size());
  std::erase_if(alone, [&](std::size_t i) {
    const Quantity& quantity = values.quantities[i];
    return !quantity.measured || !quantity.measured->uncertain() ||
           (whole != nullptr && whole->find(quantity.key));
  });
  if (alone.empty() || (whole == nullptr && alone.size() == 1)) return std::nullopt;
  if (whole == nullptr) {
    return finding::kNoCorrelations(
        {}, fmt::format("{} are given here without their correlations, and no whole matrix for them "
                        "is loaded. The publisher may give one elsewhere.",
                        counted(alone.size(), "inexact value")));
  }
  return finding::kNoCorrelations(
      values.keys(alone), fmt::format("{} no row in the release's whole matrix.",
                                      counted(alone.size(), "inexact value has", "inexact values have")));
}

std::optional<Finding> check_correlations_have_values(const Table& table) {
  Indices bare = all_indices(table.size());
  std::erase_if(bare, [&](std::size_t i) { return table.quantities[i].measured.has_value(); });
  if (bare.empty()) return std::nullopt;
  return finding::kNoValues(table.keys(bare),
                            fmt::format("{} correlations but no value in the release's listing.",
                                        counted(bare.size(), "quantity has", "quantities have")));
}

}  // namespace constaudit
