#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/model/table.hpp"

namespace constaudit {

/// Quoted where needed. Text that a spreadsheet would run as a formula gets an apostrophe before it;
/// numbers, negative ones too, stay as they are.
std::string csv_field(std::string_view text);
/// A line after "# ". A spreadsheet splits that too at each comma, so its parts get the same apostrophe.
std::string csv_comment(std::string_view text);
std::string csv_row(const std::vector<std::string>& fields);

/// With an exponent where that saves digits from being lost: pandas reads only the first 17 digits of a
/// number, and counts leading zeros among them.
std::string csv_number(const Decimal& number);

/// A square with a label row and a label column. With `blank_if_unset`, missing cells stay empty.
std::string square_csv(const std::vector<std::string>& labels, const DecimalMatrix& matrix,
                       const std::string& corner = "", bool blank_if_unset = false);

/// A table with its values, aligned for reading, under comments. `check` and `ingest` read it back.
std::string annotated_csv(const Table& table, const std::vector<std::string>& comments);

}  // namespace constaudit
