#pragma once

#include <cstddef>

#include "constaudit/common.hpp"

/// Propagating uncertainties through formulas, and fitting unknowns to measurements.
#pragma GCC visibility push(default)
namespace constaudit::api {

struct PropagateOptions {
  std::string release;  ///< Of CODATA, for the constants in the formulas.
  std::string database;
  bool as_published = false;
  std::vector<std::string> inputs;  ///< Such as "T = 300.0(5)".
  std::string path;                 ///< A table of further inputs.
  FileOptions file;
  bool repair = false;
  bool per_observation = false;
  std::optional<int> order;
  std::optional<int> monte_carlo;
  std::optional<int> seed;
  bool budget = false;  ///< Insists on the budgets in `json`, which are otherwise there if they are cheap.
  std::optional<double> coverage;
  std::string output;
  Draft draft;
};

/// Each formula is as in "Ry = alph^2*me*c/(2*h)" or "E = me*c^2 in MeV".
Estimates propagate(const std::vector<std::string>& formulas, const PropagateOptions& options);

struct AdjustOptions {
  FileOptions file;
  std::vector<std::string> correlations;  ///< Files.
  std::vector<std::string> expansion;     ///< "1.6" or "GROUP=1.6".
  std::vector<std::string> without;       ///< Labels or groups.
  std::vector<std::string> with;          ///< Files.
  std::vector<std::string> start;         ///< "x = 1.2".
  bool pdg = false;
  std::string output;
  std::string figure;
};

/// Its quantities are the unknowns.
struct Adjusted : Estimates {
  struct Residual {
    std::string label;
    double normalized = 0;
    double self_sensitivity = 0;
  };

  double chi_squared = 0;
  std::size_t degrees_of_freedom = 0;
  double scale_factor = 1;
  std::vector<Residual> residuals;
};

/// `source` is a file of measurements, or the name of a built-in adjustment such as "codata-2018".
Adjusted adjust(const std::string& source, const AdjustOptions& options = {});

}  // namespace constaudit::api
#pragma GCC visibility pop
