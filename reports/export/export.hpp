#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/recovery.hpp"

namespace constaudit {

/// Constants for other programs. Their covariance goes out as a factor F, since FFᵀ is valid however F is
/// rounded.
struct Exported {
  std::string source;
  std::string release;
  std::string note;                  ///< Whose numbers these are, and from which files.
  std::vector<Quantity> quantities;  ///< Each has a value and an uncertainty.
  std::vector<std::vector<double>>
      factor;  ///< A row for each quantity. Empty for a published matrix that is indefinite.
  std::optional<DecimalMatrix> correlations{};  ///< Only as published.
  std::vector<double> value_ranges{};           ///< These two only as recovered: see `RecoveredFigures`.
  std::vector<double> uncertainty_ranges{};

  std::size_t sources() const { return factor.empty() ? 0 : factor.front().size(); }
};

/// A sentence that asks to cite a release, if one is given, and this program.
std::string how_to_cite(const std::string& release_citation);

/// With no keys, every constant that has a value.
Exported exported(const Recovery& recovery, const std::vector<std::string>& keys);

std::string export_csv(const Exported& constants);
std::string export_json(const Exported& constants);
std::string export_npz(const Exported& constants);
/// A module that needs only the package `uncertainties`. There must be a factor.
std::string export_python(const Exported& constants);

}  // namespace constaudit
