#include "audit/rounding/box_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "audit/exact/certificates.hpp"
#include "audit/exact/row_classes.hpp"
#include "audit/numeric/lapack.hpp"
#include "audit/spectrum/refinement.hpp"
#include "audit/spectrum/spectrum.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

constexpr double kRelaxation = 1.7;
constexpr double kInnerShare = 0.999;  // of the radius, so that X rounds to the table without ties
constexpr double kFirstFloor = 0.06;   // of the typical radius

constexpr double kNoise = 1e-12;  // of the norm: a smaller box needs magnifying

int iteration_budget(std::size_t n, Effort effort) {
  const double iterations = std::min(4e10 / std::pow(static_cast<double>(n), 3), 4000.0);
  return std::max(12, static_cast<int>(effort == Effort::main_question ? iterations : iterations / 10));
}

/// F with FFᵀ the part that lifts A's eigenvalues to `floor`.
Dense lifting_factor(Dense a, double floor) {
  const Eigenpairs pairs = eigenpairs(std::move(a));
  const Eigen::Index below = (pairs.values.array() < floor).count();
  return pairs.vectors.leftCols(below) *
         (floor - pairs.values.head(below).array()).sqrt().matrix().asDiagonal();
}

double median(const Dense& values) {
  std::vector<double> sorted(values.data(), values.data() + values.size());
  const auto middle = sorted.begin() + static_cast<std::ptrdiff_t>(sorted.size() / 2);
  std::nth_element(sorted.begin(), middle, sorted.end());
  return *middle;
}

/// The diagonal is 1 at its largest in the box when `towards_radius` is 0, and its radius is 1 when it is 1.
Scale scale_for(const Box& box, Extended towards_radius) {
  Scale scale = unit_scale(box.centre);
  for (std::size_t i = 0; i < scale.size(); ++i) {
    const Extended radius = box.radius.approximate(i, i);
    if (radius == 0) continue;
    scale[i] = pow(fabs(box.centre.approximate(i, i)) + radius, (towards_radius - 1) / 2) *
               pow(radius, -towards_radius / 2);
  }
  return scale;
}

class BlockSearch {
 public:
  BlockSearch(const Box& box, Scale scale)
      : box_(box),
        scale_(std::move(scale)),
        centre_(scaled(box.centre, scale_)),
        radius_(scaled(box.radius, scale_)) {}

  Rounding run(int iterations) {
    Progress progress("rounding");
    if (is_lost_in_noise() && !magnify()) return {};
    const Dense reach = kInnerShare * radius_;
    double floor = std::min(kFirstFloor * median(radius_), 0.01 * centre_.norm());
    Dense state = Dense::Zero(centre_.rows(), centre_.cols());  // like `shift`, measured from the centre
    for (int iteration = 0; iteration < iterations; ++iteration, progress.advance()) {
      const Dense shift = state.cwiseMin(reach).cwiseMax(-reach);
      if (cholesky_succeeds(centre_ + shift, floor / 4) && certify_inside(shift)) break;

      const Dense factor = lifting_factor(centre_ + 2 * shift - state, floor);
      const Dense lift = outer_product(factor);
      double ceiling = ceiling_from(lift);
      if (ceiling < 0 && certify_outside(factor)) break;
      // The lift at the iterate in the box often separates sooner, but costs a decomposition.
      if (iteration % 8 == 7) {
        const Dense direct = lifting_factor(centre_ + shift, floor);
        const double its_ceiling = ceiling_from(outer_product(direct));
        if (its_ceiling < 0 && certify_outside(direct)) break;
        ceiling = std::min(ceiling, its_ceiling);
      }
      if (ceiling > 0 && ceiling < floor) floor = ceiling / 2;
      state += kRelaxation * (shift - state + lift);
    }
    return std::move(result_);
  }

 private:
  bool is_lost_in_noise() const {
    return radius_.maxCoeff() < kNoise * centre_.norm() &&
           cholesky_succeeds(centre_, -kNoise * centre_.norm());
  }

  /// A change the size of a tiny box cannot matter along the eigenvectors of large eigenvalues. With
  /// those capped, and the small ones found to full precision, doubles can see inside the box.
  bool magnify() {
    if (box_.centre.size() > kMostRowsMagnified) return false;
    const Refinement refined(box_.centre, scale_, sharpened_eigenpairs(box_.centre, scale_, centre_));
    const double cap = 1e3 * radius_.norm();
    const Dense vectors = refined.unit_vectors(scale_);
    centre_.setZero();
    capped_ = centre_;
    for (Eigen::Index k = 0; k < vectors.cols(); ++k) {
      const auto value = static_cast<double>(refined.values()[k]);
      const Dense projector = outer_product(vectors.col(k));
      centre_ += (cap > 0 ? std::clamp(value, -cap, cap) : std::min(value, 0.0)) * projector;
      if (value > cap) capped_ += projector;
    }
    return true;
  }

  /// No matrix in the box has a smallest eigenvalue above this.
  double ceiling_from(const Dense& z) const {
    if (z.trace() == 0) return std::numeric_limits<double>::infinity();
    return (z.cwiseProduct(centre_).sum() + z.cwiseAbs().cwiseProduct(radius_).sum()) / z.trace();
  }

  /// Rounds centre + shift to the fewest further decimals that leave it valid.
  bool certify_inside(const Dense& shift) {
    const DecimalMatrix places =
        box_.radius.map([](const Decimal& r) { return Decimal(1, r.leading_place()); });
    const Dense first_step = scaled(places, scale_);
    for (int extra = 0; extra < 13; ++extra) {
      const Dense step = first_step / std::pow(10.0, extra);
      const Dense most = ((radius_.array() / step.array() * (1 - 1e-14)).ceil() - 1).max(0);
      const Dense counts = Dense((shift.array() / step.array()).round()).cwiseMin(most).cwiseMax(-most);
      if (!counts.allFinite() || !cholesky_succeeds(centre_ + counts.cwiseProduct(step), 0)) continue;
      auto x = DecimalMatrix::symmetric(places.size(), [&](std::size_t i, std::size_t j) {
        if (box_.radius.is_zero(i, j)) return box_.centre(i, j);
        return box_.centre(i, j) + Decimal(Integer(counts(i, j)), places(i, j).exponent() - extra);
      });
      if (!proves_rounding_explains(box_, x)) continue;
      result_.answer = RoundingAnswer::explains;
      result_.valid_matrix = std::move(x);
      return true;
    }
    return false;
  }

  bool certify_outside(Dense factor) {
    if (capped_.size() > 0) factor -= product(capped_, factor);
    for (const double resolution : {1e2, 1e4, 1e8, 1e15}) {
      auto vectors = to_integers(factor, scale_, resolution);
      if (!proves_rounding_cannot_explain(box_, vectors)) continue;
      result_.answer = RoundingAnswer::cannot_explain;
      result_.vectors = std::move(vectors);
      return true;
    }
    return false;
  }

  const Box& box_;
  Scale scale_;
  Dense centre_;
  Dense radius_;
  Dense capped_;  // projects on the eigenvectors whose eigenvalues were capped
  Rounding result_;
};

Rounding search_block(const Box& box, Effort effort) {
  const int iterations = iteration_budget(box.centre.size(), effort);
  Rounding result = BlockSearch(box, scale_for(box, 0)).run(iterations);
  // Variances of very different sizes, printed to the same decimals, make a lopsided box at unit diagonal.
  for (const Extended towards_radius : {0.5, 1.0}) {
    if (result.answer != RoundingAnswer::undecided || effort == Effort::side_question ||
        box.radius.is_zero(0, 0))
      break;
    result = BlockSearch(box, scale_for(box, towards_radius)).run(iterations);
  }
  if (result.answer != RoundingAnswer::undecided || effort == Effort::side_question) return result;
  // A witness is found at any precision, and may separate where doubles see nothing.
  const IntegerVector witness = analyse(box.centre).witness;
  if (proves_rounding_cannot_explain(box, {witness})) {
    result.answer = RoundingAnswer::cannot_explain;
    result.vectors = {witness};
  }
  return result;
}

void overwrite(DecimalMatrix& whole, const Indices& rows, const DecimalMatrix& part) {
  std::vector<DecimalMatrix::Id> ids;
  for (const Decimal& number : part.pool()) ids.push_back(whole.add_to_pool(number));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows.size(); ++j) whole.set(rows[i], rows[j], ids[part.id(i, j)]);
  }
}

}  // namespace

// Zeros between blocks may stay, and each block of a valid matrix is valid: blocks are independent.
Rounding search_box(const Box& box, Effort effort) {
  Rounding whole;
  DecimalMatrix x = box.centre;
  bool decided = true;
  for (const Indices& rows : diagonal_blocks(box.centre)) {
    const Box block = box.part(rows);
    if (is_valid(block.centre)) continue;
    Rounding part = search_block(block, effort);
    if (part.answer == RoundingAnswer::cannot_explain) {
      for (IntegerVector& v : part.vectors) v = scatter(v, rows, x.size());
      return part;
    }
    if (part.valid_matrix) overwrite(x, rows, *part.valid_matrix);
    decided = decided && part.valid_matrix;
  }
  if (decided) {
    whole.answer = RoundingAnswer::explains;
    whole.valid_matrix = std::move(x);
  }
  return whole;
}

}  // namespace constaudit
