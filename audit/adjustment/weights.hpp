#pragma once

#include <map>
#include <vector>

#include "audit/propagation/real.hpp"
#include "core/model/adjustment.hpp"

namespace constaudit {

/// The covariance V of an adjustment's data, after its audit.

/// target += factor × source
void add_multiple(SparseRow& target, const Real& factor, const SparseRow& source);

/// The x with LLᵀx = b in the rows of the pivots, and zero in any others.
RealVector solve_factored(const Factor& factor, const RealVector& b);

/// For a row of LLᵀ that is no pivot: the pivots of whose rows it is a combination.
Indices partners_of(std::size_t row, const Factor& factor, const RealMatrix& matrix);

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

  void set_uncertainty(std::size_t i, Real uncertainty) { uncertainties_[i] = std::move(uncertainty); }

  /// The sets of data that correlations connect, each ascending. A datum that has none is a set by itself.
  std::vector<Indices> clumps() const;
  /// The covariance of one of those sets, in units of the uncertainties: at first, its correlations.
  RealMatrix covariance(const Indices& clump) const;
  void set_covariance(const Indices& clump, RealMatrix covariance);
  /// Gives no weight to a datum that has no correlations.
  void drop(std::size_t i) { is_dropped_[i] = true; }
  bool is_dropped(std::size_t i) const { return is_dropped_[i]; }

  /// L⁻¹ times rows that are in units of the uncertainties, where LLᵀ is the matrix of correlations. The
  /// results are independent, with unit variance.
  std::vector<SparseRow> whitened(std::vector<SparseRow> rows) const;
  /// L⁻ᵀ times them.
  std::vector<SparseRow> weighted(std::vector<SparseRow> whitened_rows) const;

  std::vector<InputAudit> audits;
  std::vector<Freedom> freedoms;

 private:
  /// The matrix to use for this table.
  DecimalMatrix audited(const Table& table, const Indices& positions, bool is_further_block);
  void add_sources(const AdjustmentProblem& problem);
  void take(const Factor& factor, const Indices& positions);

  RealVector uncertainties_;
  std::vector<bool> is_dropped_;
  Indices order_;                  // of elimination
  std::vector<SparseRow> factor_;  // L, whose row i has columns that come no later than i in that order
};

}  // namespace constaudit
