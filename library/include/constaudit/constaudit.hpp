#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

/// constaudit as a library: audit and repair one matrix.
///
/// Numbers go in as text, because a verdict is about the decimals as printed, and their digits say
/// how precisely they were printed. Bad input throws std::runtime_error; an invalid matrix is a
/// result. The functions may be called from several threads. They set OpenBLAS to one thread.
#pragma GCC visibility push(default)
namespace constaudit::api {

/// The rows of a square, or of a lower triangle with its diagonal.
using Matrix = std::vector<std::vector<std::string>>;

enum class Kind { correlation, covariance };
enum class Verdict { positive_definite, singular, indefinite };
enum class Rounding { explains, cannot_explain, undecided };

struct Finding {
  std::string code;
  std::string severity;  ///< "info", "warning" or "error".
  std::string message;
};

struct Result {
  std::optional<Verdict> verdict;  ///< Proved. Absent if the matrix is not symmetric; see the findings.
  std::size_t negative = 0;
  std::size_t zero = 0;
  std::size_t positive = 0;
  std::vector<double> eigenvalues;      ///< Estimates at unit diagonal, ascending.
  std::vector<std::string> witness;     ///< Integers v with vᵀRv < 0, if it is indefinite.
  std::optional<int> threshold_digits;  ///< The decimals that make rounding safe.
  bool threshold_is_lower_bound = false;
  std::optional<Rounding> rounding;  ///< Absent unless it is indefinite.
  std::vector<Finding> findings;
  std::string json;  ///< All of it, with the certificates, as `constaudit check --json` prints a table.
};

Result check(const Matrix& matrix, Kind kind = Kind::correlation);

/// The nearest matrix that is positive definite as printed, as a square. By default it has the fewest
/// digits that keep its distance within 1% of the optimum.
Matrix repair(const Matrix& matrix, Kind kind = Kind::correlation, std::optional<int> digits = std::nullopt);

std::string version();

}  // namespace constaudit::api
#pragma GCC visibility pop
