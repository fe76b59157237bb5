#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/exact/number.hpp"

namespace constaudit {

/// What was found of one number.
struct ReprintCheck {
  enum class Status {
    matches,
    cut_short,
    stale,
    other_release,
    wrong_uncertainty,
    mistyped,
    unknown,
    wrong_unit,
    not_checked,
    single_precision
  };

  std::string label;
  std::size_t line = 0;
  std::string key{};
  std::string name{};  ///< The constant's own; empty if it is not known which is meant.
  Status status = Status::unknown;
  std::string release{};                ///< That the value comes from, or is nearest to.
  std::vector<std::string> releases{};  ///< All that it could as well have come from.
  std::optional<Measurement> right{};   ///< What should stand there, in the file's own unit.
  std::string right_release{};
  std::string unit{};
  std::string message{};

  bool is_wrong() const {
    return status != Status::matches && status != Status::cut_short && status != Status::unknown &&
           status != Status::not_checked;
  }
};

constexpr std::array<std::string_view, 10> names_of(ReprintCheck::Status /*tag*/) {
  return {"matches",  "cut_short", "stale",      "other_release", "wrong_uncertainty",
          "mistyped", "unknown",   "wrong_unit", "not_checked",   "single_precision"};
}

}  // namespace constaudit
