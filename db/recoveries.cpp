#include "db/recoveries.hpp"

#include "core/json/recovery_json.hpp"
#include "core/model/names.hpp"
#include "db/connection.hpp"
#include "db/row_writer.hpp"

namespace constaudit {
namespace {

void store_values(Connection& connection, RowId release, const RecoveryRows& rows) {
  const Recovery& recovery = rows.recovery;
  const Families families(recovery.constants);
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    const RecoveredConstant& constant = recovery.constants[i];
    const std::size_t family = families.family_of[i];
    const auto insert = [&](const auto&... figures) {
      connection.run(
          "INSERT INTO recovered_values (release_id, key, name, unit, is_independent, family, sign, value, "
          "value_text, uncertainty, value_range, uncertainty_range, pinned_value, pinned_uncertainty) "
          "VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
          release, constant.key, constant.name, constant.unit, i < recovery.independent(),
          family == Families::kExact ? std::nullopt : std::optional(family), sgn(families.ratio[i]),
          figures...);
    };
    if (const std::optional<RecoveredFigures>& figures = rows.figures[i]) {
      insert(constant.value->to_double(), constant.value->str(),
             figures->for_computing.uncertainty->to_double(), figures->value_range,
             figures->uncertainty_range, figures->for_reading.value.str(),
             figures->for_reading.uncertainty->str());
    } else {
      const std::optional<double> none;
      insert(none, none, none, none, none, none, none);
    }
  }
}

void store_pairs(Connection& connection, RowId release, const std::vector<std::vector<Pinned>>& pairs) {
  static const RowWriter kWriter("recovered_pairs (release_id, i, j, r, r_range)", 2, 2);
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    kWriter.insert(connection, {release, static_cast<RowId>(i)}, i + 1, [&](std::size_t j) {
      return std::pair(static_cast<double>(pairs[i][j].value), pairs[i][j].range);
    });
  }
}

/// A recovery takes about as much memory as its JSON.
void remember(Connection& connection, RowId audit, const Recovery& recovery, const std::string& serialized) {
  connection.locked(
      [&] { connection.caches().recoveries.keep(audit, serialized.size(), [&] { return recovery; }); });
}

}  // namespace

RecoveryRows::RecoveryRows(Recovery recovered) : recovery(std::move(recovered)) {
  for (const RecoveredConstant& constant : recovery.constants)
    figures.push_back(constant.value ? std::optional(figures_of(recovery, constant)) : std::nullopt);
  const Families families(recovery.constants);
  std::vector<Response> responses;
  for (const std::size_t first : families.first_members)
    responses.emplace_back(recovery, recovery.constants[first].sensitivities);
  pairs = pinned_correlations(recovery, responses);
}

void store_recovery(Database& database, RowId audit, const Recovery& recovery,
                    const std::string& serialized) {
  database.connection().run("INSERT INTO recoveries VALUES (?, ?)", audit, serialized);
  remember(database.connection(), audit, recovery, serialized);
}

void show_recovery(Database& database, const std::string& release, const RecoveryRows* rows,
                   std::optional<RowId> audit) {
  Connection& connection = database.connection();
  if (const auto old =
          connection.value<RowId>("SELECT id FROM recovered_releases WHERE release = ?", release)) {
    connection.run("DELETE FROM recovered_thresholds WHERE release_id = ?", *old);
    connection.run("DELETE FROM recovered_pairs WHERE release_id = ?", *old);
    connection.run("DELETE FROM recovered_values WHERE release_id = ?", *old);
    connection.run("DELETE FROM recovered_releases WHERE id = ?", *old);
  }
  if (rows == nullptr) return;
  const RowId id =
      connection.run("INSERT INTO recovered_releases (release, audit_id, provenance) VALUES (?, ?, ?)",
                     release, audit, std::string(name_of(rows->recovery.provenance)));
  store_values(connection, id, *rows);
  store_pairs(connection, id, rows->pairs);
  for (const RecoveredThreshold& threshold : rows->thresholds) {
    connection.run("INSERT INTO recovered_thresholds VALUES (?, ?, ?, ?, ?, ?)", id, threshold.table_name,
                   threshold.n, threshold.min_eigenvalue, threshold.digits,
                   threshold.is_singular_at_first_order);
  }
}

std::vector<RecoveredThreshold> load_thresholds(Database& database, const std::string& release) {
  std::vector<RecoveredThreshold> thresholds;
  database.connection().each(
      "SELECT table_name, n, min_eigenvalue, threshold_digits, is_singular_at_first_order "
      "FROM release_thresholds WHERE release = ?",
      [&](Row& row) {
        thresholds.push_back({text_at(row, 0), integer_at<std::size_t>(row, 1),
                              *Connection::column<double>(row, 2), Connection::column<int>(row, 3),
                              integer_at<bool>(row, 4)});
      },
      release);
  return thresholds;
}

std::vector<double> load_correlation_ranges(Database& database, const std::string& release) {
  std::vector<double> ranges;
  database.connection().each(
      "SELECT r_range FROM recovered_pairs "
      "WHERE release_id = (SELECT id FROM recovered_releases WHERE release = ?) ORDER BY i, j",
      [&](Row& row) { ranges.push_back(*Connection::column<double>(row, 0)); }, release);
  return ranges;
}

std::optional<Recovery> load_recovery(Database& database, RowId audit) {
  Connection& connection = database.connection();
  if (auto known = connection.locked([&] { return connection.caches().recoveries.find(audit); }))
    return known;
  const auto text = connection.value<std::string>("SELECT result FROM recoveries WHERE audit_id = ?", audit);
  if (!text) return std::nullopt;
  Recovery recovery = deserialize_recovery(*text);
  remember(connection, audit, recovery, *text);
  return recovery;
}

}  // namespace constaudit
