#include "audit/recovery/use.hpp"

#include <algorithm>
#include <cmath>

#include "audit/propagation/budget.hpp"
#include "audit/propagation/moments.hpp"
#include "audit/recovery/agreement.hpp"
#include "core/base/text.hpp"
#include "core/model/recovered_figures.hpp"

namespace constaudit {
namespace {

constexpr int kCorrelationDecimals = 20;
constexpr double kTolerated = 0.1;

/// The independent constants at `positions`.
Table table_of(const Recovery& recovery, const Indices& positions) {
  const DecimalMatrix r =
      rounded_correlations(relative_covariance(recovery, positions), kCorrelationDecimals);
  std::vector<Quantity> quantities;
  for (const std::size_t i : positions) {
    const RecoveredConstant& constant = recovery.constants[i];
    quantities.push_back({constant.key, constant.key, constant.name, constant.unit,
                          figures_of(recovery, constant).for_computing});
  }
  const auto sign = [&](std::size_t i) { return Decimal(quantities[i].measured->value.sign()); };
  auto matrix = DecimalMatrix::symmetric(
      positions.size(), [&](std::size_t i, std::size_t j) { return r(i, j) * sign(i) * sign(j); });
  Table table = computed_table(std::move(quantities), std::move(matrix), TableKind::correlation);
  table.id = {recovery.source, recovery.release, "recovered"};
  table.reading = {recovery.disclosure()};
  return table;
}

Formula in_independent_constants(const Formula& formula, const Recovery& recovery, const Glossary& glossary) {
  return formula.substitute([&](const std::string& key) -> std::optional<Formula> {
    const Definition* definition = glossary.definition(key, recovery.release);
    if (recovery.find(key).value_or(SIZE_MAX) < recovery.independent()) return std::nullopt;
    if (definition != nullptr && definition->formula)
      return in_independent_constants(*definition->formula, recovery, glossary);
    return Formula::number(*recovery.constants[recovery.require(key)].value);
  });
}

Extended uncertainty_of(const Table& table, std::size_t i) {
  return table.quantities[i].measured->uncertainty->approximate();
}

void warn_of_poor_pinning(const Recovery& recovery, const std::vector<Output>& outputs, const Indices& inputs,
                          const Glossary& glossary, Propagated& result) {
  FormulaEvaluator evaluator(glossary, recovery.release);
  for (const std::size_t j : inputs)
    evaluator.set(recovery.constants[j].key, *recovery.constants[j].value, j);
  for (std::size_t k = 0; k < outputs.size(); ++k) {
    const Output& output = outputs[k];
    const PinnedResponse response(recovery, evaluator.slopes(output.formula));
    const Pinned uncertainty{response.relative_uncertainty(), response.relative_range_of_uncertainty()};
    // The user's own inputs may outweigh the constants.
    const auto whole = static_cast<double>(std::max(uncertainty.value, uncertainty_of(result.table, k)));
    const double share = whole > 0 ? static_cast<double>(uncertainty.value) / whole : 0;
    const Ranges& ranges =
        result.ranges.emplace_back(Ranges{response.relative_range_of_value(), uncertainty.range * share});
    if (ranges.value > kTolerated * whole) {
      result.warnings.push_back(
          fmt::format("The value of '{}' is poorly pinned: the release's printed digits would allow one that "
                      "differs by about {} of its uncertainty.",
                      output.name, estimate(ranges.value / whole, 1)));
    }
    if (ranges.uncertainty > kTolerated * whole) {
      result.warnings.push_back(fmt::format(
          "The uncertainty of '{}' is poorly pinned: the release's printed digits would allow one "
          "that differs by about {:.0f}%.",
          output.name, 100 * ranges.uncertainty / whole));
    }
  }
}

}  // namespace

Table independent_constants(const Recovery& recovery) {
  Indices positions = all_indices(recovery.independent());
  std::erase_if(positions, [&](std::size_t i) { return !recovery.constants[i].value; });
  return table_of(recovery, positions);
}

bool is_recovered(const Recovery& recovery, const std::string& key, const Glossary& glossary) {
  if (const auto position = recovery.find(key)) return recovery.constants[*position].value.has_value();
  const Definition* definition = glossary.definition(key, recovery.release);
  if (definition == nullptr || !definition->formula) return false;
  const std::vector<std::string> inputs = definition->formula->variables();
  return std::all_of(inputs.begin(), inputs.end(),
                     [&](const std::string& input) { return is_recovered(recovery, input, glossary); });
}

Propagated propagate_recovered(const Recovery& recovery, const std::map<std::string, std::string>& keys,
                               const Table& own, const std::vector<Output>& outputs,
                               const PropagationOptions& options, const Glossary& glossary) {
  // The user's `h` may be a height, so the constants behind the formulas get names that nobody types.
  const auto hidden = [&](const std::string& key) { return fmt::format("{} of {}", key, recovery.release); };
  std::vector<Output> constants;  // in the keys of the independent ones, with the user's inputs as numbers
  std::vector<Output> named;
  for (const std::string& name : inputs_of(outputs)) {
    const auto position = own.find(name);
    constants.push_back(
        {name, position ? Formula::number(value_of(own.quantities[*position]))
                        : in_independent_constants(Formula::variable(keys.at(name)), recovery, glossary)});
    named.push_back({name, position ? Formula::variable(name)
                                    : constants.back().formula.substitute([&](const std::string& key) {
                                        return Formula::variable(hidden(key));
                                      })});
  }
  Indices inputs;
  for (const std::string& key : inputs_of(constants)) inputs.push_back(recovery.require(key));
  Table independent = table_of(recovery, inputs);
  for (Quantity& constant : independent.quantities) constant.key = hidden(constant.key);
  const Table all = side_by_side(independent, own);

  Propagated result = propagate(all, substituted(outputs, named), options);
  if (options.advises) add_budgets(all, named, outputs, options.coverage, result);
  result.table.reading.push_back(
      recovery.is_draft()
          ? "the inputs are " + recovery.disclosure()
          : fmt::format(
                "the inputs are {} {} as recovered by constaudit ({}), not the publisher's own figures",
                recovery.source, recovery.release,
                recovery.is_built_in() ? "built in" : "from the loaded files"));
  if (options.advises && !inputs.empty())
    warn_of_poor_pinning(recovery, substituted(outputs, constants), inputs, glossary, result);

  if (!recovery.warning().empty()) result.warnings.push_back(recovery.warning());
  std::vector<std::string> doubted;
  doubted.reserve(keys.size());
  for (const auto& [name, key] : keys) doubted.push_back(key);
  std::erase_if(doubted, [&](const std::string& key) {
    const std::vector<Outlier>& outliers = recovery.agreement.outliers;
    return std::none_of(outliers.begin(), outliers.end(), [&](const Outlier& outlier) {
      return outlier.key == key || (outlier.is_of_pair() && outlier.other_key == key);
    });
  });
  if (!doubted.empty())
    result.warnings.push_back(fmt::format(
        "Some of what is printed for {}{} does not fit the rest of the release, and was not used; "
        "`constaudit recover` says what.",
        list_in_words(doubted), recovery.is_from_copy ? ", in a third party's copy," : ""));
  return result;
}

std::vector<std::string> compare_with_recovered(const Table& published, const Table& recovered) {
  std::vector<std::string> warnings;
  for (std::size_t i = 0; i < published.size(); ++i) {
    const Extended right = uncertainty_of(recovered, i);
    const Extended printed = uncertainty_of(published, i);
    const Extended shift = (published.quantities[i].measured->value - recovered.quantities[i].measured->value)
                               .abs()
                               .approximate();
    std::vector<std::string> faults;
    if (fabs(printed - right) > kTolerated * right)
      faults.push_back(fmt::format("the uncertainty {}, where the recovered release gives {}",
                                   estimate(printed, 2), estimate(right, 2)));
    if (right > 0 && shift > kTolerated * right)
      faults.push_back(
          fmt::format("a value that is {} uncertainties from the recovered one", estimate(shift / right, 2)));
    if (!faults.empty())
      warnings.push_back(fmt::format("The printed numbers give '{}' {}.", published.quantities[i].key,
                                     join(faults, ", and ")));
  }
  return warnings;
}

}  // namespace constaudit
