#include "core/base/limits.hpp"
#include "core/json/json_fields.hpp"
#include "core/printing/carried.hpp"

namespace constaudit {

CONSTAUDIT_JSON_FIELDS(Precision, correlation, decimals, significant, exact)
CONSTAUDIT_JSON_FIELDS(Printing, uniform, published_digits, percent, stored_as, padded, noisy_diagonal, step,
                       own_digits, coarsest_place, cutting, zero_limit, correlation_step, arithmetic,
                       is_stated)
CONSTAUDIT_JSON_FIELDS(PrintingNotes, stated_digits, stated_step, caption_step, caption_zero_limit,
                       caption_says_cut, by_column, mirror_noise, of_whole)
CONSTAUDIT_JSON_FIELDS(CarriedBox::Way, words, radius)
CONSTAUDIT_JSON_FIELDS(CarriedBox, ways, uniform, open_rows)

namespace {

/// A bundle comes from outside, and a place of 10^(10⁹) would take all memory.
void check_places(std::initializer_list<int> places) {
  constexpr int kMost = 4 * (limits::kDigits + limits::kExponent);
  for (const int place : places) {
    if (place > kMost || place < -kMost) fail("the precision is beyond the limits");
  }
}

void check_sizes(std::initializer_list<std::optional<Decimal>> sizes) {
  for (const auto& size : sizes) {
    if (size && size->sign() <= 0) fail("a step or a limit of {} is not positive", size->str());
  }
}

void check(const Precision& precision) {
  check_places({precision.decimals, precision.significant});
  if (precision.significant < 0) fail("the precision is beyond the limits");
}

void check(const Printing& printing) {
  check(printing.uniform);
  check_places({printing.coarsest_place});
  check_sizes({printing.step, printing.zero_limit, printing.correlation_step});
}

void check(const CarriedBox& box) {
  check(box.uniform);
  if (box.ways.empty() || box.uniform.exact) fail("the carried box has no way of rounding");
  const std::size_t n = box.ways.front().radius.size();
  for (const CarriedBox::Way& way : box.ways) {
    const auto is_negative = [](const Decimal& radius) { return radius.sign() < 0; };
    if (way.radius.size() != n || std::ranges::any_of(way.radius.pool(), is_negative))
      fail("the carried box has a negative radius, or ways of different sizes");
  }
  if (!std::ranges::is_sorted(box.open_rows) || (!box.open_rows.empty() && box.open_rows.back() >= n))
    fail("the open rows of the carried box are out of order, or outside it");
}

bool are_equal(const DecimalMatrix& a, const DecimalMatrix& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      if (a(i, j) != b(i, j)) return false;
    }
  }
  return true;
}

}  // namespace

Json precision_json(const Precision& precision) { return precision; }

// A carried box is written once, with the notes, and only for a table that has one.
Json printing_json(const Printing& printing) {
  Json json = printing;
  if (printing.carried) json["carried_way"] = printing.carried_way;
  return json;
}

Json printing_notes_json(const PrintingNotes& notes) {
  Json json = notes;
  if (notes.carried) json["carried"] = *notes.carried;
  return json;
}

Precision precision_from_json(const Json& json) {
  const auto precision = json.get<Precision>();
  check(precision);
  return precision;
}

Printing printing_from_json(const Json& json) {
  auto printing = json.get<Printing>();
  check(printing);
  return printing;
}

PrintingNotes printing_notes_from_json(const Json& json) {
  auto notes = json.get<PrintingNotes>();
  check_places({notes.stated_digits.value_or(0)});
  check_sizes({notes.stated_step, notes.caption_step, notes.caption_zero_limit});
  if (notes.of_whole) check(*notes.of_whole);
  if (json.contains("carried")) {
    notes.carried = std::make_shared<const CarriedBox>(json["carried"].get<CarriedBox>());
    check(*notes.carried);
  }
  return notes;
}

Json box_json(const DecimalMatrix& matrix, const Printing& printing) {
  const Box box = box_of(matrix, printing);
  const std::vector<Decimal> radii = rounded_entries(box.radius, printing.uniform.correlation);
  const bool is_uniform = !radii.empty() && std::equal(radii.begin() + 1, radii.end(), radii.begin());
  return {{"centre", are_equal(box.centre, matrix) ? Json() : Json(box.centre)},
          {"radius", is_uniform ? Json(radii.front()) : Json(box.radius)}};
}

}  // namespace constaudit
