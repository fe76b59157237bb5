#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace constaudit {

/// Gives each distinct text a small number, in the order of first sight.
///
/// Every cell of a table passes through here, so it has a hash table of its own. A text of up to seven bytes,
/// as most numbers are, is its own key, and is found without a look at any string.
class TextPool {
 public:
  /// If the text is long and is that of `guess`, it is not hashed.
  std::uint32_t intern(std::string_view text, std::uint32_t guess = 0);
  const std::string& operator[](std::size_t id) const { return texts_[id]; }
  std::size_t size() const { return texts_.size(); }

 private:
  struct Slot {
    std::uint64_t key = 0;  ///< No text has the key 0.
    std::uint32_t id = 0;
  };

  std::size_t first_slot(std::uint64_t key) const;
  std::size_t next_slot(std::size_t slot) const { return (slot + 1) & (slots_.size() - 1); }
  void grow();

  std::deque<std::string> texts_;  // never moves them, so a caller's reference stays good
  unsigned slot_bits_ = 4;
  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << slot_bits_);
};

}  // namespace constaudit
