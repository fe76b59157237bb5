#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/embedded.hpp"
#include "ingest/formats/sections.hpp"

namespace constaudit {

/// An adjustment's file may take sections from others, so that theory which two releases share is written
/// once:
///
///     [include]
///     file = parts/dirac.catalogue     a path from the folder of this file
///     built-in = dirac                 a part, or a whole adjustment, that is compiled in

/// data/adjustments, and data/adjustments/parts.
EmbeddedFiles builtin_adjustment_files();
EmbeddedFiles builtin_adjustment_parts();

/// Gives the text of a file, by its path from the folder of the first file.
using IncludeReader = std::function<std::string(const std::string& path)>;

/// Finds a file by its name alone, with or without the extension.
std::string read_built_in_part(const std::string& path);

struct IncludedSection {
  Section section;
  std::string file;  ///< Empty for the first file.
};

/// The sections of `text`, with those of the included files in place of each [include]. A file that is named
/// again is passed over, and so is the [adjustment] of an included file.
std::vector<IncludedSection> sections_with_includes(std::string_view text, const IncludeReader& read);

}  // namespace constaudit
