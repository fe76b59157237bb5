#pragma once

#include "audit/reprints/clues.hpp"
#include "audit/reprints/forms.hpp"

namespace constaudit {

/// What a file says of the unit of a number, if it is a given constant.
struct StatedUnits {
  std::vector<const Form*> firm;     ///< It must be in one of these,
  std::vector<const Form*> allowed;  ///< or in one of these, which the file may or may not mean.
  std::string text;                  ///< The first firm unit as it is written, or else one that does not fit.
  bool is_misfit = false;            ///< That unit measures something else.
  bool is_unread = false;            ///< Something looks like a unit, and was not understood.
  bool is_operand = false;           ///< The number is multiplied by something that is no unit of it.
  bool name_fits = true;             ///< The words of a unit in its name fit one of its customary units.
};

StatedUnits stated_units(const Mention& mention, const Clue& clue, Forms& forms);

}  // namespace constaudit
