#pragma once

#include <map>
#include <optional>
#include <string>

#include "core/model/glossary.hpp"

namespace constaudit {

/// Converts numbers between units as people type them, with the constants that a release lists.
class Units {
 public:
  explicit Units(const Glossary& glossary) : glossary_(glossary) {}

  bool is_unit(const std::string& text);

  /// What a value in the unit `from` is multiplied by to give it in `to`. Nothing if they measure different
  /// things, or if the factor needs a constant, such as e for the electron volt, that does not follow from
  /// `release`. Since "J/mol K" is written for J/(mol K), that reading is tried too; and so are "Tm" as T m,
  /// and c = 1, as in MeV/c².
  std::optional<Decimal> factor(const std::string& from, const std::string& to, const Table& release,
                                int digits = 14);

  /// The same, to the centimetre-gram-second system with its electromagnetic units.
  std::optional<int> power_to_cgs(const std::string& from);

  /// The unit from / to, in the first reading that makes it a pure number.
  const std::optional<Unit>& ratio(const std::string& from, const std::string& to);

 private:
  const Glossary& glossary_;
  std::map<std::pair<std::string, std::string>, std::optional<Unit>> ratios_;
};

}  // namespace constaudit
