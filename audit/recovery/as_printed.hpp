#pragma once

#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"

namespace constaudit {

/// A recovered release, with each number rounded to the place at which its publisher printed it. These are
/// proved to be the published numbers, apart from the recovery's outliers, which come out corrected. They
/// are still ours, and `Table::is_our_rounding` says so.

Table listing_as_printed(const Recovery& recovery, const Glossary& glossary);

/// Of the inexact constants, with their values.
Table matrix_as_printed(const Recovery& recovery, const Glossary& glossary);

}  // namespace constaudit
