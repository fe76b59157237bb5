#include "audit/adjustment/weights.hpp"

#include "audit/adjustment/sources.hpp"
#include "audit/propagation/moments.hpp"
#include "audit/remedy/repair.hpp"
#include "audit/spectrum/spectrum.hpp"
#include "audit/structure.hpp"
#include "core/base/error.hpp"
#include "core/model/names.hpp"

namespace constaudit {
namespace {

void require_usable(const Table& table) {
  require_symmetric_matrix(table);
  for (const Finding& found : check_structure(table).findings) {
    if (found.severity == Severity::error) fail("{}", found.message);
  }
}

Remedy definite_within_rounding(const Table& table, const InputAudit& audit) {
  RepairOptions options;
  options.method = RepairMethod::within_rounding;
  try {
    Remedy remedy = repair(table, options);
    if (remedy.verdict == Verdict::positive_definite) return remedy;
  } catch (const Error&) {
    // The message below says more than the repair's own.
  }
  fail(
      "they are {} (smallest eigenvalue {}), and no positive definite matrix was found that rounds to them; "
      "`constaudit check` shows which are at fault",
      name_of(audit.verdict), estimate(audit.min_eigenvalue));
}

RealMatrix in_unit_scale(const DecimalMatrix& matrix) {
  RealMatrix scaled = to_real(matrix);
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    if (scaled[i][i] == 1) continue;
    const Real root = sqrt(scaled[i][i]);
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      scaled[i][j] /= root;
      scaled[j][i] /= root;
    }
  }
  return scaled;
}

void join_audits(InputAudit& whole, const InputAudit& block) {
  whole.n += block.n;
  whole.verdict = std::max(whole.verdict, block.verdict);
  whole.min_eigenvalue = std::min(whole.min_eigenvalue, block.min_eigenvalue);
  whole.largest_change = std::max(whole.largest_change, block.largest_change);
}

}  // namespace

void add_multiple(SparseRow& target, const Real& factor, const SparseRow& source) {
  for (const auto& [column, entry] : source) target[column].add_product(factor, entry);
}

RealVector solve_factored(const Factor& factor, const RealVector& b) {
  const RealVector z = factor.solve(b);
  RealVector x(b.size());
  for (std::size_t k = z.size(); k-- > 0;) {
    Real rest = z[k];
    for (std::size_t later = k + 1; later < z.size(); ++later) {
      const std::size_t row = factor.pivots[later];
      if (factor.rows[row][k] != 0) rest -= factor.rows[row][k] * x[row];
    }
    x[factor.pivots[k]] = rest / factor.rows[factor.pivots[k]][k];
  }
  return x;
}

Indices partners_of(std::size_t row, const Factor& factor, const RealMatrix& matrix) {
  const RealVector multiples = solve_factored(factor, matrix[row]);
  Indices partners = all_indices(matrix.size());
  std::erase_if(partners, [&](std::size_t j) {
    return sqr(multiples[j]) * matrix[j][j] <= kTaylorRankTolerance * matrix[row][row];
  });
  return partners;
}

Weights::Weights(const AdjustmentProblem& problem)
    : is_dropped_(problem.data.size(), false), factor_(problem.data.size()) {
  for (const Datum& datum : problem.data)
    uncertainties_.push_back(stated_uncertainty(datum) * to_real(datum.expansion));
  const Table* last = nullptr;
  for (const Table& table : problem.correlations) {
    const bool is_further_block =
        last != nullptr && table.printing.of_whole && last->origin == table.origin && last->id == table.id;
    last = &table;
    Indices positions;
    for (const Quantity& quantity : table.quantities)
      positions.push_back(static_cast<std::size_t>(problem.find(quantity.key) - problem.data.data()));
    const bool has_variances = table.kind == TableKind::covariance;
    const DecimalMatrix used =
        within(fmt::format("the {} {}", has_variances ? "covariances" : "correlations", quote(table.id.name)),
               [&] { return audited(table, positions, is_further_block); });
    take(Factor(in_unit_scale(used), 0), positions);
    for (std::size_t i = 0; i < table.size() && has_variances; ++i)
      uncertainties_[positions[i]] =
          sqrt(to_real(used(i, i))) * to_real(problem.data[positions[i]].expansion);
  }
  add_sources(problem);
  for (std::size_t i = 0; i < factor_.size(); ++i) {
    if (!factor_[i].empty()) continue;
    factor_[i][i] = 1;
    order_.push_back(i);
  }
}

DecimalMatrix Weights::audited(const Table& table, const Indices& positions, bool is_further_block) {
  require_usable(table);
  const Analysis analysis = analyse(table.matrix);
  InputAudit audit{table.id.name, table.size(), analysis.inertia.verdict(),
                   static_cast<double>(analysis.eigenvalues.front())};
  DecimalMatrix used = table.matrix;
  if (audit.verdict != Verdict::positive_definite) {
    const Remedy remedy = definite_within_rounding(table, audit);
    used = remedy.matrix;
    audit.largest_change = remedy.largest_change;
    const Box box = box_of(table.matrix, *remedy.printing);
    for (std::size_t i = 0; i < table.size(); ++i) {
      for (std::size_t j = 0; j < i + (table.kind == TableKind::covariance ? 1 : 0); ++j) {
        const Extended reach = ((used(i, j) - box.centre(i, j)).abs() + box.radius(i, j)).approximate() /
                               sqrt(used.approximate(i, i) * used.approximate(j, j));
        // A freedom stands for two cells, and a variance is only one.
        freedoms.push_back({positions[i], positions[j], static_cast<double>(i == j ? reach / 2 : reach)});
      }
    }
  }
  if (is_further_block) {
    join_audits(audits.back(), audit);
  } else {
    audits.push_back(audit);
  }
  return used;
}

void Weights::add_sources(const AdjustmentProblem& problem) {
  const Indices linked = linked_by_sources(problem);
  for (const std::size_t i : linked) {
    if (!factor_[i].empty())
      fail("{} has correlations both by source and from a matrix; give one or the other",
           quote(problem.data[i].label));
  }
  const RealMatrix correlations = correlations_by_source(problem, linked);
  const Factor factor(correlations, kTaylorRankTolerance);
  for (std::size_t k = 0; k < linked.size(); ++k) {
    if (std::find(factor.pivots.begin(), factor.pivots.end(), k) != factor.pivots.end()) continue;
    std::vector<std::string> others;
    for (const std::size_t j : partners_of(k, factor, correlations))
      others.push_back(quote(problem.data[linked[j]].label));
    fail_at(
        problem.data[linked[k]].line,
        "all of the error of {} is fixed by that of {}, so their covariance is singular; each needs a part "
        "that is not fully correlated",
        quote(problem.data[linked[k]].label), list_in_words(others));
  }
  take(factor, linked);
}

void Weights::take(const Factor& factor, const Indices& positions) {
  for (std::size_t k = 0; k < factor.pivots.size(); ++k) {
    order_.push_back(positions[factor.pivots[k]]);
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (factor.rows[i][k] != 0) factor_[positions[i]][order_.back()] = factor.rows[i][k];
    }
  }
}

std::vector<Indices> Weights::clumps() const {
  std::vector<Indices> neighbours(factor_.size());
  for (std::size_t i = 0; i < factor_.size(); ++i) {
    for (const auto& [j, entry] : factor_[i]) {
      neighbours[i].push_back(j);
      neighbours[j].push_back(i);
    }
  }
  std::vector<Indices> found;
  std::vector<char> is_placed(factor_.size(), 0);
  for (std::size_t first = 0; first < factor_.size(); ++first) {
    if (std::exchange(is_placed[first], 1) != 0) continue;
    Indices& clump = found.emplace_back(1, first);
    for (std::size_t next = 0; next < clump.size(); ++next) {
      for (const std::size_t j : neighbours[clump[next]]) {
        if (std::exchange(is_placed[j], 1) == 0) clump.push_back(j);
      }
    }
    std::sort(clump.begin(), clump.end());
  }
  return found;
}

RealMatrix Weights::covariance(const Indices& clump) const {
  RealMatrix product(clump.size(), RealVector(clump.size()));
  for (std::size_t a = 0; a < clump.size(); ++a) {
    for (std::size_t b = 0; b <= a; ++b) {
      const SparseRow& other = factor_[clump[b]];
      for (const auto& [column, entry] : factor_[clump[a]]) {
        if (other.contains(column)) product[a][b].add_product(entry, other.at(column));
      }
      product[b][a] = product[a][b];
    }
  }
  return product;
}

void Weights::set_covariance(const Indices& clump, RealMatrix covariance) {
  const Factor factor(std::move(covariance), 0);
  std::erase_if(order_, [&](std::size_t i) { return std::binary_search(clump.begin(), clump.end(), i); });
  for (const std::size_t i : clump) factor_[i].clear();
  take(factor, clump);
}

std::vector<SparseRow> Weights::whitened(std::vector<SparseRow> rows) const {
  for (const std::size_t i : order_) {
    if (is_dropped_[i]) rows[i].clear();
    for (const auto& [j, entry] : factor_[i]) {
      if (j != i) add_multiple(rows[i], -entry, rows[j]);
    }
    for (auto& [column, entry] : rows[i]) entry /= factor_[i].at(i);
  }
  return rows;
}

std::vector<SparseRow> Weights::weighted(std::vector<SparseRow> whitened_rows) const {
  for (auto i = order_.rbegin(); i != order_.rend(); ++i) {
    for (auto& [column, entry] : whitened_rows[*i]) entry /= factor_[*i].at(*i);
    for (const auto& [j, entry] : factor_[*i]) {
      if (j != *i) add_multiple(whitened_rows[j], -entry, whitened_rows[*i]);
    }
  }
  return whitened_rows;
}

}  // namespace constaudit
