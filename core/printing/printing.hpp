#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/printing/precision.hpp"

/// How a table was printed, and so which numbers each entry may stand for.
///
/// `cannot_explain` is only as true as this premise. So the digits and the caption are searched for every
/// ordinary way of printing that they allow (printing_clues.cpp). Rounding explains a table under the
/// narrowest of those ways that does, and fails to only under the widest, which allows them all at once.
namespace constaudit {

/// The matrices whose entries are each within `radius` of `centre`.
struct Box {
  DecimalMatrix centre;
  DecimalMatrix radius;

  Box part(const Indices& rows) const { return {centre.submatrix(rows), radius.submatrix(rows)}; }

  /// The box in which entry (i, j) may be anything from `low` to `high`.
  Box with_range(std::size_t i, std::size_t j, const Decimal& low, const Decimal& high) const;
};

struct CarriedBox;  // core/printing/carried.hpp

enum class Binary { none, single_precision, double_precision };

/// Whether each entry has a last place of its own, and whether the zeros at its end then count.
enum class OwnDigits { no, by_column, as_shown, without_zeros };

/// Whether digits were cut off instead of rounded.
enum class Cutting { no, instead, possibly };

/// One way of printing. With only `uniform` set, each entry is within half a unit of its last place.
struct Printing {
  Precision uniform;
  int published_digits = 0;  ///< What the table shows, whatever the user has stated.

  // What carries no information, and is taken off first.
  bool percent = false;
  Binary stored_as = Binary::none;  ///< Each entry is a binary number, and stands for its shortest decimal.
  bool padded = false;              ///< Zeros at the end of every entry are not counted in `uniform`.
  bool noisy_diagonal = false;      ///< A correlation's diagonal misses 1 by noise, and stands for 1.

  // What widens the box.
  std::optional<Decimal> step{};
  OwnDigits own_digits = OwnDigits::no;
  int coarsest_place = 0;  ///< With own digits, the place of a correlation that is printed as a bare 0 or ±1.
  Cutting cutting = Cutting::no;
  std::optional<Decimal> zero_limit{};        ///< A zero stands for any correlation up to this size.
  std::optional<Decimal> correlation_step{};  ///< A covariance was made from correlations rounded to this.
  Binary arithmetic = Binary::none;           ///< The entries were computed with this precision.

  bool is_stated = false;  ///< The user gave `uniform` or `step`, and no other way is tried.

  /// The radii are those of one of this box's ways, and not of the entries' digits.
  std::shared_ptr<const CarriedBox> carried{};
  std::size_t carried_way = 0;

  /// The same way of printing, for the submatrix of these rows.
  Printing part(const Indices& rows) const;

  bool operator==(const Printing&) const = default;
};

/// What is known of a table's printing besides its digits.
struct PrintingNotes {
  std::optional<int> stated_digits{};  ///< By the user.
  std::optional<Decimal> stated_step{};

  std::optional<Decimal> caption_step{};  ///< By the publisher.
  std::optional<Decimal> caption_zero_limit{};
  bool caption_says_cut = false;

  bool by_column = false;              ///< Mirrored cells were printed to different lengths,
  Binary mirror_noise = Binary::none;  ///< or differed by this noise.

  std::optional<Printing> of_whole{};  ///< For part of a table, the widest way of the whole.

  std::shared_ptr<const CarriedBox> carried{};  ///< For a table from an ENDF file.

  /// A fitting program printed it, so its last digits are rounded, however round they look. This bears on
  /// warnings about computed results only, and is not stored.
  bool is_programs_output = false;

  bool operator==(const PrintingNotes&) const = default;
};

/// How far arithmetic may move a correlation: 1e-6 in single precision and 1e-12 in double.
Decimal noise_allowance(Binary arithmetic);

/// A correlation that is 1 but for the noise of floats or doubles.
bool is_one_within_noise(const Decimal& entry);

/// Every way of printing that the digits and the notes allow, at once.
Printing widest_printing(const DecimalMatrix& matrix, bool correlation, bool percent,
                         const PrintingNotes& notes);

/// `widest` with nothing that widens the box.
Printing narrowest_printing(const Printing& widest);

/// The same, but with the step that the publisher names in a caption or by a factor, if the entries fit it.
Printing declared_printing(const Printing& widest, const std::optional<Decimal>& caption_step);

/// The ways to try, from the narrowest: uniform rounding, each further way alone, and then `widest`.
/// No digit can show that a table was cut, so that way comes last for every table, as a last chance.
std::vector<Printing> ways_within(const Printing& widest);

/// An entry without the noise of the binary number that it was printed from.
Decimal without_noise(const Decimal& entry, Binary stored_as, bool percent);

/// The last place that an entry shows by itself. Zeros that only place a covariance's point, as in 2800 and
/// 2800.0, do not count; but where zeros are discounted, a covariance keeps two significant digits.
int own_place(const Decimal& entry, bool correlation, bool without_zeros);

Box box_of(const DecimalMatrix& matrix, const Printing& printing);

/// The unit of each entry in which a change is measured: the width of its box or, in an exact table, 1.
DecimalMatrix units_of(const Box& box, const Printing& printing);

/// "rounded to 3 decimals", "rounded to the nearest 0.05, as stated with --step".
std::string in_words(const Printing& printing, const DecimalMatrix& matrix);

}  // namespace constaudit
