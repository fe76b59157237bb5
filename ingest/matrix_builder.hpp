#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "ingest/options.hpp"
#include "ingest/text_pool.hpp"

namespace constaudit {

/// What a table's title and headings suggest. The numbers themselves count for more.
struct Hints {
  bool correlation = false;
  bool covariance = false;
  bool percent = false;

  bool is_guess = false;       ///< Nothing but the numbers and these hints says that it is a matrix at all.
  bool is_incidental = false;  ///< It is a small part of a file, such as a program or a text.

  static Hints from(std::string_view text);
};

/// Whether some word of `text` is one of the space-separated `words`, whatever its case.
bool has_word(std::string_view text, std::string_view words);

/// Collects the cells of a matrix as a reader comes to them, and works out what they are.
class MatrixBuilder {
 public:
  explicit MatrixBuilder(std::vector<Quantity> quantities);

  DecimalMatrix::Id add_number(std::string text, Decimal value);
  void set(std::size_t i, std::size_t j, DecimalMatrix::Id id, std::size_t line);

  /// The share of the pairs given both ways round whose two numbers differ by more than `tolerance` of their
  /// mean.
  double asymmetry(Extended tolerance = 0.02) const;

  /// Whether most of the diagonal is 1, or 100.
  bool has_unit_diagonal() const;
  bool has_both_halves() const;

  /// Mirrors a triangle, supplies a correlation's diagonal, and tells correlations, percent and
  /// covariances apart. What it concludes goes in the table's `reading`. Throws NotATable if it is a
  /// guess that these numbers are a matrix, and they speak against it.
  Table finish(const ReadOptions& options, const Hints& hints);

 private:
  bool is_given(std::size_t i, std::size_t j) const {
    return table_.matrix.id(i, j) != DecimalMatrix::kUnset;
  }
  void drop_padding_zeros();
  void drop_covariances_above();
  void take_uncertainties_from_diagonal(const ReadOptions& options, const Hints& hints);
  void require_plausible(const Hints& hints) const;
  void classify(const ReadOptions& options, const Hints& hints);
  bool looks_like_percent(const Hints& hints) const;
  void fill_gaps(bool missing_zero);

  Table table_;
  std::size_t conflicts_ = 0;
};

/// A matrix given as (label, label, number), in any order and perhaps with repeats.
class LongForm {
 public:
  /// Fixes a label's position, which otherwise is that of its first use.
  std::uint32_t label(std::string_view text, std::size_t line, std::uint32_t guess = 0);

  /// Throws, with the line, if `number` is not one.
  void add(std::string_view a, std::string_view b, std::string_view number, std::size_t line);

  /// Puts labels that are all numbers in numerical order, and so does not depend on the file's.
  MatrixBuilder build() const;

 private:
  struct Entry {
    std::uint32_t a, b, number, line;
  };
  TextPool labels_;
  std::vector<std::size_t> label_lines_;
  TextPool texts_;
  std::vector<Decimal> numbers_;
  std::deque<Entry> entries_;  // grows without copying
};

/// A rectangle, of which only the reason that it has no eigenvalues is kept.
Table block_table(std::vector<Quantity> rows, Finding reason);

}  // namespace constaudit
