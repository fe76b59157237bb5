#pragma once

#include <string>
#include <vector>

#include "core/model/glossary.hpp"
#include "db/audits.hpp"
#include "reports/bundle/writer.hpp"
#include "reports/content/releases.hpp"
#include "reports/model/document.hpp"

namespace constaudit {

struct ReportOptions {
  std::string folder = "report";
  std::string title = "Audit of published correlation tables";
  std::string organisation;
  std::string date;                  ///< YYYY-MM-DD. By default SOURCE_DATE_EPOCH's, or today's.
  std::vector<std::string> sources;  ///< All if empty.
  std::vector<std::string> releases;
  std::vector<std::string> inputs;  ///< The files that the report must not replace.
};

/// A CODATA release as every command uses it. A table that is not loaded may be our rounding of the recovery.
struct ReleaseInUse {
  std::optional<Recovery> recovery;
  std::optional<Table> values;
  std::optional<Table> matrix;
};

/// What the report needs of the parts that it does not depend on.
struct ReportHelpers {
  const Glossary& glossary;
  ProveWritten prove;
  const std::vector<RedoneAdjustment>& (*redone_adjustments)(const std::string& release);
  std::function<ReleaseInUse(const Release&)> in_use;
  /// As in audit/recovery/harm.hpp.
  std::optional<double> (*ratio_to_listed)(const Monomial&, const std::string&, const Table&,
                                           const Glossary&);
  /// As in pipeline/adjusting.hpp.
  std::optional<Adjustment> (*redo_pdg_fit)(std::string_view, const std::string&);
  /// As in audit/recovery/harm.hpp.
  HarmByCause (*harm_by_cause)(const Recovery&, const Table&, const Table&, const Glossary&);
  std::optional<FormulaHarm> (*harm_to_formula)(const Monomial&, const std::string&, const Recovery&,
                                                const Table&, const Table&);
  /// As in audit/recovery/safe_digits.hpp.
  std::optional<Recommended> (*recommend_table)(const Recovery&);
  Movement (*movement_of_constants)(const std::vector<std::string>& releases);
};

/// Reads the database, and returns the step that writes report.html, .pdf, .md and .tex, figures/ and
/// bundle/. That step keeps little more than one core busy, so other work can go beside it. There is none if
/// `only_if_stale` and the folder already holds this very report.
std::function<void()> prepare_report(Database& database, const ReportOptions& options,
                                     const ReportHelpers& helpers, bool only_if_stale);

/// Writes one page about an invalid table into the report's folder, in the report's four formats. `name` is
/// the table's name or "SOURCE:RELEASE:TABLE". Returns the files' path without its ending.
std::string write_notice(Database& database, const std::string& name, const ReportOptions& options,
                         const Glossary& glossary);

/// The state of the database for a terminal: in a screenful.
Blocks terminal_overview(Database& database, const std::vector<Release>& releases, const Summaries& summaries,
                         const Glossary& glossary);

}  // namespace constaudit
