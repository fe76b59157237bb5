#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/model/table.hpp"

/// What an audit finds. Integers, decimals and enumerations here are proved; every `double` is an
/// estimate, and decides nothing.
namespace constaudit {

enum class Verdict { positive_definite, singular, indefinite };
enum class RoundingAnswer { explains, cannot_explain, undecided };
enum class RepairMethod { nearest, shrink, within_rounding };

/// How many eigenvalues are negative, zero and positive.
struct Inertia {
  std::size_t negative = 0;
  std::size_t zero = 0;
  std::size_t positive = 0;

  Verdict verdict() const {
    if (negative > 0) return Verdict::indefinite;
    return zero > 0 ? Verdict::singular : Verdict::positive_definite;
  }
  bool operator==(const Inertia&) const = default;
};

/// The double nearest to an estimate, but never 0 for a number that is not: ±5e-324 stands for "below
/// the range of a double".
double keeping_sign(Extended value);
bool is_below_range(double value);

struct Spectrum {
  Inertia inertia;
  std::vector<double> eigenvalues;  ///< Ascending, at unit diagonal.
  IntegerVector witness;            ///< vᵀRv < 0. Empty unless indefinite.
  std::string smallest{};           ///< The first eigenvalue to six digits, even where no double holds it.
};

struct ValueThreshold {
  std::string quantity;
  int decimals = 0;
  std::optional<int> significant_digits;  ///< The same place, counted from the value's first digit.
  std::optional<int> printed_decimals;
};

struct Thresholds {
  std::optional<int> digits;  ///< Decimals for the coefficients. Absent where no number is safe.
  bool is_lower_bound = false;
  std::string reason;  ///< Why it is a lower bound, or absent.
  std::size_t n = 0;   ///< Without the exact quantities.
  std::size_t radius_squared = 1;
  std::vector<ValueThreshold> values;
  std::optional<int> valid_from;     ///< Every rounding to this many decimals or more is valid,
  std::optional<int> definite_from;  ///< and from here on positive definite.
  std::optional<double> uncertainty_of_uncertainties;
};

/// An entry whose change alone would let rounding explain the table.
struct Suspect {
  std::size_t row = 0;
  std::size_t column = 0;
  Decimal low;  ///< No value outside [low, high] would do.
  Decimal high;
  Decimal example;   ///< This one does.
  std::string slip;  ///< A typing slip whose undoing would do too, if there is one.
};

struct Rounding {
  RoundingAnswer answer = RoundingAnswer::undecided;
  std::optional<DecimalMatrix> valid_matrix;  ///< The certificate of `explains`.
  std::vector<IntegerVector> vectors;         ///< The certificate of `cannot_explain`.
  std::optional<Decimal> change_at_least;     ///< The smallest largest change, in units of the last place.
  std::optional<Decimal> change_at_most;
  std::vector<Indices> unexplained_sets;
  std::vector<Suspect> suspects;
  Printing printing{};  ///< The premise of the answer, which gives the certificate its box.

  /// For each set, whether rounding is proved to explain it without any one of its members.
  std::vector<bool> irreducible{};

  /// How many entries could be the one wrong entry and were neither cleared nor made suspects. Absent
  /// where no search for suspects was made.
  std::optional<std::size_t> entries_left_open{};
};

/// A function of some quantities to which the published table gives a negative variance.
struct Consequence {
  enum class Form {
    product,       ///< Π xᵢ^cᵢ; the variance is relative, to first order.
    sum,           ///< Σ cᵢxᵢ
    standardized,  ///< Σ cᵢxᵢ/uᵢ
  };
  Form form = Form::standardized;
  IntegerVector coefficients;
  double variance = 0;
};

/// Quantities whose own table is indefinite, though that of any fewer of them is not.
struct OffendingSet {
  Indices members;
  std::uint64_t copies = 1;  ///< How many sets have the same rows, up to sign.
  double min_eigenvalue = 0;
  IntegerVector witness;
  std::optional<RoundingAnswer> rounding;
  Consequence consequence;
};

struct Census {
  std::optional<std::uint64_t> triples;  ///< Absent where the count was skipped.
  std::optional<std::uint64_t> quadruples;
  std::size_t distinct_rows = 0;
  std::vector<OffendingSet> worst;
};

/// A replacement table, valid as printed.
struct Remedy {
  RepairMethod method = RepairMethod::nearest;
  DecimalMatrix matrix;
  Verdict verdict = Verdict::positive_definite;
  int digits = 0;
  double distance = 0;  ///< Frobenius, at unit diagonal.
  double largest_change = 0;
  std::optional<double> unrounded_distance;  ///< That of the method's optimum.
  int iterations = 0;
  bool converged = true;
  std::optional<Printing> printing{};  ///< The way in which a remedy within rounding gives the table.
};

/// Derived constants recomputed from the basic ones, at the digits that they need.
struct Rebuilt {
  std::vector<std::string> basic;
  std::vector<Quantity> quantities;
  DecimalMatrix correlations;
  std::vector<double> eigenvalues;
  int order = 2;
  int threshold_digits = 0;
  bool singular_at_first_order = false;
};

struct Audit {
  std::optional<Spectrum> spectrum;  ///< Absent where the table is no symmetric matrix.
  std::optional<int> published_digits;
  std::optional<Printing> printing;  ///< The way of printing that the thresholds and the answer assume.
  Thresholds thresholds;
  std::optional<Rounding> rounding;
  std::optional<Census> census;
  std::optional<Remedy> remedy;
  std::optional<Rebuilt> rebuilt;
  std::vector<Finding> findings;

  bool is_indefinite() const { return spectrum && spectrum->inertia.negative > 0; }
  bool has_finding(Severity at_least) const;
  bool is_invalid() const { return is_indefinite() || has_finding(Severity::error); }
  bool rounding_is(RoundingAnswer answer) const { return rounding && rounding->answer == answer; }
};

/// What became of a result's claims when they were checked again.
struct Recheck {
  std::vector<std::string> faults;
  std::vector<std::string> unchecked;

  void require(bool holds, const std::string& otherwise) {
    if (!holds) faults.push_back(otherwise);
  }
};

}  // namespace constaudit
