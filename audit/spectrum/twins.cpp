#include "audit/spectrum/twins.hpp"

#include <algorithm>
#include <cstdint>

namespace constaudit {
namespace {

std::uint64_t share_of_hash(DecimalMatrix::Id id, std::size_t column) {
  const std::uint64_t mixed = (column + 1) * 0x9E3779B97F4A7C15U;
  return (mixed ^ (mixed >> 29U)) * id;
}

bool are_twins(const DecimalMatrix& matrix, std::size_t i, std::size_t j) {
  for (std::size_t k = 0; k < matrix.size(); ++k) {
    if (k != i && k != j && matrix.id(i, k) != matrix.id(j, k)) return false;
  }
  return matrix(i, i) == matrix(j, j) && matrix(i, i).sign() > 0;
}

}  // namespace

std::vector<Indices> sets_of_twins(const DecimalMatrix& matrix) {
  std::vector<Indices> sets;
  std::vector<std::uint64_t> hashes(matrix.size());  // of each row without its diagonal
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t k = 0; k < matrix.size(); ++k)
      hashes[i] += k == i ? 0 : share_of_hash(matrix.id(i, k), k);
    const auto set = std::find_if(sets.begin(), sets.end(), [&](const Indices& members) {
      const std::size_t j = members.front();
      return hashes[i] - share_of_hash(matrix.id(i, j), j) == hashes[j] - share_of_hash(matrix.id(j, i), i) &&
             are_twins(matrix, i, j);
    });
    if (set == sets.end()) {
      sets.push_back({i});
    } else {
      set->push_back(i);
    }
  }
  return sets;
}

DecimalMatrix sums_of_blocks(const DecimalMatrix& matrix, const std::vector<Indices>& sets) {
  return DecimalMatrix::symmetric(sets.size(), [&](std::size_t a, std::size_t b) {
    const Decimal rows{Integer(sets[a].size())};
    const std::size_t i = sets[a].front();
    if (a != b) return rows * Decimal(Integer(sets[b].size())) * matrix(i, sets[b].front());
    return rows * (matrix(i, i) + (rows - Decimal(1)) * matrix(i, sets[a].back()));
  });
}

}  // namespace constaudit
