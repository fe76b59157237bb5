#include "db/news.hpp"

#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "db/audits.hpp"
#include "db/connection.hpp"

namespace constaudit {
namespace {

Finding finding_in(Row& row) {
  const std::string keys = text_at(row, 2);
  return {text_at(row, 0), from_name<Severity>(text_at(row, 1)),
          keys.empty() ? std::vector<std::string>{} : split(keys, ','), text_at(row, 3)};
}

/// What the table's last audit up to `before` had, and the audit `now` has not.
std::vector<Finding> findings_gone(Connection& connection, RowId table, RowId before, RowId now) {
  std::vector<Finding> gone;
  connection.each(
      "SELECT code, severity, quantities, message FROM audit_findings "
      "WHERE severity <> 'info' AND audit_id = (SELECT max(a.id) FROM revisions r "
      "JOIN audits a ON a.revision_id = r.id WHERE r.table_id = ? AND a.id <= ?) "
      "AND code NOT IN (SELECT code FROM audit_findings WHERE audit_id = ?) ORDER BY position",
      [&](Row& row) { gone.push_back(finding_in(row)); }, table, before, now);
  return gone;
}

std::vector<News> audited_since(Database& database, RowId audit) {
  Connection& connection = database.connection();
  std::vector<News> news;
  const auto add_finding = [&](Row& row) { news.back().findings.push_back(finding_in(row)); };
  const auto add_table = [&](Row& row) {
    news.push_back({{text_at(row, 0), text_at(row, 1), text_at(row, 2)},
                    integer_at<bool>(row, 3),
                    integer_at<bool>(row, 4),
                    {},
                    findings_gone(connection, integer_at(row, 6), audit, integer_at(row, 5))});
    // A finding is new even if the table was audited twice since, and only the first of the two marked it.
    connection.each(
        "SELECT code, severity, quantities, message FROM audit_findings f WHERE audit_id = ?1 AND "
        "EXISTS (SELECT 1 FROM revisions r JOIN audits a ON a.revision_id = r.id "
        "JOIN audit_findings g ON g.audit_id = a.id WHERE r.table_id = ?2 AND a.id > ?3 AND g.is_new "
        "AND g.code = f.code AND g.message = f.message) ORDER BY position",
        add_finding, integer_at(row, 5), integer_at(row, 6), audit);
  };
  connection.each(
      "SELECT t.source, t.release, t.name, "
      "  NOT EXISTS (SELECT 1 FROM audits e WHERE e.revision_id = r.id AND e.id <= ?1), "
      "  NOT EXISTS (SELECT 1 FROM revisions o JOIN audits e ON e.revision_id = o.id "
      "    WHERE o.table_id = t.id AND e.id <= ?1), "
      "  a.id, t.id "
      "FROM tables t JOIN revisions r ON r.table_id = t.id AND r.is_current = 1 "
      "JOIN audits a ON a.revision_id = r.id AND a.is_current = 1 "
      "WHERE a.id > ?1 ORDER BY t.source, t.release, t.name",
      add_table, audit);
  return news;
}

/// Without a table that has since come back, or gone again, so that it stands as it did.
void add_withdrawals(Connection& connection, RowId after, std::vector<News>& news) {
  const auto add = [&](Row& row) {
    const TableId id{text_at(row, 0), text_at(row, 1), text_at(row, 2)};
    auto item = std::find_if(news.begin(), news.end(), [&](const News& other) { return other.table == id; });
    if (item == news.end()) item = news.insert(item, {id, false, false, {}});
    item->withdrawal = {text_at(row, 3), integer_at<bool>(row, 4)};
  };
  connection.each(
      "SELECT t.source, t.release, t.name, w.reason, w.is_undone "
      "FROM withdrawals w JOIN tables t ON t.id = w.table_id "
      "WHERE w.id IN (SELECT max(id) FROM withdrawals WHERE id > ?1 GROUP BY table_id) "
      "AND w.is_undone = ( "
      "  SELECT is_undone FROM withdrawals WHERE table_id = t.id AND id > ?1 ORDER BY id LIMIT 1) "
      "AND w.is_undone = EXISTS (SELECT 1 FROM revisions WHERE table_id = t.id AND is_current = 1) "
      "ORDER BY w.id",
      add, after);
}

}  // namespace

std::vector<News> news_since(Database& database, Mark mark) {
  std::vector<News> news = audited_since(database, mark.audit);
  add_withdrawals(database.connection(), mark.withdrawal, news);
  return news;
}

Mark present_mark(Database& database) {
  return {last_audit(database),
          database.connection().value<RowId>("SELECT max(id) FROM withdrawals").value_or(0)};
}

Mark last_reported(Database& database, std::optional<Mark> before) {
  const Mark limit = before.value_or(Mark{INT64_MAX, 0});
  Mark mark;
  database.connection().each(
      "SELECT last_audit_id, last_withdrawal_id FROM reports "
      "WHERE (last_audit_id, last_withdrawal_id) < (?, ?) ORDER BY 1 DESC, 2 DESC LIMIT 1",
      [&](Row& row) {
        mark = {integer_at(row, 0), integer_at(row, 1)};
      },
      limit.audit, limit.withdrawal);
  return mark;
}

void record_report(Database& database, Mark mark) {
  if (mark.audit == 0 || last_reported(database) == mark) return;
  database.transaction([&] {
    database.connection().run(
        "INSERT OR IGNORE INTO reports (last_audit_id, last_withdrawal_id) VALUES (?, ?)", mark.audit,
        mark.withdrawal);
  });
}

}  // namespace constaudit
