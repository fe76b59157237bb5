#include "pipeline/commands/stored.hpp"

#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "ingest/files.hpp"
#include "pipeline/releases.hpp"
#include "pipeline/requests.hpp"
#include "reports/model/document.hpp"

namespace constaudit {
namespace {

TableId published_table(Database& database, const TableId& id) {
  const Release release = find_loaded_release(database, id.source + ":" + id.release);
  const Revision* revision = release.find(id.name);
  if (revision == nullptr || revision->parent)
    fail("{} {} has no published table {}", release.source, release.name, quote(id.name));
  return revision->table;
}

TableId withdrawn_table(Database& database, const TableId& id) {
  const std::vector<Revision> revisions = list_revisions(database, id);
  if (revisions.empty() || revisions.back().parent)
    fail("the database has no table {}; the view provenance lists them", quote(id.label()));
  if (revisions.back().is_current) fail("{} is not withdrawn", id.label());
  return id;
}

}  // namespace

QueryResult query_database(const std::string& database, const std::string& statement) {
  Database opened(database, Database::Access::read);
  return run_query(opened, statement == "-" ? read_file("-") : statement);
}

std::string text_of(const SqlValue& value) {
  return std::visit(Overloaded{[](std::monostate) { return std::string(); },
                               [](const auto& other) { return fmt::format("{}", other); }},
                    value);
}

Json json_of(const QueryResult& result) {
  Json rows = Json::array();
  for (const auto& row : result.rows) {
    Json& object = rows.emplace_back(Json::object());
    for (std::size_t c = 0; c < row.size(); ++c) {
      std::string name = result.columns[c];
      while (object.contains(name)) name += '_';  // two columns of one name
      object[name] = std::visit(
          Overloaded{[](std::monostate) { return Json(); }, [](const auto& other) { return Json(other); }},
          row[c]);
    }
  }
  return rows;
}

WithdrawResult withdraw_from_database(const WithdrawRequest& request) {
  const TableId& id = request.table;
  require_within("wait", request.patience, 0, kLongestWait);
  Database database(request.database, Database::Access::write, schema_migrations(), request.patience);
  WithdrawResult result{id, request.reason, request.undoes};
  database.transaction([&] {
    result.table = request.undoes ? withdrawn_table(database, id) : published_table(database, id);
    if (request.undoes) {
      restore_table(database, result.table, request.reason);
    } else {
      withdraw_table(database, result.table, request.reason);
    }
  });
  return result;
}

Json json_of(const WithdrawResult& result) {
  return {{"source", result.table.source},
          {"release", result.table.release},
          {"table_name", result.table.name},
          {"reason", result.reason},
          {"undone", result.is_undone}};
}

}  // namespace constaudit
