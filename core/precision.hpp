#pragma once

#include "core/decimal_matrix.hpp"

namespace constaudit {

/// How precisely a table was printed. Each entry stands for any number within half a unit of its
/// last place. Files drop trailing zeros, so that place is the coarser of the two given by the
/// table's most decimals and by its most significant digits. A correlation's diagonal is exact, as
/// is a correlation table of whole numbers with no decimals.
struct Precision {
  bool correlation = true;
  int decimals = 0;
  int significant = 0;  ///< 0: the decimals alone decide.
  bool exact = false;

  static Precision shown_by(const DecimalMatrix& matrix, bool correlation);

  /// The same table, declared to have `digits`.
  Precision with_digits(int digits) const;

  /// Decimals for correlations, significant digits for covariances.
  int digits() const { return correlation ? decimals : significant; }

  /// The power of ten of an entry's last place.
  int last_place(const Decimal& entry) const;

  /// One unit of each entry's last place, and zero on a correlation's diagonal.
  DecimalMatrix units(const DecimalMatrix& matrix) const;

  /// How far each entry may be from the number that it stands for: δ.
  DecimalMatrix radii(const DecimalMatrix& matrix) const;
};

}  // namespace constaudit
