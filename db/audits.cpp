#include "db/audits.hpp"

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/json/json.hpp"
#include "core/model/footprint.hpp"
#include "core/model/names.hpp"
#include "db/connection.hpp"
#include "db/row_writer.hpp"

namespace constaudit {
namespace {

template <typename Enum>
std::optional<std::string> name_if_any(const std::optional<Enum>& value) {
  return value ? std::optional(name_of(*value)) : std::nullopt;
}

template <typename Enum>
std::optional<Enum> enum_at(Row& row, int index) {
  const auto name = Connection::column<std::string>(row, index);
  return name ? std::optional(from_name<Enum>(*name)) : std::nullopt;
}

/// part(*whole), if there is a whole.
template <typename Whole, typename Part>
auto of(const std::optional<Whole>& whole, const Part& part) {
  return whole ? std::optional(part(*whole)) : std::nullopt;
}

RowId insert_summary(Connection& connection, RowId revision, const Table& table, const Audit& audit,
                     const AuditStamp& stamp) {
  const auto& spectrum = audit.spectrum;
  const auto& remedy = audit.remedy;
  const Census census = audit.census.value_or(Census{});
  return connection.run(
      "INSERT INTO audits (revision_id, is_current, fingerprint, program_version, method_version, "
      "settings, verdict, negative, zero, positive, min_eigenvalue, published_digits, "
      "threshold_digits, threshold_is_lower_bound, rounding, triples, quadruples, "
      "remedy_method, remedy_digits, remedy_distance, remedy_largest_change, printing) "
      "VALUES (?, 1, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
      revision, stamp.fingerprint, std::string(version()), stamp.method_version, stamp.settings,
      of(spectrum, [](const Spectrum& s) { return name_of(s.inertia.verdict()); }),
      of(spectrum, [](const Spectrum& s) { return s.inertia.negative; }),
      of(spectrum, [](const Spectrum& s) { return s.inertia.zero; }),
      of(spectrum, [](const Spectrum& s) { return s.inertia.positive; }),
      of(spectrum, [](const Spectrum& s) { return s.eigenvalues.front(); }), audit.published_digits,
      audit.thresholds.digits, audit.thresholds.is_lower_bound,
      of(audit.rounding, [](const Rounding& r) { return name_of(r.answer); }), census.triples,
      census.quadruples, of(remedy, [](const Remedy& r) { return name_of(r.method); }),
      of(remedy, [](const Remedy& r) { return r.digits; }),
      of(remedy, [](const Remedy& r) { return r.distance; }),
      of(remedy, [](const Remedy& r) { return r.largest_change; }),
      of(audit.printing, [&](const Printing& p) { return in_words(p, table.matrix); }));
}

void insert_cases(Connection& connection, RowId id, const Table& table, const Census& census) {
  for (std::size_t k = 0; k < census.worst.size(); ++k) {
    const OffendingSet& set = census.worst[k];
    connection.run("INSERT INTO audit_cases VALUES (?, ?, ?, ?, ?, ?, ?, ?)", id, k,
                   join(table.familiar_keys(set.members), ","), set.members.size(), set.copies,
                   set.min_eigenvalue, name_if_any(set.rounding), join(to_strings(set.witness), ","));
  }
}

/// A finding on the same file that a newer method only words otherwise is not new.
void insert_findings(Connection& connection, RowId id, RowId revision, const std::vector<Finding>& findings) {
  for (std::size_t k = 0; k < findings.size(); ++k) {
    const Finding& found = findings[k];
    connection.run(
        "INSERT INTO audit_findings SELECT ?1, ?2, ?3, ?4, ?5, ?6, NOT EXISTS ( "
        "  SELECT 1 FROM audit_findings f JOIN audits old ON old.id = f.audit_id "
        "  WHERE code = ?3 AND (message = ?6 OR ( "
        "    old.method_version <> (SELECT method_version FROM audits WHERE id = ?1) "
        "    AND (SELECT file_id FROM revisions WHERE id = old.revision_id) = "
        "      (SELECT file_id FROM revisions WHERE id = ?7))) "
        "  AND audit_id = ( "
        "    SELECT max(a.id) FROM revisions own JOIN revisions other ON other.table_id = own.table_id "
        "    JOIN audits a ON a.revision_id = other.id WHERE own.id = ?7 AND a.id < ?1))",
        id, k, found.code, name_of(found.severity), join(found.quantities, ","), found.message, revision);
  }
}

void remember(Connection& connection, RowId id, const Audit& audit) {
  connection.locked([&] { connection.caches().audits.keep(id, footprint(audit), [&] { return audit; }); });
}

}  // namespace

std::optional<AuditSummary> audit_summary(Database& database, const Revision& revision) {
  std::optional<AuditSummary> summary;
  const auto read = [&](Row& row) {
    summary = {integer_at(row, 0),
               text_at(row, 1),
               enum_at<Verdict>(row, 2),
               integer_at<std::size_t>(row, 3),
               row.getColumn(4).getDouble(),
               Connection::column<int>(row, 5),
               Connection::column<int>(row, 6),
               integer_at<bool>(row, 7),
               enum_at<RoundingAnswer>(row, 8),
               enum_at<Severity>(row, 9),
               text_at(row, 10),
               integer_at<bool>(row, 11),
               integer_at<bool>(row, 12) && revision.table.source != kCodata,
               integer_at<bool>(row, 13)};
  };
  database.connection().each(
      "SELECT id, fingerprint, verdict, negative, min_eigenvalue, "
      "published_digits, threshold_digits, threshold_is_lower_bound, rounding, "
      "(SELECT severity FROM audit_findings WHERE audit_id = audits.id ORDER BY severity <> 'error', "
      "severity <> 'warning' LIMIT 1), printing, printing LIKE '%as stated with --%', "
      "(SELECT min(code = ?1) FROM audit_findings WHERE audit_id = audits.id AND severity = 'error'), "
      "EXISTS (SELECT 1 FROM audit_findings WHERE audit_id = audits.id AND code = ?3 AND quantities = '') "
      "FROM audits WHERE revision_id = ?2 AND is_current = 1",
      read, std::string(finding::kMissingPair.code), revision.id,
      std::string(finding::kSingularByConstruction.code));
  return summary;
}

Audit load_audit(Database& database, RowId audit, const Table& table) {
  Connection& connection = database.connection();
  if (auto known = connection.locked([&] { return connection.caches().audits.find(audit); }))
    return std::move(*known);
  const std::string result =
      connection.value<std::string>("SELECT result FROM audit_results WHERE audit_id = ?", audit)
          .value_or("");
  Audit loaded = deserialize_audit(result, table);
  remember(connection, audit, loaded);
  return loaded;
}

bool store_audit(Database& database, const Revision& revision, const Table& table, const Audit& audit,
                 const std::string& result, const AuditStamp& stamp) {
  if (const auto current = audit_summary(database, revision);
      current && current->fingerprint == stamp.fingerprint)
    return false;
  Connection& connection = database.connection();
  connection.run("UPDATE audits SET is_current = 0 WHERE revision_id = ? AND is_current = 1", revision.id);
  const RowId id = insert_summary(connection, revision.id, table, audit, stamp);
  connection.run("INSERT INTO audit_results VALUES (?, ?)", id, result);
  remember(connection, id, audit);
  static const RowWriter kEigenvalues("audit_eigenvalues", 1, 1);
  kEigenvalues.insert(connection, {id}, audit.spectrum ? audit.spectrum->eigenvalues.size() : 0,
                      [&](std::size_t k) { return std::tuple(audit.spectrum->eigenvalues[k]); });
  for (const ValueThreshold& value : audit.thresholds.values) {
    connection.run("INSERT INTO audit_thresholds VALUES (?, ?, ?, ?, ?)", id, value.quantity, value.decimals,
                   value.significant_digits, value.printed_decimals);
  }
  if (audit.census) insert_cases(connection, id, table, *audit.census);
  insert_findings(connection, id, revision.id, audit.findings);
  return true;
}

std::optional<bool> outdated_with_cramer(Database& database, int method_version) {
  return database.connection().value<bool>(
      "SELECT max(json_extract(settings, '$.cramer')) FROM current_audits WHERE method_version < ?",
      method_version);
}

std::string release_fingerprint(Database& database, const Release& release) {
  return database.connection()
      .value<std::string>("SELECT fingerprint FROM audited_releases WHERE source = ? AND release = ?",
                          release.source, release.name)
      .value_or("");
}

void set_release_fingerprint(Database& database, const Release& release, const std::string& fingerprint) {
  database.connection().run("INSERT OR REPLACE INTO audited_releases VALUES (?, ?, ?)", release.source,
                            release.name, fingerprint);
}

std::optional<Comparison> load_comparison(Database& database, const Release& release, bool with_changes) {
  Connection& connection = database.connection();
  std::optional<Comparison> comparison;
  const auto add_change = [&](Row& row) {
    comparison->changes.push_back({from_name<Change::Kind>(text_at(row, 0)), text_at(row, 1), text_at(row, 2),
                                   text_at(row, 3), text_at(row, 4), Connection::column<double>(row, 5),
                                   text_at(row, 6), text_at(row, 7)});
  };
  const auto read = [&](Row& row) {
    comparison = {text_at(row, 1), text_at(row, 2), {}};
    if (with_changes)
      connection.each(
          "SELECT kind, key, other_key, old, new, size, table_name, previous_release FROM changes "
          "WHERE comparison_id = ? ORDER BY position",
          add_change, integer_at(row, 0));
  };
  connection.each(
      "SELECT id, previous_release, fingerprint FROM comparisons WHERE source = ? AND release = ?", read,
      release.source, release.name);
  return comparison;
}

void store_comparison(Database& database, const Release& release, const Comparison& comparison) {
  Connection& connection = database.connection();
  connection.run("DELETE FROM comparisons WHERE source = ? AND release = ?", release.source, release.name);
  const RowId id = connection.run(
      "INSERT INTO comparisons (source, release, previous_release, fingerprint) VALUES (?, ?, ?, ?)",
      release.source, release.name, comparison.previous_release, comparison.fingerprint);
  for (std::size_t k = 0; k < comparison.changes.size(); ++k) {
    const Change& change = comparison.changes[k];
    connection.run("INSERT INTO changes VALUES (?, ?, ?, ?, ?, ?, ?, ?, nullif(?, ''), nullif(?, ''))", id, k,
                   name_of(change.kind), change.key, change.other_key, change.before, change.after,
                   change.size, change.table, change.previous_release);
  }
}

RowId last_audit(Database& database) {
  return database.connection().value<RowId>("SELECT max(id) FROM audits").value_or(0);
}

}  // namespace constaudit
