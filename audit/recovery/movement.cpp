#include "audit/recovery/movement.hpp"

#include <algorithm>
#include <cmath>

#include "core/model/recovered_figures.hpp"

namespace constaudit {
namespace {

constexpr double kLargeMove = 3;  // in uncertainties

/// A later value that is hardly better rests on much the same data, and would agree whatever the truth.
constexpr double kMuchBetter = 0.5;

struct LaterValue {
  double shift;
  double uncertainty_ratio;
};

std::optional<LaterValue> later_value(const Recovery& earlier, const RecoveredConstant& constant,
                                      const Recovery& later) {
  const auto position = later.find(constant.key);
  if (!constant.value || !position || !later.constants[*position].value) return std::nullopt;
  const RecoveredConstant& then = later.constants[*position];
  const Extended uncertainty = uncertainty_of(earlier, constant).approximate();
  return LaterValue{
      static_cast<double>((then.value->abs() - constant.value->abs()).approximate() / uncertainty),
      static_cast<double>(uncertainty_of(later, then).approximate() / uncertainty)};
}

}  // namespace

Movement movement_through(const std::vector<const Recovery*>& releases) {
  Movement movement;
  for (std::size_t k = 0; k + 1 < releases.size(); ++k) {
    const Recovery& release = *releases[k];
    movement.judge = releases.back()->release;
    Hindsight& hindsight = movement.hindsight.emplace_back(Hindsight{release.release});
    for (std::size_t i = 0; i < release.independent(); ++i) {
      const RecoveredConstant& constant = release.constants[i];
      if (const auto next = later_value(release, constant, *releases[k + 1]);
          next && std::fabs(next->shift) > kLargeMove) {
        const bool is_inverse = constant.key == "alphinv";  // people speak of α
        movement.moves.push_back({is_inverse ? "alph" : constant.key, release.release,
                                  releases[k + 1]->release, is_inverse ? -next->shift : next->shift});
      }
      const auto last = later_value(release, constant, *releases.back());
      if (!last || last->uncertainty_ratio > kMuchBetter) continue;
      ++hindsight.judged;
      for (std::size_t n = 0; n < hindsight.beyond.size(); ++n)
        hindsight.beyond[n] += std::fabs(last->shift) > static_cast<double>(n + 1) ? 1 : 0;
    }
  }
  std::ranges::stable_sort(movement.moves, std::greater(),
                           [](const Move& move) { return std::fabs(move.shift); });
  return movement;
}

}  // namespace constaudit
