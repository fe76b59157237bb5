#include "audit/adjustment/asymmetry.hpp"

#include <algorithm>

namespace constaudit {
namespace {

constexpr double kSettledError = 1e-9;

}  // namespace

SlidingErrors::SlidingErrors(const std::vector<Datum>& data, Weights& weights)
    : data_(data), weights_(weights) {
  for (std::size_t i = 0; i < data.size(); ++i) {
    if (!data[i].asymmetric) continue;
    if (data[i].asymmetric->up.is_zero() || data[i].asymmetric->down.is_zero())
      fail_at(data[i].line, "{} has no error on one side, and PDG's rule needs both", quote(data[i].label));
    asymmetric_.push_back(i);
  }
  last_changes_.resize(asymmetric_.size());
}

RealVector SlidingErrors::changes_for(const RealVector& fitted) const {
  RealVector changes;
  for (const std::size_t i : asymmetric_) {
    const Datum& datum = data_[i];
    const Real up = to_real(datum.asymmetric->up * datum.expansion);
    const Real down = to_real(datum.asymmetric->down * datum.expansion);
    const Real way_up = (fitted[i] - to_real(datum.measured.value) + down) / (up + down);
    changes.push_back((down + (up - down) * std::clamp(way_up, Real(0), Real(1))) / weights_.uncertainty(i) -
                      1);
  }
  return changes;
}

void SlidingErrors::follow(const RealVector& fitted) {
  RealVector changes = changes_for(fitted);
  // Very unequal errors can throw the fit from side to side. Shorter moves end at the same place.
  Real along_last = 0;
  Real last_squared = 0;
  for (std::size_t k = 0; k < changes.size(); ++k) {
    along_last.add_product(changes[k], last_changes_[k]);
    last_squared.add_product(last_changes_[k], last_changes_[k]);
  }
  if (2 * along_last < -last_squared) damping_ /= 2;
  for (std::size_t k = 0; k < changes.size(); ++k)
    weights_.set_uncertainty(asymmetric_[k],
                             weights_.uncertainty(asymmetric_[k]) * (1 + damping_ * changes[k]));
  last_changes_ = std::move(changes);
}

bool SlidingErrors::have_settled(const RealVector& fitted) const {
  const RealVector changes = changes_for(fitted);
  return std::all_of(changes.begin(), changes.end(),
                     [](const Real& change) { return abs(change) < kSettledError; });
}

}  // namespace constaudit
