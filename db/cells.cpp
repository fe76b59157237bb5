#include "db/cells.hpp"

#include <sqlite3.h>

#include "core/model/footprint.hpp"
#include "core/runtime/interrupt.hpp"
#include "core/runtime/progress.hpp"
#include "db/row_writer.hpp"

namespace constaudit {
namespace {

/// Switching the foreign keys recompiles every statement, which a smaller table does not repay.
constexpr std::size_t kLeastRowsInBulk = 100;

/// SQLite spends two fifths of a cell's insert on looking up its number. A revision's numbers are 0 up
/// to the size of its pool, so number_at checks the same with one comparison.
class ForeignKeysOff {
 public:
  explicit ForeignKeysOff(Connection& connection) : handle_(connection.sqlite().getHandle()) { enforce(0); }
  ForeignKeysOff(const ForeignKeysOff&) = delete;
  ForeignKeysOff& operator=(const ForeignKeysOff&) = delete;
  ~ForeignKeysOff() { enforce(1); }

 private:
  // The pragma would do nothing inside a transaction.
  void enforce(int on) const { sqlite3_db_config(handle_, SQLITE_DBCONFIG_ENABLE_FKEY, on, nullptr); }

  sqlite3* handle_;
};

DecimalMatrix::Id number_at(const Table& table, std::size_t i, std::size_t j) {
  const DecimalMatrix::Id id = table.matrix.id(i, j);
  if (id >= table.matrix.pool().size())
    fail("{}: cell ({}, {}) has no number", table.id.label(), i + 1, j + 1);
  return id;
}

void remember(Connection& connection, RowId revision, const Table& table) {
  const auto copy = [&] { return Cells{table.matrix, table.texts, table.lines}; };
  connection.locked([&] { connection.caches().cells.keep(revision, footprint(table), copy); });
}

}  // namespace

void store_cells(Connection& connection, RowId revision, const Table& table) {
  const auto stop_if_interrupted = [] {
    if (interrupt_is_pending()) fail("interrupted");
  };
  const auto& pool = table.matrix.pool();
  static const RowWriter kNumbers("numbers (revision_id, id, printed, exact, value)", 1, 3);
  kNumbers.insert(connection, {revision}, pool.size(), [&](std::size_t id) {
    stop_if_interrupted();
    return std::tuple(table.texts.empty() ? std::nullopt : std::optional(table.texts[id]), pool[id].str(),
                      pool[id].to_double());
  });
  static const RowWriter kCells("cells (revision_id, i, j, number, line)", 2, 2);
  std::optional<ForeignKeysOff> in_bulk;
  if (table.size() >= kLeastRowsInBulk) in_bulk.emplace(connection);
  Progress progress("storing " + table.id.label(), table.size());
  for (std::size_t i = 0; i < table.size(); ++i, progress.advance()) {
    stop_if_interrupted();
    kCells.insert(connection, {revision, static_cast<RowId>(i)}, i + 1,
                  [&](std::size_t j) { return std::pair(number_at(table, i, j), table.line(i, j)); });
    for (std::size_t j = 0; j < i; ++j) {
      if (table.matrix.id(j, i) == table.matrix.id(i, j)) continue;
      connection.run("UPDATE cells SET mirror = ?, mirror_line = ? WHERE revision_id = ? AND i = ? AND j = ?",
                     number_at(table, j, i), table.line(j, i), revision, i, j);
    }
  }
  remember(connection, revision, table);
}

void load_cells(Connection& connection, RowId revision, Table& table) {
  if (auto cells = connection.locked([&] { return connection.caches().cells.find(revision); })) {
    table.matrix = std::move(cells->matrix);
    table.texts = std::move(cells->texts);
    table.lines = std::move(cells->lines);
    return;
  }
  const std::size_t n = table.size();
  table.matrix = DecimalMatrix(n);
  table.lines.assign(n * n, 0);
  const auto add_number = [&](Row& row) {
    if (const auto printed = Connection::column<std::string>(row, 1)) table.texts.push_back(*printed);
    if (integer_at(row, 0) != DecimalMatrix::kUnset)
      table.matrix.add_to_pool(Decimal::from_str(text_at(row, 2)));
  };
  connection.each("SELECT id, printed, exact FROM numbers WHERE revision_id = ? ORDER BY id", add_number,
                  revision);

  const auto damaged = [&] { fail("the stored matrix of {} is damaged", table.id.label()); };
  const auto put = [&](std::size_t i, std::size_t j, RowId number_and_line) {
    const auto id = static_cast<DecimalMatrix::Id>(number_and_line);
    if (i >= n || j >= n || id >= table.matrix.pool().size()) damaged();
    table.matrix.set(i, j, id);
    table.lines[i * n + j] = static_cast<std::uint32_t>(number_and_line >> 32U);
  };
  // Each column that is fetched adds much to the time. So a number and its line come as one, and the order of
  // the cells, all of which are stored, gives their positions.
  std::size_t i = 0;
  std::size_t j = 0;
  const auto add_cell = [&](Row& row) {
    const RowId own = integer_at(row, 0);
    put(i, j, own);
    put(j, i, Connection::column<RowId>(row, 1).value_or(own));
    if (j++ == i) i = std::exchange(j, 0);
  };
  connection.each(
      "SELECT number | (line << 32), mirror | (mirror_line << 32) FROM cells "
      "WHERE revision_id = ? ORDER BY i, j",
      add_cell, revision);
  if (i != n) damaged();
  remember(connection, revision, table);
}

}  // namespace constaudit
