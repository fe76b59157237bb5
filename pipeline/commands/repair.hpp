#pragma once

#include "core/json/json.hpp"
#include "pipeline/reading.hpp"

namespace constaudit {

struct RepairRequest {
  std::string file;
  TableInput table;
  RepairMethod method = RepairMethod::nearest;
  std::optional<int> digits;
  std::optional<double> floor;
  std::string mask;  ///< A file with 1 for each entry to keep.
  bool keep_aliases = false;
  std::string output;  ///< It may be `file` itself.
};

struct RepairResult {
  Table original;
  Remedy remedy;
  std::string printing;  ///< The way of printing that a repair within rounding assumes, in words.
  std::string csv;
  std::string output;
};

RepairResult repair_table(const RepairRequest& request);
/// The same for a table that is at hand, instead of the request's file.
RepairResult repair_table(Table table, const RepairRequest& request);

Json json_of(const RepairResult& result);

}  // namespace constaudit
