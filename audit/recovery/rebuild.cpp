#include "audit/recovery/rebuild.hpp"

#include <algorithm>
#include <set>

#include "audit/recovery/use.hpp"
#include "audit/spectrum/thresholds.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

/// The independent constants on which the keys depend.
std::vector<std::string> basis_of(const Recovery& recovery, const std::vector<std::string>& keys) {
  std::set<std::size_t> positions;
  for (const std::string& key : keys) {
    for (const auto& [j, sensitivity] : recovery.constants[recovery.require(key)].sensitivities)
      positions.insert(j);
  }
  std::vector<std::string> basis;
  basis.reserve(positions.size());
  for (const std::size_t j : positions) basis.push_back(recovery.constants[j].key);
  return basis;
}

}  // namespace

Propagated rebuild(const Recovery& recovery, const std::vector<std::string>& keys,
                   const PropagationOptions& options, const Glossary& glossary) {
  std::vector<Output> outputs;
  std::map<std::string, std::string> wanted;
  std::vector<std::string> exact;
  for (const std::string& key : keys) {
    if (recovery.constants[recovery.require(key)].sensitivities.empty()) {
      exact.push_back(key);
    } else {
      if (!wanted.emplace(key, key).second) fail("{} is named twice", quote(key));
      outputs.push_back({key, Formula::variable(key)});
    }
  }
  if (outputs.empty())
    fail("{} exact in {}, so there is nothing to rebuild",
         list_in_words(exact) + (exact.size() > 1 ? " are" : " is"), recovery.release);

  Propagated result = propagate_recovered(recovery, wanted, computed_table({}, {}, TableKind::correlation),
                                          outputs, options, glossary);
  Table& table = result.table;
  table.id = {recovery.source, recovery.release, "rebuilt"};
  for (Quantity& quantity : table.quantities) {
    const RecoveredConstant& constant = recovery.constants[recovery.require(quantity.key)];
    quantity.name = constant.name;
    quantity.unit = constant.unit;
  }
  table.reading.push_back(
      fmt::format("rebuilt from {}; the digits beyond those that `constaudit show` gives only keep the "
                  "table valid, and are not the publisher's",
                  list_in_words(basis_of(recovery, keys))));
  if (!exact.empty())
    table.reading.push_back(fmt::format("exact in this release, and left out: {}", list_in_words(exact)));
  return result;
}

std::optional<Rebuilt> rebuild_for_report(const Recovery& recovery, const std::vector<std::string>& keys,
                                          const Glossary& glossary) {
  try {
    const std::vector<std::string> basis = basis_of(recovery, keys);
    if (std::is_permutation(basis.begin(), basis.end(), keys.begin(), keys.end())) return std::nullopt;
    const Table table = rebuild(recovery, keys, {.order = 2, .advises = false}, glossary).table;
    const Analysis analysis = analyse(table.matrix);
    if (table.kind != TableKind::correlation) return std::nullopt;
    const Thresholds thresholds = find_thresholds(table, analysis, false);
    Rebuilt rebuilt{
        basis,
        table.quantities,
        rounded_correlations(table.matrix, *thresholds.digits),
        analysis.spectrum().eigenvalues,
        2,
        *thresholds.digits,
        verdict_of(rebuild(recovery, keys, {.advises = false}, glossary).table.matrix) == Verdict::singular};
    for (std::size_t i = 0; i < table.size(); ++i) {
      auto& measured = rebuilt.quantities[i].measured;
      const int decimals = thresholds.values[i].decimals;
      measured = measurement(measured->value.rounded(decimals), measured->uncertainty->rounded(decimals));
    }
    if (verdict_of(rebuilt.correlations) == Verdict::positive_definite) return rebuilt;
  } catch (const Error&) {
    // A constant is absent. The `rebuild` command says which; a report just goes without.
  }
  return std::nullopt;
}

}  // namespace constaudit
