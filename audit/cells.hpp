#pragma once

#include <fmt/format.h>

#include "core/model/table.hpp"

/// Naming the cells of a table in a finding.
namespace constaudit {

/// How many cells on or below the diagonal have some fault, and the first of them.
struct Tally {
  std::size_t count = 0;
  std::size_t row = 0;
  std::size_t column = 0;

  void add(std::size_t i, std::size_t j) {
    if (count++ > 0) return;
    row = i;
    column = j;
  }
  std::vector<std::string> keys(const Table& table) const {
    return table.keys(row == column ? Indices{row} : Indices{column, row});
  }
  std::string and_more() const {
    return count > 1 ? fmt::format(" The same holds for {} more.", count - 1) : "";
  }
};

inline std::string cell(const Table& table, std::size_t i, std::size_t j) {
  const std::string line = table.line(i, j) > 0 ? fmt::format(", line {}", table.line(i, j)) : "";
  return fmt::format("cell ('{}', '{}'{})", table.quantities[i].key, table.quantities[j].key, line);
}

inline bool differ(const DecimalMatrix& matrix, std::size_t i, std::size_t j) {
  return matrix.id(i, j) != matrix.id(j, i) && matrix(i, j) != matrix(j, i);
}

}  // namespace constaudit
