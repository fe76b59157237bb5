#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "audit/exact/row_classes.hpp"
#include "audit/subsets/quadruple_filter.hpp"

/// Counts, exactly, every indefinite triple of a symmetric matrix, and every indefinite quadruple
/// that holds no such triple. Only the distinct rows are visited, each weighted by its class.
/// Doubles with a rigorous error bound settle most signs, and integers the rest.
namespace constaudit {

constexpr std::size_t kMostRowsForTriples = 2000;
constexpr std::size_t kMostRowsForQuadruples = 512;

/// A count is also given up when more signs than this need integers longer than 128 bits.
constexpr std::uint64_t kMostLongDeterminants = 3'000'000;

struct SubsetCounts {
  std::optional<std::uint64_t> triples;  ///< Absent past a limit.
  std::optional<std::uint64_t> quadruples;
  std::size_t distinct_rows = 0;  ///< Those with some correlation.
  std::vector<Indices> worst;     ///< As classes: the eight worst triples, then the four worst quadruples.
};

SubsetCounts count_subsets(const DecimalMatrix& matrix, const RowClasses& classes,
                           QuadrupleFilter filter = fastest_filter());

}  // namespace constaudit
