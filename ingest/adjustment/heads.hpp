#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/exact/decimal.hpp"

namespace constaudit {

/// What the head of a column in a list of measurements says, taken by itself.
struct ListHead {
  enum class Part {
    unknown,
    skip,
    bystander,  ///< Known not to matter, as a year.
    label,
    subject,  ///< What was measured, as a name.
    value,
    error,
    equation,
    unit,
    expansion,
    group,
    source,
    description,
    coverage,
    degrees
  };
  enum class Side { both, up, down };

  Part part = Part::unknown;

  // The rest is about errors.
  Side side = Side::both;
  std::string name{};         ///< Without the side and the unit: "stat" for "stat+ (MeV)".
  std::string scale{};        ///< Without the side and the coverage: what is left may give a unit.
  bool is_component = false;  ///< It is statistical or systematic.
  bool is_total = false;
  bool is_subtotal = false;  ///< As "total syst".
  bool is_general = false;   ///< It names no part of the uncertainty, as "error" or "std. dev.".
  bool is_spread = false;    ///< It is a standard deviation, which may be that of single observations.
  bool is_standard = false;
  bool is_expanded = false;
  bool is_bare_u = false;             ///< Only the capital U says that it is expanded.
  std::optional<Decimal> coverage{};  ///< The 2 of "U (k = 2)".

  static ListHead from(std::string_view head);
};

/// A head up to its unit: "mass" for "mass (GeV)" and for "mass/GeV".
std::string before_unit(std::string_view head);

}  // namespace constaudit
