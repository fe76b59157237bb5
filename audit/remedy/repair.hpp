#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "core/model/result.hpp"

/// A replacement for an invalid table that is still valid once it is printed.
///
/// The nearest valid matrix is singular, so rounding it makes it indefinite again. Here it is
/// rounded and, while that is not proved positive definite, solved again with a higher eigenvalue
/// floor. Covariances are repaired through their correlations, and keep their variances; a repair
/// within rounding moves those too, each within its own rounding, if nothing else will do. A table
/// from an ENDF file is repaired in numbers that ENDF can hold.
namespace constaudit {

struct RepairOptions {
  RepairMethod method = RepairMethod::nearest;

  /// Decimals, or significant digits for covariances. By default, the fewest at which this search
  /// comes within 1% of the method's unrounded distance.
  std::optional<int> digits;

  double floor = 0;  ///< Every eigenvalue, as printed, is to exceed this.
  std::vector<std::pair<std::size_t, std::size_t>> fixed;

  /// Rows that are equal up to sign stay so, and the result is then only semidefinite.
  bool keep_aliases = false;
};

/// Throws if no valid matrix meets the options.
Remedy repair(const Table& table, const RepairOptions& options);

/// A replacement with its digits, and its distance from the table at the table's unit diagonal.
Remedy measure_remedy(const Table& table, RepairMethod method, DecimalMatrix matrix);

/// The gentlest remedy for an audited table: one that agrees with every published digit, if there is
/// one, and otherwise the nearest. Nothing where a variance is negative. An ENDF table gets the nearest
/// unless it is large, as the other needs more digits than the format has.
std::optional<Remedy> suggest_remedy(const Table& table, const Audit& audit);

}  // namespace constaudit
