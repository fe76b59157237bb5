#include "audit/subsets/offending_sets.hpp"

#include <algorithm>
#include <cmath>

#include "audit/rounding/rounding.hpp"
#include "audit/subsets/census.hpp"

namespace constaudit {
namespace {

/// Π xᵢ^pᵢ with small integers pᵢ whose relative variance Σ pᵢpⱼ (uᵢ/xᵢ)(uⱼ/xⱼ) rᵢⱼ is negative.
std::optional<Consequence> negative_product(const Table& table, const Indices& members,
                                            const DecimalMatrix& r, const IntegerVector& direction) {
  constexpr int kLargestPower = 999;
  constexpr double kLargestRelativeUncertainty = 0.01;  // beyond it, first order says little
  std::vector<Rational> relative;
  std::vector<long double> ideal;
  long double largest = 0;
  for (std::size_t k = 0; k < members.size(); ++k) {
    const auto& measured = table.quantities[members[k]].measured;
    if (!measured || !measured->uncertain() || measured->value.is_zero()) return std::nullopt;
    relative.emplace_back(measured->uncertainty->rational() / measured->value.rational());
    if (abs(relative.back()) > kLargestRelativeUncertainty) return std::nullopt;
    ideal.push_back(approximate(direction[k]) / approximate(relative.back()));
    if (std::fabs(ideal.back()) > std::fabs(largest)) largest = ideal.back();
  }
  for (int top = 1; top <= kLargestPower; top += 1 + top / 16) {
    IntegerVector powers;
    for (const long double power : ideal) powers.emplace_back(std::lround(top * power / largest));
    Rational variance;
    for (std::size_t i = 0; i < members.size(); ++i) {
      for (std::size_t j = 0; j < members.size(); ++j) {
        variance += powers[i] * powers[j] * relative[i] * relative[j] * r(i, j).rational();
      }
    }
    if (sgn(variance) < 0) return Consequence{Consequence::Form::product, powers, variance.get_d()};
  }
  return std::nullopt;
}

/// An indefinite set that is valid without any one of its members. Empty if it would be very large.
Indices irreducible_set(const DecimalMatrix& matrix, const IntegerVector& direction) {
  constexpr std::size_t kMostRows = 256;
  Indices order = all_indices(matrix.size());
  const auto weight = [&](std::size_t i) {
    return std::pow(approximate(direction[i]), 2) *
           (matrix.is_zero(i, i) ? 1 : std::fabs(matrix.approximate(i, i)));
  };
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return weight(a) > weight(b); });
  Indices rows;
  for (std::size_t size = 2; rows.empty() || is_valid(matrix.submatrix(rows)); size *= 2) {
    if (size > kMostRows) return {};
    rows = pick(order, all_indices(std::min(size, order.size())));
  }
  for (std::size_t k = rows.size(); k-- > 0;) {
    Indices fewer = rows;
    fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(k));
    if (!is_valid(matrix.submatrix(fewer))) rows = std::move(fewer);
  }
  std::sort(rows.begin(), rows.end());
  return rows;
}

}  // namespace

OffendingSet describe_set(const Table& table, Indices members, bool ask_rounding) {
  const DecimalMatrix matrix = table.matrix.submatrix(members);
  const Analysis analysis = analyse(matrix);
  OffendingSet set;
  set.min_eigenvalue = static_cast<double>(analysis.eigenvalues.front());
  set.witness = analysis.witness;
  if (ask_rounding) set.rounding = decide_rounding(matrix, printed_precision(table)).answer;

  const bool correlation = table.kind == TableKind::correlation;
  set.consequence = {correlation ? Consequence::Form::standardized : Consequence::Form::sum, set.witness,
                     matrix.quadratic_form(set.witness).to_double()};
  if (correlation && table.names_constants) {
    set.consequence =
        negative_product(table, members, matrix, analysis.lowest_direction).value_or(set.consequence);
  }
  set.members = std::move(members);
  return set;
}

Census take_census(const Table& table, const Analysis& analysis, const Glossary& glossary,
                   bool ask_rounding) {
  const RowClasses classes = merge_equal_rows(table.matrix);
  SubsetCounts counts = count_subsets(table.matrix, classes);
  if (counts.worst.empty()) {
    const Indices rows = irreducible_set(table.matrix, analysis.witness);
    if (!rows.empty()) counts.worst.push_back(pick(classes.class_of, rows));
  }

  const auto rank = [&](std::size_t row) {
    return std::pair(table.names_constants ? glossary.rank(table.familiar_key(row)) : 0, row);
  };
  Indices best_known = classes.representatives;
  for (std::size_t row = 0; row < table.size(); ++row) {
    std::size_t& best = best_known[classes.class_of[row]];
    if (rank(row) < rank(best)) best = row;
  }

  Census census{counts.triples, counts.quadruples, counts.distinct_rows, {}};
  for (const Indices& set : counts.worst) {
    Indices members = pick(best_known, set);
    std::sort(members.begin(), members.end(),
              [&](std::size_t a, std::size_t b) { return rank(a) < rank(b); });
    OffendingSet& described =
        census.worst.emplace_back(describe_set(table, std::move(members), ask_rounding));
    for (const std::size_t member : set) described.copies *= classes.sizes[member];
  }
  std::stable_sort(
      census.worst.begin(), census.worst.end(),
      [](const OffendingSet& a, const OffendingSet& b) { return a.min_eigenvalue < b.min_eigenvalue; });
  return census;
}

}  // namespace constaudit
