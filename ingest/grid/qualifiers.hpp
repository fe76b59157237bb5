#pragma once

#include "ingest/grid/frame/frame.hpp"
#include "ingest/options.hpp"

/// What a title or a column's head says about the scale of the numbers under it.
namespace constaudit {

/// The k of a word that is 10ᵏ, as in "1e-6", "10^-6" or "10⁻⁶".
std::optional<int> power_of_ten_in(std::string_view word);

/// Scales covariances that `title` gives "in units of" a power of ten. Any other power there could be
/// meant either way, and is only mentioned in the table's `reading`.
void apply_common_factor(Table& table, std::string_view title);

/// Gives the quantities the unit that heads their values, and brings the uncertainties to it. Throws if these
/// are headed as relative, as expanded, or with a unit or a factor that cannot be related to the values'.
void apply_heads(Table& table, const std::string& value_head, const std::vector<std::string>& error_heads,
                 std::size_t line);

/// Says so in `reading` if several errors were added, or asymmetric ones averaged.
void note_combined_errors(Table& table);

/// Whether a quantity's uncertainty, if it has one, is the root of its variance in a covariance matrix.
bool has_error_of_variance(const Table& table, std::size_t position);

/// Says so in `reading` if a covariance's uncertainties are not the roots of its diagonal.
void note_unused_uncertainties(Table& table);

}  // namespace constaudit
