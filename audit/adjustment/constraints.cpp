#include "audit/adjustment/constraints.hpp"

#include <algorithm>

#include "audit/adjustment/weights.hpp"
#include "audit/propagation/moments.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

constexpr int kMostNewtonSteps = 100;
constexpr std::size_t kMostConstraints = 300;
/// So many of the last bits may be rounding errors.
constexpr long kDoubtfulBits = 100;

bool is_noise(const Real& number, const Real& size) {
  return abs(number) <= ldexp(abs(size), kDoubtfulBits - WorkingPrecision::bits());
}

/// C D Cᵀ, with the gradients in C and the sizes on the diagonal of D.
RealMatrix overlaps_of(const std::vector<SparseRow>& gradients, const RealVector& sizes) {
  RealMatrix overlaps(gradients.size(), RealVector(gradients.size()));
  for (std::size_t a = 0; a < gradients.size(); ++a) {
    for (std::size_t b = 0; b < gradients.size(); ++b) {
      for (const auto& [k, slope] : gradients[a]) {
        if (gradients[b].contains(k)) overlaps[a][b].add_product(slope * sizes[k], gradients[b].at(k));
      }
    }
  }
  return overlaps;
}

}  // namespace

void Constraints::satisfy(RealVector& unknowns) {
  if (constraints_.empty()) return;
  if (constraints_.size() > kMostConstraints)
    fail("there are more than {} constraints, which is the limit", kMostConstraints);
  RealVector sizes;
  for (const Real& value : unknowns) sizes.push_back(value == 0 ? Real(1) : abs(value));
  Indices unmet;
  for (int steps = 0; steps < kMostNewtonSteps; ++steps) {
    equations_.move_to(unknowns);
    RealVector misses;
    std::vector<SparseRow> gradients;
    unmet.clear();
    for (const Constraint& constraint : constraints_) {
      const Series value = within("the constraint " + constraint.in_words(),
                                  [&] { return equations_(constraint.difference); });
      Real reach = 0;
      for (const auto& [k, slope] : gradients.emplace_back(slopes_of(value)))
        reach += abs(slope) * std::max(sizes[k], abs(unknowns[k]));
      if (!is_noise(value.coefficient({}), reach)) unmet.push_back(misses.size());
      misses.push_back(value.coefficient({}));
    }
    if (unmet.empty()) return eliminate(gradients, sizes);

    const RealMatrix overlaps = overlaps_of(gradients, sizes);
    const Factor factor(overlaps, kTaylorRankTolerance);
    if (std::find_first_of(unmet.begin(), unmet.end(), factor.pivots.begin(), factor.pivots.end()) ==
        unmet.end()) {
      const Indices partners = partners_of(unmet.front(), factor, overlaps);
      if (partners.empty()) break;
      fail("the constraint {} contradicts {}", in_words({unmet.front()}), in_words(partners));
    }
    // Newton's step, shared out by size: fractions that should sum to 1 are all scaled alike.
    const RealVector multipliers = solve_factored(factor, misses);
    for (std::size_t a = 0; a < gradients.size(); ++a) {
      for (const auto& [k, slope] : gradients[a]) unknowns[k] -= multipliers[a] * slope * sizes[k];
    }
    for (std::size_t k = 0; k < unknowns.size(); ++k) {
      if (is_noise(unknowns[k], sizes[k])) unknowns[k] = 0;
    }
  }
  fail("no values were found that meet {}; if there are any, give nearer ones with {}",
       in_words(all_indices(constraints_.size())), option("start"));
}

void Constraints::eliminate(const std::vector<SparseRow>& gradients, const RealVector& sizes) {
  fixed_.clear();
  for (std::size_t a = 0; a < gradients.size(); ++a) {
    if (gradients[a].empty())
      fail("the constraint {} has no slope where it is met, so it fixes nothing; write it in another way",
           in_words({a}));
    SparseRow row = in_free_unknowns(gradients[a]);
    if (row.empty()) continue;  // it follows from the earlier ones
    const auto pivot =
        row.extract(std::max_element(row.begin(), row.end(), [&](const auto& x, const auto& y) {
          return abs(x.second) * sizes[x.first] < abs(y.second) * sizes[y.first];
        }));
    for (auto& [k, slope] : row) slope /= -pivot.mapped();
    fixed_[pivot.key()] = std::move(row);
    for (auto& [k, slopes] : fixed_) slopes = in_free_unknowns(slopes);
  }
}

SparseRow Constraints::in_free_unknowns(SparseRow slopes) const {
  for (const auto& [k, by_free] : fixed_) {
    const auto by_fixed = slopes.extract(k);
    if (by_fixed.empty()) continue;
    for (const auto& [j, slope] : by_free) {
      const Real term = by_fixed.mapped() * slope;
      // What cancels must be gone, or its noise would pass for information.
      if (is_noise(slopes[j] += term, term)) slopes.erase(j);
    }
  }
  return slopes;
}

void Constraints::complete(RealVector& changes) const {
  for (const auto& [k, by_free] : fixed_) {
    changes[k] = 0;
    for (const auto& [j, slope] : by_free) changes[k].add_product(slope, changes[j]);
  }
}

std::string Constraints::in_words(const Indices& positions) const {
  std::vector<std::string> texts;
  for (const std::size_t a : positions) texts.push_back(constraints_[a].in_words());
  return list_in_words(texts);
}

}  // namespace constaudit
