#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audit/reprints/clues.hpp"
#include "audit/reprints/likeness.hpp"
#include "audit/units/units.hpp"

namespace constaudit {

/// One number against one constant's values in all releases, each brought to the number's own unit.
struct ValueComparison {
  /// What the file says of the unit, or what would have to be assumed.
  enum class Unit {
    published,  ///< None is given, and the size is that of the published value.
    stated,
    cgs,     ///< None is given, and the size is that in cgs units,
    scaled,  ///< or that in some multiple of the published unit that people use.
    wrong,   ///< The digits are the published ones, which they cannot be in the stated unit.
    foreign  ///< The stated unit cannot be converted.
  };
  struct Published {
    std::string release;
    Measurement measured;
    Likeness likeness = Likeness::different;
  };

  Clue clue;
  Unit unit_is = Unit::published;
  std::string unit{};  ///< Of the values in `history`.
  std::string stated_unit{};
  std::vector<Published> history{};  ///< Oldest first.
  std::size_t origin = 0;            ///< The release that it was most likely copied from.
  bool is_converted = false;         ///< By more than a power of ten.
  std::size_t slips = 0;
  Extended distance = 0;  ///< Relative, from the origin.

  Likeness like() const { return history[origin].likeness; }
};

/// Nothing if no release has a value of that constant. Among equally good origins, `preferred` is taken, or
/// else the latest.
std::optional<ValueComparison> compare_with_releases(const Mention& mention, const Clue& clue,
                                                     const std::vector<Table>& releases,
                                                     const std::string& preferred, Units& units);

}  // namespace constaudit
