#include "ingest/formats/endf/records.hpp"

#include <algorithm>
#include <cstdlib>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace constaudit::endf {
namespace {

constexpr std::size_t kFieldWidth = 11;
constexpr std::size_t kFields = 6;
constexpr std::size_t kTextWidth = kFields * kFieldWidth;
constexpr std::size_t kTagWidth = 9;
constexpr std::size_t kLineWidth = 80;

std::string_view field_of(std::string_view line, std::size_t k) {
  return line.substr(k * kFieldWidth, kFieldWidth);
}

/// Fortran passes over the blanks in a field.
class Characters {
 public:
  explicit Characters(std::string_view field) : rest_(field) {}

  char peek() {
    while (!rest_.empty() && rest_.front() == ' ') rest_.remove_prefix(1);
    return rest_.empty() ? ' ' : rest_.front();
  }
  bool is_done() { return peek() == ' '; }
  bool take(char wanted) {
    if (peek() != wanted) return false;
    rest_.remove_prefix(1);
    return true;
  }
  int sign() {
    if (take('-')) return -1;
    take('+');
    return 1;
  }
  /// Appends them to `value`, and says how many there were.
  int digits(long& value) {
    int count = 0;
    for (; is_digit(peek()); rest_.remove_prefix(1), ++count) value = 10 * value + (rest_.front() - '0');
    return count;
  }

 private:
  std::string_view rest_;
};

std::optional<long> integer_in(std::string_view field) {
  Characters characters(field);
  if (characters.is_done()) return 0;
  long value = 0;
  const int sign = characters.sign();
  if (characters.digits(value) == 0 || !characters.is_done()) return std::nullopt;
  return sign * value;
}

/// "1.234567-5", "1.2345E-05" or "0.000012345".
std::optional<Number> number_in(std::string_view field) {
  Characters characters(field);
  if (characters.is_done()) return Number{};
  long significand = 0;
  const int sign = characters.sign();
  const int whole = characters.digits(significand);
  const int decimals = characters.take('.') ? characters.digits(significand) : 0;
  if (whole + decimals == 0) return std::nullopt;
  long power = 0;
  if (!characters.is_done()) {
    const char letter = characters.peek();
    if (letter == 'E' || letter == 'e' || letter == 'D' || letter == 'd') characters.take(letter);
    const int its_sign = characters.sign();
    if (characters.digits(power) == 0 || !characters.is_done() || power > limits::kExponent)
      return std::nullopt;
    power *= its_sign;
  }
  return Number{sign * significand, static_cast<int>(power) - decimals};
}

/// The MAT, MF and MT of a line, as a section with no text yet.
std::optional<Section> tag_of(std::string_view line) {
  if (line.size() < kTextWidth + kTagWidth) return std::nullopt;
  const auto mat = integer_in(line.substr(kTextWidth, 4));
  const auto mf = integer_in(line.substr(kTextWidth + 4, 2));
  const auto mt = integer_in(line.substr(kTextWidth + 6, 3));
  if (!mat || !mf || !mt) return std::nullopt;
  return Section{static_cast<int>(*mat), static_cast<int>(*mf), static_cast<int>(*mt)};
}

bool is_description(const Section& section) { return section.mf == 1 && section.mt == 451; }

bool opens_section(std::string_view line) {
  const auto tag = tag_of(line);
  if (!tag || tag->mat <= 0 || tag->mt <= 0 || !(is_description(*tag) || (tag->mf >= 30 && tag->mf <= 40)))
    return false;
  for (std::size_t k = 0; k < kFields; ++k) {
    if (k < 2 ? !number_in(field_of(line, k)) : !integer_in(field_of(line, k))) return false;
  }
  return contains(field_of(line, 0), ".") && trim(line).size() <= kLineWidth;
}

[[noreturn]] void refuse_at(std::size_t line, const Section& section, std::string_view cause) {
  fail("line {}, MAT {} {}: {}", line, section.mat, section.name(), cause);
}

}  // namespace

std::string Section::name() const { return fmt::format("MF{} MT{}", mf, mt); }

void Records::refuse(const std::string& cause) const { refuse_at(line(), section_, cause); }

std::string_view Records::text() {
  if (lines_left() == 0) refuse("the section ends before its records do");
  ++taken_;
  const std::string_view line = take_line(rest_);
  if (line.size() < kTextWidth) refuse("the line is too short");
  return line.substr(0, kTextWidth);
}

long Records::integer(std::string_view field) const {
  const auto value = integer_in(field);
  if (!value) refuse(quote(trim(field)) + " is not an integer");
  return *value;
}

Number Records::number(std::string_view field) const {
  auto value = number_in(field);
  if (!value)
    refuse(fmt::format("{} is not a number with an exponent of at most {}", quote(trim(field)),
                       limits::kExponent));
  value->line = static_cast<std::uint32_t>(line());
  return *value;
}

Control Records::control() {
  const std::string_view line = text();
  const auto at = [&](std::size_t k) { return integer(field_of(line, k)); };
  Decimal c1 = number(field_of(line, 0)).exact();
  Decimal c2 = number(field_of(line, 1)).exact();
  return {std::move(c1), std::move(c2), at(2), at(3), at(4), at(5)};
}

List Records::list() {
  List list{control(), {}};
  const auto size = static_cast<std::size_t>(list.n1);
  if (list.n1 < 0 || size > kFields * lines_left())
    refuse(fmt::format("the list is said to have {} numbers, but the section has only {} left", list.n1,
                       counted(lines_left(), "line")));
  list.numbers.reserve(size);
  while (list.numbers.size() < size) {
    const std::string_view line = text();
    for (std::size_t k = 0; k < kFields && list.numbers.size() < size; ++k)
      list.numbers.push_back(number(field_of(line, k)));
  }
  return list;
}

Decimal Records::start_of_table() {
  const std::size_t integers = 2 * count(control().n1, "NR");
  for (std::size_t k = 0; k < integers; k += kFields) text();
  return number(field_of(text(), 0)).exact();
}

std::size_t Records::count(long value, std::string_view name) const {
  if (value < 0 || static_cast<std::size_t>(value) > lines_left())
    refuse(fmt::format("{} is {}, but the section has only {} left", name, value,
                       counted(lines_left(), "line")));
  return static_cast<std::size_t>(value);
}

void Records::require_end() {
  if (lines_left() == 0) return;
  text();
  refuse("the section's counts do not account for this line");
}

bool starts_like_tape(std::string_view text) {
  text = text.substr(0, 4 * kLineWidth);
  const std::string_view first = take_line(text);
  return opens_section(first) || opens_section(take_line(text));
}

Tape::Tape(std::string_view text) : rest_(text) {
  if (!opens_section(take_line(text))) label_ = take().substr(0, kTextWidth);
}

std::string_view Tape::take() {
  ++line_;
  return take_line(rest_);
}

// Between materials there may be blank lines and, where tapes were joined, their ends and labels.
bool Tape::has_more() {
  while (!rest_.empty()) {
    std::string_view ahead = rest_;
    const std::string_view line = take_line(ahead);
    const auto tag = tag_of(line);
    const bool is_label = !tag && opens_section(take_line(ahead));
    if (tag ? tag->mat > 0 && tag->mt > 0 : !trim(line).empty() && !is_label) return true;
    take();
  }
  return false;
}

std::vector<Section> Tape::next_material() {
  try {
    return read_sections();
  } catch (const Error&) {
    while (!rest_.empty()) {
      const auto tag = tag_of(take());
      if (tag && tag->mat <= 0) break;
    }
    throw;
  }
}

std::vector<Section> Tape::read_sections() {
  std::vector<Section> sections;
  while (!rest_.empty()) {
    const std::string_view line = take();
    auto section = tag_of(line);
    if (!section && sections.empty()) fail_at(line_, "there is no MAT, MF and MT in columns 67 to 75");
    if (!section)
      refuse_at(line_, sections.back(),
                "after this section, a line has no MAT, MF and MT in columns 67 to 75");
    if (section->mat <= 0) return sections;
    if (!sections.empty() && section->mat != sections.front().mat)
      refuse_at(line_, *section, fmt::format("material {} has not ended", sections.front().mat));
    if (section->mt == 0) continue;
    if (section->mf >= 30 && std::ranges::any_of(sections, [&](const Section& earlier) {
          return earlier.mf == section->mf && earlier.mt == section->mt;
        }))
      refuse_at(line_, *section, "the material has this section twice");
    read_rest_of(*section, line);
    sections.push_back(*section);
  }
  refuse_at(line_, sections.empty() ? Section{} : sections.back(),
            "the file ends before the material does, so it is truncated");
}

void Tape::read_rest_of(Section& section, std::string_view first) {
  const std::string_view own_tag = first.substr(kTextWidth, kTagWidth);
  section.first_line = line_;
  for (section.lines = 1; !rest_.empty(); ++section.lines) {
    const std::string_view line = take();
    if (line.size() >= kTextWidth + kTagWidth && line.substr(kTextWidth, kTagWidth) == own_tag) continue;
    // An accent in an author's name takes two bytes, and so shifts the columns.
    if (is_description(section) && line.size() > kTextWidth && contains(line.substr(kTextWidth), own_tag))
      continue;
    const auto tag = tag_of(line);
    if (!tag && rest_.empty()) break;
    if (!tag) refuse_at(line_, section, "the line has no MAT, MF and MT in columns 67 to 75");
    if (tag->mat != section.mat || tag->mf != section.mf || (tag->mt != 0 && tag->mt != section.mt))
      refuse_at(
          line_, section,
          fmt::format("the section has not ended, but the line is of MAT {} {}", tag->mat, tag->name()));
    if (tag->mt != 0) continue;
    section.text = {first.data(), line.data()};
    return;
  }
  refuse_at(line_, section, "the file ends inside this section, so it is truncated");
}

}  // namespace constaudit::endf
