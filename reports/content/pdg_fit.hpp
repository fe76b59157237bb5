#pragma once

#include <functional>

#include "core/model/adjustment.hpp"
#include "reports/content/entry.hpp"

/// The Particle Data Group's fits in words, for the terminal and for the report.
namespace constaudit {

/// Each stage beside the printed one, where there is one. Empty for a fit that has no stages.
Blocks stages_in_words(const Adjustment& adjustment);

/// Why a constrained result is singular, and how it can be published.
std::string safe_form_in_words(const SafeForm& form);

/// For the first fit of a loaded report of PDG's program. `redo` gives nothing if its file is no such report.
Blocks redone_fit_in_report(const Entry& entry, const std::function<std::optional<Adjustment>()>& redo);

Blocks redone_fits_section(const Material& material);

}  // namespace constaudit
