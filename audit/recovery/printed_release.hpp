#pragma once

#include <optional>
#include <set>
#include <vector>

#include "audit/recovery/enclosure.hpp"

namespace constaudit {

/// What a recovery is held against.
struct PrintedTables {
  const Table& listing;
  const Table& matrix;                 ///< The whole one, or part of it.
  const Table* covariances = nullptr;  ///< The relative ones of the release's report.
};

/// One of those relative covariances, between two constants of a recovery.
struct PrintedCovariance {
  std::size_t first;
  std::size_t second;
  Decimal value;
};

/// What a release prints of each constant of a recovery.
class PrintedRelease {
 public:
  PrintedRelease(const PrintedTables& tables, const std::vector<RecoveredConstant>& constants);

  const Table& whole() const { return whole_; }
  /// Null if it is not listed.
  const Quantity* listed(std::size_t constant) const { return listed_[constant]; }
  /// Its row of the whole matrix.
  const std::optional<std::size_t>& row(std::size_t constant) const { return rows_[constant]; }
  const std::vector<PrintedCovariance>& covariances() const { return covariances_; }
  /// From here on the fits do without its listed value and uncertainty. The proof still compares them.
  void distrust(std::size_t constant) { distrusted_.insert(constant); }
  /// As listed; 0 if it is exact, not listed or distrusted.
  Extended relative_uncertainty(std::size_t constant) const;
  /// The power of ten of the last place of a coefficient.
  int last_place(const Decimal& coefficient) const;

 private:
  const Table& whole_;
  mutable std::optional<Precision> precision_;  // found when first asked for
  std::set<std::size_t> distrusted_;
  std::vector<const Quantity*> listed_;
  std::vector<std::optional<std::size_t>> rows_;
  std::vector<PrintedCovariance> covariances_;
};

/// The numbers that a listed value stands for. One that was cut stands for those above it.
struct ValueRange {
  Rational low;
  Rational high;

  explicit ValueRange(const Measurement& listed);
};

/// The formula of each constant, at the recovery's values of the independent ones.
std::vector<Evaluated> evaluate_constants(const Recovery& recovery, const Glossary& glossary);

/// Gives every constant the value and the sensitivities that its formula has there.
void take_evaluated(const std::vector<Evaluated>& evaluated, Recovery& recovery);

/// Does both.
std::vector<Evaluated> update_constants(Recovery& recovery, const Glossary& glossary);

}  // namespace constaudit
