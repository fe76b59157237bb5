#include "audit/release/groups.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

struct Source {
  std::size_t position;
  bool inverse;
};

std::optional<Source> locate(const Table& table, const std::string& key, const Glossary& glossary) {
  if (const auto position = table.find(key)) return Source{*position, false};
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (table.quantities[i].published_key == key) return Source{i, false};
  }
  for (const StandIn& stand_in : glossary.stand_ins()) {
    if (!table.names_constants || stand_in.key != key) continue;
    if (const auto position = table.find(stand_in.through)) return Source{*position, stand_in.inverse};
  }
  if (const auto meanings = glossary.meanings(key);
      table.names_constants && !meanings.empty() && meanings.front()->key != key)
    return locate(table, meanings.front()->key, glossary);
  return std::nullopt;
}

/// r(1/x, y) = −r(x, y), to the first order to which publishers work.
void negate_row(Table& table, std::size_t i) {
  for (std::size_t j = 0; j < table.size(); ++j) {
    if (j == i || table.is_missing(i, j)) continue;
    const Decimal negated = -table.matrix(i, j);
    table.matrix.set_pair(i, j, table.matrix.add_to_pool(negated));
    if (!table.texts.empty()) table.texts.push_back(negated.str());
  }
}

}  // namespace

std::optional<Table> select_constants(const Table& table, const std::vector<std::string>& keys,
                                      const Glossary& glossary) {
  std::vector<Source> sources;
  Indices positions;
  for (const std::string& key : keys) {
    const auto source = locate(table, key, glossary);
    if (!source || (source->inverse && table.kind != TableKind::correlation)) return std::nullopt;
    sources.push_back(*source);
    positions.push_back(source->position);
  }
  Table part = table.subtable(positions);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    Quantity& quantity = part.quantities[i];
    if (quantity.key == keys[i] || quantity.published_key == keys[i]) {
      quantity.published_key = keys[i];
      continue;
    }
    part.reading.push_back(fmt::format("'{}' is taken from the row of '{}'{}", keys[i],
                                       quantity.published_key,
                                       sources[i].inverse ? ", its inverse, with the signs reversed" : ""));
    if (sources[i].inverse) negate_row(part, i);
    const std::vector<const Constant*> meanings = glossary.meanings(keys[i]);
    quantity = {keys[i],
                keys[i],
                meanings.empty() ? "" : meanings.front()->names.front(),
                "",
                sources[i].inverse ? std::nullopt : quantity.measured,
                quantity.line};
  }
  return part;
}

std::vector<std::string> without_exact(std::vector<std::string> keys, const Table* values) {
  std::erase_if(keys, [&](const std::string& key) {
    const auto position = values != nullptr ? values->find(key) : std::nullopt;
    return position && values->is_exact(*position);
  });
  return keys;
}

Table require_constants(const Table& table, const std::vector<std::string>& keys, const Glossary& glossary) {
  for (const std::string& key : keys) {
    if (std::count(keys.begin(), keys.end(), key) > 1) fail("{} is named twice", quote(key));
    if (!locate(table, key, glossary)) {
      fail("{} has no quantity {}; it has {}{}", table.id.label(), quote(key), list_in_words(table.keys()),
           table.names_constants ? glossary.suggestion(key) : "");
    }
  }
  auto part = select_constants(table, keys, glossary);
  if (!part) fail("the covariance of an inverse cannot be taken from {}", table.id.label());
  return *part;
}

Table release_inputs(const Table& whole, const Table* values, const std::vector<std::string>& keys,
                     const Glossary& glossary) {
  const std::vector<std::string> uncertain = without_exact(keys, values);
  Table part = require_constants(whole, uncertain, glossary);
  for (std::size_t i = 0; i < part.size(); ++i) part.quantities[i].key = uncertain[i];
  if (values != nullptr) attach_values(part, *values);
  if (uncertain.size() == keys.size()) return part;

  std::vector<Quantity> quantities = part.quantities;
  for (const std::string& key : keys) {
    if (std::find(uncertain.begin(), uncertain.end(), key) != uncertain.end()) continue;
    quantities.push_back(values->quantities[*values->find(key)]);
    quantities.back().key = key;
  }
  auto matrix = DecimalMatrix::symmetric(quantities.size(), [&](std::size_t i, std::size_t j) {
    return i < part.size() ? part.matrix(i, j)
                           : Decimal(i == j && part.kind == TableKind::correlation ? 1 : 0);
  });
  Table inputs = computed_table(std::move(quantities), std::move(matrix), part.kind);
  inputs.printing = part.printing;
  return inputs;
}

}  // namespace constaudit
