#pragma once

#include "audit/remedy/safe_rounding.hpp"
#include "pipeline/computed.hpp"
#include "pipeline/reading.hpp"

namespace constaudit {

struct RoundRequest {
  std::string file;
  TableInput table;
  bool cramer = false;
  std::string expansion = "2";
  std::string output;  ///< It may be `file` itself.

  /// Any of these proposes a rounding, which is then judged instead.
  std::string proposed;
  std::vector<std::string> values;
  std::vector<std::string> uncertainties;
  std::optional<int> digits;

  bool proposes() const { return !proposed.empty() || !values.empty() || !uncertainties.empty() || digits; }
};

struct RoundResult {
  RoundingJudgement judgement;
  std::vector<std::string> judgement_in_words;
  Decimal expansion;
  std::optional<SafeRounding> rounded{};  ///< These two unless a rounding was proposed.
  std::optional<ComputedTable> written{};
};

RoundResult round_table(const RoundRequest& request);

Json json_of(const RoundResult& result);

}  // namespace constaudit
