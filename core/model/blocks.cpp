#include "core/model/blocks.hpp"

#include <algorithm>

namespace constaudit {
namespace {

bool is_zero_between(const Table& table, const std::vector<Indices>& blocks) {
  Indices block_of(table.size());
  for (std::size_t k = 0; k < blocks.size(); ++k) {
    for (const std::size_t i : blocks[k]) block_of[i] = k;
  }
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t j = 0; j < table.size(); ++j) {
      if (block_of[i] != block_of[j] && (!table.matrix.is_zero(i, j) || table.is_missing(i, j))) return false;
    }
  }
  return true;
}

}  // namespace

std::vector<Indices> diagonal_blocks(const DecimalMatrix& matrix) {
  std::vector<Indices> blocks;
  std::vector<char> placed(matrix.size(), 0);
  for (std::size_t first = 0; first < matrix.size(); ++first) {
    if (placed[first] != 0) continue;
    placed[first] = 1;
    Indices block = {first};
    for (std::size_t next = 0; next < block.size() && block.size() < matrix.size() - first; ++next) {
      for (std::size_t j = first + 1; j < matrix.size(); ++j) {
        if (placed[j] != 0 || matrix.is_zero(block[next], j)) continue;
        placed[j] = 1;
        block.push_back(j);
      }
    }
    std::sort(block.begin(), block.end());
    blocks.push_back(std::move(block));
  }
  return blocks;
}

std::vector<Table> split_into_blocks(Table table) {
  const std::vector<Indices> blocks = diagonal_blocks(table.matrix);
  std::vector<Table> parts;
  if (blocks.size() == 1 || !is_zero_between(table, blocks)) {
    parts.push_back(std::move(table));
    return parts;
  }
  table.printing.of_whole = widest_printing(table);  // once, and not for each part
  parts.reserve(blocks.size());
  for (const Indices& block : blocks) parts.push_back(table.subtable(block));
  return parts;
}

}  // namespace constaudit
