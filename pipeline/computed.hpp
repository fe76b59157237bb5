#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/json/json.hpp"
#include "reports/output.hpp"

namespace constaudit {

/// A table that a command computed, in a form that `check` and `ingest` read back. Every such table leaves
/// through here, where what is claimed of it is proved on its very text.
struct ComputedTable {
  Table table;
  Verdict claimed = Verdict::positive_definite;
  std::string csv;

  ComputedTable(Table computed, const std::vector<std::string>& comments,
                Verdict verdict = Verdict::positive_definite);
};

/// {"tables": [...]}, with its audit, values and matrix.
Json computed_json(const ComputedTable& computed, const Audit& audit);

/// Nothing if the path is empty. Refuses a name that promises another format.
std::optional<OutputFile> csv_output(const std::string& path, const std::vector<std::string>& inputs);

/// The thresholds, as comments.
std::vector<std::string> threshold_comments(const Thresholds& thresholds);

}  // namespace constaudit
