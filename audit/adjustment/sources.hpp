#pragma once

#include "audit/propagation/real.hpp"
#include "core/model/adjustment.hpp"

/// Uncertainties by source, as combinations in particle physics are published. The covariance of two data is
/// Σ ρ sᵢ sⱼ over the sources, where s is a datum's component and ρ the source's correlation between the two.
namespace constaudit {

/// Before any expansion. Components are added anew, as the sum that the datum shows is rounded.
Real stated_uncertainty(const Datum& datum);

/// The data that share a correlated source with another. Throws if a source's correlations are impossible
/// among the data that have it.
Indices linked_by_sources(const AdjustmentProblem& problem);

RealMatrix correlations_by_source(const AdjustmentProblem& problem, const Indices& linked);

/// The variance that one source gives a result, which moves by `responses` when each datum moves by its own
/// uncertainty.
double variance_from(const ErrorSource& source, const std::vector<Datum>& data,
                     const std::vector<double>& responses);

}  // namespace constaudit
