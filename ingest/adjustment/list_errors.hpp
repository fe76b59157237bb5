#pragma once

#include "core/model/adjustment.hpp"
#include "ingest/adjustment/list_layout.hpp"

namespace constaudit {

/// Reads the values and errors of a list, and brings the errors to standard ones in the value's unit.
class ListErrors {
 public:
  explicit ListErrors(const ListLayout& list);

  /// That of the value's head.
  const std::string& unit() const { return unit_; }

  /// Fills the datum's measurement, components and asymmetry. It has no uncertainty if the row gives none.
  void read(std::size_t row, Datum& datum) const;

  /// One for each column of errors, if the uncertainty is given by source.
  std::vector<ErrorSource> sources() const;

 private:
  struct Column {
    ListLayout::ErrorColumn place;
    int power = 0;  // of ten, that brings it to the value's unit
  };

  int power_of(const ListLayout::ErrorColumn& error);
  std::optional<ErrorBar> bar_at(std::size_t row, const Column& column) const;
  ErrorBar as_standard(const ErrorBar& bar, std::size_t row, const ListHead& head) const;
  bool is_total(const Column& total) const;
  Decimal correlation_of(const Column& column, std::size_t row) const;

  const ListLayout& list_;
  std::string unit_;
  std::vector<Column> columns_;
  bool uses_coverage_ = false;
};

/// Gives a datum the sum in quadrature of these errors, and its asymmetry.
void set_errors(Datum& datum, const Decimal& value, const std::vector<ErrorBar>& bars);

}  // namespace constaudit
