#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/exact/decimal.hpp"

/// The lines and records of an ENDF-6 tape (the manual ENDF-102, chapter 0).
///
///      0.000000+0 0.000000+0          1          5          6          3923733 65    3
///      1.000000-5 1.200000+6 2.000000+7 4.000000-2 3.800000-2 4.000000-2923733 65    4
///
/// A line has six fields of eleven characters, then its material MAT, its file MF and its section MT, and
/// perhaps a line number. A line with MT = 0 ends a section, and one with MAT = 0 a material.
namespace constaudit::endf {

struct Number {
  long significand = 0;
  int exponent = 0;
  std::uint32_t line = 0;

  Decimal exact() const { return Decimal(significand, exponent); }
};

/// A CONT record, or the head of a LIST, with the manual's names for its fields.
struct Control {
  Decimal c1;
  Decimal c2;
  long l1 = 0;
  long l2 = 0;
  long n1 = 0;
  long n2 = 0;
};

struct List : Control {
  std::vector<Number> numbers;  ///< n1 of them.
};

struct Section {
  int mat = 0;
  int mf = 0;
  int mt = 0;
  std::string_view text{};  ///< Without the line that ends it.
  std::size_t first_line = 0;
  std::size_t lines = 0;

  /// "MF33 MT4".
  std::string name() const;
};

/// Reads a section in order. Its errors name the line, MAT, MF and MT.
class Records {
 public:
  explicit Records(const Section& section) : section_(section), rest_(section.text) {}

  /// The 66 characters of the next line.
  std::string_view text();
  Control control();
  List list();

  /// The first abscissa of a TAB1 record, of which the rest is left unread.
  Decimal start_of_table();

  /// A blank field is 0.
  long integer(std::string_view field) const;

  /// A count of things that each take a line or more, which is refused if there are not so many lines left.
  std::size_t count(long value, std::string_view name) const;

  std::size_t lines_left() const { return section_.lines - taken_; }
  std::size_t line() const { return section_.first_line + (taken_ > 0 ? taken_ - 1 : 0); }
  void require_end();
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  Number number(std::string_view field) const;

  Section section_;
  std::string_view rest_;
  std::size_t taken_ = 0;
};

/// Whether one of the first two lines opens an evaluation or a section of covariances.
bool starts_like_tape(std::string_view text);

/// A tape, one material at a time.
class Tape {
 public:
  explicit Tape(std::string_view text);

  /// What its first line says, if that is a label.
  std::string_view label() const { return label_; }
  bool has_more();

  /// The sections of the next material. If that is damaged this throws, and the next call goes on after it.
  std::vector<Section> next_material();

 private:
  std::vector<Section> read_sections();
  void read_rest_of(Section& section, std::string_view first);
  std::string_view take();

  std::string_view rest_;
  std::string_view label_;
  std::size_t line_ = 0;
};

}  // namespace constaudit::endf
