#pragma once

#include "core/json/json.hpp"
#include "reports/export/export.hpp"

namespace constaudit {

struct ExportRequest {
  std::string release;
  std::string database;  ///< If empty, constaudit.db where that exists.
  std::vector<std::string> only;
  bool as_published = false;
  std::string format;  ///< By default, that of the output's ending.
  std::string output;
};

struct ExportResult {
  std::string file;
  Exported constants;
};

/// The choices of `format`.
std::vector<std::string> export_formats();

ExportResult export_constants(const ExportRequest& request);

Json json_of(const ExportResult& result);

}  // namespace constaudit
