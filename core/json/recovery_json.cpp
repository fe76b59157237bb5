#include "core/json/recovery_json.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "core/json/json_fields.hpp"

namespace constaudit {

CONSTAUDIT_JSON_FIELDS(Outlier, kind, key, other_key, printed, recovered, units, count, line)
CONSTAUDIT_JSON_FIELDS(Identity, first, second, is_quotient, result, ratio)
CONSTAUDIT_JSON_FIELDS(RoundingHarm, tried, wrong, example)
CONSTAUDIT_JSON_FIELDS(SourceFile, origin, sha256)

namespace {

std::string in_a_line(const std::vector<float>& numbers) {
  fmt::memory_buffer line;
  for (const float number : numbers) {
    if (line.size() > 0) line.push_back(' ');
    fmt::format_to(fmt::appender(line), "{}", number);
  }
  return fmt::to_string(line);
}

std::vector<float> floats_in(const std::string& line, std::size_t count) {
  std::vector<float> numbers;
  for (const std::string_view word : words(line)) {
    if (std::from_chars(word.begin(), word.end(), numbers.emplace_back()).ptr != word.end() ||
        !std::isfinite(numbers.back()))
      fail("{} is not a number", quote(word));
  }
  if (numbers.size() != count) fail("a doubt has {}, not {}", counted(numbers.size(), "number"), count);
  return numbers;
}

void read_constants(const Json& json, Recovery& recovery) {
  for (const Json& constant : json)
    recovery.constants.push_back({constant.at("key"),
                                  constant.at("name"),
                                  constant.at("unit"),
                                  constant.at("value").get<std::optional<Decimal>>(),
                                  {}});
  for (std::size_t i = 0; i < json.size(); ++i) {
    for (const auto& entry : json[i].at("sensitivities").items()) {
      const std::size_t j = recovery.find(entry.key()).value_or(SIZE_MAX);
      const auto sensitivity = entry.value().get<Decimal>();
      if (j >= recovery.independent() || sensitivity.is_zero())
        fail("the sensitivity to {} is zero, or that constant is not independent", quote(entry.key()));
      recovery.constants[i].sensitivities[j] = sensitivity;
    }
  }
}

}  // namespace

Json recovery_json(const Recovery& recovery) {
  const Agreement& agreement = recovery.agreement;
  Json json = {{"source", recovery.source},
               {"release", recovery.release},
               {"files", recovery.files},
               {"provenance", recovery.provenance},
               {"from_copy", recovery.is_from_copy},
               {"from_part", recovery.is_from_part},
               {"note", recovery.disclosure()},
               {"reproduces", recovery.reproduces()},
               {"independent", Json::array()},
               {"checked",
                {{"values", agreement.values},
                 {"uncertainties", agreement.uncertainties},
                 {"coefficients", agreement.coefficients},
                 {"covariances", agreement.covariances}}},
               {"outliers", agreement.outliers},
               {"harm", recovery.harm},
               {"taken_as_independent", recovery.taken_as_independent},
               {"left_out", recovery.left_out},
               {"constants", Json::array()},
               {"factor", recovery.factor},
               {"doubts", Json::array()}};
  for (std::size_t j = 0; j < recovery.independent(); ++j)
    json["independent"].push_back(recovery.constants[j].key);
  for (const RecoveredConstant& constant : recovery.constants) {
    Json sensitivities = Json::object();
    for (const auto& [j, sensitivity] : constant.sensitivities)
      sensitivities[recovery.constants[j].key] = sensitivity;
    json["constants"].push_back({{"key", constant.key},
                                 {"name", constant.name},
                                 {"unit", constant.unit},
                                 {"value", constant.value},
                                 {"sensitivities", sensitivities}});
  }
  for (const Doubt& doubt : recovery.doubts)
    json["doubts"].push_back(
        {{"values", in_a_line(doubt.values)}, {"covariance", in_a_line(doubt.covariance)}});
  return json;
}

Recovery recovery_from_json(const Json& json) {
  Recovery recovery;
  try {
    json.at("source").get_to(recovery.source);
    json.at("release").get_to(recovery.release);
    json.at("files").get_to(recovery.files);
    json.at("factor").get_to(recovery.factor);
    read_constants(json.at("constants"), recovery);
    const Json& checked = json.at("checked");
    recovery.agreement = {checked.at("values"), checked.at("uncertainties"), checked.at("coefficients"),
                          json.at("outliers").get<std::vector<Outlier>>(),
                          checked.value("covariances", std::size_t{0})};
    recovery.provenance = json.value("provenance", Provenance::files);
    recovery.is_from_copy = json.value("from_copy", false);
    recovery.is_from_part = json.value("from_part", false);
    json.at("harm").get_to(recovery.harm);
    json.at("taken_as_independent").get_to(recovery.taken_as_independent);
    json.at("left_out").get_to(recovery.left_out);
    const std::size_t m = recovery.independent();
    for (const Json& doubt : json.at("doubts"))
      recovery.doubts.push_back(
          {floats_in(doubt.at("values"), m), floats_in(doubt.at("covariance"), m * (m + 1) / 2)});
  } catch (const Json::exception& error) {
    fail("not a recovery: {}", plain_json_error(error.what()));
  }
  for (const auto& row : recovery.factor) {
    if (row.size() != recovery.independent() || row.size() > recovery.constants.size())
      fail("the recovery's factor has the wrong shape");
  }
  return recovery;
}

std::string serialize(const Recovery& recovery) { return compact(recovery_json(recovery)); }

Recovery deserialize_recovery(std::string_view text) { return recovery_from_json(parse_json(text)); }

}  // namespace constaudit
