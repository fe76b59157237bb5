#pragma once

#include <optional>
#include <string>

#include "core/model/table.hpp"

/// What a recovered release tells about rounding: which rounding does the harm, which digits would be enough,
/// and what to print instead. All of it is about our reconstruction, not the publisher's unrounded numbers.
namespace constaudit {

/// One formula whose result is listed, computed from the printed numbers. Each ratio is its uncertainty over
/// the listed one, and is negative where the variance is.
struct FormulaHarm {
  double value_shift = 0;  ///< How far its value is from the listed one, in listed uncertainties.
  double as_printed = 1;
  double by_uncertainties = 1;  ///< With the printed uncertainties and the recovered correlations.
  double by_correlations = 1;   ///< With the recovered uncertainties and the printed correlations.
};

/// How many of the formulas that were tried come out wrong, for each member of FormulaHarm.
struct HarmByCause {
  std::size_t tried = 0;
  std::size_t by_values = 0;   ///< The value is off by more than its listed uncertainty.
  std::size_t as_printed = 0;  ///< Here and below, the uncertainty is off by more than a factor of two.
  std::size_t by_uncertainties = 0;
  std::size_t by_correlations = 0;
};

constexpr std::string_view kIndependent = "independent";  ///< As the name of a table.

/// The decimals at which the correlations of some constants of a release are sure to stay valid.
struct RecoveredThreshold {
  std::string table_name;  ///< kWholeMatrix, kIndependent, or a group's.
  std::size_t n = 0;       ///< Without the exact constants.
  double min_eigenvalue = 0;
  std::optional<int> digits;  ///< Absent where no number of decimals is safe.
  bool is_singular_at_first_order = false;
};

/// The independent constants of a release, rounded as far as their thresholds allow.
struct Recommended {
  Table table;  ///< Proved positive definite as it stands.
  int decimals = 0;
  std::size_t constants = 0;  ///< The inexact constants that follow from it.
  /// The most that this rounding moves one of those from the recovery, as shares of its uncertainty.
  double largest_shift_of_value = 0;
  double largest_shift_of_uncertainty = 0;
};

}  // namespace constaudit
