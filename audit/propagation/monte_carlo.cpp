#include "audit/propagation/monte_carlo.hpp"

#include <unordered_map>

#include "audit/propagation/draws.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

constexpr long kExtendedBits = std::numeric_limits<Extended>::digits;
constexpr long kReferenceBits = 8192;
constexpr std::size_t kPilotDraws = 16;
constexpr std::size_t kMostDrawsKept = 10'000'000;  // for the intervals, over all outputs
constexpr double kPilotTolerance = 1e-6;

Extended to_extended(Extended number) { return number; }
Extended to_extended(const Real& number) { return number.to_extended(); }

/// Draws the outputs, in Extended or in Real at the working precision.
template <typename Number>
class Model {
 public:
  Model(const Table& inputs, const Whitening& factor, const std::vector<Output>& outputs, std::uint64_t seed)
      : inputs_(inputs), outputs_(outputs), draws_(inputs, factor.pivots, seed), drawn_(inputs.size()) {
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      centres_.push_back(number(to_real(value_of(inputs.quantities[i]))));
      auto& row = slopes_.emplace_back();
      for (const auto& [k, entry] : factor.rows[i]) row.emplace_back(k, number(entry));
    }
  }

  std::vector<Number> draw() {
    const std::vector<Extended>& z = draws_.next();
    for (std::size_t i = 0; i < drawn_.size(); ++i) {
      Number shift = 0;
      for (const auto& [k, slope] : slopes_[i]) shift += slope * z[k];
      drawn_[i] = centres_[i] + shift;
    }
    std::vector<Number> values;
    for (const Output& output : outputs_)
      values.push_back(
          evaluate<Number>(output.formula, [&](const Formula::Step& step) { return leaf(step); }));
    return values;
  }

 private:
  static Number number(const Real& value) {
    if constexpr (std::is_same_v<Number, Real>) {
      return value.at_working_precision();
    } else {
      return value.to_extended();
    }
  }

  Number leaf(const Formula::Step& step) {
    if (step.operation == Formula::Operation::variable) {
      const auto [entry, is_new] = positions_.try_emplace(&step);
      if (is_new) entry->second = *inputs_.find(step.name);
      return drawn_[entry->second];
    }
    const auto [entry, is_new] = constants_.try_emplace(&step);
    if (is_new)
      entry->second = number(step.operation == Formula::Operation::pi ? Real::pi() : to_real(step.number));
    return entry->second;
  }

  const Table& inputs_;
  const std::vector<Output>& outputs_;
  Draws draws_;
  std::vector<Number> centres_;
  std::vector<std::vector<std::pair<std::size_t, Number>>> slopes_;
  std::vector<Number> drawn_;
  std::unordered_map<const Formula::Step*, std::size_t> positions_;
  std::unordered_map<const Formula::Step*, Number> constants_;
};

/// Running means, sums of products, and third and fourth central sums (Welford; Pébay, SAND2008-6212).
struct Sample {
  std::size_t count = 0;
  std::vector<Extended> means;
  std::vector<Extended> sums = std::vector<Extended>(means.size() * means.size());
  std::vector<Extended> cubes = means;
  std::vector<Extended> fourths = means;

  Extended squares(std::size_t i) const { return sums[i * means.size() + i]; }

  void add(std::vector<Extended> values) {
    const auto n = static_cast<Extended>(++count);
    for (std::size_t i = 0; i < means.size(); ++i) {
      values[i] -= means[i];
      const Extended step = values[i] / n;
      const Extended gain = values[i] * step * (n - 1);
      means[i] += step;
      fourths[i] += step * (step * (gain * (n * n - 3 * n + 3) + 6 * squares(i)) - 4 * cubes[i]);
      cubes[i] += step * (gain * (n - 2) - 3 * squares(i));
      for (std::size_t j = 0; j <= i; ++j) sums[i * means.size() + j] += (1 - 1 / n) * values[i] * values[j];
    }
  }

  /// A few draws cannot show their tails, so this is never less than for a normal distribution then.
  double sampling_error(std::size_t i) const {
    constexpr std::size_t kFewDraws = 100;
    if (squares(i) == 0) return 0;
    const Extended kurtosis = count * (fourths[i] / squares(i)) / squares(i);
    return static_cast<double>(
        sqrt(std::max<Extended>(kurtosis - 1, count < kFewDraws ? 2 : 0) / (4 * count)));
  }
};

/// JCGM 101, 7.7. Nothing if the draws are too few to leave some outside.
std::optional<SampledIntervals> intervals_of(std::vector<Extended> draws, const Real& origin,
                                             double probability) {
  const auto inside = static_cast<std::size_t>(std::lround(probability * static_cast<double>(draws.size())));
  if (inside + 2 > draws.size()) return std::nullopt;
  std::sort(draws.begin(), draws.end());
  std::size_t shortest = 0;
  for (std::size_t low = 1; low + inside < draws.size(); ++low) {
    if (draws[low + inside] - draws[low] < draws[shortest + inside] - draws[shortest]) shortest = low;
  }
  const std::size_t symmetric = (draws.size() - inside + 1) / 2 - 1;
  return SampledIntervals{{origin + draws[symmetric], origin + draws[symmetric + inside]},
                          {origin + draws[shortest], origin + draws[shortest + inside]}};
}

class Run {
 public:
  Run(const Table& inputs, const std::vector<Output>& outputs, std::uint64_t seed, double coverage)
      : inputs_(inputs),
        outputs_(outputs),
        seed_(seed),
        coverage_(coverage),
        factor_(inputs),
        reference_(pilot<Real>(kReferenceBits)) {}

  Moments moments(std::size_t trials) const {
    if (const auto noise = noise_of(pilot<Extended>(kExtendedBits)))
      return sample<Extended>(trials, kExtendedBits, *noise);
    for (long bits = 256; bits < kReferenceBits; bits *= 4) {
      if (const auto noise = noise_of(pilot<Real>(bits))) return sample<Real>(trials, bits, *noise);
    }
    fail("the draws do not settle at {} bits of precision", kReferenceBits / 2);
  }

 private:
  template <typename Number>
  RealMatrix pilot(long bits) const {
    const WorkingPrecision precision(bits);
    Model<Number> model(inputs_, factor_, outputs_, seed_);
    RealMatrix draws;
    while (draws.size() < kPilotDraws) {
      const std::vector<Number> values = model.draw();
      draws.emplace_back(values.begin(), values.end());
    }
    return draws;
  }

  /// Each output's largest error in `draws`; nothing if one is too large for the output's spread.
  std::optional<RealVector> noise_of(const RealMatrix& draws) const {
    RealVector errors(outputs_.size(), 0);
    for (std::size_t k = 0; k < outputs_.size(); ++k) {
      Real spread = 0;
      for (std::size_t draw = 0; draw < kPilotDraws; ++draw) {
        if (!isfinite(reference_[draw][k])) fail_at_trial(k, draw);
        if (!isfinite(draws[draw][k])) return std::nullopt;
        spread = std::max(spread, abs(reference_[draw][k] - reference_[0][k]));
        errors[k] = std::max(errors[k], abs(draws[draw][k] - reference_[draw][k]));
      }
      // The reference of a constant, such as sin² + cos², varies only in its last bits.
      const bool is_constant = spread <= ldexp(errors[k], -kReferenceBits / 3);
      const Real size = abs(reference_[0][k]);
      if (is_constant ? errors[k] > 1e-18 * size && size > ldexp(errors[k], -kReferenceBits / 3)
                      : errors[k] > kPilotTolerance * spread)
        return std::nullopt;
    }
    return errors;
  }

  [[noreturn]] void fail_at_trial(std::size_t output, std::size_t trial) const {
    fail("formula {}: trial {} falls where it has no value", quote(outputs_[output].name), trial + 1);
  }

  /// Sums are kept of the differences from the first draw, which Extended can hold.
  template <typename Number>
  Moments sample(std::size_t trials, long bits, const RealVector& noise) const {
    const WorkingPrecision precision(std::max(bits, 128L));
    const std::size_t n = outputs_.size();
    Model<Number> model(inputs_, factor_, outputs_, seed_);
    Sample sample{0, std::vector<Extended>(n)};
    std::vector<Number> first;
    std::vector<Extended> differences(n);
    std::vector<std::vector<Extended>> kept(n);
    for (Progress progress("Monte Carlo", trials); sample.count < trials; progress.advance()) {
      const std::vector<Number> values = model.draw();
      if (first.empty()) first = values;
      for (std::size_t k = 0; k < n; ++k) {
        differences[k] = to_extended(values[k] - first[k]);
        if (!isfinite(differences[k])) fail_at_trial(k, sample.count);
        if (sample.count * n < kMostDrawsKept) kept[k].push_back(differences[k]);
      }
      sample.add(differences);
    }
    Moments moments{{}, RealMatrix(n, RealVector(n, 0)), bits};
    const auto varies = [&](std::size_t k) { return sqrt(Real(sample.squares(k) / trials)) > 4 * noise[k]; };
    for (std::size_t i = 0; i < n; ++i) {
      moments.means.push_back(varies(i)                          ? Real(first[i]) + sample.means[i]
                              : abs(reference_[0][i]) < noise[i] ? Real(0)
                                                                 : reference_[0][i]);
      moments.intervals.push_back(intervals_of(std::move(kept[i]), first[i], coverage_));
      moments.sampling_errors.push_back(varies(i) ? sample.sampling_error(i) : 0);
      for (std::size_t j = 0; j <= i; ++j) {
        if (varies(i) && varies(j))
          moments.covariance[i][j] = moments.covariance[j][i] = sample.sums[i * n + j] / (trials - 1);
      }
    }
    return checked(std::move(moments));
  }

  const Table& inputs_;
  const std::vector<Output>& outputs_;
  std::uint64_t seed_;
  double coverage_;
  Whitening factor_;
  RealMatrix reference_;
};

}  // namespace

Moments monte_carlo_moments(const Table& inputs, const std::vector<Output>& outputs, std::size_t trials,
                            std::uint64_t seed, double coverage) {
  const WorkingPrecision precision(512);
  return Run(inputs, outputs, seed, coverage).moments(trials);
}

}  // namespace constaudit
