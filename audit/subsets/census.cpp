#include "audit/subsets/census.hpp"

#include <atomic>
#include <bit>

#include "audit/numeric/dense.hpp"
#include "audit/subsets/minors.hpp"
#include "audit/subsets/worst_list.hpp"
#include "core/runtime/parallel.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kWord = 64;

std::uint64_t choose_two(std::uint64_t n) { return n * (n - 1) / 2; }

class Counter {
 public:
  Counter(const DecimalMatrix& distinct, Indices weights)
      : n_(distinct.size()),
        words_((n_ + kWord - 1) / kWord),
        weights_(std::move(weights)),
        exact_(distinct),
        dense_(scaled(distinct, unit_scale(distinct))),
        pair_signs_(n_ * n_),
        worst_triples_(dense_, 8),
        worst_quadruples_(dense_, 4) {
    for (std::size_t i = 0; i < n_; ++i) {
      const bool negative_variance = distinct(i, i).sign() < 0;
      if (negative_variance) triples_ += choose_two(weights_[i]) * (weights_[i] - 2) / 3;
      for (std::size_t j = 0; j < i; ++j) {
        const int sign = negative_variance || distinct(j, j).sign() < 0 ? -1 : exact_.sign<2>({j, i});
        pair_signs_[j * n_ + i] = static_cast<std::int16_t>(sign);
        // A triple with two rows of one class is indefinite just when its pair of classes is.
        if (sign < 0)
          triples_ += choose_two(weights_[i]) * weights_[j] + weights_[i] * choose_two(weights_[j]);
      }
    }
    if (n_ <= kMostRowsForQuadruples) open_.resize(n_ * n_ * words_);
  }

  SubsetCounts count(QuadrupleFilter filter) {
    SubsetCounts counts;
    Progress progress("census", 2 * n_);
    const auto sweep = [&](const auto& from_row) {
      parallel_for(n_, [&](std::size_t i) {
        if (within_budget()) from_row(i);
        progress.advance();
      });
      return within_budget();
    };
    if (!sweep([&](std::size_t i) { count_triples_from(i); })) return counts;
    counts.triples = triples_;
    worst_triples_.append_to(counts.worst);
    if (n_ > kMostRowsForQuadruples || !sweep([&](std::size_t i) { count_quadruples_from(i, filter); }))
      return counts;
    counts.quadruples = quadruples_;
    worst_quadruples_.append_to(counts.worst);
    return counts;
  }

 private:
  bool within_budget() const { return long_determinants_ <= kMostLongDeterminants; }

  template <std::size_t N>
  bool is_negative_exactly(const std::array<std::size_t, N>& rows) {
    if (exact_.is_slow() && ++long_determinants_ > kMostLongDeterminants) return false;
    return exact_.sign(rows) < 0;
  }

  /// S for the pivot i, with each column padded to whole words.
  Dense eliminate(std::size_t i) const {
    Dense s = Dense::Zero(words_ * kWord, n_);
    const auto rest = static_cast<Eigen::Index>(n_ - i);
    s.block(i, i, rest, rest) = dense_(i, i) * dense_.bottomRightCorner(rest, rest) -
                                dense_.col(i).tail(rest).lazyProduct(dense_.row(i).tail(rest));
    return s;
  }

  std::uint64_t* open(std::size_t i, std::size_t j) { return &open_[(i * n_ + j) * words_]; }

  void count_triples_from(std::size_t i) {
    const Dense s = eliminate(i);
    std::uint64_t count = 0;
    for (std::size_t j = i + 1; j < n_; ++j) {
      for (std::size_t k = j + 1; k < n_; ++k) {
        const int pairs =
            std::min({pair_signs_[i * n_ + j], pair_signs_[i * n_ + k], pair_signs_[j * n_ + k]});
        const double t = s(j, j) * s(k, k) - s(k, j) * s(k, j);
        if (pairs < 0 || t < -kMinorError || (t <= kMinorError && is_negative_exactly<3>({i, j, k}))) {
          count += weights_[i] * weights_[j] * weights_[k];
          if (pairs >= 0) worst_triples_.offer({i, j, k});
        } else if (pairs > 0 && !open_.empty()) {
          // With a singular pair and only valid triples, one row depends on another: no new fault.
          open(i, j)[k / kWord] |= std::uint64_t{1} << (k % kWord);
        }
      }
    }
    triples_ += count;
  }

  void count_quadruples_from(std::size_t i, QuadrupleFilter filter) {
    const Dense s = eliminate(i);
    Vector t = Vector::Zero(words_ * kWord);
    std::uint64_t count = 0;
    for (std::size_t j = i + 1; j < n_; ++j) {
      for (std::size_t k = j + 1; k < n_; ++k) t[k] = s(j, j) * s(k, k) - s(k, j) * s(k, j);
      for (std::size_t k = j + 1; k < n_; ++k) {
        if ((open(i, j)[k / kWord] >> (k % kWord) & 1U) == 0) continue;
        for (std::size_t word = k / kWord; word < words_; ++word) {
          const std::uint64_t wanted = open(i, j)[word] & open(i, k)[word] & open(j, k)[word];
          if (wanted == 0) continue;
          const std::size_t first = word * kWord;
          const FilterInput input{
              &s.coeffRef(first, k), &s.coeffRef(first, j), &t[first], s(j, j), s(k, j), t[k]};
          count += settle({i, j, k, first}, filter(input, wanted), wanted);
        }
      }
    }
    quadruples_ += count;
  }

  /// rows[3] is the row of the first bit.
  std::uint64_t settle(std::array<std::size_t, 4> rows, const FilterOutput& signs, std::uint64_t wanted) {
    const std::size_t first = rows[3];
    std::uint64_t weight = 0;
    for (std::uint64_t left = signs.not_positive & wanted; left != 0; left &= left - 1) {
      const int bit = std::countr_zero(left);
      rows[3] = first + bit;
      if ((signs.negative >> bit & 1U) == 0 && !is_negative_exactly(rows)) continue;
      weight += weights_[rows[3]];
      worst_quadruples_.offer(rows);
    }
    return weight * weights_[rows[0]] * weights_[rows[1]] * weights_[rows[2]];
  }

  std::size_t n_;
  std::size_t words_;
  Indices weights_;
  ExactMinors exact_;
  Dense dense_;
  std::vector<std::int16_t> pair_signs_;
  std::vector<std::uint64_t>
      open_;  // bit k of (i, j): the triple i < j < k may be part of a minimal quadruple
  std::atomic<std::uint64_t> triples_{0};
  std::atomic<std::uint64_t> quadruples_{0};
  std::atomic<std::uint64_t> long_determinants_{0};
  WorstList<3> worst_triples_;
  WorstList<4> worst_quadruples_;
};

bool is_correlated(const DecimalMatrix& matrix, std::size_t row) {
  for (std::size_t j = 0; j < matrix.size(); ++j) {
    if (j != row && !matrix.is_zero(row, j)) return true;
  }
  return false;
}

}  // namespace

SubsetCounts count_subsets(const DecimalMatrix& matrix, const RowClasses& classes, QuadrupleFilter filter) {
  require_rounding_to_nearest();
  // Uncorrelated rows with no negative variance all behave alike, so one stands for them all.
  Indices visited;
  Indices weights;
  std::optional<std::size_t> uncorrelated;
  std::size_t distinct_rows = 0;
  for (std::size_t c = 0; c < classes.representatives.size(); ++c) {
    const std::size_t row = classes.representatives[c];
    const bool correlated = is_correlated(matrix, row);
    distinct_rows += correlated ? 1 : 0;
    if (!correlated && matrix(row, row).sign() >= 0) {
      if (uncorrelated) {
        weights[*uncorrelated] += classes.sizes[c];
        continue;
      }
      uncorrelated = visited.size();
    }
    visited.push_back(c);
    weights.push_back(classes.sizes[c]);
  }
  SubsetCounts counts;
  if (visited.size() <= kMostRowsForTriples) {
    const DecimalMatrix distinct = matrix.submatrix(pick(classes.representatives, visited));
    counts = Counter(distinct, std::move(weights)).count(filter);
  }
  counts.distinct_rows = distinct_rows;
  for (Indices& set : counts.worst) set = pick(visited, set);
  return counts;
}

}  // namespace constaudit
