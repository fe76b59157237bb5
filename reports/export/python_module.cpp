#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include "core/json/json.hpp"
#include "core/model/spellings.hpp"
#include "reports/export/source_code.hpp"

namespace constaudit {
namespace {

/// JSON's strings, and its objects of strings, are Python's too.
std::string in_python(const Json& json) {
  return json.dump(json.is_object() ? 4 : -1, ' ', false, Json::error_handler_t::replace);
}

/// The key for each name and each symbol, in the forms in which the glossary looks them up.
struct OtherNames {
  Json by_name = Json::object();
  Json by_symbol = Json::object();

  explicit OtherNames(const Exported& constants) {
    for (const Quantity& quantity : constants.quantities) {
      const Constant* known = constants.glossary->find(quantity.key);
      if (known == nullptr) continue;
      std::vector<std::string> spellings = known->names;
      spellings.insert(spellings.end(), known->everyday_names.begin(), known->everyday_names.end());
      spellings.push_back(known->symbol);
      // No key begins with an underscore, and no name or symbol minds it.
      const auto means_it = [&](const std::string& typed) {
        const std::vector<const Constant*> meanings = constants.glossary->meanings("_" + typed);
        return !typed.empty() && !meanings.empty() && meanings.front() == known;
      };
      for (const std::string& spelling : spellings) {
        // Only a name still means it with a comma after it.
        if (means_it(spelling + ",")) {
          by_name[comparable_name(spelling)] = quantity.key;
        } else if (means_it(typed_symbol(spelling))) {
          by_symbol[typed_symbol(spelling)] = quantity.key;
        }
      }
    }
  }
};

}  // namespace

std::string export_python(const Exported& constants) {
  std::string rows;
  for (std::size_t i = 0; i < constants.quantities.size(); ++i) {
    const Quantity& quantity = constants.quantities[i];
    rows +=
        fmt::format("    ({}, {}, {}, {},\n     [{}]),\n", in_python(quantity.key), in_python(quantity.name),
                    in_python(quantity.unit), double_text(quantity.measured->value.to_double()),
                    fmt::join(constants.factor[i], ", "));
  }
  const OtherNames other(constants);
  Json other_keys = Json::array();
  for (const Constant& constant : constants.glossary->constants()) other_keys.push_back(constant.key);
  return fmt::format(
      R"py({credit}

# Each constant is a correlated number of the package `uncertainties`. Use it as an attribute of this module,
# or through `constants`, by its key, its name or its symbol: `me`, `electron_mass`, `constants["m_e"]`.
# `names` and `units` take the same.

import re as _re

from uncertainties import ufloat as _ufloat

# key, name, unit, value, and the constant's shift for each independent source of uncertainty
_ROWS = [
{rows}]
_SOURCES = [_ufloat(0, 1) for _ in range({sources})]

_KEYS = set({keys})
_BY_NAME = {by_name}
_BY_SYMBOL = {by_symbol}
_ABBREVIATIONS = {abbreviations}
_TYPED = {typed}


class _ByAnyName(dict):
    def __missing__(self, name):
        words = [word.lower() for word in _re.findall("[A-Z]+[a-z]*|[a-z]+|[0-9]+", name.replace("mom.um", "momentum"))]
        symbol = "".join(_TYPED.get(c, c) for c in name.replace("_over_", "/") if c not in "*_{{}}^$\\ ")
        key = _BY_NAME.get("".join(_ABBREVIATIONS.get(word, word) for word in words)) or _BY_SYMBOL.get(symbol)
        # A key means its own constant, even if that is not in this module; and a power is no part of a name.
        if key is None or name in _KEYS or set(name) & set("⁰¹²³⁴⁵⁶⁷⁸⁹"):
            raise KeyError(name)
        return self[key]


names = _ByAnyName({{row[0]: row[1] for row in _ROWS}})
units = _ByAnyName({{row[0]: row[2] for row in _ROWS}})
constants = _ByAnyName({{row[0]: row[3] + sum(shift * source for shift, source in zip(row[4], _SOURCES))
                        for row in _ROWS}})
globals().update({{key: number for key, number in constants.items() if key not in globals()}})


def __getattr__(name):
    try:
        return constants[name]
    except KeyError:
        raise AttributeError(f"{{__name__}} has no constant {{name!r}}") from None
)py",
      fmt::arg("credit", in_python(constants.credit())), fmt::arg("rows", rows),
      fmt::arg("sources", constants.sources()), fmt::arg("keys", in_python(other_keys)),
      fmt::arg("by_name", in_python(other.by_name)), fmt::arg("by_symbol", in_python(other.by_symbol)),
      fmt::arg("abbreviations", in_python(abbreviations())),
      fmt::arg("typed", in_python(std::map(typed_characters().begin(), typed_characters().end()))));
}

}  // namespace constaudit
