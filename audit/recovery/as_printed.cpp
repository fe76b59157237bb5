#include "audit/recovery/as_printed.hpp"

#include <fmt/format.h>

#include "core/model/recovered_figures.hpp"

namespace constaudit {
namespace {

Quantity quantity_as_printed(const Recovery& recovery, const RecoveredConstant& constant) {
  const PrintedForm& form = constant.printed;
  Quantity quantity{constant.key, constant.key, form.name.empty() ? constant.name : form.name, constant.unit};
  if (form.digits == 0) return quantity;
  const Decimal value = Decimal::significant(constant.value->rational(), form.digits,
                                             form.is_cut ? Round::toward_zero : Round::nearest);
  quantity.measured = measurement(value, constant.sensitivities.empty()
                                             ? Decimal()
                                             : uncertainty_of(recovery, constant).rounded(value.decimals()));
  quantity.measured->cut = form.is_cut;
  return quantity;
}

Table labelled(Table table, const Recovery& recovery, std::string_view name, const Glossary& glossary) {
  table.id = {recovery.source, recovery.release, std::string(name)};
  table.origin = kOurRounding;
  table.names_constants = true;
  table.reading = {fmt::format("constaudit's reconstruction of {} {}, rounded as NIST printed that release",
                               recovery.source, recovery.release)};
  glossary.add_aliases(table);
  return table;
}

}  // namespace

Table listing_as_printed(const Recovery& recovery, const Glossary& glossary) {
  std::vector<Quantity> quantities;
  for (const RecoveredConstant& constant : recovery.constants) {
    if (constant.printed.digits > 0) quantities.push_back(quantity_as_printed(recovery, constant));
  }
  return labelled(computed_table(std::move(quantities), {}, TableKind::values), recovery, kListing, glossary);
}

Table matrix_as_printed(const Recovery& recovery, const Glossary& glossary) {
  const Families families(recovery.constants);
  Indices members;
  std::vector<Quantity> quantities;
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    const RecoveredConstant& constant = recovery.constants[i];
    const bool is_alias = constant.value && constant.printed.digits == 0;
    if (constant.sensitivities.empty() || !constant.printed.has_row || is_alias) continue;
    members.push_back(i);
    quantities.push_back(quantity_as_printed(recovery, constant));
  }
  std::vector<Response> responses;
  for (const std::size_t i : families.first_members)
    responses.emplace_back(recovery, recovery.constants[i].sensitivities);

  // Equal numbers share one place in the pool, as they do in a table that was read.
  DecimalMatrix matrix(members.size());
  const auto unit = static_cast<double>(power_of_ten(recovery.coefficient_decimals).get_si());
  std::map<long, DecimalMatrix::Id> pooled;
  std::vector<std::vector<long>> rounded(families.size());
  for (std::size_t a = 0; a < families.size(); ++a) {
    for (std::size_t b = 0; b <= a; ++b)
      rounded[a].push_back(std::lround(static_cast<double>(responses[a].correlation(responses[b])) * unit));
  }
  for (std::size_t i = 0; i < members.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const auto [low, high] = std::minmax(families.family_of[members[i]], families.family_of[members[j]]);
      const long r = rounded[high][low] * sgn(families.ratio[members[i]]) * sgn(families.ratio[members[j]]);
      const auto [entry, is_new] = pooled.try_emplace(r);
      if (is_new) entry->second = matrix.add_to_pool(Decimal(r, -recovery.coefficient_decimals));
      matrix.set_pair(i, j, entry->second);
    }
  }
  return labelled(computed_table(std::move(quantities), std::move(matrix), TableKind::correlation), recovery,
                  kWholeMatrix, glossary);
}

}  // namespace constaudit
