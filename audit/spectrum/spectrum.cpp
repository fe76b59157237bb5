#include "audit/spectrum/spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "audit/exact/certificates.hpp"
#include "audit/exact/elimination.hpp"
#include "audit/exact/row_classes.hpp"
#include "audit/numeric/lapack.hpp"
#include "audit/numeric/signed_cholesky.hpp"
#include "audit/spectrum/congruence.hpp"
#include "audit/spectrum/refinement.hpp"
#include "audit/spectrum/twins.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

/// Below this, all the eigenvectors and even exact arithmetic take little time, and need no shortcuts.
constexpr std::size_t kLeastRowsOfALargeBlock = 400;

/// A direction becomes integers of this size, which keep nearly all of a double's digits.
constexpr double kFullResolution = 1e15;

/// A row that stands for w equal ones is scaled by √w more, which gives the whole matrix's eigenvalues.
Scale weighted_scale(const DecimalMatrix& rows, const Indices& weights) {
  Scale factors = unit_scale(rows);
  for (std::size_t i = 0; i < weights.size(); ++i) factors[i] *= sqrt(static_cast<Extended>(weights[i]));
  return factors;
}

bool proves_rest_positive(const ScaledBlock& block, const Eigenpairs& pairs, Eigen::Index k) {
  const Dense lift =
      pairs.vectors.leftCols(k) * (pairs.values.head(k).array().abs() + 1).sqrt().matrix().asDiagonal();
  Dense lifted = block.dense;
  if (k > 0) lifted.noalias() += lift * lift.transpose();
  const double error = block.conversion_error() + product_gamma(k) * (block.norm + lift.squaredNorm());
  return test_definiteness(lifted, error).is_proved;
}

bool proves_first_negative(const ScaledBlock& block, const Eigenpairs& pairs, Eigen::Index k) {
  const Dense basis = pairs.vectors.leftCols(k);
  const Dense image = block.dense * basis;
  const Dense negated = -(basis.transpose() * image);
  const double error = block.conversion_error() + product_gamma(2 * basis.rows()) * block.norm;
  return test_definiteness(negated, 2 * error * basis.squaredNorm()).is_proved;
}

/// The count that the two definiteness tests give, if exactly `nullity` eigenvalues are near zero.
std::optional<Inertia> prove_in_doubles(const ScaledBlock& block, const Eigenpairs& pairs,
                                        std::size_t nullity) {
  const double noise = product_gamma(block.dense.rows()) * pairs.values.cwiseAbs().maxCoeff();
  const Eigen::Index negative = (pairs.values.array() < -noise).count();
  const Eigen::Index not_positive = negative + static_cast<Eigen::Index>(nullity);
  if (not_positive > pairs.vectors.cols() || !proves_first_negative(block, pairs, negative) ||
      !proves_rest_positive(block, pairs, not_positive)) {
    return std::nullopt;
  }
  return Inertia{static_cast<std::size_t>(negative), nullity, block.matrix.size() - not_positive};
}

IntegerVector without_common_factor(IntegerVector v) {
  Integer factor;
  for (const Integer& entry : v) factor = gcd(factor, entry);
  const auto first = std::find_if(v.begin(), v.end(), [](const Integer& entry) { return sgn(entry) != 0; });
  if (sgn(*first) < 0) factor = -factor;
  for (Integer& entry : v) entry /= factor;
  return v;
}

/// The coarsest rounding of `direction` that is a witness; empty if none is.
IntegerVector short_witness(const ScaledBlock& block, const Vector& direction) {
  // Doubles rule out most of the roundings, so that few need the exact check.
  Vector point(direction.size());
  for (std::uint64_t resolution = 1; resolution < (std::uint64_t{1} << 54U);
       resolution += 1 + resolution / 4) {
    const IntegerVector v = to_integers(direction, block.scale, static_cast<double>(resolution)).front();
    std::vector<Extended> components;
    Extended largest = 0;
    for (std::size_t i = 0; i < v.size(); ++i) {
      components.push_back(approximate(v[i]) / block.scale[i]);
      largest = std::max(largest, fabs(components.back()));
    }
    for (std::size_t i = 0; i < v.size(); ++i) point[i] = static_cast<double>(components[i] / largest);
    const bool hopeless = point.dot(block.dense * point) > block.conversion_error() * point.squaredNorm();
    if (!hopeless && is_witness(block.matrix, v)) return without_common_factor(v);
  }
  return {};
}

/// Closes the count with one factorisation for each sign, if no eigenvalue is too near zero for that.
bool prove_by_factoring(const ScaledBlock& block, const Vector& values, Analysis& result) {
  // Each shift stops just short of the nearest eigenvalue, which leaves the most room for the errors.
  constexpr double kShareOfNearest = 0.9995;
  const Eigen::Index negative = (values.array() < 0).count();
  const Eigen::Index positive = values.size() - negative;
  const auto bound_for = [&](double sign, Eigen::Index count, double nearest) -> std::optional<double> {
    const double error = block.conversion_error();
    const auto proved = prove_eigenvalues_above(block.dense, sign, kShareOfNearest * sign * nearest, error);
    if (!proved || proved->count != static_cast<std::size_t>(count)) return std::nullopt;
    return proved->bound;
  };
  if (values.cwiseAbs().minCoeff() <= product_gamma(values.size()) * block.norm)
    return false;  // no need to try
  const std::optional<double> bound = positive > 0 ? bound_for(1, positive, values[negative]) : 0;
  if (!bound || (negative > 0 && !bound_for(-1, negative, values[negative - 1]))) return false;
  result.inertia = {static_cast<std::size_t>(negative), 0, static_cast<std::size_t>(positive)};
  if (negative == 0) result.smallest_exceeds = *bound;
  return true;
}

/// Needs only the lowest eigenvector, and those of any eigenvalues that doubles do not resolve.
std::optional<Analysis> analyse_large_block(const ScaledBlock& block) {
  const Tridiagonal reduced(block.dense);
  Vector values = reduced.values();
  Analysis result;
  if (!prove_by_factoring(block, values, result)) return std::nullopt;

  if (const auto [first, count] = small_eigenvalues(values, kResolvedShare); count > 0)
    values.segment(first, count) =
        ritz_pairs(block.matrix, block.scale, reduced.vectors(first, count)).values;
  result.eigenvalues.assign(values.begin(), values.end());
  std::sort(result.eigenvalues.begin(), result.eigenvalues.end());

  const Vector lowest = reduced.vectors(0, 1);
  result.lowest_direction = to_integers(lowest, block.scale, kFullResolution).front();
  if (result.inertia.negative == 0) return result;
  result.witness = short_witness(block, lowest);
  if (result.witness.empty()) return std::nullopt;
  return result;
}

/// Each proof reaches smaller eigenvalues than the one before, and takes longer.
Inertia prove_inertia(const ScaledBlock& block, const Eigenpairs& pairs,
                      const std::optional<Refinement>& refined) {
  const std::size_t nullity = refined ? refined->nullity() : 0;
  if (const auto inertia = prove_in_doubles(block, pairs, nullity)) return *inertia;
  const Dense vectors = refined ? refined->unit_vectors(block.scale) : pairs.vectors;
  if (const auto inertia = inertia_by_congruence(block, vectors); inertia && inertia->zero == nullity)
    return *inertia;
  if (const auto inertia = refined ? refined->prove_inertia() : std::nullopt) return *inertia;
  return inertia_by_elimination(block.matrix);
}

Analysis analyse_block(const ScaledBlock& block) {
  if (block.matrix.size() >= kLeastRowsOfALargeBlock) {
    if (auto result = analyse_large_block(block)) return std::move(*result);
  }
  const Eigenpairs pairs = sharpened_eigenpairs(block.matrix, block.scale, block.dense);
  Analysis result;
  std::optional<Refinement> refined;
  if (small_eigenvalues(pairs.values, kSharpenedShare).count == 0) {
    result.eigenvalues.assign(pairs.values.begin(), pairs.values.end());
  } else {
    refined.emplace(block.matrix, block.scale, pairs);
    result.eigenvalues = refined->values();
  }
  result.inertia = prove_inertia(block, pairs, refined);
  result.lowest_direction = to_integers(pairs.vectors.col(0), block.scale, kFullResolution).front();
  if (result.inertia.negative > 0) {
    result.witness = short_witness(block, pairs.vectors.col(0));
    if (result.witness.empty() && refined) {
      const auto lowest = std::min_element(result.eigenvalues.begin(), result.eigenvalues.end());
      result.witness = without_common_factor(refined->vector(lowest - result.eigenvalues.begin()));
      if (!is_witness(block.matrix, result.witness)) result.witness.clear();
    }
    if (result.witness.empty())
      fail("the matrix is indefinite, but no witness was found: LAPACK may be faulty");
  }
  result.eigenvalues.resize(block.matrix.size(), 0);
  std::sort(result.eigenvalues.begin(), result.eigenvalues.end());
  return result;
}

Analysis analyse_single(const Decimal& entry, std::size_t weight) {
  const int sign = entry.sign();
  return {{sign < 0 ? 1U : 0U, sign == 0 ? 1U : 0U, sign > 0 ? 1U : 0U},
          {sign * static_cast<Extended>(weight)},
          sign < 0 ? IntegerVector{1} : IntegerVector{},
          {1}};
}

Analysis analyse_twins(const DecimalMatrix& matrix, const std::vector<Indices>& sets) {
  const Scale unit = unit_scale(matrix);
  Scale scale;
  for (const Indices& set : sets)
    scale.push_back(unit[set.front()] / sqrt(static_cast<Extended>(set.size())));
  Analysis result = analyse_block({sums_of_blocks(matrix, sets), scale});
  result.smallest_exceeds = 0;  // the sums know nothing of the differences within a set
  for (IntegerVector* vector : {&result.witness, &result.lowest_direction}) {
    IntegerVector whole(vector->empty() ? 0 : matrix.size());
    for (std::size_t k = 0; k < vector->size(); ++k) {
      for (const std::size_t i : sets[k]) whole[i] = (*vector)[k];
    }
    *vector = std::move(whole);
  }
  Extended lowest = result.eigenvalues.front();
  for (const Indices& set : sets) {
    if (set.size() == 1) continue;
    const Decimal excess = matrix(set[0], set[0]) - matrix(set[0], set[1]);
    const Extended eigenvalue = excess.approximate() / matrix.approximate(set[0], set[0]);
    result.eigenvalues.insert(result.eigenvalues.end(), set.size() - 1, eigenvalue);
    if (excess.sign() < 0) result.inertia.negative += set.size() - 1;
    if (excess.sign() == 0) result.inertia.zero += set.size() - 1;
    if (excess.sign() > 0) result.inertia.positive += set.size() - 1;
    if (eigenvalue >= lowest) continue;
    lowest = eigenvalue;
    result.lowest_direction = scatter({1, -1}, {set[0], set[1]}, matrix.size());
    if (excess.sign() < 0) result.witness = result.lowest_direction;
  }
  std::sort(result.eigenvalues.begin(), result.eigenvalues.end());
  return result;
}

Analysis analyse_rows(const DecimalMatrix& matrix, const Indices& weights) {
  if (matrix.size() == 1) return analyse_single(matrix(0, 0), weights[0]);
  if (matrix.size() >= kLeastRowsOfALargeBlock && *std::max_element(weights.begin(), weights.end()) == 1) {
    if (const auto sets = sets_of_twins(matrix); 2 * sets.size() < matrix.size())
      return analyse_twins(matrix, sets);
  }
  return analyse_block({matrix, weighted_scale(matrix, weights)});
}

Verdict verdict_of_block(const DecimalMatrix& matrix) {
  if (matrix.size() == 1) return analyse_single(matrix(0, 0), 1).inertia.verdict();
  const ScaledBlock block(matrix, unit_scale(matrix));
  const auto [is_proved, objection] = test_definiteness(block.dense, block.conversion_error());
  if (is_proved) return Verdict::positive_definite;
  if (objection.size() > 0 &&
      is_witness(matrix, to_integers(objection, block.scale, kFullResolution).front()))
    return Verdict::indefinite;
  return analyse_block(block).inertia.verdict();
}

}  // namespace

Spectrum Analysis::spectrum() const {
  Spectrum result{inertia, {}, witness, estimate(eigenvalues.front(), 6)};
  std::transform(eigenvalues.begin(), eigenvalues.end(), std::back_inserter(result.eigenvalues),
                 keeping_sign);
  return result;
}

Analysis analyse(const Reduction& reduced) {
  const Progress progress("eigenvalues");
  const RowClasses& classes = reduced.classes;
  const std::size_t n = classes.class_of.size();
  Analysis whole;
  std::optional<Extended> lowest;
  for (const Indices& members : reduced.blocks) {
    const Indices rows = pick(classes.representatives, members);
    const Indices weights = pick(classes.sizes, members);
    const Analysis part =
        reduced.with_block(members, [&](const DecimalMatrix& block) { return analyse_rows(block, weights); });
    if (members.size() == n) whole.smallest_exceeds = part.smallest_exceeds;
    whole.inertia.negative += part.inertia.negative;
    whole.inertia.positive += part.inertia.positive;
    whole.eigenvalues.insert(whole.eigenvalues.end(), part.eigenvalues.begin(), part.eigenvalues.end());
    if (lowest && part.eigenvalues.front() >= *lowest) continue;
    lowest = part.eigenvalues.front();
    whole.lowest_direction = scatter(part.lowest_direction, rows, n);
    if (!part.witness.empty()) whole.witness = scatter(part.witness, rows, n);
  }
  whole.inertia.zero = n - whole.inertia.negative - whole.inertia.positive;
  whole.eigenvalues.resize(n, 0);
  std::sort(whole.eigenvalues.begin(), whole.eigenvalues.end());
  return whole;
}

Verdict verdict_of(const DecimalMatrix& matrix) {
  const Reduction reduced(matrix);
  Verdict verdict = reduced.classes.merges_any() ? Verdict::singular : Verdict::positive_definite;
  for (const Indices& members : reduced.blocks) {
    verdict = std::max(verdict, reduced.with_block(members, verdict_of_block));
    if (verdict == Verdict::indefinite) break;
  }
  return verdict;
}

bool smallest_eigenvalue_exceeds(const DecimalMatrix& matrix, const Rational& bound) {
  // A − bound·diag(A), times the bound's denominator.
  DecimalMatrix shifted = matrix.map([&](const Decimal& entry) { return entry * Decimal(bound.get_den()); });
  const Decimal rest(bound.get_den() - bound.get_num());
  for (std::size_t i = 0; i < matrix.size(); ++i) shifted.set(i, i, shifted.add_to_pool(matrix(i, i) * rest));
  return verdict_of(shifted) == Verdict::positive_definite;
}

}  // namespace constaudit
