#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/glossary.hpp"

namespace constaudit {

/// The table of `keys`, in that order and under those keys, from a release's table. A constant that
/// is there only as an alias, or as its inverse, is taken from that. Returns nothing if one is absent.
std::optional<Table> select_constants(const Table& table, const std::vector<std::string>& keys,
                                      const Glossary& glossary);

/// As select_constants, but an absent key is an Error.
Table require_constants(const Table& table, const std::vector<std::string>& keys, const Glossary& glossary);

/// The values and correlations of `keys` in a release. An exact constant needs no row in `whole`.
/// Throws if one is not there.
Table release_inputs(const Table& whole, const Table* values, const std::vector<std::string>& keys,
                     const Glossary& glossary);

/// Those of `keys` that `values`, if there are any, do not give as exact.
std::vector<std::string> without_exact(std::vector<std::string> keys, const Table* values);

}  // namespace constaudit
