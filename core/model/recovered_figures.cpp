#include "core/model/recovered_figures.hpp"

#include <Eigen/Core>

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

Extended dot(const std::vector<Extended>& a, const std::vector<Extended>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Extended{0});
}

auto as_vector(const std::vector<float>& numbers) {
  return Eigen::Map<const Eigen::VectorXf>(numbers.data(), std::ssize(numbers));
}

/// Its row of the factor at unit length, d. A doubt changes its variance by the share dᵀEd.
Eigen::VectorXd direction_of(const Response& response) {
  Eigen::VectorXd direction(response.shifts().size());
  for (Eigen::Index k = 0; k < direction.size(); ++k)
    direction[k] = static_cast<double>(response.shifts()[k] / response.relative_uncertainty());
  return direction;
}

/// The weights that turn the lower triangle of any E into dᵀEd, as precisely as a doubt is kept.
Eigen::VectorXf weights_of_form(const Eigen::VectorXd& d) {
  Eigen::VectorXf weights(d.size() * (d.size() + 1) / 2);
  Eigen::Index entry = 0;
  for (Eigen::Index i = 0; i < d.size(); ++i) {
    for (Eigen::Index j = 0; j <= i; ++j)
      weights[entry++] = static_cast<float>((i == j ? 1 : 2) * d[i] * d[j]);
  }
  return weights;
}

Eigen::MatrixXd matrix_of(const Doubt& doubt) {
  Eigen::MatrixXd whole(doubt.values.size(), doubt.values.size());
  auto entry = doubt.covariance.begin();
  for (Eigen::Index i = 0; i < whole.rows(); ++i) {
    for (Eigen::Index j = 0; j <= i; ++j) whole(i, j) = whole(j, i) = *entry++;
  }
  return whole;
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
    : Response(recovery, sensitivities) {
  if (relative_uncertainty() == 0) return;
  std::vector<std::pair<std::size_t, double>> slopes;
  for (const auto& [j, sensitivity] : sensitivities)
    slopes.emplace_back(j, static_cast<double>(sensitivity.approximate()));
  const Eigen::VectorXf weights = weights_of_form(direction_of(*this));
  double squares_of_value = 0;
  double squares_of_variance = 0;
  for (const Doubt& doubt : recovery.doubts) {
    double change = 0;
    for (const auto& [j, slope] : slopes) change += slope * doubt.values[j];
    squares_of_value += change * change;
    const double stretch = as_vector(doubt.covariance).dot(weights);
    squares_of_variance += stretch * stretch;
  }
  value_range_ = range_from(squares_of_value, recovery.doubts.size());
  uncertainty_range_ = static_cast<double>(relative_uncertainty()) / 2 *
                       range_from(squares_of_variance, recovery.doubts.size());
}

// A doubt changes the covariances of unit directions by C = DᵀED, and so rᵢⱼ by Cᵢⱼ − rᵢⱼ(Cᵢᵢ + Cⱼⱼ)/2.
std::vector<std::vector<Pinned>> pinned_correlations(const Recovery& recovery,
                                                     const std::vector<Response>& responses) {
  const Eigen::Index n = std::ssize(responses);
  std::vector<std::vector<Pinned>> triangle(n);
  Eigen::MatrixXd directions(recovery.independent(), n);
  Eigen::MatrixXd r = Eigen::MatrixXd::Identity(n, n);  // above its diagonal
  for (Eigen::Index i = 0; i < n; ++i) {
    directions.col(i) = direction_of(responses[i]);
    for (Eigen::Index j = 0; j < i; ++j) {
      triangle[i].push_back({responses[i].correlation(responses[j])});
      r(j, i) = static_cast<double>(triangle[i][j].value);
    }
    triangle[i].push_back({1});
  }
  Eigen::MatrixXd squares = Eigen::MatrixXd::Zero(n, n);
  Eigen::MatrixXd changes(n, n);
  for (const Doubt& doubt : recovery.doubts) {
    changes.triangularView<Eigen::Upper>() = directions.transpose() * (matrix_of(doubt) * directions);
    const Eigen::VectorXd halves = changes.diagonal() / 2;
    for (Eigen::Index i = 0; i < n; ++i) {
      const auto through_variances = r.col(i).head(i).array() * (halves.head(i).array() + halves[i]);
      squares.col(i).head(i).array() += (changes.col(i).head(i).array() - through_variances).square();
    }
  }
  for (Eigen::Index i = 0; i < n; ++i) {
    for (Eigen::Index j = 0; j < i; ++j)
      triangle[i][j].range = range_from(squares(j, i), recovery.doubts.size());
  }
  return triangle;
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
  std::vector<Response> responses;
  for (const auto& position : {recovery.find(key), recovery.find(other)}) {
    if (!position || recovery.constants[*position].sensitivities.empty()) return std::nullopt;
    responses.emplace_back(recovery, recovery.constants[*position].sensitivities);
  }
  const Pinned r = pinned_correlations(recovery, responses)[1][0];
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
