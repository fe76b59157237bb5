#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/exact/decimal_matrix.hpp"
#include "core/exact/number.hpp"
#include "core/model/finding.hpp"
#include "core/printing/printing.hpp"

namespace constaudit {

constexpr std::string_view kCodata = "CODATA";
constexpr std::string_view kWholeMatrix = "full";
constexpr std::string_view kChosenPairs = "pairs";  ///< The part of the whole matrix that a recovery needs.
constexpr std::string_view kListing = "listing";
constexpr std::string_view kOurRounding = "constaudit's built-in release";  ///< As an origin.
constexpr std::string_view kReportValues = "values in report";
constexpr std::string_view kGroupPrefix = "group:";
constexpr std::string_view kInputsPrefix = "inputs:";

/// What is assumed of an input, in the words of the GUM. Its uncertainty is the standard one of the
/// GUM, which for a t distribution is its scale (JCGM 101, 6.4.9).
struct Distribution {
  enum class Shape { normal, rectangular, triangular, student };

  Shape shape = Shape::normal;
  std::optional<double> degrees_of_freedom{};  ///< Absent for infinitely many.
  bool is_observed =
      false;  ///< It is the mean of observations, made together with those of the others so marked.

  /// From the words in a file or an option; either may be empty.
  static Distribution from(std::string_view shape, std::string_view degrees_of_freedom);
};

struct Quantity {
  std::string key;              ///< Stable across releases.
  std::string published_key{};  ///< Empty where the publication gives only a name.
  std::string name{};
  std::string unit{};
  std::optional<Measurement> measured{};
  std::size_t line = 0;
  Distribution distribution{};
  std::optional<Decimal> lone_uncertainty{};  ///< Given without a value, as on a diagonal.
};

/// A further key for a quantity of a table: `e`, where a release lists only the electron volt.
struct Alias {
  std::string key;
  std::size_t position = 0;
  std::string name{};
  std::string unit{};
};

/// Of quantities with equal rows, the one whose key ranks lowest is named. May be empty.
using KeyRank = std::function<std::size_t(std::string_view key)>;

struct TableId {
  std::string source;
  std::string release;
  std::string name;

  /// "CODATA 2014 full".
  std::string label() const;
  /// Its rows are the measurements that went into an adjustment, and not the constants that came out.
  bool is_inputs() const { return name.starts_with(kInputsPrefix); }
  auto operator<=>(const TableId&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
};

/// `values` has no matrix. `block` is a rectangle or an off-diagonal block: it has no eigenvalues.
enum class TableKind { correlation, covariance, values, block };

/// A table as it was published.
struct Table {
  TableId id;
  std::string title;
  std::string citation;
  std::string origin;         ///< The file or address it was read from.
  std::string member_sha256;  ///< If that file was packed in an archive, the hash of its own bytes.
  std::string path_in_file;   ///< While it is read, where that file keeps it.
  TableKind kind = TableKind::correlation;
  std::vector<Quantity> quantities;
  std::vector<Alias> aliases;

  DecimalMatrix matrix;              ///< At unit scale, even where printed in percent.
  std::vector<std::string> texts;    ///< As printed, by pool id. Empty for a computed table.
  std::vector<std::uint32_t> lines;  ///< The source line of each cell. Empty for a computed table.

  bool percent = false;
  bool sums_to_one = false;      ///< The publisher's fit constrains some quantities to sum to one.
  bool names_constants = false;  ///< The keys are those of the glossary of constants.
  PrintingNotes printing;
  std::size_t observations = 0;      ///< How many raw observations it was made from, if any.
  std::vector<std::string> reading;  ///< How the file was understood.
  std::vector<Finding> defects;      ///< What only the reader could see, such as a conflicting pair.

  std::size_t size() const { return quantities.size(); }
  /// Its numbers are a recovered release's, rounded as the publisher printed them; no file of theirs was
  /// read.
  bool is_our_rounding() const { return origin == kOurRounding; }
  bool has_matrix() const { return kind == TableKind::correlation || kind == TableKind::covariance; }
  bool is_missing(std::size_t i, std::size_t j) const {
    return !texts.empty() && matrix.id(i, j) == DecimalMatrix::kUnset;
  }
  std::string text(std::size_t i, std::size_t j) const;
  std::uint32_t line(std::size_t i, std::size_t j) const { return lines.empty() ? 0 : lines[i * size() + j]; }

  /// The position of a key or an alias.
  std::optional<std::size_t> find(std::string_view key) const;
  std::vector<std::string> keys() const { return keys(all_indices(size())); }
  std::vector<std::string> keys(const Indices& positions) const;

  /// The keys as published, where there are any.
  std::vector<std::string> labels() const;

  /// The key by which a position is best known: its alias, if it has one.
  const std::string& familiar_key(std::size_t position) const;
  std::vector<std::string> familiar_keys(const Indices& positions) const;

  /// Published as exact, or with a variance of zero.
  bool is_exact(std::size_t position) const;

  Indices exact_positions() const;
  Indices inexact_positions() const;

  /// The rows that bear on validity: all but those of exact quantities that are correlated with nothing.
  Indices constraining_positions() const;

  /// As published or, in a covariance matrix, the square of it from the diagonal.
  std::optional<Decimal> variance(std::size_t position) const;

  /// The table of these quantities alone, at the printed precision of the whole.
  Table subtable(const Indices& positions) const;
};

/// Every way of printing that the table allows, at once.
Printing widest_printing(const Table& table);

/// The table's uniform digits: those that the user states or, failing that, that its entries show.
inline Precision printed_precision(const Table& table) { return widest_printing(table).uniform; }

/// An origin as others may see it: an address without any password, and a path by its last part, as the
/// rest belongs to one machine.
std::string public_origin(const std::string& origin);

/// A table whose numbers were computed, not read.
Table computed_table(std::vector<Quantity> quantities, DecimalMatrix matrix, TableKind kind);

/// Gives the quantities of `table` that lack them the values, names and units of `values`.
void attach_values(Table& table, const Table& values);

}  // namespace constaudit
