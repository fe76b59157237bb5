#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/model/mention.hpp"

/// What the text on either side of a number says of it. No language is parsed.
namespace constaudit {

std::string_view stripped(std::string_view text, std::string_view marks);

/// Where the line's comment starts, or its size. In Fortran that is at any "!", or at a "c" in column 1.
std::size_t start_of_comment(std::string_view line, bool is_fortran);

/// The name that the line assigns to; empty if it is no assignment.
std::string_view target_of(std::string_view code);

/// Fills in `labels`, `headings`, `is_definition` and `is_operand` from the text before the number.
void read_labels(std::string_view before, Mention& mention);

/// Fills in `unit` or `multiplier` from the code after the number, or adds the next arguments or cells to
/// `remarks`.
void read_sequel(std::string_view after, Mention& mention);

/// Its parts that may be a name or a unit.
std::vector<std::string> phrases_of(std::string_view comment);

/// The -23 of "in units of 10^-23 J/K", or 0.
int power_stated_in(std::string_view comment);

/// The type that the code declares.
SinglePrecision::Variable variable_in(std::string_view code);

}  // namespace constaudit
