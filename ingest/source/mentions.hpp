#pragma once

#include "core/model/glossary.hpp"
#include "ingest/files.hpp"
#include "ingest/options.hpp"
#include "ingest/source/text_scanner.hpp"

namespace constaudit {

/// The rows of a file that is a list of constants; and the numbers of any other, or outside that list. A
/// binary file throws NotATable. Any other Error means that constants may have been missed.
void scan_file(const InputFile& file, const ReadOptions& options, const Glossary& glossary,
               const MentionSink& sink);

}  // namespace constaudit
