#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "audit/numeric/dense.hpp"

namespace constaudit {

/// The centre of all the unknowns that round to some printed numbers.
///
/// Each printed number gives a residual t, in half units of its last place, and needs |t| ≤ 1. The analytic
/// centre minimises −Σ log(1 − t²). Here each bound is elastic: it may be broken at a price of 1/ε for each
/// half unit. So Newton's method can start anywhere, and as ε falls it either enters the region or, where a
/// few printed numbers are wrong, leaves just those outside. They are then set aside.

/// The gradients of the residuals, row after row.
struct SparseRows {
  std::vector<std::size_t> starts = {0};
  std::vector<int> columns;  ///< Ascending within a row.
  std::vector<double> entries;

  void add(int column, double entry) {
    columns.push_back(column);
    entries.push_back(entry);
  }
  void end_row() { starts.push_back(columns.size()); }
};

class RoundingProblem {
 public:
  virtual ~RoundingProblem() = default;

  virtual Vector residuals(const Vector& x) const = 0;
  virtual SparseRows gradients(const Vector& x) const = 0;
  /// The first so many residuals are small at the start. The others may be thousands.
  virtual Eigen::Index settled_at_start() const { return 0; }
  /// A barrier of the problem's own; nothing where x is beyond it.
  virtual std::optional<double> barrier(const Vector& /*x*/) const { return 0; }
  /// Adds its derivatives. Only the Hessian's lower triangle is read.
  virtual void add_barrier(const Vector& /*x*/, Vector& /*gradient*/, Dense& /*hessian*/) const {}
};

struct Centre {
  Vector x;
  /// Walks through the region, which takes about as long as the search did. Each column of the result leads
  /// from the centre to a random point.
  std::function<Dense()> walk;
};

Centre find_centre(const std::shared_ptr<const RoundingProblem>& problem, const Vector& start);

}  // namespace constaudit
