#pragma once

#include <string>
#include <string_view>

#include "core/model/gram.hpp"
#include "ingest/grid/grid.hpp"
#include "ingest/options.hpp"

namespace constaudit {

/// Raised whenever the same bytes could be read in another way, so that loaded files are read again.
constexpr int kReaderVersion = 4;

/// Recognises a file by its content and reads every table in it. `origin` is its path or address:
/// errors name it, and it names tables that do not name themselves.
Contents read_tables(std::string_view bytes, const std::string& origin, const ReadOptions& options);

/// A file of raw observations, as they stand.
Columns read_observations(std::string_view bytes, const std::string& origin, const ReadOptions& options);

/// The cells of a file that holds one table, for a caller that knows what its columns are.
Grid read_only_grid(std::string_view bytes, const ReadOptions& options);

}  // namespace constaudit
