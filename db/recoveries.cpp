#include "db/recoveries.hpp"

#include "core/json/recovery_json.hpp"
#include "db/connection.hpp"
#include "db/triangle_writer.hpp"

namespace constaudit {
namespace {

void store_values(Connection& connection, RowId audit, const RecoveryRows& rows) {
  const Recovery& recovery = rows.recovery;
  const Families families(recovery.constants);
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    const RecoveredConstant& constant = recovery.constants[i];
    const std::size_t family = families.family_of[i];
    connection.run(
        "INSERT INTO recovered_values (audit_id, key, name, unit, is_independent, family, sign) VALUES (?, "
        "?, ?, ?, ?, ?, ?)",
        audit, constant.key, constant.name, constant.unit, i < recovery.independent(),
        family == Families::kExact ? std::nullopt : std::optional(family), sgn(families.ratio[i]));
    if (!constant.value) continue;
    const RecoveredFigures& figures = *rows.figures[i];
    connection.run(
        "UPDATE recovered_values SET value = ?, value_text = ?, uncertainty = ?, value_range = ?, "
        "uncertainty_range = ?, pinned_value = ?, pinned_uncertainty = ? WHERE audit_id = ? AND key = ?",
        constant.value->to_double(), constant.value->str(), figures.for_computing.uncertainty->to_double(),
        figures.value_range, figures.uncertainty_range, figures.for_reading.value.str(),
        figures.for_reading.uncertainty->str(), audit, constant.key);
  }
}

void store_pairs(Connection& connection, RowId audit, const std::vector<std::vector<Pinned>>& pairs) {
  static const TriangleWriter kWriter("recovered_pairs (audit_id, i, j, r, r_range)");
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    kWriter.insert_row(connection, audit, i, [&](std::size_t j) {
      return std::pair(static_cast<double>(pairs[i][j].value), pairs[i][j].range);
    });
  }
}

}  // namespace

RecoveryRows::RecoveryRows(Recovery recovered) : recovery(std::move(recovered)), json(serialize(recovery)) {
  for (const RecoveredConstant& constant : recovery.constants)
    figures.push_back(constant.value ? std::optional(figures_of(recovery, constant)) : std::nullopt);
  const Families families(recovery.constants);
  std::vector<Response> responses;
  for (std::size_t i = 0; i < families.size(); ++i) {
    responses.emplace_back(recovery, recovery.constants[families.first_members[i]].sensitivities);
    std::vector<Pinned>& row = pairs.emplace_back();
    for (std::size_t j = 0; j < i; ++j) row.push_back(responses[i].correlation_with(responses[j]));
    row.push_back({1, 0});
  }
}

void store_recovery(Database& database, RowId audit, const RecoveryRows& rows) {
  Connection& connection = database.connection();
  for (const char* table : {"recovered_pairs", "recovered_values"})
    connection.run(
        fmt::format("DELETE FROM {} WHERE audit_id IN (SELECT id FROM audits WHERE is_current = 0)", table));
  connection.run("INSERT INTO recoveries VALUES (?, ?)", audit, rows.json);
  store_values(connection, audit, rows);
  store_pairs(connection, audit, rows.pairs);
}

std::vector<double> load_correlation_ranges(Database& database, RowId audit) {
  std::vector<double> ranges;
  database.connection().each(
      "SELECT r_range FROM recovered_pairs WHERE audit_id = ? ORDER BY i, j",
      [&](Row& row) { ranges.push_back(*Connection::column<double>(row, 0)); }, audit);
  return ranges;
}

std::optional<Recovery> load_recovery(Database& database, RowId audit) {
  const auto text =
      database.connection().value<std::string>("SELECT result FROM recoveries WHERE audit_id = ?", audit);
  return text ? std::optional(deserialize_recovery(*text)) : std::nullopt;
}

}  // namespace constaudit
