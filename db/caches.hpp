#pragma once

#include <deque>

#include "core/model/recovery.hpp"
#include "core/model/result.hpp"
#include "db/database.hpp"

namespace constaudit {

/// What was last stored or loaded, up to a fixed size, so that memory does not grow with the database.
template <typename Value>
class RecentCache {
 public:
  /// `make` is called only for a value that fits.
  template <typename Make>
  void keep(RowId id, std::size_t bytes, const Make& make) {
    if (bytes > room_) return;
    entries_.push_back({id, bytes, make()});
    bytes_ += bytes;
    // A pass over a history that does not fit finds only what it has just used, so little is worth keeping.
    if (bytes_ > room_) room_ = kRoom / 4;
    for (; bytes_ > room_; entries_.pop_front()) bytes_ -= entries_.front().bytes;
  }

  std::optional<Value> find(RowId id) const {
    for (const Entry& entry : entries_) {
      if (entry.id == id) return entry.value;
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t kRoom = 12'000'000;

  struct Entry {
    RowId id;
    std::size_t bytes;
    Value value;
  };
  std::deque<Entry> entries_;
  std::size_t bytes_ = 0;
  std::size_t room_ = kRoom;
};

struct Cells {
  DecimalMatrix matrix;
  std::vector<std::string> texts;
  std::vector<std::uint32_t> lines;
};

/// A run needs each matrix four times, and each audit and recovery twice. None changes once it is stored.
struct Caches {
  RecentCache<Cells> cells;
  RecentCache<Audit> audits;
  RecentCache<Recovery> recoveries;
};

}  // namespace constaudit
