#include "core/model/recovered_figures.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace constaudit {
namespace {

// In units of the root mean square over the doubts. docs/recovery.md says how often such a range holds the
// truth.
constexpr double kCoverageFactor = 2;
constexpr int kUncertaintyDigits = 17;

double range_from(double sum_of_squares, std::size_t count) {
  return count == 0 ? 0 : kCoverageFactor * std::sqrt(sum_of_squares / static_cast<double>(count));
}

template <typename Number>
Number dot(const std::vector<Number>& a, const std::vector<Number>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Number{0});
}

/// In any order, which is quicker. The last bits of a range do not matter.
template <typename Number>
double rough_dot(const std::vector<Number>& a, const std::vector<double>& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

/// The weights that turn the lower triangle of any E into xᵀEx.
std::vector<double> weights_of_form(const std::vector<double>& x) {
  std::vector<double> weights;
  weights.reserve(x.size() * (x.size() + 1) / 2);
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) weights.push_back((i == j ? 1 : 2) * x[i] * x[j]);
  }
  return weights;
}

std::vector<double> times_triangle(const std::vector<float>& triangle, const std::vector<double>& x) {
  std::vector<double> image(x.size());
  auto entry = triangle.begin();
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double own = x[i];
    double sum = 0;
    for (std::size_t j = 0; j < i; ++j, ++entry) {
      sum += *entry * x[j];
      image[j] += *entry * own;
    }
    image[i] = sum + *entry++ * own;
  }
  return image;
}

std::vector<Extended> shifts_of(const Recovery& recovery, const Sensitivities& sensitivities) {
  std::vector<Extended> shifts;
  shifts.reserve(recovery.independent());
  for (std::size_t k = 0; k < recovery.independent(); ++k) {
    Decimal shift;  // exact, as the terms may nearly cancel
    for (const auto& [j, sensitivity] : sensitivities) {
      if (!recovery.factor[j][k].is_zero()) shift = shift + sensitivity * recovery.factor[j][k];
    }
    shifts.push_back(shift.approximate());
  }
  return shifts;
}

Decimal uncertainty_from(const Decimal& value, const Response& response) {
  return Decimal::significant(exact_rational(value.abs().approximate() * response.relative_uncertainty()),
                              kUncertaintyDigits);
}

}  // namespace

Response::Response(const Recovery& recovery, const Sensitivities& sensitivities)
    : shifts_(shifts_of(recovery, sensitivities)), length_(sqrt(dot(shifts_, shifts_))) {}

Extended Response::correlation(const Response& other) const {
  return std::clamp<Extended>(dot(shifts_, other.shifts_) / (length_ * other.length_), -1, 1);
}

PinnedResponse::PinnedResponse(const Recovery& recovery, const Sensitivities& sensitivities)
    : Response(recovery, sensitivities), doubts_(recovery.doubts) {
  if (relative_uncertainty() == 0) return;
  for (const Extended shift : shifts())
    direction_.push_back(static_cast<double>(shift / relative_uncertainty()));
  std::vector<double> slopes(direction_.size());
  for (const auto& [j, sensitivity] : sensitivities)
    slopes[j] = static_cast<double>(sensitivity.approximate());
  const std::vector<double> weights = weights_of_form(direction_);
  double squares = 0;
  for (const Doubt& doubt : doubts_) {
    const double change = rough_dot(doubt.values, slopes);
    squares += change * change;
    stretches_.push_back(rough_dot(doubt.covariance, weights));
  }
  value_range_ = range_from(squares, stretches_.size());
}

double PinnedResponse::relative_range_of_uncertainty() const {
  return static_cast<double>(relative_uncertainty()) / 2 *
         range_from(dot(stretches_, stretches_), stretches_.size());
}

std::vector<Pinned> PinnedResponse::correlations_with(std::span<const PinnedResponse> others) const {
  std::vector<std::vector<double>> images;  // E·direction, for each doubt
  for (const Doubt& doubt : doubts_) images.push_back(times_triangle(doubt.covariance, direction_));
  std::vector<Pinned> correlations;
  for (const PinnedResponse& other : others) {
    const Extended r = correlation(other);
    double squares = 0;
    for (std::size_t k = 0; k < images.size(); ++k) {
      const double change = rough_dot(images[k], other.direction_) -
                            static_cast<double>(r) * (stretches_[k] + other.stretches_[k]) / 2;
      squares += change * change;
    }
    correlations.push_back({r, range_from(squares, images.size())});
  }
  return correlations;
}

Decimal pinned_digits(const Rational& number, double range, int most_decimals) {
  return Decimal::from(number, range > 0
                                   ? std::min(most_decimals, -static_cast<int>(std::floor(std::log10(range))))
                                   : most_decimals);
}

Decimal uncertainty_of(const Recovery& recovery, const RecoveredConstant& constant) {
  return uncertainty_from(*constant.value, Response(recovery, constant.sensitivities));
}

std::optional<Decimal> pinned_correlation(const Recovery& recovery, std::string_view key,
                                          std::string_view other) {
  constexpr int kMostDecimals = 12;
  std::vector<PinnedResponse> responses;
  for (const auto& position : {recovery.find(key), recovery.find(other)}) {
    if (!position || recovery.constants[*position].sensitivities.empty()) return std::nullopt;
    responses.emplace_back(recovery, recovery.constants[*position].sensitivities);
  }
  const Pinned r = responses[0].correlations_with({&responses[1], 1}).front();
  return pinned_digits(exact_rational(r.value), r.range, kMostDecimals);
}

RecoveredFigures figures_of(const Recovery& recovery, const RecoveredConstant& constant) {
  const Decimal& value = *constant.value;
  if (constant.sensitivities.empty()) {
    const Measurement exact = measurement(value.trimmed(), Decimal());
    return {exact, exact};
  }
  const PinnedResponse response(recovery, constant.sensitivities);
  const Extended size = value.abs().approximate();
  const Decimal uncertainty = uncertainty_from(value, response);
  RecoveredFigures figures{measurement(value, uncertainty),
                           {},
                           static_cast<double>(size * response.relative_range_of_value()),
                           static_cast<double>(size * response.relative_range_of_uncertainty())};
  figures.for_reading =
      measurement(pinned_digits(value.rational(), figures.value_range, value.decimals()),
                  pinned_digits(uncertainty.rational(), figures.uncertainty_range, uncertainty.decimals()));
  return figures;
}

}  // namespace constaudit
