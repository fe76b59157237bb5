#include "ingest/text_pool.hpp"

#include <utility>

namespace constaudit {
namespace {

constexpr std::size_t kLongestOwnKey = 7;

/// A short text's key is its bytes after a leading 1. A long one's is its hash, with the highest bit set.
std::uint64_t key_of_text(std::string_view text) {
  if (text.size() > kLongestOwnKey) return std::hash<std::string_view>()(text) | (std::uint64_t{1} << 63U);
  std::uint64_t key = 1;
  for (const char c : text) key = key << 8U | static_cast<unsigned char>(c);
  return key;
}

}  // namespace

std::size_t TextPool::first_slot(std::uint64_t key) const {
  constexpr std::uint64_t kGoldenRatio = 0x9E3779B97F4A7C15U;  // spreads similar keys over the highest bits
  return (key ^ (key >> 29U)) * kGoldenRatio >> (64U - slot_bits_);
}

void TextPool::grow() {
  for (const Slot& old : std::exchange(slots_, std::vector<Slot>(std::size_t{1} << ++slot_bits_))) {
    if (old.key == 0) continue;
    std::size_t slot = first_slot(old.key);
    while (slots_[slot].key != 0) slot = next_slot(slot);
    slots_[slot] = old;
  }
}

std::uint32_t TextPool::intern(std::string_view text, std::uint32_t guess) {
  const bool is_own_key = text.size() <= kLongestOwnKey;
  if (!is_own_key && guess < texts_.size() && texts_[guess] == text) return guess;
  const std::uint64_t key = key_of_text(text);
  std::size_t slot = first_slot(key);
  for (; slots_[slot].key != 0; slot = next_slot(slot)) {
    if (slots_[slot].key == key && (is_own_key || texts_[slots_[slot].id] == text)) return slots_[slot].id;
  }
  const auto id = static_cast<std::uint32_t>(texts_.size());
  texts_.emplace_back(text);
  slots_[slot] = {key, id};
  if (2 * texts_.size() > slots_.size()) grow();  // a table that is half empty keeps the searches short
  return id;
}

}  // namespace constaudit
