#pragma once

#include "audit/adjustment/weights.hpp"

namespace constaudit {

/// The Particle Data Group's rule for asymmetric errors. For a measurement x with the errors +a and −b, and a
/// fitted value f, the error is b where f ≤ x − b, a where f ≥ x + a, and linear in f between. The result is
/// the fit that gives back the errors which it used; it is not the minimum of any χ².
class SlidingErrors {
 public:
  SlidingErrors(const std::vector<Datum>& data, Weights& weights);

  /// Moves the uncertainties in `weights` towards those that hold at these fitted values.
  void follow(const RealVector& fitted);
  bool have_settled(const RealVector& fitted) const;

 private:
  /// Relative, for each asymmetric datum.
  RealVector changes_for(const RealVector& fitted) const;

  const std::vector<Datum>& data_;
  Weights& weights_;
  Indices asymmetric_;
  RealVector last_changes_;
  Real damping_ = 1;
};

}  // namespace constaudit
