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
  bool budget = false;                   ///< Puts the shares in `json` too.
  std::vector<std::string> constraints;  ///< "a + b = 1".
  bool random_effects = false;
};

/// Its quantities are the unknowns.
struct Adjusted : Estimates {
  struct Residual {
    std::string label;
    double normalized = 0;
    double self_sensitivity = 0;  ///< In a mean, its weight.
  };
  struct SourcePart {
    std::string source;
    double share = 0;  ///< Of the variance.
    double uncertainty = 0;
  };
  /// A datum minus the mean, with the standard uncertainty of that.
  struct DegreeOfEquivalence {
    std::string label;
    double difference = 0;
    double uncertainty = 0;
  };
  /// Of one of the Particle Data Group's fits.
  struct Stage {
    std::string name;  ///< "first", "without_weak_data" or "rescaled".
    double chi_squared = 0;
    std::size_t degrees_of_freedom = 0;
    std::optional<double> printed_chi_squared;
    std::optional<bool> agrees_with_printed;
  };

  double chi_squared = 0;
  std::size_t degrees_of_freedom = 0;
  double scale_factor = 1;
  std::vector<Residual> residuals;

  std::vector<std::vector<double>>
      shares;  ///< By unknown and then by datum: the datum's share of that unknown's variance.
  // These three are by unknown, and empty where they do not apply.
  std::vector<double> scale_factors;
  std::vector<std::vector<SourcePart>> by_source;
  std::vector<std::optional<double>> effective_degrees_of_freedom;

  std::optional<double> dark_uncertainty;  ///< With `random_effects`.
  std::vector<DegreeOfEquivalence> degrees_of_equivalence;
  std::vector<Stage> stages;
};

/// `source` is a file of measurements, a report of PDG's fit program, or the name of a built-in adjustment
/// such as "codata-2018".
Adjusted adjust(const std::string& source, const AdjustOptions& options = {});

}  // namespace constaudit::api
#pragma GCC visibility pop
