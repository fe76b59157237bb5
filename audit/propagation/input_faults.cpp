#include "audit/propagation/input_faults.hpp"

#include <algorithm>
#include <cmath>

#include "audit/propagation/moments.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostInputs = 100;
constexpr double kCancellation = 3;  // one input's contribution, over the uncertainty of the output

/// A fit's log is known to be rounded, so it is flagged once that may move an uncertainty by a tenth.
constexpr double kTolerableShareOfVariance = 0.2;

using Shifts = std::vector<Extended>;

bool is_cut(const Quantity& input) { return input.measured && input.measured->cut; }

/// How far each output moves when one input moves by its uncertainty or, if it was cut, by its last place.
std::vector<Shifts> shifts_of(const Table& inputs, std::vector<Output> outputs) {
  const std::size_t count = outputs.size();
  std::vector<Decimal> variances;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const Quantity& input = inputs.quantities[i];
    variances.push_back(is_cut(input) ? Decimal(1, 2 * input.measured->value.exponent())
                                      : inputs.variance(i).value_or(Decimal()));
    outputs.push_back({input.key, Formula::variable(input.key)});
  }
  Table apart = computed_table(
      inputs.quantities,
      DecimalMatrix::symmetric(
          inputs.size(), [&](std::size_t i, std::size_t j) { return i == j ? variances[i] : Decimal(); }),
      TableKind::covariance);
  for (Quantity& input : apart.quantities) {
    if (input.measured) input.measured->uncertainty.reset();
  }
  const RealMatrix covariance = taylor_moments(apart, outputs, 1).covariance;
  std::vector<Shifts> shifts(count);
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t i = 0; i < inputs.size(); ++i)
      shifts[k].push_back(variances[i].is_zero()
                              ? 0
                              : covariance[k][count + i].to_extended() / sqrt(variances[i].approximate()));
  }
  return shifts;
}

/// What the last digits of the inputs' values and uncertainties can do to an output.
struct LastDigits {
  Extended value = 0;
  Extended variance = 0;

  LastDigits(const Table& inputs, const Shifts& shifts, Extended output_variance) {
    // Unless the inputs nearly cancel, their digits are as good for the output as for themselves.
    const auto dominates = [&](Extended shift) {
      return shift * shift > kCancellation * kCancellation * output_variance;
    };
    if (inputs.kind != TableKind::correlation || std::none_of(shifts.begin(), shifts.end(), dominates))
      return;
    Extended spread = 0;
    for (const std::size_t i : inputs.inexact_positions()) {
      const Measurement& input = *inputs.quantities[i].measured;
      const Extended slope = fabs(shifts[i]) / input.uncertainty->approximate();
      const Extended doubt = slope * half_unit(input.uncertainty->exponent()).approximate();
      Extended pull = 0;
      for (const std::size_t j : inputs.inexact_positions())
        pull += inputs.matrix.approximate(i, j) * shifts[j];
      value +=
          slope * half_unit(std::min(input.value.exponent(), input.uncertainty->exponent())).approximate();
      variance += 2 * fabs(pull) * doubt;
      spread += doubt;
    }
    variance += spread * spread;
  }
};

/// Uniform rounding or, where a program printed the table, also each entry's own digits and its hidden pairs.
Printing printing_to_judge(const Table& inputs) {
  const Printing widest = widest_printing(inputs);
  Printing printing = narrowest_printing(widest);
  if (!inputs.printing.is_programs_output || printing.is_stated) return printing;
  printing.own_digits = widest.own_digits;
  printing.coarsest_place = widest.coarsest_place;
  printing.zero_limit = inputs.printing.caption_zero_limit;
  return printing;
}

/// What the rounding of values that are printed more coarsely than their uncertainties can do to an output.
Extended shift_by_coarse_values(const Table& inputs, const Shifts& shifts) {
  Extended shift = 0;
  for (const std::size_t i : inputs.inexact_positions()) {
    const std::optional<Measurement>& input = inputs.quantities[i].measured;
    if (input && input->uncertain() && input->value.exponent() > input->uncertainty->leading_place())
      shift += fabs(shifts[i]) * half_unit(input->value.exponent()).approximate() /
               input->uncertainty->approximate();
  }
  return shift;
}

void judge_output(const Table& inputs, const std::string& name, const Shifts& shifts,
                  std::vector<std::string>& warnings) {
  const DecimalMatrix& a = inputs.matrix;
  const bool is_log = inputs.printing.is_programs_output;
  const Printing printing = printing_to_judge(inputs);
  const DecimalMatrix radii = box_of(a, printing).radius;
  Extended variance = 0;
  Extended doubt = 0;
  for (const std::size_t i : inputs.inexact_positions()) {
    for (const std::size_t j : inputs.inexact_positions()) {
      const Extended weight = shifts[i] * shifts[j] / sqrt(a.approximate(i, i) * a.approximate(j, j));
      variance += weight * a.approximate(i, j);
      doubt += fabs(weight) * radii.approximate(i, j);
    }
  }
  variance = std::max<Extended>(variance, 0);
  const LastDigits last_digits(inputs, shifts, variance);
  const Extended value_doubt =
      std::max(last_digits.value, is_log ? shift_by_coarse_values(inputs, shifts) : Extended(0));
  if (4 * value_doubt * value_doubt > variance) {
    warnings.push_back(
        fmt::format("The inputs' values have too few digits for '{}': their rounding could move it by {}.",
                    name, estimate(value_doubt, 2)));
  }
  const Extended tolerable = is_log ? kTolerableShareOfVariance * variance : variance / 2;
  const char* culprit = !printing.uniform.correlation ? "covariances"
                        : doubt > tolerable           ? "correlations"
                                                      : "uncertainties and correlations";
  doubt += last_digits.variance;
  // A covariance's few digits are more often a round number than a rounding.
  if ((printing.uniform.correlation || is_log) && doubt > tolerable) {
    warnings.push_back(
        fmt::format("The inputs' {} have too few digits for '{}': within their rounding, its "
                    "uncertainty could be as low as {} or as high as {}.",
                    culprit, name, estimate(sqrt(std::max<Extended>(variance - doubt, 0)), 2),
                    estimate(sqrt(variance + doubt), 2)));
  }
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (!is_cut(inputs.quantities[i]) || shifts[i] * shifts[i] <= variance / 100) continue;
    warnings.push_back(
        fmt::format("The exact value of '{}' is published cut short, which may move '{}' by {}. Write its "
                    "definition into the formula instead.",
                    inputs.quantities[i].key, name, estimate(fabs(shifts[i]), 2)));
  }
}

}  // namespace

std::vector<std::string> faults_of_inputs(const Table& inputs, const std::vector<Output>& outputs) {
  std::vector<std::string> warnings;
  if (inputs.size() > kMostInputs) return warnings;
  try {
    const std::vector<Shifts> shifts = shifts_of(inputs, outputs);
    for (std::size_t k = 0; k < outputs.size(); ++k)
      judge_output(inputs, outputs[k].name, shifts[k], warnings);
  } catch (const Error&) {  // such as a formula with no derivative, which Monte Carlo can still take
  }
  return warnings;
}

}  // namespace constaudit
