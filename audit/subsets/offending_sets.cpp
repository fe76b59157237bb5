#include "audit/subsets/offending_sets.hpp"

#include <algorithm>
#include <cmath>

#include "audit/rounding/rounding.hpp"
#include "audit/subsets/census.hpp"

namespace constaudit {
namespace {

std::optional<Rational> relative_uncertainty(const Quantity& quantity) {
  const auto& measured = quantity.measured;
  if (!measured || !measured->uncertain() || measured->value.is_zero()) return std::nullopt;
  return measured->uncertainty->rational() / measured->value.rational();
}

/// Π xᵢ^pᵢ with small integers pᵢ whose relative variance Σ pᵢpⱼ (uᵢ/xᵢ)(uⱼ/xⱼ) rᵢⱼ is negative.
std::optional<Consequence> negative_product(const Table& table, const Indices& members,
                                            const IntegerVector& direction) {
  constexpr int kLargestPower = 999;
  constexpr double kLargestRelativeUncertainty = 0.01;  // beyond it, first order says little
  std::vector<Extended> ideal;
  Extended largest = 0;
  for (std::size_t k = 0; k < members.size(); ++k) {
    const auto relative = relative_uncertainty(table.quantities[members[k]]);
    if (!relative || abs(*relative) > kLargestRelativeUncertainty) return std::nullopt;
    ideal.push_back(approximate(direction[k]) / approximate(*relative));
    if (fabs(ideal.back()) > fabs(largest)) largest = ideal.back();
  }
  for (int top = 1; top <= kLargestPower; top += 1 + top / 16) {
    Consequence product{Consequence::Form::product, {}, 0};
    for (const Extended power : ideal) product.coefficients.emplace_back(lround(top * power / largest));
    product.variance = keeping_sign(approximate(*variance_of(table, members, product)));
    if (product.variance < 0) return product;
  }
  return std::nullopt;
}

/// An indefinite set that is valid without any one of its members. Empty if it would be very large.
Indices irreducible_set(const DecimalMatrix& matrix, const IntegerVector& direction) {
  constexpr std::size_t kMostRows = 256;
  Indices order = all_indices(matrix.size());
  const auto weight = [&](std::size_t i) {
    return pow(approximate(direction[i]), 2) * (matrix.is_zero(i, i) ? 1 : fabs(matrix.approximate(i, i)));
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

std::optional<Rational> variance_of(const Table& table, const Indices& members, const Consequence& function) {
  if (function.coefficients.size() != members.size()) return std::nullopt;
  std::vector<Rational> weights(function.coefficients.begin(), function.coefficients.end());
  for (std::size_t k = 0; k < members.size() && function.form == Consequence::Form::product; ++k) {
    const auto relative = relative_uncertainty(table.quantities[members[k]]);
    if (!relative) return std::nullopt;
    weights[k] *= *relative;
  }
  Rational variance;
  for (std::size_t i = 0; i < members.size(); ++i) {
    for (std::size_t j = 0; j < members.size(); ++j)
      variance += weights[i] * weights[j] * table.matrix(members[i], members[j]).rational();
  }
  return variance;
}

OffendingSet describe_set(const Subject& subject, Indices members, std::optional<RoundingAnswer> whole) {
  const Table& table = subject.table;
  const DecimalMatrix matrix = table.matrix.submatrix(members);
  const Analysis analysis = analyse(matrix);
  OffendingSet set;
  set.min_eigenvalue = keeping_sign(analysis.eigenvalues.front());
  set.witness = analysis.witness;
  // The matrix that explains the whole table explains each part of it.
  const bool is_settled = !whole || whole == RoundingAnswer::explains || members.size() == table.size();
  set.rounding = is_settled ? whole : decide_rounding(matrix, subject.widest.part(members)).answer;

  const bool correlation = table.kind == TableKind::correlation;
  set.consequence = {correlation ? Consequence::Form::standardized : Consequence::Form::sum, set.witness,
                     keeping_sign(matrix.quadratic_form(set.witness).approximate())};
  if (correlation && table.names_constants)
    set.consequence = negative_product(table, members, analysis.lowest_direction).value_or(set.consequence);
  set.members = std::move(members);
  return set;
}

Census take_census(const Subject& subject, const Analysis& analysis, const KeyRank& key_rank,
                   std::optional<RoundingAnswer> whole) {
  const Table& table = subject.table;
  const RowClasses& classes = subject.rows.classes;
  SubsetCounts counts = count_subsets(table.matrix, classes);
  if (counts.worst.empty()) {
    const Indices rows = irreducible_set(table.matrix, analysis.witness);
    if (!rows.empty()) counts.worst.push_back(pick(classes.class_of, rows));
  }

  const auto rank = [&](std::size_t row) {
    return std::pair(key_rank ? key_rank(table.familiar_key(row)) : 0, row);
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
    OffendingSet& described = census.worst.emplace_back(describe_set(subject, std::move(members), whole));
    for (const std::size_t member : set) described.copies *= classes.sizes[member];
  }
  std::stable_sort(
      census.worst.begin(), census.worst.end(),
      [](const OffendingSet& a, const OffendingSet& b) { return a.min_eigenvalue < b.min_eigenvalue; });
  return census;
}

}  // namespace constaudit
