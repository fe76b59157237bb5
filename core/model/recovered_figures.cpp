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

Decimal uncertainty_from(const Decimal& value, const std::vector<Extended>& shifts) {
  return Decimal::significant(exact_rational(value.abs().approximate() * sqrt(dot(shifts, shifts))),
                              kUncertaintyDigits);
}

}  // namespace

Response::Response(const Recovery& recovery, const Sensitivities& sensitivities)
    : shifts_(shifts_of(recovery, sensitivities)) {
  length_ = sqrt(dot(shifts_, shifts_));
  if (length_ == 0) return;
  for (const Extended shift : shifts_) direction_.push_back(static_cast<double>(shift / length_));
  std::vector<std::pair<std::size_t, double>> slopes;
  for (const auto& [j, sensitivity] : sensitivities)
    slopes.emplace_back(j, static_cast<double>(sensitivity.approximate()));
  double squares = 0;
  for (const Doubt& doubt : recovery.doubts) {
    double change = 0;
    for (const auto& [j, slope] : slopes) change += slope * doubt.values[j];
    squares += change * change;
    stretches_.push_back(dot(direction_, images_.emplace_back(times_triangle(doubt.covariance, direction_))));
  }
  value_range_ = range_from(squares, stretches_.size());
}

Pinned Response::relative_uncertainty() const {
  return {length_,
          static_cast<double>(length_) / 2 * range_from(dot(stretches_, stretches_), stretches_.size())};
}

Extended Response::correlation(const Response& other) const {
  return std::clamp<Extended>(dot(shifts_, other.shifts_) / (length_ * other.length_), -1, 1);
}

Pinned Response::correlation_with(const Response& other) const {
  const Extended r = correlation(other);
  double squares = 0;
  for (std::size_t k = 0; k < images_.size(); ++k) {
    const double change = dot(images_[k], other.direction_) -
                          static_cast<double>(r) * (stretches_[k] + other.stretches_[k]) / 2;
    squares += change * change;
  }
  return {r, range_from(squares, images_.size())};
}

Decimal pinned_digits(const Rational& number, double range, int most_decimals) {
  return Decimal::from(number, range > 0
                                   ? std::min(most_decimals, -static_cast<int>(std::floor(std::log10(range))))
                                   : most_decimals);
}

Decimal uncertainty_of(const Recovery& recovery, const RecoveredConstant& constant) {
  return uncertainty_from(*constant.value, shifts_of(recovery, constant.sensitivities));
}

std::optional<Decimal> pinned_correlation(const Recovery& recovery, std::string_view key,
                                          std::string_view other) {
  constexpr int kMostDecimals = 12;
  std::vector<Response> responses;
  for (const auto& position : {recovery.find(key), recovery.find(other)}) {
    if (!position || recovery.constants[*position].sensitivities.empty()) return std::nullopt;
    responses.emplace_back(recovery, recovery.constants[*position].sensitivities);
  }
  const Pinned r = responses[0].correlation_with(responses[1]);
  return pinned_digits(exact_rational(r.value), r.range, kMostDecimals);
}

RecoveredFigures figures_of(const Recovery& recovery, const RecoveredConstant& constant) {
  const Decimal& value = *constant.value;
  if (constant.sensitivities.empty()) {
    const Measurement exact = measurement(value.trimmed(), Decimal());
    return {exact, exact};
  }
  const Response response(recovery, constant.sensitivities);
  const Extended size = value.abs().approximate();
  const Pinned relative = response.relative_uncertainty();
  const Decimal uncertainty = uncertainty_from(value, response.shifts());
  RecoveredFigures figures{measurement(value, uncertainty),
                           {},
                           static_cast<double>(size * response.relative_range_of_value()),
                           static_cast<double>(size * relative.range)};
  figures.for_reading =
      measurement(pinned_digits(value.rational(), figures.value_range, value.decimals()),
                  pinned_digits(uncertainty.rational(), figures.uncertainty_range, uncertainty.decimals()));
  return figures;
}

}  // namespace constaudit
