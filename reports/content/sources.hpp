#pragma once

#include "reports/content/entry.hpp"

/// Where a table came from, and where the bundle keeps it.
namespace constaudit {

/// Its citation, its file, and the start of that file's hash.
Text source_of(const Entry& entry);

/// The address that it was fetched from or, failing that, the one that its citation points to. It is empty
/// if there is neither.
std::string web_address(const Table& table);

/// A file of the bundle, by its path from the report, as a link.
Text in_bundle(const std::string& path);

}  // namespace constaudit
