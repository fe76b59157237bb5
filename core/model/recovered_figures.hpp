#pragma once

#include <vector>

#include "core/model/recovery.hpp"

namespace constaudit {

/// The uncertainties and correlations that a recovery gives, and how well each is pinned.

/// A recovered number, and how far from it the publisher's unrounded one may lie. That range is an estimate.
struct Pinned {
  Extended value = 0;
  double range = 0;
};

/// A function of the independent constants, to first order.
class Response {
 public:
  Response(const Recovery& recovery, const Sensitivities& sensitivities);

  /// Its row of the factor: its relative change for each independent source of uncertainty.
  const std::vector<Extended>& shifts() const { return shifts_; }
  Extended relative_uncertainty() const { return length_; }
  /// Neither may be exact.
  Extended correlation(const Response& other) const;

 private:
  std::vector<Extended> shifts_;
  Extended length_ = 0;
};

/// The same with its ranges, which are most of the work.
class PinnedResponse : public Response {
 public:
  PinnedResponse(const Recovery& recovery, const Sensitivities& sensitivities);

  double relative_range_of_value() const { return value_range_; }
  double relative_range_of_uncertainty() const { return uncertainty_range_; }

 private:
  double value_range_ = 0;
  double uncertainty_range_ = 0;
};

/// The lower triangle of their correlations, by rows. None may be exact.
std::vector<std::vector<Pinned>> pinned_correlations(const Recovery& recovery,
                                                     const std::vector<Response>& responses);

struct RecoveredFigures {
  Measurement for_computing;
  Measurement for_reading;  ///< Without the digits that are not pinned.
  double value_range = 0;
  double uncertainty_range = 0;
};

/// The constant must have a value.
RecoveredFigures figures_of(const Recovery& recovery, const RecoveredConstant& constant);

/// Its `for_computing` uncertainty alone.
Decimal uncertainty_of(const Recovery& recovery, const RecoveredConstant& constant);

/// The correlation of two constants, to the digits that are pinned. Nothing if one is absent or exact.
std::optional<Decimal> pinned_correlation(const Recovery& recovery, std::string_view key,
                                          std::string_view other);

/// To the place of the first digit of `range`, and no finer than `most_decimals`.
Decimal pinned_digits(const Rational& number, double range, int most_decimals);

}  // namespace constaudit
