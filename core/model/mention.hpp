#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/exact/number.hpp"

namespace constaudit {

/// The year of a release, where it stands beside a number.
struct NamedRelease {
  std::string year{};    ///< Empty if there is none.
  bool is_firm = false;  ///< The code itself says CODATA. A comment or a bare year may mean something else.
};

/// What single precision makes of a number.
struct SinglePrecision {
  /// What it is assigned to.
  enum class Variable { single, unstated, wider };

  Decimal value;
  Variable variable = Variable::unstated;
};

/// A number in somebody's file that may be a constant, with what stands around it.
struct Mention {
  std::size_t line = 0;
  std::optional<Measurement> measured{};  ///< Absent where a name is given a formula, or nothing.
  std::vector<std::string> labels{};      ///< The names just before it, the nearest first.
  std::string context{};                  ///< All the words and comments beside it.
  std::string unit{};                     ///< It follows the number, or is called a unit.
  std::vector<std::string> remarks{};     ///< The phrases of its comment, and the arguments after it.
  bool is_listed = false;                 ///< It is a row in a list of constants, and so is meant to be one.

  bool is_definition = false;           ///< Its labels are assigned this number, or a formula that starts so.
  std::string title{};                  ///< What to call it.
  std::vector<std::string> headings{};  ///< Names and phrases further off, which may be about something else.
  std::string preamble{};               ///< The earlier lines of the comment above it.
  std::string multiplier{};             ///< What it is multiplied by: a unit, or else a variable.
  bool is_operand = false;              ///< It is a part of a formula, so its size says nothing.
  bool is_past_limits = false;          ///< It has too many digits or too large an exponent to be read.
  int stated_power = 0;                 ///< A power of ten in its comment, as in "in units of 10^-23 J/K".
  NamedRelease release{};
  std::optional<SinglePrecision> single{};

  /// Of an expression such as 1/137.036: its literals, and how far their rounding can move its value.
  std::vector<Mention> operands{};
  Extended leeway = 0;
};

}  // namespace constaudit
