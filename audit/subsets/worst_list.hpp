#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <mutex>
#include <vector>

#include "audit/numeric/dense.hpp"
#include "audit/subsets/minors.hpp"

namespace constaudit {

/// Keeps the sets of N rows with the lowest eigenvalue. Threads may offer sets in any order: the
/// outcome is the same.
template <std::size_t N>
class WorstList {
 public:
  using Rows = std::array<std::size_t, N>;

  WorstList(const Dense& matrix, std::size_t length) : matrix_(matrix), length_(length) {}

  /// The set is indefinite, and no part of it is, so it has exactly one negative eigenvalue.
  void offer(const Rows& rows) {
    const double bar = bar_.load(std::memory_order_relaxed);
    if (bar < kTooSmallToRank && !has_eigenvalue_below(rows, 0.999 * bar)) return;
    double low = -static_cast<double>(N);
    double high = 0;
    constexpr int kHalvings = 44;  // which leave a bracket of about 1e-13
    for (int step = 0; step < kHalvings; ++step) {
      const double middle = (low + high) / 2;
      if (has_eigenvalue_below(rows, middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }

    const std::lock_guard lock(guard_);
    const std::pair entry(high, rows);
    entries_.insert(std::upper_bound(entries_.begin(), entries_.end(), entry), entry);
    if (entries_.size() > length_) entries_.pop_back();
    if (entries_.size() == length_) bar_ = entries_.back().first;
  }

  void append_to(std::vector<Indices>& sets) const {
    for (const auto& [value, rows] : entries_) sets.emplace_back(rows.begin(), rows.end());
  }

 private:
  static constexpr double kTooSmallToRank = -1e-9;

  bool has_eigenvalue_below(const Rows& rows, double bound) const {
    return small_determinant<N, double, double>([&](std::size_t a, std::size_t b) {
             return matrix_(static_cast<Eigen::Index>(rows[a]), static_cast<Eigen::Index>(rows[b])) -
                    (a == b ? bound : 0);
           }) < 0;
  }

  const Dense& matrix_;
  std::size_t length_;
  std::atomic<double> bar_{0};
  std::mutex guard_;
  std::vector<std::pair<double, Rows>> entries_;
};

}  // namespace constaudit
