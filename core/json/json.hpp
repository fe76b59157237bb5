#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>
#include <string_view>

#include "core/model/result.hpp"

/// Tables and results as JSON. Exact numbers are strings; only estimates are JSON numbers.
namespace constaudit {

using Json = nlohmann::ordered_json;

/// One entry of "tables" in the output of `check --json`.
Json audit_json(const Table& table, const Audit& audit);

/// The inverse of audit_json, for the table that it was made from.
Audit audit_from_json(const Json& json, const Table& table);

/// The same two through text, for callers that need no JSON library.
std::string serialize(const Table& table, const Audit& audit);
Audit deserialize_audit(std::string_view text, const Table& table);

/// What a table holds besides its identity, quantities and cells.
std::string serialize_notes(const Table& table);
void deserialize_notes(std::string_view text, Table& table);

Json quantity_json(const Quantity& quantity);
Quantity quantity_from_json(const Json& json);
Json remedy_json(Remedy remedy);  ///< Without its matrix.
Json thresholds_json(const Thresholds& thresholds);
Json precision_json(const Precision& precision);
Precision precision_from_json(const Json& json);
Json printing_json(const Printing& printing);
Printing printing_from_json(const Json& json);
Json printing_notes_json(const PrintingNotes& notes);
PrintingNotes printing_notes_from_json(const Json& json);

/// A certificate's box: `centre` is null where it is the table, and `radius` is one number where that
/// holds for every entry but a correlation's diagonal.
Json box_json(const DecimalMatrix& matrix, const Printing& printing);

/// An empty object. One that outgrows its room copies all that it holds, since its keys cannot be moved.
Json object_with_room(std::size_t members);

/// On one line. Here and below, bytes that are not UTF-8 are replaced.
std::string compact(const Json& json);

/// Indented, and with a final newline.
std::string pretty(const Json& json);

/// Parses JSON from outside, within the nesting limit.
Json parse_json(std::string_view text);

Json number_or_null(const std::optional<double>& number);

}  // namespace constaudit
