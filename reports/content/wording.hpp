#pragma once

#include "core/model/glossary.hpp"
#include "core/model/result.hpp"
#include "reports/model/document.hpp"

namespace constaudit {

/// How quantities and numbers are written: typeset for a report, or as keys and ASCII for a terminal.
struct Wording {
  const Glossary& glossary;
  bool typeset = true;

  Text number(std::string_view digits) const {
    return typeset ? typeset_number(digits) : std::string(digits);
  }
  Text estimated(double value, int digits = 3) const;

  /// An estimate, marked if it is negative.
  Text eigenvalue(double value, int digits = 3) const;

  /// A constant's symbol or, if it has none, its name.
  Text constant(const std::string& key) const;

  /// As short as will do, for a column's head or a formula.
  Text symbol(const Table& table, std::size_t position) const;

  /// With its name too, where the key says nothing.
  Text quantity(const Table& table, std::size_t position) const;
  Text quantities(const Table& table, const Indices& positions, std::size_t most = 6) const;

  /// The concise form, with the unit.
  Text value(const Quantity& quantity) const;

  /// A message for the readers of a report, who run no commands: without its advice on options.
  std::string prose(std::string_view text) const;

  /// A user's label or title, with any TeX in it typeset.
  Text label(const std::string& text) const;

  /// A finding's message as prose, with its numbers and its quoted keys typeset.
  Text message(const Table& table, std::string_view text) const;

  Text consequence(const Table& table, const OffendingSet& set) const;
  Text threshold(const std::optional<int>& digits, bool is_lower_bound) const;
};

std::string in_words(Verdict verdict);
std::string in_words(RoundingAnswer answer);

/// "CODATA 2014, whole matrix".
std::string title_of(const TableId& id);

/// "1986, 1998 and 2002", or "every release from 1986 to 2014" if they are more, and a run of `all`.
std::string span_of(const std::vector<std::string>& releases, const std::vector<std::string>& all);

}  // namespace constaudit
