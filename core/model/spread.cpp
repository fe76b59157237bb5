#include "core/model/spread.hpp"

namespace constaudit {

std::vector<float> draw_errors(const Spread& spread, std::mt19937_64& random) {
  std::vector<double> errors;
  errors.reserve(spread.size());
  for (const Play& play : spread) {
    double error = random() % 2 == 0 ? play.own : -play.own;
    for (const auto& [earlier, multiple] : play.follows) error += multiple * errors[earlier];
    errors.push_back(error);
  }
  return {errors.begin(), errors.end()};
}

}  // namespace constaudit
