#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/printing/precision.hpp"

/// The rounding box of a table whose entries cannot show it.
///
/// In an ENDF file, a table is a sum of printed terms, Rᵢⱼ = Σ Tᵢⱼ. If each Tᵢⱼ is within δ(Tᵢⱼ) of the
/// number that it stands for, then Rᵢⱼ is within Σ δ(Tᵢⱼ) of theirs. Only the reader sees the terms, so it
/// makes that sum, and the table carries it. One printed number may serve many cells, which the box lets move
/// apart. So the box is never too narrow, and `cannot_explain` is safe.
namespace constaudit {

struct CarriedBox {
  struct Way {
    std::string words;  ///< "rounded to 7 significant digits"
    DecimalMatrix radius;
  };

  std::vector<Way> ways;  ///< At least one, and each holds the one before.
  Precision uniform;      ///< The most digits that any term shows.

  /// The rows to which the file adds terms that are not in the sum, in ascending order. Those terms could
  /// cure any fault that involves one of them, so an error needs a proof that uses none.
  Indices open_rows{};

  bool is_open(std::size_t row) const;
  Indices closed_rows() const;

  /// The box of these rows alone.
  std::shared_ptr<const CarriedBox> part(const Indices& rows) const;
};

/// An ENDF field has eleven characters: seven digits, or one fewer for each further digit of the exponent.
constexpr int kFieldDigits = 7;

/// ENDF's compact correlations have from two to six digits.
constexpr int kFewestCompactDigits = 2;
constexpr int kMostCompactDigits = 6;

/// `value` to so many significant digits, or to fewer if a field has no room for them.
Decimal rounded_to_field(const Rational& value, int digits = kFieldDigits);

/// A compact correlation is cut to an integer of so many digits, and read back at the middle of that step:
/// 87 is 0.875. Only 0 and ±1 are read as they stand.
Decimal compact_correlation(long integer, int digits);

}  // namespace constaudit
