#pragma once

#include <map>
#include <span>
#include <string>

#include "audit/propagation/series.hpp"
#include "core/model/adjustment.hpp"

namespace constaudit {

/// The derivatives that are not zero, by unknown.
SparseRow slopes_of(const Series& value);

/// Evaluates an adjustment's equations, with their derivatives by the unknowns.
class Equations {
 public:
  Equations(const Definitions& definitions, std::vector<std::string> unknowns)
      : definitions_(definitions), keys_(std::move(unknowns)) {}

  void move_to(const RealVector& unknowns);

  /// To first order; the variable k is the change of the unknown k.
  Series operator()(const Formula& equation);

 private:
  Series value_of(const Formula& formula, std::span<const Definitions::Parameter> parameters,
                  std::span<const Series> arguments, std::size_t depth);
  Series call(const std::string& name, std::span<const Series> arguments, std::size_t depth);

  const Definitions& definitions_;
  std::vector<std::string> keys_;
  /// The unknowns, and each call with constant arguments that has been made at their present values.
  std::map<std::pair<std::string, RealVector>, Series> known_;
  std::size_t calls_ = 0;
  std::size_t work_ = 0;  // in the present equation
};

}  // namespace constaudit
