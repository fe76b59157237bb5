#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace constaudit {

/// One difference between two releases, revisions or files.
struct Change {
  enum class Kind {
    added,
    dropped,
    renamed,
    made_exact,
    made_inexact,
    exact_value,
    value_sign,
    value,
    correlation,
    sign_flip
  };

  Kind kind = Kind::value;
  std::string key;
  std::string other_key{};  ///< The second quantity of a correlation.
  std::string before{};
  std::string after{};
  std::optional<double> size{};  ///< A value's shift in units of its earlier uncertainty, or the change in r.
  std::string table{};           ///< Where a release has many that are compared one by one, as PDG's has.
  std::string previous_release{};  ///< The last that had this table.
};

constexpr std::array<std::string_view, 10> names_of(Change::Kind /*tag*/) {
  return {"added",       "dropped",    "renamed", "made_exact",  "made_inexact",
          "exact_value", "value_sign", "value",   "correlation", "sign_flip"};
}

}  // namespace constaudit
