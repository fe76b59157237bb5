#pragma once

#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "audit/reprints/release_values.hpp"
#include "audit/units/units.hpp"

namespace constaudit {

/// What one release gives for a form.
struct FormValue {
  std::string release;
  Measurement measured;
  bool is_printed = false;  ///< Its digits are the published ones, and not computed by us.
  RoughValue rough{};
  std::string digits{};
};

/// A constant in one unit, or the inverse of that.
struct Form {
  /// Those of a listed constant that has the same digits, if there is one: the Hartree energy in eV, or the
  /// inverse fine-structure constant for the speed of light in atomic units.
  std::string key;
  std::string name;
  std::string unit;
  bool is_inverse = false;
  bool is_usual = false;    ///< It is in the published unit, or in cgs units.
  bool is_trivial = false;  ///< It is a round number, as the Bohr radius is in bohrs.
  std::set<std::string> unit_words{};
  std::vector<FormValue> history{};  ///< Oldest first, and never empty.
};

/// Makes each form when it is first asked for, and keeps it.
class Forms {
 public:
  Forms(std::vector<Table> releases, const Customs& customs);

  const std::vector<Table>& releases() const { return values_.releases(); }

  /// In its published unit. Null if no release has a value of it.
  const Form* published(const Constant& constant) { return in_unit(constant, constant.unit, false); }

  /// Null if the unit measures something else, even by way of a bridge.
  const Form* in_unit(const Constant& constant, const std::string& unit, bool is_inverse);

  /// The usual ones, and then those that are customary for its dimension.
  const std::vector<const Form*>& customary(const Constant& constant, bool is_inverse);

  bool is_unit(const std::string& text) { return units_.is_unit(text); }

  /// Nothing if they measure different things.
  std::optional<Decimal> factor(const std::string& from, const std::string& to);

 private:
  std::vector<FormValue> own_history(const Constant& constant);
  std::optional<Form> converted(const Constant& constant, const std::string& unit, bool is_inverse);
  std::vector<std::optional<Extended>> factors_by_release(const Constant& constant, const std::string& unit);
  void take_listed_digits(const Constant& constant, Form& form);
  std::set<std::string> words_of_unit(const std::string& unit) const;

  const Customs& customs_;
  ReleaseValues values_;
  Units units_;
  std::multimap<Extended, const Constant*> listed_by_mantissa_;  // in the latest release
  std::map<std::tuple<const Constant*, std::string, bool>, std::optional<Form>> forms_;
  std::map<std::pair<const Constant*, bool>, std::vector<const Form*>> customary_;
};

/// What stands for the unit of a form in cgs units.
constexpr const char* kInCgsUnits = "in cgs units";

/// The size of a number that is not zero, brought between 1 and 10.
Extended mantissa_of(Extended number);

/// The number times ten to that power, with its uncertainty.
Measurement times_ten_to(Measurement measured, int power);

}  // namespace constaudit
