#pragma once

#include <optional>
#include <vector>

#include "core/model/change.hpp"
#include "core/model/table.hpp"

namespace constaudit {

/// What is known of one release, revision or file. Either part may be absent.
struct Edition {
  std::optional<Table> values;
  std::optional<Table> matrix;
  bool complete = true;  ///< False for a selection, from which nothing can be said to be added or dropped.
};

constexpr std::size_t kLargestCorrelationChanges = 20;

/// PDG numbers its decay modes anew in each edition, so between editions a label says nothing. This keeps the
/// quantities that have a name of their own, with that name as their key, and lists the labels of the rest.
struct NamedEdition {
  Edition edition;
  std::vector<std::string> unnamed;

  explicit NamedEdition(const Table& table);
};

/// Whether the labels of the two may stand for different quantities.
bool are_numbered_anew(const Table& before, const Table& after);

/// The changes by kind and, within a kind, the largest first.
std::vector<Change> compare(const Edition& before, const Edition& after);

}  // namespace constaudit
