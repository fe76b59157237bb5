#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/units/unit_system.hpp"

namespace constaudit {

/// Following units through formulas.
///
/// A product keeps the units of its factors, so its number is what it would be with no units. A number
/// changes only where it must: in a sum of metres and centimetres, in the argument of `exp` or `sin`, and
/// after `in`. There a factor is written into the formula. If it rests on a constant, that constant becomes
/// one more input, and so brings its uncertainty and its correlations with it.

struct InputUnit {
  std::string text;
  /// With no text, a constant is a pure number. Of any other input we then know nothing.
  bool is_of_constant = false;
  bool is_typed = false;
};

struct OutputsInUnits {
  std::vector<Output> outputs;  ///< With their units, and with no conversion left among their steps.
  std::map<std::string, std::string> constants;  ///< The key for each new input.
  bool user_named_a_unit = false;                ///< After a typed number, or after `in`.
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

/// Throws at a conversion that cannot be made. An input that is not in `inputs` has no unit.
OutputsInUnits follow_units(const std::vector<Output>& outputs,
                            const std::map<std::string, InputUnit>& inputs, const UnitSystem& system);

}  // namespace constaudit
