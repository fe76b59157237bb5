#include "audit/propagation/moments.hpp"

#include <algorithm>

#include "audit/propagation/series.hpp"
#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/model/blocks.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

constexpr long kFirstBits = 512;
constexpr long kMostBits = 16384;

/// Refuses a result that could not be written as input, before its digits are spelled out.
const Real& in_range(const Real& result, int powers = 1) {
  const long limit = long{powers} * limits::kExponent;
  const auto is_beyond = [&] {
    return std::abs(result.leading_place()) >= limit && abs(log10(abs(result))) > limit;
  };
  if (!isfinite(result) || (result != 0 && is_beyond())) {
    fail("a result's exponent is beyond ±{}, which is the limit", limits::kExponent);
  }
  return result;
}

Series expand_output(const Output& output, const std::map<std::string, Series>& variables,
                     std::size_t order) {
  return within("formula " + quote(output.name), [&] { return expand(output.formula, variables, order); });
}

Moments taylor_moments_at(const Table& inputs, const std::vector<Output>& outputs, std::size_t order,
                          long bits) {
  const WorkingPrecision precision(bits);
  const Whitening factor(inputs);
  std::map<std::string, Series> variables;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    variables.emplace(inputs.quantities[i].key,
                      Series::linear(order, to_real(value_of(inputs.quantities[i])), factor.rows[i]));
  }
  Moments moments{{}, RealMatrix(outputs.size(), RealVector(outputs.size())), bits};
  std::vector<Series::Terms> spreads;
  for (const Output& output : outputs) {
    Series::Terms& terms = spreads.emplace_back(expand_output(output, variables, order).in_hermite_basis());
    moments.means.push_back(terms[{}]);
    terms.erase(Series::Term{});
  }
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      for (const auto& [term, value] : spreads[i]) {
        if (const auto other = spreads[j].find(term); other != spreads[j].end())
          moments.covariance[i][j] += value * other->second;
      }
      moments.covariance[j][i] = moments.covariance[i][j];
    }
  }
  return moments;
}

/// Zeroes in `fine` what shrank with the precision, being only rounding; then says whether the rest agrees.
bool settle(const Moments& coarse, Moments& fine) {
  const auto is_noise = [&](const Real& before, const Real& after) {
    return abs(after) <= ldexp(abs(before), -coarse.bits / 2);
  };
  const std::size_t n = fine.means.size();
  for (std::size_t i = 0; i < n; ++i) {
    if (is_noise(coarse.means[i], fine.means[i])) fine.means[i] = 0;
    if (!is_noise(coarse.covariance[i][i], fine.covariance[i][i])) continue;
    for (std::size_t j = 0; j < n; ++j) fine.covariance[i][j] = fine.covariance[j][i] = 0;
  }
  const auto agree = [](const Real& a, const Real& b, const Real& scale) {
    return scale == 0 || abs(a - b) <= 1e-110 * scale;
  };
  for (std::size_t i = 0; i < n; ++i) {
    if (!agree(coarse.means[i], fine.means[i], abs(fine.means[i]))) return false;
    for (std::size_t j = 0; j <= i; ++j) {
      if (!agree(coarse.covariance[i][j], fine.covariance[i][j],
                 sqrt(fine.covariance[i][i] * fine.covariance[j][j])))
        return false;
    }
  }
  return true;
}

DecimalMatrix covariance_among(const Table& inputs, const Indices& block) {
  std::vector<Quantity> quantities;
  quantities.reserve(block.size());
  for (const std::size_t i : block) quantities.push_back(inputs.quantities[i]);
  return covariance_of(
      inputs.has_matrix() ? computed_table(std::move(quantities), inputs.matrix.submatrix(block), inputs.kind)
                          : uncorrelated(std::move(quantities)));
}

}  // namespace

Whitening::Whitening(const Table& inputs) : rows(inputs.size()) {
  std::vector<Indices> blocks = inputs.has_matrix() ? diagonal_blocks(inputs.matrix) : std::vector<Indices>();
  for (std::size_t i = 0; i < inputs.size() && !inputs.has_matrix(); ++i) blocks.push_back({i});
  struct Column {
    Real share;
    std::size_t pivot;
    SparseRow entries;  // by input
  };
  std::vector<Column> columns;
  for (const Indices& block : blocks) {
    const Factor factor(to_real(covariance_among(inputs, block)),
                        ldexp(Real(1), -WorkingPrecision::bits() / 2));
    for (std::size_t k = 0; k < factor.pivots.size(); ++k) {
      columns.push_back({factor.shares[k], block[factor.pivots[k]], {}});
      for (std::size_t i = 0; i < block.size(); ++i) {
        if (factor.rows[i][k] != 0) columns.back().entries.emplace(block[i], factor.rows[i][k]);
      }
    }
  }
  // In the order that pivoting over all the inputs would give, so that a seed's draws do not depend on the
  // blocks.
  std::sort(columns.begin(), columns.end(), [](const Column& a, const Column& b) {
    return a.share != b.share ? a.share > b.share : a.pivot < b.pivot;
  });
  for (Column& column : columns) {
    for (auto& [i, entry] : column.entries) rows[i].emplace(pivots.size(), std::move(entry));
    pivots.push_back(column.pivot);
  }
}

const Decimal& value_of(const Quantity& input) {
  if (!input.measured)
    fail("the value of {} is not known; add a column 'value', or a file with {}", quote(input.key),
         option("values"));
  return input.measured->value;
}

Moments checked(Moments moments) {
  for (std::size_t i = 0; i < moments.means.size(); ++i) {
    in_range(moments.means[i]);
    in_range(moments.covariance[i][i], 2);
  }
  return moments;
}

std::size_t count_terms(std::size_t inputs, std::size_t order) {
  std::size_t count = 1;
  for (std::size_t k = 1; k <= order && count <= kMostTerms; ++k) count = count * (inputs + k) / k;
  return std::min(count, kMostTerms + 1);
}

Moments taylor_moments(const Table& inputs, const std::vector<Output>& outputs, std::size_t order) {
  const Progress progress("Taylor series");
  Moments coarse = taylor_moments_at(inputs, outputs, order, kFirstBits);
  while (coarse.bits < kMostBits) {
    Moments fine = taylor_moments_at(inputs, outputs, order, 2 * coarse.bits);
    Moments settled = fine;
    if (settle(coarse, settled)) return checked(std::move(settled));
    coarse = std::move(fine);
  }
  fail("the result does not settle at {} bits of precision", kMostBits);
}

Columns evaluate_rows(const Columns& observations, const std::vector<Output>& outputs) {
  const WorkingPrecision precision(kFirstBits);
  Columns results;
  for (const Output& output : outputs) results.quantities.push_back({output.name, "", "", output.unit});
  for (const auto& row : observations.rows) {
    std::map<std::string, Series> variables;
    for (std::size_t i = 0; i < row.size(); ++i)
      variables.emplace(observations.quantities[i].key, Series(0, to_real(row[i])));
    auto& values = results.rows.emplace_back();
    for (const Output& output : outputs) {
      values.push_back(Decimal::significant(
          to_rational(in_range(expand_output(output, variables, 0).coefficient({}))), 30));
    }
  }
  return results;
}

}  // namespace constaudit
