#include "audit/release/release_audit.hpp"

#include <algorithm>

#include "audit/release/consistency.hpp"
#include "audit/release/relations.hpp"
#include "audit/release/report_values.hpp"

namespace constaudit {
namespace {

void add(Audit& audit, std::optional<Finding> found) {
  if (found) audit.findings.push_back(std::move(*found));
}

void compare_with_release(const Table& table, const Surroundings& surroundings, Audit& audit) {
  const Glossary& glossary = surroundings.glossary;
  const Table* whole = surroundings.whole;
  for (Finding& found : check_dependences(table, glossary)) add(audit, std::move(found));
  if (surroundings.is_group) return;
  add(audit, check_relations(table, whole, surroundings.values, glossary));
  if (table.id.name != kWholeMatrix) {
    if (whole != nullptr) add(audit, check_against_whole(table, *whole));
  } else if (surroundings.values != nullptr && surroundings.values->id.name == kListing) {
    add(audit, check_correlations_have_values(table));
  }
}

}  // namespace

Audit audit_table(const Table& table, const AuditOptions& options, const Surroundings& surroundings) {
  Naming naming{{}, surroundings.is_group};
  if (table.names_constants)
    naming.rank = [&](std::string_view key) { return surroundings.glossary.rank(key); };
  Audit audit = audit_matrix(table, options, naming);
  if (table.kind == TableKind::values && table.id.name == kListing)
    add(audit, check_values_have_correlations(table, surroundings.whole));
  if (table.kind == TableKind::values && table.id.name == kReportValues) {
    const std::vector<Finding> compared = compare_with_listing(table, surroundings.values);
    audit.findings.insert(audit.findings.begin(), compared.begin(), compared.end());
  }
  if (!audit.spectrum || !table.names_constants) return audit;
  add(audit, check_singular_by_definition(table, surroundings.glossary));
  if (table.kind == TableKind::correlation) compare_with_release(table, surroundings, audit);
  add_findings(audit, {});
  return audit;
}

void add_findings(Audit& audit, std::vector<Finding> more) {
  for (Finding& found : more) audit.findings.push_back(std::move(found));
  std::stable_sort(audit.findings.begin(), audit.findings.end(),
                   [](const Finding& a, const Finding& b) { return a.severity > b.severity; });
}

}  // namespace constaudit
