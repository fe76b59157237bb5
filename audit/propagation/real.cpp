#include "audit/propagation/real.hpp"

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {

Real to_real(const Decimal& number) { return Real(number.rational()); }

RealMatrix to_real(const DecimalMatrix& matrix) {
  RealMatrix result(matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) result[i].push_back(to_real(matrix(i, j)));
  }
  return result;
}

Factor::Factor(RealMatrix covariance, const Real& tolerance) : rows(covariance.size()) {
  RealVector variances;
  Indices open;
  for (std::size_t i = 0; i < covariance.size(); ++i) {
    variances.push_back(covariance[i][i]);
    if (variances[i] > 0) open.push_back(i);
  }
  const auto share_left = [&](std::size_t i) { return covariance[i][i] / variances[i]; };
  while (!open.empty()) {
    const std::size_t pivot = *std::max_element(open.begin(), open.end(), [&](std::size_t a, std::size_t b) {
      return share_left(a) < share_left(b);
    });
    if (share_left(pivot) <= tolerance) break;
    for (RealVector& row : rows) row.emplace_back(0);
    const Real root = sqrt(covariance[pivot][pivot]);
    for (const std::size_t i : open) rows[i].back() = covariance[i][pivot] / root;
    pivots.push_back(pivot);
    shares.push_back(share_left(pivot));
    std::erase(open, pivot);
    Indices touched = open;
    std::erase_if(touched, [&](std::size_t i) { return rows[i].back() == 0; });
    for (const std::size_t i : touched) {
      for (const std::size_t j : touched) {
        if (j <= i) covariance[j][i] = covariance[i][j] -= rows[i].back() * rows[j].back();
      }
    }
  }
}

RealVector Factor::solve(const RealVector& x) const {
  RealVector z;
  for (const std::size_t pivot : pivots) {
    Real rest = x[pivot];
    for (std::size_t k = 0; k < z.size(); ++k) {
      if (rows[pivot][k] != 0) rest -= rows[pivot][k] * z[k];
    }
    z.push_back(rest / rows[pivot][z.size()]);
  }
  return z;
}

Table uncorrelated(std::vector<Quantity> quantities) {
  auto identity = DecimalMatrix::symmetric(
      quantities.size(), [](std::size_t i, std::size_t j) { return Decimal(i == j ? 1 : 0); });
  return computed_table(std::move(quantities), std::move(identity), TableKind::correlation);
}

DecimalMatrix covariance_of(const Table& table) {
  if (table.kind == TableKind::covariance) return table.matrix;
  for (const Quantity& quantity : table.quantities) {
    if (!quantity.measured || !quantity.measured->uncertainty) {
      fail("the uncertainty of {} is not known; add columns 'value' and 'uncertainty', or a file with {}",
           quote(quantity.key), option("values"));
    }
  }
  return DecimalMatrix::symmetric(table.size(), [&](std::size_t i, std::size_t j) {
    return *table.quantities[i].measured->uncertainty * *table.quantities[j].measured->uncertainty *
           table.matrix(i, j);
  });
}

}  // namespace constaudit
