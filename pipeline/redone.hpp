#pragma once

#include <functional>
#include <optional>

#include "core/model/movement.hpp"
#include "core/model/recovery.hpp"
#include "db/database.hpp"
#include "reports/content/releases.hpp"

namespace constaudit {

/// CODATA's adjustments as constaudit has redone them. Their results are built in, so nothing here fits.

/// None for a release that has not been redone. They are read when first asked for.
const std::vector<RedoneAdjustment>& redone_adjustments(const std::string& release);

/// Reads them all now, and the built-in releases.
void read_built_in_results();

/// Reads them all, and returns the step that puts them in the database; none if they are there.
std::function<void()> prepare_to_store_adjustments(Database& database);

/// The data that decided a constant in one release.
struct Deciders {
  struct Part {
    Datum datum;
    double share = 0;
  };

  std::string adjustment;
  std::string unknown;      ///< The constant itself, or the unknown that it almost wholly follows.
  std::vector<Part> parts;  ///< The largest first.
};

/// Nothing if the constant is exact, or rests on several unknowns.
std::optional<Deciders> deciders_of(const std::string& key, const Recovery& release);

/// Through those of these releases that are built in, with the data behind each move.
Movement movement_of_constants(const std::vector<std::string>& releases);

}  // namespace constaudit
