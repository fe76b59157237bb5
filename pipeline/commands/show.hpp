#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/json/json.hpp"
#include "pipeline/redone.hpp"

namespace constaudit {

/// One constant or two, through CODATA's releases.

struct Correlation {
  std::string key;  ///< Of the other constant.
  std::optional<Decimal> published{};
  std::optional<Decimal> recovered{};  ///< To the digits that are pinned.
  bool is_our_rounding = false;        ///< `published` is the recovered one, rounded as NIST printed it.
};

struct ConstantInRelease {
  std::string release;
  std::vector<std::optional<Quantity>> values;  ///< For each constant that was asked for.
  /// For a pair, its one correlation. For one constant, the strongest with better-known ones, of which no two
  /// are perfectly correlated; these are sought only in the latest release that has any.
  std::vector<Correlation> correlations{};
  bool is_our_rounding = false;        ///< The same of the values.
  std::optional<Deciders> deciders{};  ///< Only for one constant.
};

struct ShowRequest {
  std::vector<std::string> names;  ///< One or two.
  std::string database;            ///< If empty, constaudit.db where that exists.
};

struct ShowResult {
  std::vector<std::string> keys;
  std::vector<ConstantInRelease> history;  ///< Oldest first, without the releases that have none of them.
};

ShowResult show_constants(const ShowRequest& request);

Json json_of(const ShowResult& result);

}  // namespace constaudit
