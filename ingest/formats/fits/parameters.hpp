#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/model/table.hpp"

/// The values and errors that a log prints. Names may have spaces and digits.
///
///     slope = 2.5 +/- 0.02 (0.8%)                      gnuplot, ROOT
///     slope: 2.5 +/- 0.02 (0.80%) (init = 1)           lmfit
///     slope  1.0e+00  2.5e+00 (+0.02,-0.01)  0.4       RooFit
///     2  Mean 1  3.17e-01  1.98e-02  7.6e-05  8.4e-03  MINUIT
///     │ 0 │ slope │ 2.50 │ 0.02 │ │ │ │ │ │            iminuit
namespace constaudit {

struct FitParameter {
  Quantity quantity;
  bool has_limits = false;  ///< MINUIT's error for it is then not the root of its variance.
};

using ParameterList = std::vector<FitParameter>;

/// Nothing unless both are numbers, and the error is positive.
std::optional<FitParameter> parameter_from(std::string_view name, std::string_view value,
                                           std::string_view error);

/// Every list of fitted parameters, in the log's order. One that was fixed or constrained is left out.
std::vector<ParameterList> parameter_lists(std::span<const std::string_view> lines);

/// Gives a name back as it is the first time, and then as "name (2)", "name (3)".
class DistinctNames {
 public:
  std::string add(const std::string& name);
  bool has(const std::string& name) const { return counts_.contains(name); }

 private:
  std::map<std::string, int> counts_;
};

}  // namespace constaudit
