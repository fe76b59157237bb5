#include <algorithm>

#include "audit/recovery/basis.hpp"
#include "audit/recovery/centre.hpp"
#include "audit/recovery/fits.hpp"
#include "audit/recovery/region.hpp"

namespace constaudit {
namespace {

constexpr int kMostRounds = 12;
constexpr double kLinearShift = 0.2;  // uncertainties; after a larger one the formulas are expanded again
constexpr int kIndependentDigits = 22;

/// The listed values, with the formulas taken as linear over the small distance that the fit moves.
class ValuesProblem : public RoundingProblem {
 public:
  ValuesProblem(const Recovery& recovery, const PrintedRelease& printed, const Basis& basis) {
    for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
      const auto& value = recovery.constants[i].value;
      if (basis.rows[i].empty() || (value && printed.relative_uncertainty(i) == 0)) continue;
      double offset = 0;
      double scale = 1;  // a constant with no listed value is just held in place
      if (value) {
        const ValueRange range(*printed.listed(i)->measured);
        const Rational half = (range.high - range.low) / 2;
        offset = std::clamp(Rational((value->rational() - range.low) / half - 1).get_d(), -1e30, 1e30);
        scale = std::min(Rational(value->abs().rational() / half).get_d(), 1e30);
      }
      offsets_.push_back(offset);
      for (const Basis::Term& term : basis.rows[i]) rows_.add(term.coordinate, scale * term.weight);
      rows_.end_row();
    }
  }

  Vector residuals(const Vector& x) const override {
    Vector result = Eigen::Map<const Vector>(offsets_.data(), static_cast<Eigen::Index>(offsets_.size()));
    for (Eigen::Index i = 0; i < result.size(); ++i) {
      for (std::size_t a = rows_.starts[i]; a < rows_.starts[i + 1]; ++a)
        result[i] += rows_.entries[a] * x[rows_.columns[a]];
    }
    return result;
  }

  SparseRows gradients(const Vector& /*x*/) const override { return rows_; }

 private:
  std::vector<double> offsets_;
  SparseRows rows_;
};

}  // namespace

SpreadMeasure fit_values(Recovery& recovery, const PrintedRelease& printed, const Glossary& glossary) {
  for (int round = 1;; ++round) {
    const Basis basis(recovery, printed);
    const Centre centre = find_centre(std::make_shared<ValuesProblem>(recovery, printed, basis),
                                      Vector::Zero(basis.to_independent.cols()));
    const auto shifts = (basis.to_independent * centre.x.cast<Extended>()).eval();
    for (Eigen::Index j = 0; j < shifts.size(); ++j) {
      if (auto& value = recovery.constants[j].value)
        value = Decimal::significant(value->rational() * (1 + exact_rational(shifts[j])), kIndependentDigits);
    }
    update_constants(recovery, glossary);
    if (centre.x.cwiseAbs().maxCoeff() < kLinearShift || round == kMostRounds) {
      return [centre, to_independent = Dense(basis.to_independent.cast<double>())] {
        return spread_of(to_independent * centre.walk());
      };
    }
  }
}

}  // namespace constaudit
