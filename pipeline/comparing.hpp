#pragma once

#include <string>
#include <vector>

#include "audit/release/diff.hpp"
#include "db/tables.hpp"

namespace constaudit {

struct Differences {
  std::vector<Change> changes;
  std::vector<std::string> notes;  ///< What could not be compared.

  /// Compares two editions by what their quantities are. With `only`, just those quantities.
  void add(Edition before, Edition after, const std::vector<std::string>& only = {});

  /// The same for each matrix of `release` that one of the `earlier` releases has too, in the last that has
  /// it. Returns how many there were.
  std::size_t add_tables(Database& database, const std::vector<Release>& earlier, const Release& release,
                         const std::vector<std::string>& only = {});
};

/// For CODATA the one before. Not every edition of PDG's has every table, so for PDG all the earlier ones.
std::vector<Release> releases_to_compare_with(const std::vector<Release>& releases, std::size_t k);

/// If they cannot be compared, there is a warning and no change.
std::vector<Change> changes_since(Database& database, const std::vector<Release>& earlier,
                                  const Release& release);

}  // namespace constaudit
