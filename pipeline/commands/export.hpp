#pragma once

#include "core/json/json.hpp"
#include "pipeline/drafting.hpp"
#include "pipeline/releases.hpp"
#include "reports/export/export.hpp"

namespace constaudit {

struct ExportRequest {
  std::string release;   ///< Or "all".
  std::string database;  ///< If empty, constaudit.db where that exists.
  std::vector<std::string> only;
  bool as_published = false;
  std::string format;  ///< By default, that of the output's ending.
  std::string output;
  DraftRequest draft{};
};

struct ExportResult {
  std::string file;
  Exported constants;  ///< Of the last release, if there are several.
};

/// The printed numbers. With no keys, all that have a value and, if inexact, a row.
Exported exported_as_published(const Releases& releases, const Release& release,
                               std::vector<std::string> keys);

/// The choices of `format`.
std::vector<std::string> export_formats();

ExportResult export_constants(const ExportRequest& request);

Json json_of(const ExportResult& result);

}  // namespace constaudit
