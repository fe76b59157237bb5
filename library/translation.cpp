#include "library/translation.hpp"

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/model/names.hpp"

namespace constaudit::api {
namespace {

std::size_t position_of(std::string_view key, const std::vector<Quantity>& quantities) {
  for (std::size_t i = 0; i < quantities.size(); ++i) {
    if (quantities[i].key == key) return i;
  }
  fail("there is no result {}", quote(key));
}

}  // namespace

TableInput input_of(const FileOptions& options) {
  constaudit::ReadOptions reading;
  reading.id = {options.source, options.release, options.name};
  reading.copied_by = options.copied_by;
  reading.format = options.format;
  if (!options.layout.empty())
    reading.layout = within(option("layout"), [&] { return from_name<Layout>(options.layout); });
  if (options.kind) reading.kind = static_cast<TableKind>(*options.kind);
  reading.percent = options.percent;
  reading.diagonal = options.diagonal;
  reading.digits = options.digits;
  reading.step = options.step;
  reading.encoding = options.encoding;
  reading.delimiter = options.delimiter;
  reading.decimal_mark = options.decimal;
  reading.sheet = options.sheet;
  reading.columns = options.columns;
  reading.uncertainties_on_diagonal = options.uncertainties_on_diagonal;
  reading.missing_zero = options.missing_zero;
  reading.symmetrize = options.symmetrize;
  TableInput input{reading, options.values, options.table, options.only, options.content};
  for (const Quantity& given : options.quantities) {
    constaudit::Quantity& quantity =
        input.quantities.emplace_back(constaudit::Quantity{given.key, given.key, given.name, given.unit});
    if (!given.value_text.empty())
      quantity.measured = within(quote(given.key), [&] {
        return measurement_from_columns(given.value_text, given.uncertainty_text);
      });
  }
  return input;
}

DraftRequest request_of(const Draft& draft) { return {draft.adjustment, draft.with, draft.without}; }

FileOptions widened(const ReadOptions& options) {
  FileOptions all;
  all.format = options.format;
  all.source = options.source;
  all.release = options.release;
  all.kind = options.kind;
  all.digits = options.digits;
  all.step = options.step;
  return all;
}

Quantity quantity_of(const constaudit::Quantity& quantity) {
  Quantity result{quantity.key, quantity.name, quantity.unit, 0, 0, "", ""};
  if (!quantity.measured) return result;
  result.value = quantity.measured->value.to_double();
  result.value_text = quantity.measured->value.str();
  if (const auto& uncertainty = quantity.measured->uncertainty) {
    result.uncertainty = uncertainty->to_double();
    result.uncertainty_text = uncertainty->str();
  }
  result.concise =
      quantity.measured->uncertain() ? to_two_digits(*quantity.measured) : concise(*quantity.measured, true);
  return result;
}

Matrix rows_of(const DecimalMatrix& matrix) {
  Matrix rows(matrix.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows.size(); ++j) rows[i].push_back(matrix(i, j).str());
  }
  return rows;
}

void fill(Estimates& estimates, const ComputedTable& computed) {
  for (const constaudit::Quantity& quantity : computed.table.quantities)
    estimates.quantities.push_back(quantity_of(quantity));
  estimates.kind = static_cast<Kind>(computed.table.kind);
  estimates.matrix = rows_of(computed.table.matrix);
  estimates.csv = computed.csv;
}

const Quantity& Estimates::operator[](std::string_view key) const {
  return quantities[position_of(key, quantities)];
}

double Estimates::correlation(std::string_view key, std::string_view other) const {
  const std::size_t i = position_of(key, quantities);
  const std::size_t j = position_of(other, quantities);
  const auto entry = [&](std::size_t a, std::size_t b) {
    return Decimal::from_str(matrix[a][b]).approximate();
  };
  const Extended variances = entry(i, i) * entry(j, j);
  return variances > 0 ? static_cast<double>(entry(i, j) / sqrt(variances)) : 0;
}

struct OptionSpelling::Scope {
  Caller whom;
  OnBehalfOf in_force{whom};
};

OptionSpelling::OptionSpelling(std::function<std::string(std::string_view, std::string_view)> spell)
    : scope_(new Scope{{std::move(spell), caller().log, caller().checkpoint}}) {}

OptionSpelling::~OptionSpelling() = default;

struct Checkpoint::Scope {
  Caller whom;
  OnBehalfOf in_force{whom};
};

Checkpoint::Checkpoint(std::function<void()> check)
    : scope_(new Scope{{caller().spell, caller().log, std::move(check)}}) {}

Checkpoint::~Checkpoint() = default;

std::string version() { return std::string(constaudit::version()); }

}  // namespace constaudit::api
