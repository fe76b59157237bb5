#include "audit/adjustment/influence.hpp"

#include <cmath>

namespace constaudit {

Influence::Influence(const LeastSquares& fit, const Weights& weights)
    : on_unknowns(fit.unknowns.size(), std::vector<double>(fit.rows.size())), shares(on_unknowns) {
  const std::size_t m = fit.unknowns.size();
  RealVector uncertainties;
  std::vector<SparseRow> covariance(m);
  for (std::size_t k = 0; k < m; ++k) {
    uncertainties.push_back(sqrt(fit.covariance[k][k]));
    for (std::size_t j = 0; j < m; ++j) {
      if (fit.covariance[k][j] != 0) covariance[k][j] = fit.covariance[k][j];
    }
  }
  const auto times_covariance = [&](const SparseRow& row) {
    RealVector product(m);
    for (const auto& [k, entry] : row) {
      if (k == m) continue;  // the residual
      for (const auto& [j, covariant] : covariance[k]) product[j].add_product(entry, covariant);
    }
    return product;
  };
  const std::vector<SparseRow> weighted = weights.weighted(weights.whitened(fit.rows));
  for (std::size_t i = 0; i < weighted.size(); ++i) {
    const RealVector column = times_covariance(weighted[i]);
    const RealVector with_datum = times_covariance(fit.rows[i]);
    Real own = 0;
    for (const auto& [k, slope] : fit.rows[i]) {
      if (k < m) own.add_product(slope, column[k]);
    }
    on_itself.push_back(own.to_double());
    weighted_residuals.push_back(weighted[i].at(m).to_double());
    for (std::size_t k = 0; k < m; ++k) {
      if (column[k] == 0) continue;
      on_unknowns[k][i] = (column[k] / uncertainties[k]).to_double();
      shares[k][i] = (column[k] * with_datum[k] / fit.covariance[k][k]).to_double();
    }
  }
}

ChoiceOfMatrix effect_of_choice(const Influence& influence, const Weights& weights,
                                const std::vector<Unknown>& unknowns) {
  const std::vector<double>& w = influence.weighted_residuals;
  ChoiceOfMatrix worst;
  for (const auto& [i, j, reach] : weights.freedoms) worst.chi_squared += 2 * reach * std::fabs(w[i] * w[j]);
  for (std::size_t k = 0; k < unknowns.size(); ++k) {
    double value = 0;
    double uncertainty = 0;
    for (const auto& [i, j, reach] : weights.freedoms) {
      value += reach * std::fabs(influence.on_unknowns[k][i] * w[j] + influence.on_unknowns[k][j] * w[i]);
      uncertainty += reach * std::fabs(influence.on_unknowns[k][i] * influence.on_unknowns[k][j]);
    }
    worst.uncertainty = std::max(worst.uncertainty, uncertainty);
    if (value < worst.value) continue;
    worst.value = value;
    worst.unknown = unknowns[k].key;
  }
  return worst;
}

}  // namespace constaudit
