#include "audit/adjustment/weights.hpp"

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

Weights::Weights(const AdjustmentProblem& problem) : factor_(problem.data.size()) {
  for (const Datum& datum : problem.data)
    uncertainties_.push_back(to_real(*datum.measured.uncertainty * datum.expansion));
  const Table* last = nullptr;
  for (const Table& table : problem.correlations) {
    const bool is_further_block =
        last != nullptr && table.printing.of_whole && last->origin == table.origin && last->id == table.id;
    last = &table;
    Indices positions;
    for (const Quantity& quantity : table.quantities)
      positions.push_back(static_cast<std::size_t>(problem.find(quantity.key) - problem.data.data()));
    within("the correlations " + quote(table.id.name), [&] { add(table, positions, is_further_block); });
  }
  for (std::size_t i = 0; i < factor_.size(); ++i) {
    if (!factor_[i].empty()) continue;
    factor_[i][i] = 1;
    order_.push_back(i);
  }
}

void Weights::add(const Table& table, const Indices& positions, bool is_further_block) {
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
      for (std::size_t j = 0; j < i; ++j) {
        freedoms.push_back({positions[i], positions[j],
                            ((used(i, j) - box.centre(i, j)).abs() + box.radius(i, j)).to_double()});
      }
    }
  }
  is_further_block ? join_audits(audits.back(), audit) : audits.push_back(audit);
  const Factor factor(to_real(used), 0);
  for (std::size_t k = 0; k < factor.pivots.size(); ++k) {
    order_.push_back(positions[factor.pivots[k]]);
    for (std::size_t i = 0; i < table.size(); ++i) {
      if (factor.rows[i][k] != 0) factor_[positions[i]][order_.back()] = factor.rows[i][k];
    }
  }
}

std::vector<SparseRow> Weights::whitened(std::vector<SparseRow> rows) const {
  for (const std::size_t i : order_) {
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
