#pragma once

#include <string>
#include <string_view>

#include "ingest/options.hpp"

namespace constaudit {

/// A Particle Data Group listing, or part of one, as `pdftotext -layout` gives it.
bool is_pdg_listing(std::string_view text);

/// Every fit block and footnote matrix. A block that cannot be read goes in `problems`. The file's
/// name, if it is PDG's own, gives the edition and the particle; otherwise the text does.
Contents read_pdg_listing(std::string_view text, const std::string& file_name);

}  // namespace constaudit
