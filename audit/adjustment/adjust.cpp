#include "audit/adjustment/adjust.hpp"

#include <cmath>
#include <set>

#include "audit/adjustment/influence.hpp"
#include "audit/adjustment/pdg.hpp"
#include "audit/adjustment/random_effects.hpp"
#include "audit/adjustment/sources.hpp"
#include "audit/propagation/tabulate.hpp"
#include "audit/remedy/safe_rounding.hpp"
#include "core/base/error.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostUnknowns = 300;
constexpr int kExtraDecimalsOfFitted = 4;
constexpr int kUnroundedDigits = 40;
constexpr int kDigitsOfEstimate = 8;

/// Without the auxiliary ones that no equation has.
std::vector<Unknown> unknowns_in_use(const AdjustmentProblem& problem) {
  std::set<std::string> used;
  for (const Datum& datum : problem.data) {
    for (std::string& key : problem.definitions.free_names(datum.equation)) used.insert(std::move(key));
  }
  for (const Constraint& constraint : problem.constraints) {
    for (std::string& key : problem.definitions.free_names(constraint.difference))
      used.insert(std::move(key));
  }
  std::vector<Unknown> unknowns = problem.unknowns;
  std::erase_if(unknowns,
                [&](const Unknown& unknown) { return unknown.is_auxiliary && !used.contains(unknown.key); });
  if (unknowns.empty()) fail("the equations have no unknown");
  if (unknowns.size() > kMostUnknowns)
    fail("there are more than {} unknowns, which is the limit", kMostUnknowns);
  return unknowns;
}

void require_uncertainties(const std::vector<Datum>& data) {
  if (data.empty()) fail("there are no data");
  for (const Datum& datum : data) {
    if (!datum.measured.uncertain())
      fail_at(datum.line, "the value {} needs an uncertainty above zero", datum.measured.value.str());
  }
}

/// χ² can be as large as the square of a value over its uncertainty, and must still be resolved.
long bits_for(const std::vector<Datum>& data) {
  constexpr long kBitsOfSquaredDigit = 7;
  long digits = 0;
  for (const Datum& datum : data) {
    if (!datum.measured.value.is_zero())
      digits = std::max<long>(
          digits, datum.measured.value.leading_place() - datum.measured.uncertainty->leading_place());
  }
  return std::max(kAdjustmentBits, kAdjustmentBits / 2 + kBitsOfSquaredDigit * digits);
}

Decimal to_digits(const Real& number, int digits) {
  return number == 0 ? Decimal() : Decimal::significant(to_rational(number), digits);
}

std::vector<Residual> residuals_of(const std::vector<Datum>& data, const LeastSquares& fit,
                                   const Influence& influence) {
  std::vector<Residual> residuals;
  for (std::size_t i = 0; i < data.size(); ++i) {
    const int decimals = kExtraDecimalsOfFitted - data[i].measured.uncertainty->leading_place();
    const Real& residual = fit.rows[i].at(fit.unknowns.size());
    if (!std::isfinite(residual.to_double()))
      fail("{} is {} times its uncertainty from its fitted value, which is beyond the limit",
           quote(data[i].label), to_digits(abs(residual), 1).str());
    residuals.push_back({data[i].label, Decimal::from(to_rational(fit.fitted[i]), decimals),
                         residual.to_double(), influence.on_itself[i]});
  }
  return residuals;
}

Table table_of_unknowns(const Moments& moments, const Factor& factor, const std::vector<Unknown>& unknowns) {
  std::vector<Quantity> quantities;
  quantities.reserve(unknowns.size());
  for (const Unknown& unknown : unknowns) quantities.push_back({unknown.key, "", unknown.name, unknown.unit});
  Table table = tabulate(checked(moments), factor, std::move(quantities));
  for (std::size_t k = 0; k < table.size(); ++k) {
    // An uncertainty may lie beyond the last digit that a value may have.
    Measurement& measured = *table.quantities[k].measured;
    if (moments.covariance[k][k] > 0 && measured.uncertainty->significant_digits() < 3)
      measured =
          measurement(measured.value.trimmed(), to_digits(sqrt(moments.covariance[k][k]), kDigitsOfEstimate));
  }
  return table;
}

/// The factor's pivots are independent, and it leaves to the last those that the others explain best.
SafeForm safe_form_of(const Moments& moments, const Factor& factor, const std::vector<Unknown>& unknowns) {
  Indices kept = factor.pivots;
  std::sort(kept.begin(), kept.end());
  SafeForm form;
  Moments part{{}, {}, moments.bits};
  std::vector<Unknown> independent;
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    if (!std::binary_search(kept.begin(), kept.end(), k)) {
      form.left_out.push_back(unknowns[k].key);
      continue;
    }
    independent.push_back(unknowns[k]);
    part.means.push_back(moments.means[k]);
    RealVector& row = part.covariance.emplace_back();
    for (const std::size_t j : kept) row.push_back(moments.covariance[k][j]);
  }
  SafeRounding rounded =
      round_safely(table_of_unknowns(part, Factor(part.covariance, kTaylorRankTolerance), independent), {});
  form.table = std::move(rounded.table);
  form.decimals = rounded.thresholds.digits.value_or(0);
  return form;
}

/// Fills the table, the values, the factor and the safe form.
void state_unknowns(const Moments& moments, const std::vector<Unknown>& unknowns, Adjustment& result) {
  const Factor factor(moments.covariance, kTaylorRankTolerance);
  result.table = table_of_unknowns(moments, factor, unknowns);
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    result.values.push_back(to_digits(moments.means[k], kUnroundedDigits));
    auto& row = result.factor.emplace_back();
    for (const Real& entry : factor.rows[k]) row.push_back(to_digits(entry, kUnroundedDigits));
  }
  if (result.constraints > 0) result.safe_form = safe_form_of(moments, factor, unknowns);
}

/// Returns the covariance with PDG's scale factors.
RealMatrix scale_as_pdg(const AdjustmentProblem& problem, const std::vector<Unknown>& unknowns,
                        const LeastSquares& fit, const Weights& weights, Adjustment& result) {
  if (unknowns.size() == 1) {
    result.scale_factor = scale_factor_of_mean(problem, fit, weights, result.residuals);
    result.scale_factors = {result.scale_factor};
    return {{fit.covariance[0][0] * sqr(Real(result.scale_factor))}};
  }
  const std::vector<StageFit> later = later_stages(problem, unknowns, fit, weights, result.residuals);
  for (const StageFit& stage : later) result.stages.push_back(compare_with_printed(problem, stage, fit));
  const RealMatrix& covariance = later.empty() ? fit.covariance : later.back().fit.covariance;
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    const Real& first = fit.covariance[k][k];
    result.scale_factors.push_back(first == 0 ? 1 : sqrt(covariance[k][k] / first).to_double());
  }
  if (!later.empty())
    result.remarks.emplace_back(
        "the values are those of the first fit, and the uncertainties those of PDG's " +
        std::string(title_of(later.back().stage)));
  if (problem.printed && !problem.printed->rescales)
    result.remarks.emplace_back(
        "no errors are rescaled, as the report's line SPECIAL ERROR CONTROL rules that out");
  return covariance;
}

/// `dark_share` is that of the variance which the scatter between laboratories gives.
std::vector<SourcePart> parts_by_source(const AdjustmentProblem& problem,
                                        const std::vector<double>& responses, const Real& variance,
                                        std::optional<double> dark_share) {
  std::vector<SourcePart> parts;
  const auto add = [&](const std::string& name, double share) {
    parts.push_back({name, share, to_digits(sqrt(share * variance), kDigitsOfEstimate)});
  };
  for (const ErrorSource& source : problem.sources)
    add(source.name, variance_from(source, problem.data, responses));
  std::optional<double> undivided;
  for (std::size_t i = 0; i < problem.data.size(); ++i) {
    if (problem.data[i].components.empty()) undivided = undivided.value_or(0) + responses[i] * responses[i];
  }
  if (undivided) add("(not by source)", *undivided);
  if (dark_share) add("(between laboratories)", *dark_share);
  return parts;
}

/// By the formula of Welch and Satterthwaite (GUM G.4.1), which holds for independent data only.
void add_effective_degrees(const std::vector<Datum>& data, const Weights& weights, bool is_widened,
                           Adjustment& result) {
  const auto has_degrees = [](const Datum& datum) { return datum.degrees_of_freedom.has_value(); };
  if (std::none_of(data.begin(), data.end(), has_degrees)) return;
  const std::vector<Indices> clumps = weights.clumps();
  const bool is_correlated = std::any_of(clumps.begin(), clumps.end(), [&](const Indices& clump) {
    return clump.size() > 1 &&
           std::any_of(clump.begin(), clump.end(), [&](std::size_t i) { return has_degrees(data[i]); });
  });
  if (is_widened || is_correlated) {
    result.remarks.push_back(
        fmt::format("the data's degrees of freedom are not used, as {}",
                    is_widened ? "the uncertainty is widened by their scatter" : "they are correlated"));
    return;
  }
  for (const std::vector<double>& shares : result.shares) {
    double inverse = 0;
    for (std::size_t i = 0; i < data.size(); ++i)
      inverse += has_degrees(data[i]) ? shares[i] * shares[i] / *data[i].degrees_of_freedom : 0;
    result.effective_degrees_of_freedom.push_back(std::isnormal(inverse) ? std::optional(1 / inverse)
                                                                         : std::nullopt);
  }
}

void remark_on_asymmetry(const std::vector<Datum>& data, Asymmetry asymmetry, Adjustment& result) {
  std::vector<std::string> labels;
  for (const Datum& datum : data) {
    if (datum.asymmetric) labels.push_back(datum.label);
  }
  if (labels.empty()) return;
  result.remarks.push_back(fmt::format(
      "the asymmetric errors of {} {}", list_in_words(labels),
      asymmetry == Asymmetry::pdg
          ? "follow PDG's rule"
          : fmt::format(
                "were averaged, by the mean of the upper and the lower one; with {} they follow PDG's rule",
                option("pdg"))));
}

/// Throws at a datum that needs a factor and has none, as conversion.hpp would have given it.
void remark_on_units(const AdjustmentProblem& problem, Adjustment& result) {
  std::map<std::string, std::vector<std::string>> by_units;
  for (const Datum& datum : problem.data) {
    for (const Unknown& unknown : problem.unknowns) {
      if (datum.measures(unknown.key) && !datum.unit.empty() && !unknown.unit.empty() &&
          datum.converted_to.value_or(datum.unit) != unknown.unit)
        fail_at(datum.line, "{} is in {}, but it measures {}, which is in {}", quote(datum.label),
                quote(datum.unit), quote(unknown.key), quote(unknown.unit));
    }
    if (datum.factor == Decimal(1)) continue;
    by_units[fmt::format("from {} to {}", datum.unit,
                         datum.converted_to->empty() ? "a pure number" : *datum.converted_to)]
        .push_back(datum.label);
  }
  for (const auto& [units, labels] : by_units)
    result.remarks.push_back(fmt::format("the fit converts {} {}", list_in_words(labels), units));
}

void describe_table(const AdjustmentProblem& problem, Adjustment& result) {
  Table& table = result.table;
  table.id.name = problem.name;
  table.title = problem.title;
  table.reading = {fmt::format("generalised least squares by constaudit, of {} in {}",
                               counted(problem.data.size(), "datum", "data"),
                               counted(table.size(), "unknown"))};
  if (!problem.citation.empty()) table.reading.push_back("the data are from " + problem.citation);
  for (const Constraint& constraint : problem.constraints)
    table.reading.push_back("with the constraint " + constraint.text);
  if (result.scale_factor > 1)
    table.reading.push_back("the uncertainty includes the scale factor " + estimate(result.scale_factor));
  if (result.random_effects)
    table.reading.push_back("with random effects, by DerSimonian and Laird: the dark uncertainty is " +
                            estimate(result.random_effects->dark_uncertainty.approximate()));
  table.reading.insert(table.reading.end(), result.remarks.begin(), result.remarks.end());
}

}  // namespace

Adjustment adjust(const AdjustmentProblem& problem, Scaling scaling) {
  require_uncertainties(problem.data);
  const WorkingPrecision precision(bits_for(problem.data));
  const std::vector<Unknown> unknowns = unknowns_in_use(problem);
  const Asymmetry asymmetry =
      scaling == Scaling::pdg || problem.printed ? Asymmetry::pdg : Asymmetry::averaged;
  Adjustment result;
  remark_on_units(problem, result);
  Weights weights(problem);
  LeastSquares fit = solve_least_squares(problem, unknowns, weights, asymmetry);

  result.chi_squared = fit.chi_squared.to_double();
  result.unbounded_chi_squared = to_digits(fit.chi_squared, kUnroundedDigits);
  result.constraints = fit.constraints;
  result.degrees_of_freedom = problem.data.size() + fit.constraints - unknowns.size();
  result.iterations = fit.iterations;
  result.inputs = weights.audits;
  remark_on_asymmetry(problem.data, asymmetry, result);
  if (problem.printed || (scaling == Scaling::pdg && unknowns.size() > 1))
    result.stages = {compare_with_printed(problem, {Stage::first, problem.data.size(), fit}, fit)};

  Real tau = 0;
  if (scaling == Scaling::random_effects) {
    tau = dark_uncertainty(problem, fit, weights);
    add_dark_uncertainty(tau, fit, weights);
    fit = solve_least_squares(problem, unknowns, weights, asymmetry);
    result.random_effects = degrees_of_equivalence(tau, fit, weights);
  }
  const Influence influence(fit, weights);
  result.shares = influence.shares;
  result.residuals = residuals_of(problem.data, fit, influence);
  if (!weights.freedoms.empty()) result.choice = effect_of_choice(influence, weights, unknowns);

  const Moments moments{
      fit.unknowns,
      scaling == Scaling::pdg ? scale_as_pdg(problem, unknowns, fit, weights, result) : fit.covariance,
      WorkingPrecision::bits()};
  const bool is_refitted = result.stages.size() > 1;
  add_effective_degrees(problem.data, weights, is_refitted || result.scale_factor > 1 || tau > 0, result);
  // A matrix does not say which sources its correlations come from.
  if (problem.sources.size() > 1 && problem.correlations.empty() && !is_refitted) {
    std::optional<double> dark_share;
    for (std::size_t i = 0; i < fit.rows.size() && result.random_effects; ++i)
      dark_share =
          dark_share.value_or(0) + sqr(tau * fit.rows[i].at(0) * influence.on_unknowns[0][i]).to_double();
    for (std::size_t k = 0; k < unknowns.size(); ++k)
      result.by_source.push_back(
          parts_by_source(problem, influence.on_unknowns[k], moments.covariance[k][k], dark_share));
  }
  state_unknowns(moments, unknowns, result);
  describe_table(problem, result);
  return result;
}

}  // namespace constaudit
