#pragma once

#include <optional>
#include <string_view>

#include "core/units/unit.hpp"

namespace constaudit {

/// How to take a unit that can be read in more than one way.
struct UnitReading {
  /// Is "J/mol K" J/(mol K), as chemists mean it, or J K/mol, as a program would have it?
  enum class AfterSlash { refuse, one_factor, all_factors };

  AfterSlash after_slash = AfterSlash::refuse;
  bool is_run_together = false;  ///< "Tm" is T m, and not a terametre.
  bool light_is_one = false;     ///< MeV/c² is MeV.
};

/// The units that have names, as data/glossary/units.catalogue defines them, and the reading of their
/// products. We use no library for this, as those in C work in doubles, with constants of their own.
class UnitSystem {
 public:
  using Words = std::vector<std::string>;

  void add_prefix(const Words& symbols, const std::string& name, int power_of_ten);
  /// An empty `size` makes it a base unit.
  void add(const Words& symbols, const Words& names, std::string_view size, bool takes_prefixes);

  /// Reads "m^2/s", "J mol^-1 K^-1", "m² s⁻¹", "MeV/c2", "joules per kelvin" and "\\mathrm{J\\,s}". Empty
  /// text is a pure number. Throws, naming the word that it does not know.
  Unit parse(std::string_view text, const UnitReading& reading = {}) const;
  std::optional<Unit> try_parse(std::string_view text, const UnitReading& reading = {}) const;

  /// One symbol or name, with any prefix.
  std::optional<Unit> find(std::string_view word) const;

  /// The same unit with the fewest symbols: J for kg m² s⁻². Only units of size 1 are exchanged, so MeV
  /// stays.
  Unit simplified(const Unit& unit) const;

 private:
  struct Named {
    Unit unit;
    bool takes_prefixes = false;
  };
  using Index = std::map<std::string, Named, std::less<>>;
  using Prefixes = std::vector<std::pair<std::string, int>>;

  static std::optional<Unit> find_in(const Index& index, const Prefixes& prefixes, std::string_view word);

  Index by_symbol_;
  Index by_name_;
  Prefixes prefix_symbols_;
  Prefixes prefix_names_;
  Words base_symbols_;
};

}  // namespace constaudit
