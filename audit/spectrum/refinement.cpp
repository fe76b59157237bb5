#include "audit/spectrum/refinement.hpp"

#include <algorithm>
#include <cmath>

#include "audit/spectrum/congruence.hpp"
#include "core/base/error.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

/// A coupling that moves the open eigenvalues by less than this share is below the rounding of doubles.
constexpr double kNegligibleLeak = 1e-16;

}  // namespace

Refinement::Refinement(const DecimalMatrix& matrix, const Scale& scale, const Eigenpairs& first)
    : integers_(matrix),
      unit_(Decimal(1, matrix.finest_exponent()).approximate()),
      nullity_(matrix.size() - integers_.rank()),
      resolved_(LongDense{}, 1),
      open_(resolved_) {
  // Input has at most 900 digits from its largest place to its smallest; a step gains several.
  constexpr int kMostSteps = 1000;
  Progress progress("small eigenvalues");
  resolve(first, 1, scale, true);
  for (int step = 0; open_.columns() > nullity_; ++step) {
    if (step == kMostSteps) fail("the smallest eigenvalues could not be resolved");
    descend();
    progress.advance();
  }
}

void Refinement::resolve(const Eigenpairs& pairs, Extended magnitude, const Scale& row_scale,
                         bool first_level) {
  const double floor = (first_level ? kSharpenedShare : kResolvedShare) * pairs.values.cwiseAbs().maxCoeff();
  Indices large;
  Indices small;
  for (Eigen::Index k = 0; k < pairs.values.size(); ++k) {
    const bool is_large = std::fabs(pairs.values[k]) > floor;
    if (is_large) {
      large.push_back(k);
      values_.push_back(magnitude * pairs.values[k]);
    } else {
      small.push_back(k);
    }
  }
  const DyadicMatrix settled = unscaled_columns(pairs.vectors, large, row_scale);
  const DyadicMatrix rest = unscaled_columns(pairs.vectors, small, row_scale);
  resolved_ = first_level ? settled : resolved_.beside(open_ * settled);
  open_ = first_level ? rest : open_ * rest;
}

void Refinement::descend() {
  const DyadicMatrix image = integers_ * open_;
  const LongDense restricted = (open_.transposed() * image).approximate();
  LongDense coupling = (resolved_.transposed() * image).approximate();

  Extended leak = 0;  // how far the coupling moves the open eigenvalues, at second order
  for (std::size_t i = 0; i < coupling.rows; ++i) {
    for (std::size_t k = 0; k < coupling.columns; ++k) {
      const Extended share = coupling(i, k) * unit_ / values_[i];
      leak += fabs(share * coupling(i, k));
      coupling(i, k) = share;
    }
  }
  const Extended size = restricted.largest_magnitude();
  if (leak > kNegligibleLeak * size) {
    open_ = open_ - resolved_ * DyadicMatrix(coupling, DyadicMatrix::kResolutionOfDoubles *
                                                           coupling.largest_magnitude());
    return;
  }
  if (size == 0) fail("the smallest eigenvalues are beyond the range of floating point");
  Dense normalized(restricted.rows, restricted.columns);
  for (std::size_t cell = 0; cell < restricted.cells.size(); ++cell) {
    normalized(static_cast<Eigen::Index>(cell)) = static_cast<double>(restricted.cells[cell] / size);
  }
  resolve(eigenpairs(std::move(normalized)), size * unit_, Scale(restricted.rows, 1), false);
}

Dense Refinement::unit_vectors(const Scale& scale) const {
  const LongDense basis = resolved_.approximate();
  Dense vectors(basis.rows, basis.columns);
  for (Eigen::Index i = 0; i < vectors.rows(); ++i) {
    for (Eigen::Index k = 0; k < vectors.cols(); ++k)
      vectors(i, k) = static_cast<double>(basis(i, k) / scale[i]);
  }
  return vectors;
}

std::optional<Inertia> Refinement::prove_inertia() const {
  if (resolved_.columns() + nullity_ != integers_.rows()) return std::nullopt;
  return inertia_by_congruence(integers_, resolved_);
}

}  // namespace constaudit
