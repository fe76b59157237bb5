#pragma once

#include <map>
#include <vector>

#include "audit/propagation/real.hpp"
#include "core/model/adjustment.hpp"

namespace constaudit {

/// The covariance V of an adjustment's data, after its audit.

/// target += factor × source
void add_multiple(SparseRow& target, const Real& factor, const SparseRow& source);

class Weights {
 public:
  /// A coefficient that might have been any within `reach` of the one that is used.
  struct Freedom {
    std::size_t i;
    std::size_t j;
    double reach;
  };

  /// Audits each table of correlations. For one that is not positive definite it takes a matrix that is, and
  /// that rounds to it; and throws if there is none.
  explicit Weights(const AdjustmentProblem& problem);

  /// With its expansion factor.
  const Real& uncertainty(std::size_t i) const { return uncertainties_[i]; }

  /// L⁻¹ times rows that are in units of the uncertainties, where LLᵀ is the matrix of correlations. The
  /// results are independent, with unit variance.
  std::vector<SparseRow> whitened(std::vector<SparseRow> rows) const;
  /// L⁻ᵀ times them.
  std::vector<SparseRow> weighted(std::vector<SparseRow> whitened_rows) const;

  std::vector<InputAudit> audits;
  std::vector<Freedom> freedoms;

 private:
  void add(const Table& table, const Indices& positions, bool is_further_block);

  RealVector uncertainties_;
  Indices order_;                  // of elimination
  std::vector<SparseRow> factor_;  // L, whose row i has columns that come no later than i in that order
};

}  // namespace constaudit
