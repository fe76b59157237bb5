#include "audit/recovery/basis.hpp"

#include <Eigen/LU>

#include <algorithm>

#include "core/base/error.hpp"

namespace constaudit {
namespace {

using WideMatrix = decltype(Basis::to_independent);
using WideRow = Eigen::Matrix<Extended, 1, Eigen::Dynamic>;

constexpr double kLeastNewPart = 1e-7;  // of a row of unit length, for it to be a new direction
constexpr double kClearlyBetter = 1.5;
constexpr double kNoise = 1e-14;

WideRow dense_row(const Sensitivities& sensitivities, Eigen::Index size) {
  WideRow row = WideRow::Zero(size);
  for (const auto& [j, sensitivity] : sensitivities)
    row[static_cast<Eigen::Index>(j)] = sensitivity.approximate();
  return row;
}

}  // namespace

Basis::Basis(const Recovery& recovery, const PrintedRelease& printed) {
  const auto m = static_cast<Eigen::Index>(recovery.independent());
  std::vector<WideRow> sensitivities;
  std::vector<Extended> lengths;
  std::vector<WideRow>
      new_parts;  // of each row, what the members so far do not span, per unit of uncertainty
  for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
    const WideRow& row = sensitivities.emplace_back(dense_row(recovery.constants[i].sensitivities, m));
    const Extended uncertainty = recovery.constants[i].value ? printed.relative_uncertainty(i) : 1;
    new_parts.emplace_back(row * (uncertainty > 0 ? 1 / uncertainty : 0));
    lengths.push_back(new_parts.back().norm());
  }

  std::vector<Extended> new_lengths = lengths;
  WideMatrix chosen(m, m);
  WideRow scale(m);
  for (Eigen::Index next = 0; next < m; ++next) {
    // Of nearly equal rows the first is taken, which is an independent or a well-known constant.
    Extended longest = 0;
    std::size_t best = 0;
    for (std::size_t i = 0; i < new_parts.size(); ++i) {
      const Extended length = new_lengths[i];
      if (length <= kLeastNewPart * lengths[i] || length <= kClearlyBetter * longest) continue;
      longest = length;
      best = i;
    }
    if (longest == 0) fail("its listed uncertainties do not determine all of its independent constants");
    members.push_back(best);
    chosen.row(next) = sensitivities[best].normalized();
    scale[next] = 1 / lengths[best];
    const WideRow direction = new_parts[best].normalized();
    for (std::size_t i = 0; i < new_parts.size(); ++i) {
      const Extended along = new_lengths[i] == 0 ? Extended{0} : new_parts[i].dot(direction);
      if (along == 0) continue;  // as for most, since a constant depends on only a few
      new_parts[i] -= along * direction;
      new_lengths[i] = new_parts[i].norm();
    }
  }

  WideMatrix inverse = chosen.partialPivLu().inverse();
  inverse = (inverse.array().abs() < kNoise).select(0, inverse);
  to_independent = inverse * scale.asDiagonal();
  for (const WideRow& row : sensitivities) {
    WideRow weights = WideRow::Zero(m);
    for (Eigen::Index j = 0; j < m; ++j) {
      if (row[j] != 0) weights += row[j] * inverse.row(j);
    }
    const Extended least = 100 * kNoise * weights.norm();
    Row& terms = rows.emplace_back();
    for (int k = 0; k < m; ++k) {
      if (fabs(weights[k]) > least) terms.push_back({k, static_cast<double>(weights[k] * scale[k])});
    }
  }
}

}  // namespace constaudit
