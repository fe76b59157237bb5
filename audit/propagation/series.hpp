#pragma once

#include <cstdint>
#include <map>
#include <vector>

#include "audit/propagation/real.hpp"
#include "core/formula/formula.hpp"

namespace constaudit {

/// A polynomial in z₀, z₁, ..., cut off above a fixed degree. Arithmetic on these gives a formula's
/// Taylor coefficients with no differencing: automatic differentiation to any order.
class Series {
 public:
  /// The variables of a term, ascending, each as often as its power.
  using Term = std::vector<std::uint16_t>;
  using Terms = std::map<Term, Real>;

  /// constant + Σ slopes[k]·zₖ
  Series(std::size_t order, const Real& constant, const RealVector& slopes = {});
  static Series linear(std::size_t order, const Real& constant, const SparseRow& slopes);

  Real coefficient(const Term& term) const;
  const Terms& terms() const { return terms_; }
  bool is_constant() const { return terms_.size() == 1; }

  /// The coefficients in the orthonormal Hermite polynomials. For independent standard normal z the
  /// constant one is the mean, and the covariance of two series is the dot product of the rest:
  /// a Gram matrix, so no variance can be negative.
  Terms in_hermite_basis() const;

  Series operator-() const { return times(-1); }
  /// These take the first by value, so that a long sum is built up in place.
  friend Series operator+(Series sum, const Series& other);
  friend Series operator-(Series sum, const Series& other) { return std::move(sum) + -other; }
  Series operator*(const Series& other) const;
  Series operator/(const Series& other) const { return *this * other.to_power(-1); }
  friend Series pow(const Series& base, const Series& exponent);
  friend Series exp(const Series& x);
  friend Series log(const Series& x);
  friend Series sin(const Series& x) { return x.sinusoid(0); }
  friend Series cos(const Series& x) { return x.sinusoid(1); }
  friend Series atan2(const Series& y, const Series& x);

 private:
  Series times(const Real& factor) const;
  Series to_power(const Real& exponent) const;
  Series sinusoid(std::size_t quarter_turns) const;

  /// Σ taylor[k]·(this − its constant)ᵏ. Throws unless the coefficients are finite.
  Series composed(const RealVector& taylor, std::string_view operation) const;

  std::size_t order_;
  Terms terms_;
};

/// The series of a formula, from those of its variables.
Series expand(const Formula& formula, const std::map<std::string, Series>& variables, std::size_t order);

}  // namespace constaudit
