#pragma once

#include <nlohmann/json.hpp>

#include "core/base/text.hpp"
#include "core/json/json.hpp"
#include "core/model/names.hpp"

/// What the files that turn structs into JSON share: optionals are null, enumerations are their names,
/// and exact numbers are strings.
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

constexpr std::size_t kMostFields = 10;  // a struct with more only takes longer

// nlohmann's own macro for this serves only its unordered type.
#define CONSTAUDIT_JSON_FIELDS(Type, ...)                                                         \
  inline void to_json(Json& nlohmann_json_j, const Type& nlohmann_json_t) {                       \
    nlohmann_json_j = object_with_room(kMostFields);                                              \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(NLOHMANN_JSON_TO, __VA_ARGS__))                      \
  }                                                                                               \
  inline void from_json(const Json& nlohmann_json_j,                                              \
                        Type& nlohmann_json_t) { /* NOLINT(bugprone-macro-parentheses): a type */ \
    NLOHMANN_JSON_EXPAND(NLOHMANN_JSON_PASTE(NLOHMANN_JSON_FROM, __VA_ARGS__))                    \
  }

inline void to_json(Json& json, const Decimal& number) { json = number.str(); }
inline void from_json(const Json& json, Decimal& number) {
  number = Decimal::from_str(json.get<std::string>());
}
inline void to_json(Json& json, const DecimalMatrix& matrix) { json = to_triangle_rows(matrix); }
inline void from_json(const Json& json, DecimalMatrix& matrix) {
  matrix = from_triangle_rows(json.get<std::vector<std::string>>());
}

}  // namespace constaudit
