#pragma once

#include <functional>
#include <vector>

#include "db/database.hpp"

namespace constaudit {

/// Joins small writes into one transaction, as each commit waits for the disk. Each is still stored wholly or
/// not at all.
class Batch {
 public:
  /// About what the writes of one transaction hold in memory.
  static constexpr std::size_t kMostBytes = std::size_t{4} << 20U;

  /// `before_writing` is called each time that the database is about to be held.
  explicit Batch(Database& database, std::function<void()> before_writing = {})
      : database_(database), before_writing_(std::move(before_writing)) {}

  /// `bytes` is about what the write holds in memory until it is done, and `to_come` how many may follow it.
  void add(std::function<void()> write, std::size_t bytes, std::size_t to_come = SIZE_MAX) {
    constexpr std::size_t kLeastBytesOfAWrite = 4096;
    constexpr std::size_t kLeastBytesWorthACommit = kMostBytes / 8;
    writes_.push_back(std::move(write));
    bytes_ += bytes + kLeastBytesOfAWrite;
    // The first batch is small, so that the one writer starts early. Towards the end they shrink again, as
    // the other cores will have nothing to do during the last.
    const bool is_at_an_end = !has_written_ || writes_.size() >= to_come;
    if (bytes_ >= (is_at_an_end ? kLeastBytesWorthACommit : kMostBytes)) finish();
  }

  void finish() {
    if (writes_.empty()) return;
    if (before_writing_) before_writing_();
    database_.transaction([&] {
      for (const auto& write : writes_) write();
    });
    writes_.clear();
    bytes_ = 0;
    has_written_ = true;
  }

 private:
  Database& database_;
  std::function<void()> before_writing_;
  std::vector<std::function<void()>> writes_;
  std::size_t bytes_ = 0;
  bool has_written_ = false;
};

}  // namespace constaudit
