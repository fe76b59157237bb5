#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/formula/formula.hpp"
#include "core/model/table.hpp"
#include "core/units/unit_system.hpp"

namespace constaudit {

struct Constant {
  std::string key;
  std::string symbol;  ///< *italic*, _{subscript}, ^{superscript}. Empty where none is in common use.
  std::vector<std::string> names;  ///< The current one first.
  std::vector<std::string> everyday_names{};
  std::string unit{};  ///< In which its formula gives it.

  /// Whether it is `other`, or `other` in another unit, as "electron mass in u" is.
  bool is_form_of(const Constant& other) const {
    return this == &other || names.front().starts_with(other.names.front() + " in ");
  }
};

/// Releases from one year to another, both included.
struct Era {
  int first = 0;
  int last = 9999;

  bool holds_for(std::string_view release) const;
};

/// A constant as a formula in others or, with no formula, as one of the independent ones.
struct Definition {
  std::optional<Formula> formula;
  Era era;
};

/// A constant that may stand in for another: the same number, or its inverse.
struct StandIn {
  std::string key;
  std::string through;
  bool inverse = false;
  std::string unit;
};

/// Constants that are audited together in every release.
struct Group {
  std::string name;
  std::vector<std::string> keys;
};

/// What is known of the fundamental constants apart from any release's numbers.
class Glossary {
 public:
  void add(Constant constant);
  void add(StandIn stand_in) { stand_ins_.push_back(std::move(stand_in)); }
  void define(const std::string& key, Definition definition) {
    definitions_.emplace(key, std::move(definition));
  }
  void add_everyday_name(const std::string& key, const std::string& name);
  void set_unit(const std::string& key, std::string unit) {
    constants_[by_key_.at(key)].unit = std::move(unit);
  }
  void add_principal(std::string key) { principal_.push_back(std::move(key)); }

  const Constant* find(std::string_view key) const;

  /// By any of its names, whatever their case, punctuation and abbreviations.
  const Constant* find_name(std::string_view name) const;

  /// Every constant that a person may mean by a key, a name, an everyday name or a symbol as it would be
  /// typed ("G", "k_B", "mu_0"); in that order.
  std::vector<const Constant*> meanings(std::string_view typed) const;
  /// "; is it 'Avogadro constant' (na)?", or nothing if no name is near.
  std::string suggestion(std::string_view typed) const;
  /// Better-known constants rank lower.
  std::size_t rank(std::string_view key) const;

  /// Null if the catalogue does not say what the constant is in that release.
  const Definition* definition(const std::string& key, std::string_view release) const;
  /// With its definition put in for each constant, down to the independent ones.
  Formula written_out(const Formula& formula, std::string_view release) const;
  /// The derived constants that are checked in any table.
  const std::vector<std::string>& principal() const { return principal_; }
  const std::vector<Constant>& constants() const { return constants_; }
  const std::vector<StandIn>& stand_ins() const { return stand_ins_; }
  const UnitSystem& units() const { return units_; }
  UnitSystem& units() { return units_; }

  /// Adds to a table the aliases by which its missing keys can be reached.
  void add_aliases(Table& table) const;

 private:
  std::vector<Constant> constants_;
  std::map<std::string, std::size_t, std::less<>> by_key_;
  std::map<std::string, std::size_t> by_name_;
  std::multimap<std::string, std::size_t> by_symbol_;
  std::multimap<std::string, std::size_t> by_everyday_name_;
  std::multimap<std::string, Definition> definitions_;
  std::vector<StandIn> stand_ins_;
  std::vector<std::string> principal_;
  UnitSystem units_;
};

/// A name's words and numbers, in lower case and with abbreviations spelled out. An identifier is split at
/// its underscores and capitals.
std::vector<std::string> words_of_name(std::string_view name);

/// Those words, run together.
std::string comparable_name(std::string_view name);

/// "mu0" for "*μ*_{0}", "\\mu_0" and "mu_0".
std::string typed_symbol(std::string_view symbol);

/// The fewest insertions, deletions, changes and swaps of neighbours that turn `a` into `b`.
std::size_t keystrokes_between(std::string_view a, std::string_view b);

}  // namespace constaudit
