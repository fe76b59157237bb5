#pragma once

#include <map>

#include "audit/adjustment/equations.hpp"

namespace constaudit {

/// Exact constraints, by elimination. Each independent one fixes an unknown in terms of those that stay free,
/// and the fit is of these alone. So a constraint is met to the working precision, and the covariance has the
/// rank that it should. One that is not linear is linearised anew at each step.
class Constraints {
 public:
  Constraints(const std::vector<Constraint>& constraints, Equations& equations)
      : constraints_(constraints), equations_(equations) {}

  /// Moves the unknowns until they meet every constraint, and chooses which are fixed there. Throws an Error
  /// that names the constraints which cannot be met together.
  void satisfy(RealVector& unknowns);

  std::size_t rank() const { return fixed_.size(); }
  bool fixes(std::size_t unknown) const { return fixed_.contains(unknown); }

  /// Derivatives by all the unknowns, as derivatives by the free ones.
  SparseRow in_free_unknowns(SparseRow slopes) const;
  /// Gives the fixed unknowns the changes that follow from those of the free ones.
  void complete(RealVector& changes) const;

 private:
  void eliminate(const std::vector<SparseRow>& gradients, const RealVector& sizes);
  std::string in_words(const Indices& positions) const;

  const std::vector<Constraint>& constraints_;
  Equations& equations_;
  std::map<std::size_t, SparseRow> fixed_;  // each one's derivatives by the free ones
};

}  // namespace constaudit
