#pragma once

#include <deque>

#include "core/table.hpp"
#include "db/database.hpp"

namespace constaudit {

/// The matrices last stored or loaded. A run needs each four times, and a revision never changes.
class CellCache {
 public:
  void keep(RowId revision, const Table& table) {
    if (weight_of(table.matrix) > kMostCells) return;
    entries_.push_back({revision, table.matrix, table.texts, table.lines});
    for (cells_ += weight_of(table.matrix); cells_ > kMostCells; entries_.pop_front())
      cells_ -= weight_of(entries_.front().matrix);
  }

  /// Returns whether it had them.
  bool fill(RowId revision, Table& table) const {
    for (const Entry& entry : entries_) {
      if (entry.revision != revision) continue;
      table.matrix = entry.matrix;
      table.texts = entry.texts;
      table.lines = entry.lines;
      return true;
    }
    return false;
  }

 private:
  static constexpr std::size_t kMostCells = 2'000'000;  // 16 MB

  static std::size_t weight_of(const DecimalMatrix& matrix) {
    return matrix.size() * matrix.size() + 12 * matrix.pool().size();
  }

  struct Entry {
    RowId revision;
    DecimalMatrix matrix;
    std::vector<std::string> texts;
    std::vector<std::uint32_t> lines;
  };
  std::deque<Entry> entries_;
  std::size_t cells_ = 0;
};

}  // namespace constaudit
