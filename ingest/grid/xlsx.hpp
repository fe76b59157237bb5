#pragma once

#include <string>
#include <vector>

#include "ingest/bytes/archive.hpp"
#include "ingest/grid/grid.hpp"

namespace constaudit {

struct Sheet {
  std::string name;
  Grid grid;
};

bool is_workbook(const std::vector<Member>& members);

/// Each number is read as its cell shows it: to the places of its number format or, under General,
/// to the 15 digits that a spreadsheet keeps. So 0.30000000000000004 is 0.3. Lines are row numbers.
std::vector<Sheet> read_workbook(const std::vector<Member>& members);

}  // namespace constaudit
