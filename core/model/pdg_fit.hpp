#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/model/table.hpp"

/// The Particle Data Group's fits of many unknowns: as its program printed them, and as we redo them.
namespace constaudit {

/// The first fit gives the values, and the last the uncertainties. audit/adjustment/pdg.hpp has the rules.
enum class Stage { first, without_weak_data, rescaled };

constexpr std::array<std::string_view, 3> names_of(Stage /*tag*/) {
  return {"first", "without_weak_data", "rescaled"};
}

/// Also the name of a stage's table, once a report is loaded.
constexpr std::string_view title_of(Stage stage) {
  constexpr std::array<std::string_view, 3> kTitles = {"first fit", "fit without weak data", "rescaled fit"};
  return kTitles.at(static_cast<std::size_t>(stage));
}

struct PrintedStage {
  Stage stage = Stage::first;
  Decimal chi_squared;
  std::size_t degrees_of_freedom = 0;
  Table parameters;  ///< With their values, errors and correlations.
  std::vector<Decimal> scale_factors;
};

/// What a report of that program says beside its data.
struct PrintedFit {
  bool drops_weak_data = true;
  bool rescales = true;
  std::vector<PrintedStage> stages;  ///< Empty once the problem is no longer the one that was printed.
};

/// How far a redone stage is from the printed one. Each figure is the largest over the unknowns.
struct StageComparison {
  Decimal chi_squared;  ///< As printed.
  std::size_t degrees_of_freedom = 0;
  double value = 0;        ///< In units of the uncertainty.
  double uncertainty = 0;  ///< Relative, beyond the rounding of the printed one.
  double scale_factor = 0;
  double correlation = 0;
  std::size_t coefficients = 0;
  std::size_t coefficients_reproduced = 0;  ///< Ours rounds to the printed one.
  bool agrees = false;                      ///< In χ² and in the values.
};

struct RedoneStage {
  Stage stage = Stage::first;
  std::size_t data = 0;
  double chi_squared = 0;
  std::size_t degrees_of_freedom = 0;
  std::optional<StageComparison> printed{};
};

}  // namespace constaudit
