#pragma once

#include "reports/export/export.hpp"

namespace constaudit {

/// Constants as source code. Each is named after its current name in the listing, as `electron_mass` is, so a
/// name is the same in every release. The namespace or module is `codata2022`, or `draft2018` for a draft.

/// These three need a factor.
std::string export_cpp(const Exported& constants);
std::string export_fortran(const Exported& constants);
/// A module that needs only the package `uncertainties`, and knows the names that the command line knows.
std::string export_python(const Exported& constants);

/// Macros for siunitx.
std::string export_latex(const Exported& constants);

}  // namespace constaudit
