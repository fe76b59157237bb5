#include "audit/recovery/selection.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/error.hpp"

namespace constaudit {
namespace {

class Selection {
 public:
  Selection(const Table& listing, const Table& whole, const Glossary& glossary)
      : listing_(listing), whole_(whole), glossary_(glossary) {
    for (const Table* table : {&listing, &whole}) {
      for (const Quantity& quantity : table->quantities) note(quantity.key, quantity.name, quantity.unit);
      for (const Alias& alias : table->aliases) note(alias.key, alias.name, unit_of_alias(alias.key));
    }
    std::stable_sort(candidates_.begin(), candidates_.end(), [&](const auto& a, const auto& b) {
      return glossary.rank(a.key) < glossary.rank(b.key);
    });
  }

  Recovery run() {
    for (const RecoveredConstant& constant : candidates_) {
      const Definition* definition = definition_of(constant.key);
      if (definition != nullptr && !definition->formula) take_as_given(constant);
    }
    std::vector<RecoveredConstant> unexplained;
    for (const RecoveredConstant& constant : candidates_) {
      if (taken_.contains(constant.key)) continue;
      if (follows(constant.key)) {
        others_.push_back(constant);
      } else {
        unexplained.push_back(constant);
      }
    }
    for (const RecoveredConstant& constant : others_) taken_.insert(constant.key);
    for (const RecoveredConstant& constant : unexplained) take_or_leave(constant);

    result_.source = whole_.id.source;
    result_.release = whole_.id.release;
    result_.factor.resize(result_.constants.size());
    result_.constants.insert(result_.constants.end(), others_.begin(), others_.end());
    return std::move(result_);
  }

 private:
  void note(const std::string& key, const std::string& name, const std::string& unit) {
    if (!seen_.insert(key).second) return;
    const Constant* known = glossary_.find(key);
    const Measurement* measured = listed(key);
    candidates_.push_back({key,
                           known != nullptr ? known->names.front() : name,
                           unit_of_formula(key, unit, glossary_),
                           measured != nullptr ? std::optional(measured->value) : std::nullopt,
                           {}});
  }

  std::string unit_of_alias(const std::string& key) const {
    for (const StandIn& stand_in : glossary_.stand_ins()) {
      if (stand_in.key == key) return stand_in.unit;
    }
    return {};
  }

  bool is_correlated(const std::string& key) const {
    const auto row = whole_.find(key);
    for (std::size_t other = 0; row && other < whole_.size(); ++other) {
      if (other != *row && !whole_.matrix.is_zero(*row, other)) return true;
    }
    return false;
  }

  const Definition* definition_of(const std::string& key) const {
    return glossary_.definition(key, whole_.id.release);
  }

  const Measurement* listed(const std::string& key) const {
    const auto position = listing_.find(key);
    const auto* measured = position ? &listing_.quantities[*position].measured : nullptr;
    return measured != nullptr && *measured && (*measured)->uncertainty && !(*measured)->value.is_zero()
               ? &**measured
               : nullptr;
  }

  void take_as_given(const RecoveredConstant& constant) {
    const Measurement* measured = listed(constant.key);
    if (measured == nullptr && !whole_.find(constant.key)) return;
    const bool is_exact = measured != nullptr && measured->exact() &&
                          !(definition_of(constant.key) != nullptr && is_correlated(constant.key));
    if (is_exact) {
      others_.push_back(constant);
    } else {
      result_.constants.push_back(constant);
    }
    taken_.insert(constant.key);
  }

  bool follows(const std::string& key) const {
    const Definition* definition = definition_of(key);
    if (definition == nullptr) return false;
    if (!definition->formula) return listed(key) != nullptr;
    const std::vector<std::string> inputs = definition->formula->variables();
    return std::all_of(inputs.begin(), inputs.end(),
                       [&](const std::string& input) { return follows(input); });
  }

  bool repeats_a_row(const std::string& key) const {
    const auto row = whole_.find(key);
    for (std::size_t other = 0; row && other < whole_.size(); ++other) {
      if (fabs(whole_.matrix.approximate(*row, other)) > 1 - 1e-12 &&
          taken_.contains(whole_.quantities[other].key))
        return true;
    }
    return false;
  }

  void take_or_leave(const RecoveredConstant& constant) {
    const Measurement* measured = listed(constant.key);
    const bool is_exact = measured != nullptr && measured->exact();
    const bool fits = is_exact
                          ? definition_of(constant.key) == nullptr
                          : measured != nullptr && whole_.find(constant.key) &&
                                !repeats_a_row(constant.key) && result_.constants.size() < kMostIndependent;
    if (fits) take_as_given(constant);
    if (!fits) result_.left_out.push_back(constant.key);
    if (fits && !is_exact) result_.taken_as_independent.push_back(constant.key);
  }

  const Table& listing_;
  const Table& whole_;
  const Glossary& glossary_;
  std::vector<RecoveredConstant> candidates_;
  std::vector<RecoveredConstant> others_;  // derived or exact
  std::set<std::string> seen_;
  std::set<std::string> taken_;
  Recovery result_;
};

}  // namespace

std::string unit_of_formula(const std::string& key, const std::string& printed, const Glossary& glossary) {
  const Constant* known = glossary.find(key);
  if (known == nullptr || known->unit == printed) return printed;
  const auto unit = glossary.units().try_parse(printed);
  const Unit ratio = unit.value_or(Unit()) / glossary.units().parse(known->unit);
  return unit && ratio.is_dimensionless() && ratio.size.empty() ? printed : known->unit;
}

Recovery select_constants_to_recover(const Table& listing, const Table& whole, const Glossary& glossary) {
  Recovery recovery = Selection(listing, whole, glossary).run();
  if (recovery.independent() == 0) fail("it has no inexact constant");
  return recovery;
}

Recovery select_constants_to_recover(const Table& listing, const Glossary& glossary) {
  std::vector<Quantity> inexact;
  for (const std::size_t i : listing.inexact_positions()) inexact.push_back(listing.quantities[i]);
  const std::size_t count = inexact.size();
  Table rows = computed_table(std::move(inexact), DecimalMatrix(count), TableKind::correlation);
  rows.id = listing.id;
  return select_constants_to_recover(listing, rows, glossary);
}

}  // namespace constaudit
