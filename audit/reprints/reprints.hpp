#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "audit/reprints/comparison.hpp"
#include "audit/units/units.hpp"

namespace constaudit {

/// Which constant is a number in somebody's file, which release is it from, and was it copied rightly?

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
    not_checked
  };

  std::string label;
  std::size_t line = 0;
  std::string key{};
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

constexpr std::array<std::string_view, 9> names_of(ReprintCheck::Status /*tag*/) {
  return {"matches",  "cut_short", "stale",      "other_release", "wrong_uncertainty",
          "mistyped", "unknown",   "wrong_unit", "not_checked"};
}

class ReprintChecker {
 public:
  /// `releases` holds tables of values, oldest first. Files are held to the release `claimed` or, if that is
  /// empty, to the latest.
  ReprintChecker(std::vector<Table> releases, std::string claimed, const Glossary& glossary);

  /// Nothing for an ordinary number. A row of a list always gets an answer.
  std::optional<ReprintCheck> check(const Mention& mention);

 private:
  bool is_mix_up(const Mention& mention, const ValueComparison& named, const ValueComparison& best);

  std::vector<Table> releases_;
  std::string claimed_;
  const Glossary& glossary_;
  ClueFinder finder_;
  Units units_{glossary_};
};

/// Few releases that between them have all the values, each key under the latest of them that has it.
std::map<std::string, std::vector<std::string>> releases_behind(std::vector<ReprintCheck> checks);

}  // namespace constaudit
