#pragma once

#include <array>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/embedded.hpp"
#include "core/model/glossary.hpp"
#include "ingest/formats/reports/value_rows.hpp"
#include "ingest/formats/sections.hpp"

/// Which row of a report is which constant.
namespace constaudit {

/// data/report-rows/
EmbeddedFiles builtin_report_rows();
Section report_rows_section(std::string_view name);

struct EnergyUnit {
  std::string_view name;
  std::string_view symbol;
};

/// In the order of every report's table of energy equivalents.
constexpr std::array<EnergyUnit, 8> kEnergyUnits = {{{"joule", "J"},
                                                     {"kilogram", "kg"},
                                                     {"inverse meter", "m^-1"},
                                                     {"hertz", "Hz"},
                                                     {"kelvin", "K"},
                                                     {"electron volt", "eV"},
                                                     {"atomic mass unit", "u"},
                                                     {"hartree", "E_h"}}};

/// The "kelvin-joule relationship" and its like, for two different units.
const Constant& energy_equivalent(const EnergyUnit& from, const EnergyUnit& to);

struct NamedRow {
  const Constant* constant = nullptr;
  std::string unit;
};

/// Takes a report's rows in order. It goes by their words and units and never by their values, so that a
/// wrong value cannot make a row pass for another. No constant is given twice.
class RowNames {
 public:
  RowNames();

  std::optional<NamedRow> of_row(const ValueRow& row);
  std::optional<NamedRow> of_energy_cell(const ValueRow& cell);

 private:
  struct Rule {
    std::string key;
    std::string previous;
    std::string words;
  };

  /// The constant with the row's unit, if it can have that and has not been given yet.
  std::optional<NamedRow> fitting(const Constant& constant, const ValueRow& row) const;
  std::optional<NamedRow> by_rule(const ValueRow& row, const std::vector<std::string>& more_words) const;
  std::optional<NamedRow> by_name(const ValueRow& row) const;
  std::optional<NamedRow> by_heading(const ValueRow& row) const;

  std::vector<Rule> rules_;
  std::multimap<std::string, std::string> units_;
  std::vector<std::pair<std::string, const Constant*>> names_;  // comparable, the shortest first
  std::set<const Constant*> given_;
  const Constant* heading_ = nullptr;  // the last row that had a name of its own
  std::string previous_;
};

}  // namespace constaudit
