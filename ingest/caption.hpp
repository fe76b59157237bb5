#pragma once

#include <optional>
#include <string_view>

#include "core/printing/printing.hpp"

namespace constaudit {

/// Adds what a caption says of the printing: "rounded to the nearest 0.05", "correlations below 0.1 are
/// not shown", "truncated". Such words only ever widen the box, so a false match can raise no charge.
void note_printing(std::string_view caption, bool percent, PrintingNotes& notes);

/// The 0.25 of "Correlations above 25%", which says that smaller ones are not listed.
std::optional<Decimal> limit_of_listed_pairs(std::string_view heading);

}  // namespace constaudit
