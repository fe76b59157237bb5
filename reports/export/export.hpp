#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/glossary.hpp"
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
  bool is_draft = false;
  std::string citation{};              ///< A sentence.
  const Glossary* glossary = nullptr;  ///< For the constants' other names.

  /// "constaudit's reconstruction of CODATA 2018": what the note says, in a few words.
  std::string short_source() const;
  /// The note and the citation.
  std::string credit() const { return note + " " + citation; }
  std::size_t sources() const { return factor.empty() ? 0 : factor.front().size(); }
};

/// A sentence that asks to cite a release, if one is given, and this program.
std::string how_to_cite(const std::string& release_citation);

/// With no keys, every constant that has a value.
Exported exported(const Recovery& recovery, const std::vector<std::string>& keys);

/// The fewest digits that give back this double, in a form that every language reads as floating point.
std::string double_text(double number);

std::string export_csv(const Exported& constants);
/// With no comment lines: a column says whose numbers they are.
std::string export_plain_csv(const Exported& constants);
std::string export_json(const Exported& constants);
/// Several releases, and the names of the constants that any of them has.
std::string export_releases_json(const std::vector<Exported>& releases);
std::string export_npz(const Exported& constants);
/// In the columns of NIST's listing, under a heading of our own.
std::string export_listing(const Exported& constants);

}  // namespace constaudit
