#pragma once

#include <string>
#include <vector>

#include "audit/reprints/likeness.hpp"
#include "audit/reprints/stated_units.hpp"

namespace constaudit {

/// The releases before 1986 are within this of the later ones.
constexpr double kDriftOfOldReleases = 1e-3;

/// What the file says of the unit, or what has to be assumed.
enum class UnitIs {
  usual,      ///< None is given, and the form's is the published one or cgs,
  customary,  ///< or one of several others.
  stated,
  wrong,   ///< It is a copy of this form, which is not in the stated unit.
  foreign  ///< The stated unit is not understood, or is no unit of this constant.
};

/// One number against one form of a constant, in all releases.
struct ValueComparison {
  Clue clue;
  const Form* form;
  UnitIs unit_is = UnitIs::usual;
  const Form* stated_form = nullptr;  ///< Where the unit is wrong, but could be right with another value.
  std::string stated_unit{};
  bool has_any_size = false;  ///< It is a part of a formula, or its name has a unit that does not fit.

  std::vector<Likeness> likenesses{};  ///< For each value of the form's history.
  std::size_t origin = 0;              ///< The one that it was most likely copied from, rightly or not.
  Slip slip = Slip::many;              ///< If it is no copy.
  int power = 0;                       ///< Its digits agree, but it is so many powers of ten too large.
  int stated_power = 0;                ///< The same, where the file says so.
  Extended distance = 0;               ///< The size of the logarithm of its ratio to the origin.

  const FormValue& source() const { return form->history[origin]; }
  Likeness like() const { return likenesses[origin]; }
  bool is_copy() const { return like() != Likeness::different; }
};

/// With each form that the number might be meant for. Among equally good origins, the release `preferred` is
/// taken, or else the latest.
std::vector<ValueComparison> compare_with_forms(const Mention& mention, const Clue& clue,
                                                const std::string& preferred, Forms& forms);

}  // namespace constaudit
