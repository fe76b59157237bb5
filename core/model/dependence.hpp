#pragma once

#include <map>
#include <string>

#include "core/model/glossary.hpp"

namespace constaudit {

/// How a constant varies with the independent ones, exact factors left out.
struct Dependence {
  Monomial powers;  ///< Empty for an exact constant.
  /// Otherwise it is some other function of that product, which may rise or fall with it.
  bool is_power = true;
};

/// Those of one release's constants. Each is read off its formula once, as most formulas build on others.
class Dependences {
 public:
  Dependences(const Glossary& glossary, std::string release)
      : glossary_(glossary), release_(std::move(release)) {}

  const Dependence& of(const std::string& key);

 private:
  Dependence read_off(const std::string& key);

  const Glossary& glossary_;
  std::string release_;
  std::map<std::string, Dependence> known_;
};

}  // namespace constaudit
