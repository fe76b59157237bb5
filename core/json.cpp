#include "core/json.hpp"

#include <nlohmann/json.hpp>

#include "core/limits.hpp"
#include "core/names.hpp"
#include "core/text.hpp"

namespace nlohmann {

template <typename T>
struct adl_serializer<std::optional<T>> {
  static void to_json(ordered_json& json, const std::optional<T>& value) {
    if (value) json = *value;
  }
  static void from_json(const ordered_json& json, std::optional<T>& value) {
    if (!json.is_null()) value = json.get<T>();
  }
};

template <>
struct adl_serializer<mpz_class> {
  static void to_json(ordered_json& json, const mpz_class& value) { json = value.get_str(); }
  static void from_json(const ordered_json& json, mpz_class& value) {
    const auto& text = json.get_ref<const std::string&>();
    if (value.set_str(text, 10) != 0) constaudit::fail("{} is not an integer", constaudit::quote(text));
  }
};

template <constaudit::Named Enum>
struct adl_serializer<Enum> {
  static void to_json(ordered_json& json, Enum value) { json = constaudit::name_of(value); }
  static void from_json(const ordered_json& json, Enum& value) {
    value = constaudit::from_name<Enum>(json.get<std::string>());
  }
};

}  // namespace nlohmann

namespace constaudit {

// nlohmann's own macro for this serves only its unordered type.
#define CONSTAUDIT_JSON_FIELDS(Type, ...)                                                         \
  static void to_json(Json& nlohmann_json_j, const Type& nlohmann_json_t) {                       \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(NLOHMANN_JSON_TO, __VA_ARGS__))                      \
  }                                                                                               \
  static void from_json(const Json& nlohmann_json_j,                                              \
                        Type& nlohmann_json_t) { /* NOLINT(bugprone-macro-parentheses): a type */ \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(NLOHMANN_JSON_FROM, __VA_ARGS__))                    \
  }

static void to_json(Json& json, const Decimal& number) { json = number.str(); }
static void from_json(const Json& json, Decimal& number) {
  number = Decimal::from_str(json.get<std::string>());
}
static void to_json(Json& json, const DecimalMatrix& matrix) { json = to_triangle_rows(matrix); }
static void from_json(const Json& json, DecimalMatrix& matrix) {
  matrix = from_triangle_rows(json.get<std::vector<std::string>>());
}

static void to_json(Json& json, const Quantity& quantity) {
  json = {{"key", quantity.key},
          {"published_key", quantity.published_key},
          {"name", quantity.name},
          {"unit", quantity.unit}};
  json["value"] = quantity.measured ? Json(quantity.measured->value) : Json();
  json["uncertainty"] = quantity.measured ? Json(quantity.measured->uncertainty) : Json();
}
static void from_json(const Json& json, Quantity& quantity) {
  json.at("key").get_to(quantity.key);
  json.at("published_key").get_to(quantity.published_key);
  json.at("name").get_to(quantity.name);
  json.at("unit").get_to(quantity.unit);
  if (json.at("value").is_null()) return;
  quantity.measured =
      measurement(json.at("value").get<Decimal>(), json.at("uncertainty").get<std::optional<Decimal>>());
}

CONSTAUDIT_JSON_FIELDS(Precision, correlation, decimals, significant, exact)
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

void check_positions(const Indices& positions, const Table& table) {
  for (const std::size_t i : positions) {
    if (i >= table.size()) fail("position {} is outside the table", i);
  }
}

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

Json audit_json(const Table& table, const Audit& audit) {
  const auto& spectrum = audit.spectrum;
  Json json = {{"name", table.id.name}, {"source", table.id.source}, {"release", table.id.release},
               {"kind", table.kind},    {"n", table.size()},         {"quantities", table.labels()},
               {"keys", table.keys()},  {"reading", table.reading}};
  json["verdict"] = spectrum ? Json(spectrum->inertia.verdict()) : Json();
  json["inertia"] = spectrum ? Json(spectrum->inertia) : Json();
  json["eigenvalues"] = spectrum ? Json(spectrum->eigenvalues) : Json::array();
  json["min_eigenvalue"] = spectrum ? Json(spectrum->eigenvalues.front()) : Json();
  json["witness"] = audit.is_indefinite() ? Json(spectrum->witness) : Json();
  json["published_digits"] = audit.published_digits;
  json["threshold_digits"] = audit.thresholds.digits;
  json["threshold_is_lower_bound"] = audit.thresholds.is_lower_bound;
  json["rounding"] = audit.rounding ? Json(audit.rounding->answer) : Json();
  json["subsets"] = audit.census;
  json["findings"] = audit.findings;
  json["thresholds"] = audit.thresholds;
  json["rounding_detail"] = audit.rounding;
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
      if (!json.at("witness").is_null()) json.at("witness").get_to(spectrum.witness);
    }
    json.at("published_digits").get_to(audit.published_digits);
    json.at("thresholds").get_to(audit.thresholds);
    json.at("rounding_detail").get_to(audit.rounding);
    json.at("subsets").get_to(audit.census);
    json.at("remedy").get_to(audit.remedy);
    json.at("rebuilt").get_to(audit.rebuilt);
    json.at("findings").get_to(audit.findings);
  } catch (const Json::exception& error) {
    fail("not the result of an audit: {}", error.what());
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

std::string serialize(const Table& table, const Audit& audit) { return dump(audit_json(table, audit), -1); }

Audit deserialize_audit(std::string_view text, const Table& table) {
  return audit_from_json(parse_json(text), table);
}

std::string serialize_notes(const Table& table) {
  return dump({{"percent", table.percent},
               {"sums_to_one", table.sums_to_one},
               {"names_constants", table.names_constants},
               {"precision", table.precision},
               {"observations", table.observations},
               {"reading", table.reading},
               {"defects", table.defects}},
              -1);
}

void deserialize_notes(std::string_view text, Table& table) {
  const Json json = parse_json(text);
  json.at("percent").get_to(table.percent);
  json.at("sums_to_one").get_to(table.sums_to_one);
  json.at("names_constants").get_to(table.names_constants);
  json.at("precision").get_to(table.precision);
  json.at("observations").get_to(table.observations);
  json.at("reading").get_to(table.reading);
  json.at("defects").get_to(table.defects);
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
Json precision_json(const Precision& precision) { return precision; }

Precision precision_from_json(const Json& json) {
  const auto precision = json.get<Precision>();
  constexpr int kMost = 4 * (limits::kDigits + limits::kExponent);
  if (precision.decimals > kMost || precision.decimals < -kMost || precision.significant > kMost ||
      precision.significant < 0)
    fail("the precision is beyond the limits");
  return precision;
}

std::string pretty(const Json& json) { return dump(json, 2) + '\n'; }

Json parse_json(std::string_view text) {
  try {
    return Json::parse(text, [](int depth, Json::parse_event_t /*event*/, Json& /*parsed*/) {
      limits::check_nesting(depth);
      return true;
    });
  } catch (const Json::exception& error) {
    fail("not valid JSON: {}", error.what());
  }
}

}  // namespace constaudit
