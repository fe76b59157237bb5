#include "core/model/table.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/printing/carried.hpp"

namespace constaudit {

std::string TableId::label() const { return squeeze(join({source, release, name}, " ")); }

std::string Table::text(std::size_t i, std::size_t j) const {
  return texts.empty() ? matrix(i, j).str() : texts[matrix.id(i, j)];
}

std::optional<std::size_t> Table::find(std::string_view key) const {
  for (std::size_t i = 0; i < size(); ++i) {
    if (quantities[i].key == key) return i;
  }
  for (const Alias& alias : aliases) {
    if (alias.key == key) return alias.position;
  }
  return std::nullopt;
}

std::vector<std::string> Table::keys(const Indices& positions) const {
  std::vector<std::string> result;
  result.reserve(positions.size());
  for (const std::size_t i : positions) result.push_back(quantities[i].key);
  return result;
}

std::vector<std::string> Table::labels() const {
  std::vector<std::string> result;
  result.reserve(size());
  for (const Quantity& quantity : quantities)
    result.push_back(quantity.published_key.empty() ? quantity.key : quantity.published_key);
  return result;
}

const std::string& Table::familiar_key(std::size_t position) const {
  for (const Alias& alias : aliases) {
    if (alias.position == position) return alias.key;
  }
  return quantities[position].key;
}

std::vector<std::string> Table::familiar_keys(const Indices& positions) const {
  std::vector<std::string> result;
  result.reserve(positions.size());
  for (const std::size_t i : positions) result.push_back(familiar_key(i));
  return result;
}

Indices Table::exact_positions() const {
  Indices positions = all_indices(size());
  std::erase_if(positions, [&](std::size_t i) { return !is_exact(i); });
  return positions;
}

Indices Table::inexact_positions() const {
  Indices positions = all_indices(size());
  std::erase_if(positions, [&](std::size_t i) { return is_exact(i); });
  return positions;
}

Indices Table::constraining_positions() const {
  Indices positions = all_indices(size());
  std::erase_if(positions, [&](std::size_t i) {
    if (!is_exact(i)) return false;
    for (std::size_t j = 0; j < size(); ++j) {
      if (i == j ? matrix(i, i).sign() < 0 : !matrix.is_zero(i, j)) return false;
    }
    return true;
  });
  return positions;
}

bool Table::is_exact(std::size_t position) const {
  if (kind == TableKind::covariance) return matrix.is_zero(position, position);
  const auto& measured = quantities[position].measured;
  return measured && measured->exact();
}

std::optional<Decimal> Table::variance(std::size_t position) const {
  if (kind == TableKind::covariance) return matrix(position, position);
  const auto& measured = quantities[position].measured;
  if (!measured || !measured->uncertainty) return std::nullopt;
  return *measured->uncertainty * *measured->uncertainty;
}

Table Table::subtable(const Indices& positions) const {
  // Field by field, as a copy of the whole would cost as much for a part of two rows as for one of thousands.
  Table part;
  std::tie(part.id, part.title, part.citation, part.origin, part.member_sha256, part.path_in_file,
           part.kind) = std::tie(id, title, citation, origin, member_sha256, path_in_file, kind);
  std::tie(part.percent, part.names_constants, part.printing, part.observations, part.reading, part.defects) =
      std::tie(percent, names_constants, printing, observations, reading, defects);
  part.sums_to_one = sums_to_one && positions.size() == size();
  for (const std::size_t i : positions) part.quantities.push_back(quantities[i]);
  if (!has_matrix()) return part;

  if (Printing widest = widest_printing(*this); !widest.carried) part.printing.of_whole = std::move(widest);
  if (printing.carried) part.printing.carried = printing.carried->part(positions);
  part.matrix = matrix.submatrix(positions);
  if (!texts.empty()) part.texts.assign(part.matrix.pool().size(), "");
  for (std::size_t i = 0; i < positions.size(); ++i) {
    for (std::size_t j = 0; j < positions.size(); ++j) {
      if (!texts.empty()) part.texts[part.matrix.id(i, j)] = text(positions[i], positions[j]);
      if (!lines.empty()) part.lines.push_back(line(positions[i], positions[j]));
    }
  }
  std::erase_if(part.defects, [&](const Finding& defect) {
    const auto inside = [&](const std::string& key) { return part.find(key).has_value(); };
    return std::count_if(defect.quantities.begin(), defect.quantities.end(), inside) < 2;
  });
  return part;
}

Printing widest_printing(const Table& table) {
  return widest_printing(table.matrix, table.kind == TableKind::correlation, table.percent, table.printing);
}

std::string public_origin(const std::string& origin) {
  if (origin.starts_with("built-in/")) return origin;
  if (!origin.starts_with("http://") && !origin.starts_with("https://"))
    return origin.substr(origin.rfind('/') + 1);
  const std::size_t host = origin.find("//") + 2;
  const std::size_t at = origin.substr(0, origin.find('/', host)).rfind('@');
  return at == std::string::npos ? origin : origin.substr(0, host) + origin.substr(at + 1);
}

Table computed_table(std::vector<Quantity> quantities, DecimalMatrix matrix, TableKind kind) {
  Table table;
  table.quantities = std::move(quantities);
  table.matrix = std::move(matrix);
  table.kind = kind;
  return table;
}

Distribution Distribution::from(std::string_view shape, std::string_view degrees_of_freedom) {
  static const std::map<std::string, Shape> kShapes = {{"", Shape::normal},
                                                       {"normal", Shape::normal},
                                                       {"gauss", Shape::normal},
                                                       {"gaussian", Shape::normal},
                                                       {"rectangular", Shape::rectangular},
                                                       {"rect", Shape::rectangular},
                                                       {"uniform", Shape::rectangular},
                                                       {"triangular", Shape::triangular},
                                                       {"triangle", Shape::triangular},
                                                       {"t", Shape::student},
                                                       {"student", Shape::student},
                                                       {"student-t", Shape::student},
                                                       {"student's t", Shape::student}};
  const auto known = kShapes.find(lower(trim(shape)));
  if (known == kShapes.end())
    fail("the distribution {} is not one of normal, rectangular, triangular and t", quote(shape));
  Distribution result{known->second};
  const std::string degrees = lower(trim(degrees_of_freedom));
  if (!degrees.empty() && !degrees.starts_with("inf") && degrees != "∞") {
    const auto number = parse_decimal(degrees);
    if (!number || *number < Decimal(1))
      fail("the degrees of freedom, {}, must be a number of 1 or more", quote(degrees));
    result.degrees_of_freedom = number->to_double();
    if (trim(shape).empty()) result.shape = Shape::student;
  }
  if (result.shape == Shape::student && !result.degrees_of_freedom)
    fail("a t distribution needs its degrees of freedom");
  return result;
}

void attach_values(Table& table, const Table& values) {
  for (Quantity& quantity : table.quantities) {
    const auto position = values.find(quantity.key);
    if (!position) continue;
    const Quantity& listed = values.quantities[*position];
    if (!quantity.measured) {
      quantity.measured = listed.measured;
      quantity.distribution = listed.distribution;
    }
    if (quantity.measured && !quantity.measured->uncertainty)
      quantity.measured->uncertainty = quantity.lone_uncertainty;
    if (quantity.name.empty()) quantity.name = listed.name;
    if (quantity.unit.empty()) quantity.unit = listed.unit;
    for (const Alias& alias : values.aliases) {
      if (alias.key == quantity.key) quantity.unit = alias.unit;
    }
  }
}

}  // namespace constaudit
