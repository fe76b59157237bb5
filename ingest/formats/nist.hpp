#pragma once

#include <string_view>

#include "ingest/options.hpp"

/// The two text files of NIST's database of CODATA values. Both name their release in the heading.
/// Constants get their stable keys by name, since NIST has reused keys for other constants.
namespace constaudit {

bool is_nist_correlations(std::string_view text);
bool is_nist_listing(std::string_view text);

/// `corrcoef`: lines of "key --- name", then of "key key r".
Table read_nist_correlations(std::string_view text, const ReadOptions& options, const Glossary& glossary);

/// `allascii`: name, value, uncertainty and unit; to 2006, the value and uncertainty in concise form.
Table read_nist_listing(std::string_view text, const Glossary& glossary);

}  // namespace constaudit
