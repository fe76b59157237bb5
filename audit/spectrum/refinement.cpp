#include "audit/spectrum/refinement.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/error.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

/// Doubles are cut to integers a little below their own last bit, so that the cut loses nothing.
constexpr double kResolution = 0x1p-58;

/// A coupling that moves the open eigenvalues by less than this share is below the rounding of doubles.
constexpr double kNegligibleLeak = 1e-16;

DyadicMatrix columns_of(const Dense& vectors, const Indices& columns, const Scale& row_scale) {
  LongDense values{row_scale.size(), columns.size()};
  for (std::size_t i = 0; i < values.rows; ++i) {
    for (std::size_t k = 0; k < columns.size(); ++k) values(i, k) = row_scale[i] * vectors(i, columns[k]);
  }
  return {values, kResolution * *std::min_element(row_scale.begin(), row_scale.end())};
}

std::optional<Inertia> inertia_on(const DyadicMatrix& matrix, const DyadicMatrix& basis,
                                  std::size_t nullity) {
  // Each entry is exact but for a relative 2^-52, against which a half is ample margin.
  const LongDense congruent = (basis.transposed() * (matrix * basis)).approximate();
  Inertia inertia{0, nullity, 0};
  for (std::size_t i = 0; i < congruent.rows; ++i) {
    if (!isnormal(congruent(i, i))) return std::nullopt;
    Extended others = 0;
    for (std::size_t j = 0; j < congruent.rows; ++j) {
      if (j == i) continue;
      others += fabs(congruent(i, j)) / sqrt(fabs(congruent(i, i))) / sqrt(fabs(congruent(j, j)));
    }
    if (!(others < 0.5)) return std::nullopt;
    if (congruent(i, i) < 0) ++inertia.negative;
    if (congruent(i, i) > 0) ++inertia.positive;
  }
  return inertia;
}

}  // namespace

Vector ritz_values(const DecimalMatrix& matrix, const Scale& scale, const Dense& vectors) {
  const std::size_t n = matrix.size();
  // The images cancel down to the size of their eigenvalues. From there on, doubles lose nothing that counts.
  Dense images(vectors.rows(), vectors.cols());
  std::vector<Extended> unscaled(n);
  for (Eigen::Index k = 0; k < vectors.cols(); ++k) {
    for (std::size_t i = 0; i < n; ++i) unscaled[i] = scale[i] * vectors(i, k);
    for (std::size_t i = 0; i < n; ++i) {
      Extended sum = 0;
      for (std::size_t j = 0; j < n; ++j) sum += matrix.approximate(i, j) * unscaled[j];
      images(i, k) = static_cast<double>(scale[i] * sum);
    }
  }
  return eigenvalues(transposed_product(vectors, images));
}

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
  const double floor = kResolvedShare * pairs.values.cwiseAbs().maxCoeff();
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
  const DyadicMatrix settled = columns_of(pairs.vectors, large, row_scale);
  const DyadicMatrix rest = columns_of(pairs.vectors, small, row_scale);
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
    open_ = open_ - resolved_ * DyadicMatrix(coupling, kResolution * coupling.largest_magnitude());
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
  // Any basis will do for the proof. One cut to a machine word nearly always does, and is much quicker.
  constexpr double kWordResolution = 0x1p-54;
  const LongDense near = resolved_.approximate();
  if (const Extended largest = near.largest_magnitude(); largest > 0) {
    if (auto inertia = inertia_on(integers_, {near, kWordResolution * largest}, nullity_)) return inertia;
  }
  return inertia_on(integers_, resolved_, nullity_);
}

}  // namespace constaudit
