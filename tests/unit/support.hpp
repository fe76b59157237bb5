#pragma once

#include <fmt/format.h>

#include <random>
#include <string>

#include "core/model/result.hpp"
#include "ingest/options.hpp"
#include "tests/unit/catch.hpp"

namespace constaudit::testing {

/// The one table in a file with this text.
Table read(const std::string& text, const ReadOptions& options = {});

/// The correlation matrix with r₁₂ = a, r₁₃ = b and r₂₃ = c.
Table corr(const std::string& a, const std::string& b, const std::string& c);

/// A table of the built-in catalogue, by its label.
Table catalogued(const std::string& label);

Audit audit_of(const Table& table);
bool has_finding(const Audit& audit, std::string_view code);

/// For the message of a failed property test.
std::string shown(const DecimalMatrix& matrix);

/// Within this share of `expected`, however small that is.
Approx within_share(double expected, double share);

using Random = std::mt19937_64;

/// From `least` to `most`, the same with every standard library.
int draw(Random& random, int least, int most);

/// B·S·Bᵀ for a random n × rank integer B, with `negative` entries of the diagonal S at −1 and the rest at 1.
DecimalMatrix random_gram(Random& random, std::size_t n, std::size_t rank, std::size_t negative, int spread);

/// The correlations of a random Gram matrix, rounded.
DecimalMatrix random_rounded(Random& random, std::size_t n, std::size_t rank, int decimals);

/// The truth that the audit is held to: plain Gaussian elimination in fractions.
Inertia inertia_in_fractions(const DecimalMatrix& matrix);

}  // namespace constaudit::testing
