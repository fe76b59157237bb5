#include "core/json/json.hpp"

#include "core/json/json_fields.hpp"
#include "core/printing/carried.hpp"

namespace constaudit {

static void to_json(Json& json, const Quantity& quantity) {
  json = object_with_room(kMostFields);
  json["key"] = quantity.key;
  json["published_key"] = quantity.published_key;
  json["name"] = quantity.name;
  json["unit"] = quantity.unit;
  json["value"] = quantity.measured ? Json(quantity.measured->value) : Json();
  json["uncertainty"] = quantity.measured ? Json(quantity.measured->uncertainty) : Json();
  json["cut"] = quantity.measured && quantity.measured->cut;
  json["line"] = quantity.line;
}
static void from_json(const Json& json, Quantity& quantity) {
  json.at("key").get_to(quantity.key);
  json.at("published_key").get_to(quantity.published_key);
  json.at("name").get_to(quantity.name);
  json.at("unit").get_to(quantity.unit);
  quantity.line = json.value("line", std::size_t{0});
  if (json.at("value").is_null()) return;
  quantity.measured =
      measurement(json.at("value").get<Decimal>(), json.at("uncertainty").get<std::optional<Decimal>>());
  quantity.measured->cut = json.value("cut", false);
}

CONSTAUDIT_JSON_FIELDS(Finding, code, severity, quantities, message)
CONSTAUDIT_JSON_FIELDS(Inertia, negative, zero, positive)
CONSTAUDIT_JSON_FIELDS(ValueThreshold, quantity, decimals, significant_digits, printed_decimals)
CONSTAUDIT_JSON_FIELDS(Thresholds, digits, is_lower_bound, reason, n, radius_squared, values, valid_from,
                       definite_from, uncertainty_of_uncertainties)
CONSTAUDIT_JSON_FIELDS(Suspect, row, column, low, high, example, slip)
CONSTAUDIT_JSON_FIELDS(Rounding, answer, valid_matrix, vectors, change_at_least, change_at_most,
                       unexplained_sets, suspects)
CONSTAUDIT_JSON_FIELDS(Consequence, form, coefficients, variance)
CONSTAUDIT_JSON_FIELDS(OffendingSet, members, copies, min_eigenvalue, witness, rounding, consequence)
CONSTAUDIT_JSON_FIELDS(Census, triples, quadruples, distinct_rows, worst)
CONSTAUDIT_JSON_FIELDS(Remedy, method, verdict, digits, distance, largest_change, unrounded_distance,
                       iterations, converged, matrix)
CONSTAUDIT_JSON_FIELDS(Rebuilt, basic, order, quantities, correlations, eigenvalues, threshold_digits,
                       singular_at_first_order)

namespace {

/// Positions serve programs; people get the keys beside them.
void name_positions(Json& json, const Table& table, const Audit& audit) {
  const auto keys = [&](const Indices& positions) { return table.familiar_keys(positions); };
  for (std::size_t k = 0; audit.census && k < audit.census->worst.size(); ++k) {
    json["subsets"]["worst"][k]["quantities"] = keys(audit.census->worst[k].members);
  }
  if (!audit.rounding) return;
  Json& detail = json["rounding_detail"];
  detail["unexplained_quantities"] = Json::array();
  for (const Indices& set : audit.rounding->unexplained_sets)
    detail["unexplained_quantities"].push_back(keys(set));
  for (std::size_t k = 0; k < audit.rounding->suspects.size(); ++k) {
    const Suspect& suspect = audit.rounding->suspects[k];
    detail["suspects"][k]["quantities"] = keys({suspect.row, suspect.column});
  }
}

/// The fields of a rounding answer that format 1 did not have.
void add_premise(Json& detail, const Table& table, const Rounding& rounding) {
  detail["irreducible"] = rounding.irreducible;
  detail["entries_left_open"] = rounding.entries_left_open;
  detail["box"] = box_json(table.matrix, rounding.printing);
}

void read_premise(const Json& detail, const Printing& printing, Rounding& rounding) {
  rounding.printing = printing;
  rounding.irreducible = detail.value("irreducible", std::vector<bool>(rounding.unexplained_sets.size()));
  rounding.entries_left_open = detail.value("entries_left_open", std::optional<std::size_t>());
  if (rounding.irreducible.size() != rounding.unexplained_sets.size())
    fail("'irreducible' and 'unexplained_sets' differ in length");
}

Printing printing_of(const Json& detail, const Table& table) {
  Printing printing = printing_from_json(detail);
  if (!detail.contains("carried_way")) return printing;
  printing.carried = table.printing.carried;
  detail["carried_way"].get_to(printing.carried_way);
  if (!printing.carried || printing.carried_way >= printing.carried->ways.size())
    fail("'carried_way' is not a way of the table's carried box");
  return printing;
}

/// Schema 1 kept one precision, both for `--digits` and for a table that had it from another.
void read_precision_of_schema_1(const Precision& precision, Table& table) {
  const bool averaged = std::any_of(table.defects.begin(), table.defects.end(), [](const Finding& found) {
    return found.code == finding::kSymmetrized.code;
  });
  const bool is_stated = (precision.correlation && precision.significant == 0 && !precision.exact) ||
                         (!averaged && !table.id.name.starts_with(kGroupPrefix));
  if (is_stated) {
    table.printing.stated_digits = precision.digits();
  } else {
    table.printing.of_whole = {precision, precision.digits()};
  }
}

void check_positions(const Indices& positions, const Table& table) {
  for (const std::size_t i : positions) {
    if (i >= table.size()) fail("position {} is outside the table", i);
  }
}

}  // namespace

Json audit_json(const Table& table, const Audit& audit) {
  const auto& spectrum = audit.spectrum;
  constexpr std::size_t kMembers = 36;  // with those that the bundle adds
  Json json = object_with_room(kMembers);
  json["name"] = table.id.name;
  json["source"] = table.id.source;
  json["release"] = table.id.release;
  json["kind"] = table.kind;
  json["n"] = table.size();
  json["quantities"] = table.labels();
  json["keys"] = table.keys();
  json["reading"] = table.reading;
  json["verdict"] = spectrum ? Json(spectrum->inertia.verdict()) : Json();
  json["inertia"] = spectrum ? Json(spectrum->inertia) : Json();
  json["eigenvalues"] = spectrum ? Json(spectrum->eigenvalues) : Json::array();
  json["min_eigenvalue"] = spectrum ? Json(spectrum->eigenvalues.front()) : Json();
  json["min_eigenvalue_text"] = spectrum ? Json(spectrum->smallest) : Json();
  json["witness"] = audit.is_indefinite() ? Json(spectrum->witness) : Json();
  json["published_digits"] = audit.published_digits;
  json["printing"] = audit.printing ? Json(in_words(*audit.printing, table.matrix)) : Json();
  json["printing_detail"] = audit.printing ? printing_json(*audit.printing) : Json();
  json["threshold_digits"] = audit.thresholds.digits;
  json["threshold_is_lower_bound"] = audit.thresholds.is_lower_bound;
  json["rounding"] = audit.rounding ? Json(audit.rounding->answer) : Json();
  json["subsets"] = audit.census;
  json["findings"] = audit.findings;
  json["thresholds"] = audit.thresholds;
  json["rounding_detail"] = audit.rounding;
  if (audit.rounding) add_premise(json["rounding_detail"], table, *audit.rounding);
  json["remedy"] = audit.remedy;
  json["rebuilt"] = audit.rebuilt;
  name_positions(json, table, audit);
  return json;
}

Audit audit_from_json(const Json& json, const Table& table) {
  Audit audit;
  try {
    if (!json.at("inertia").is_null()) {
      Spectrum& spectrum = audit.spectrum.emplace();
      json.at("inertia").get_to(spectrum.inertia);
      json.at("eigenvalues").get_to(spectrum.eigenvalues);
      spectrum.smallest = json.value("min_eigenvalue_text", std::string());
      if (!json.at("witness").is_null()) json.at("witness").get_to(spectrum.witness);
    }
    json.at("published_digits").get_to(audit.published_digits);
    json.at("thresholds").get_to(audit.thresholds);
    json.at("rounding_detail").get_to(audit.rounding);
    if (table.has_matrix()) {
      audit.printing = json.contains("printing_detail") ? printing_of(json["printing_detail"], table)
                                                        : narrowest_printing(widest_printing(table));
    }
    if (audit.rounding)
      read_premise(json["rounding_detail"], audit.printing.value_or(Printing{}), *audit.rounding);
    json.at("subsets").get_to(audit.census);
    json.at("remedy").get_to(audit.remedy);
    if (audit.remedy && audit.remedy->method == RepairMethod::within_rounding)
      audit.remedy->printing = audit.printing;
    json.at("rebuilt").get_to(audit.rebuilt);
    json.at("findings").get_to(audit.findings);
  } catch (const Json::exception& error) {
    fail("not the result of an audit: {}", plain_json_error(error.what()));
  }
  if ((audit.spectrum && (audit.spectrum->eigenvalues.size() != table.size() || table.size() == 0)) ||
      (audit.remedy && audit.remedy->matrix.size() != table.size())) {
    fail("the result is for a table of another size");
  }
  if (audit.census) {
    for (const OffendingSet& set : audit.census->worst) check_positions(set.members, table);
  }
  if (audit.rounding) {
    for (const Indices& set : audit.rounding->unexplained_sets) check_positions(set, table);
    for (const Suspect& suspect : audit.rounding->suspects)
      check_positions({suspect.row, suspect.column}, table);
  }
  return audit;
}

std::string serialize(const Table& table, const Audit& audit) { return compact(audit_json(table, audit)); }

Audit deserialize_audit(std::string_view text, const Table& table) {
  return audit_from_json(parse_json(text), table);
}

// A table of which nothing new is known keeps the notes that schema 1 gave it, and so gets no new revision.
std::string serialize_notes(const Table& table) {
  Json json = {{"percent", table.percent},
               {"sums_to_one", table.sums_to_one},
               {"names_constants", table.names_constants},
               {"precision", nullptr},
               {"observations", table.observations},
               {"reading", table.reading},
               {"defects", table.defects}};
  if (!table.member_sha256.empty()) json["member_sha256"] = table.member_sha256;
  if (table.printing != PrintingNotes{}) json["printing"] = printing_notes_json(table.printing);
  return compact(json);
}

void deserialize_notes(std::string_view text, Table& table) {
  const Json json = parse_json(text);
  json.at("percent").get_to(table.percent);
  json.at("sums_to_one").get_to(table.sums_to_one);
  json.at("names_constants").get_to(table.names_constants);
  json.at("observations").get_to(table.observations);
  json.at("reading").get_to(table.reading);
  json.at("defects").get_to(table.defects);
  table.member_sha256 = json.value("member_sha256", "");
  if (json.contains("printing")) table.printing = printing_notes_from_json(json["printing"]);
  if (!json.at("precision").is_null())
    read_precision_of_schema_1(precision_from_json(json["precision"]), table);
}

Json quantity_json(const Quantity& quantity) { return quantity; }
Quantity quantity_from_json(const Json& json) { return json.get<Quantity>(); }

Json remedy_json(Remedy remedy) {
  remedy.matrix = {};
  Json json = remedy;
  json.erase("matrix");
  return json;
}

Json thresholds_json(const Thresholds& thresholds) { return thresholds; }

Json number_or_null(const std::optional<double>& number) { return number ? Json(*number) : Json(); }

}  // namespace constaudit
