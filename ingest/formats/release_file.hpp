#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/base/embedded.hpp"
#include "core/model/glossary.hpp"
#include "core/model/recovery.hpp"

/// A recovered release as text, in the syntax of a catalogue. The comments that it is written with explain
/// each line.
///
///     [independent]
///     value = alphinv | 137.0359991389471206
///     factor = alphinv | 0 2.297139201834e-10
///     [constants]
///     constant = me | kg | 9
namespace constaudit {

std::string release_file_text(const Recovery& recovery);

/// The constants that have a formula come back with no value and no sensitivities.
Recovery read_release_file(std::string_view text, const Glossary& glossary);

/// The files of data/releases, each named "codata-YEAR.catalogue".
EmbeddedFiles builtin_release_files();

EmbeddedFiles builtin_report_covariances();
/// The relative covariances that a CODATA release's report prints, if it prints any.
std::optional<Table> report_covariances(const std::string& release);

}  // namespace constaudit
