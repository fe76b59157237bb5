#include "core/printing/printing.hpp"

#include <algorithm>
#include <array>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/printing/carried.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

int last_place(const Decimal& entry, const Printing& printing) {
  const int uniform = printing.uniform.last_place(entry);
  const bool correlation = printing.uniform.correlation;
  if (printing.own_digits == OwnDigits::no || (entry.is_zero() && !correlation)) return uniform;
  const int own = own_place(entry, correlation, printing.own_digits == OwnDigits::without_zeros);
  if (!correlation || !entry.is_whole()) return std::max(uniform, own);
  // 1.0 shows its one decimal, but a bare 1 does not stand for 0.5.
  return std::max(
      {uniform, std::min(own, printing.coarsest_place), entry.decimals() > 0 ? entry.exponent() : uniform});
}

struct Range {
  Decimal centre;
  Decimal radius;
};

/// What the digits of one entry stand for.
Range range_of(const Decimal& printed, const Printing& printing) {
  const Decimal entry = without_noise(printed, printing.stored_as, printing.percent);
  if (printing.uniform.exact && !printing.step) return {entry, {}};
  Decimal half = half_unit(last_place(entry, printing));
  if (printing.step) {
    const Decimal half_step = (*printing.step * half_unit(0)).trimmed();
    half = printing.is_stated ? half_step : std::max(half, half_step);
  }
  if (printing.cutting == Cutting::no) return {entry, half};
  if (entry.is_zero()) return {entry, (half + half).trimmed()};
  const bool only_cut = printing.cutting == Cutting::instead;
  if (printing.uniform.correlation && entry.abs() == Decimal(1)) return {entry, only_cut ? Decimal() : half};
  // Cutting gives [x, x + 2·half] in magnitude; together with rounding, [x − half, x + 2·half].
  const Decimal outwards = only_cut ? half : half * half_unit(0);
  return {entry + outwards * Decimal(entry.sign()), only_cut ? half : half + outwards};
}

/// The root of each variance, a little too large.
std::vector<Decimal> uncertainties_in(const Box& box) {
  std::vector<Decimal> roots;
  for (std::size_t i = 0; i < box.centre.size(); ++i) {
    const Decimal most = box.centre(i, i).abs() + box.radius(i, i);
    const int decimals = 4 - most.leading_place() / 2;
    roots.push_back(square_root(most.rational(), decimals) + Decimal(1, -decimals));
  }
  return roots;
}

/// Adds what is a share of the two uncertainties, and no matter of an entry's own digits.
void widen_in_proportion(const Printing& printing, Box& box) {
  const Decimal noise = noise_allowance(printing.arithmetic);
  const Decimal rounding = printing.correlation_step.value_or(Decimal()) * half_unit(0);
  const Decimal zero_limit = printing.zero_limit.value_or(Decimal());
  if (noise.is_zero() && rounding.is_zero() && zero_limit.is_zero()) return;
  const bool correlation = printing.uniform.correlation;
  const std::vector<Decimal> roots = correlation ? std::vector<Decimal>() : uncertainties_in(box);
  box.radius = DecimalMatrix::symmetric(box.centre.size(), [&](std::size_t i, std::size_t j) {
    const auto part = [&](const Decimal& share) {
      return correlation ? share
                         : Decimal::significant((share * roots[i] * roots[j]).rational(), 4, Round::up);
    };
    const Decimal radius = box.radius(i, j) + part(i == j ? noise : noise + rounding);
    return (i != j && box.centre.is_zero(i, j) ? std::max(radius, part(zero_limit)) : radius).trimmed();
  });
}

std::string uniform_in_words(const Precision& uniform, const DecimalMatrix& matrix) {
  bool by_decimals = false;
  bool has_wide_power = false;  // its box is as wide below it as above, where the digits are finer
  bool by_digits = false;
  for (const Decimal& entry : rounded_entries(matrix, uniform.correlation)) {
    if (entry.is_zero()) continue;
    const bool is_coarser = uniform.last_place(entry) > -uniform.decimals;
    by_digits = by_digits || is_coarser;
    has_wide_power = has_wide_power || (is_coarser && entry.abs().trimmed().significand() == 1);
    by_decimals = by_decimals || entry.leading_place() + 1 + uniform.decimals < uniform.significant;
  }
  std::string decimals = uniform.decimals > 0    ? counted(uniform.decimals, "decimal")
                         : uniform.decimals == 0 ? "whole numbers"
                                                 : "multiples of " + Decimal(1, -uniform.decimals).plain();
  if (!by_digits) return decimals;
  const std::string digits = counted(uniform.significant, "significant digit") +
                             (has_wide_power ? " (a power of ten to the place of its last digit)" : "");
  return by_decimals ? fmt::format("{} or {}, whichever is coarser", digits, decimals) : digits;
}

std::string step_in_words(const Decimal& step) {
  const bool is_place = step.significand() == 1 && step.decimals() > 0;
  return is_place ? counted(step.decimals(), "decimal") : "the nearest " + step.plain();
}

std::string digits_in_words(const Printing& printing, const DecimalMatrix& matrix) {
  if (printing.carried) return printing.carried->ways.at(printing.carried_way).words;
  if (printing.uniform.exact && !printing.step) return "exact whole numbers";
  std::vector<std::string> targets;
  if (printing.step) targets.push_back(step_in_words(*printing.step));
  if (printing.own_digits == OwnDigits::by_column) targets.emplace_back("the digits of its column");
  if (printing.own_digits == OwnDigits::as_shown) targets.emplace_back("the digits that it shows");
  if (printing.own_digits == OwnDigits::without_zeros) targets.emplace_back("its last digit that is not 0");
  const std::array<const char*, 3> verbs = {"rounded", "cut off, not rounded,", "rounded or cut off"};
  return fmt::format("{}{} to {}", verbs[static_cast<int>(printing.cutting)],
                     printing.own_digits == OwnDigits::no ? "" : " entry by entry, each",
                     targets.empty() ? uniform_in_words(printing.uniform, matrix) : join(targets, " or "));
}

const char* in_words(Binary binary) { return binary == Binary::single_precision ? "single" : "double"; }

Box carried_box(const DecimalMatrix& matrix, const Printing& printing) {
  Box box{matrix, printing.carried->ways.at(printing.carried_way).radius};
  if (box.radius.size() != matrix.size()) fail("the rounding box is for a table of another size");
  return box;
}

std::vector<Printing> carried_ways(const Printing& widest) {
  std::vector<Printing> ways;
  for (Printing way = narrowest_printing(widest); way.carried_way <= widest.carried_way; ++way.carried_way)
    ways.push_back(way);
  return ways;
}

}  // namespace

Box Box::with_range(std::size_t i, std::size_t j, const Decimal& low, const Decimal& high) const {
  Box box = *this;
  box.centre.set_pair(i, j, box.centre.add_to_pool((low + high) * half_unit(0)));
  box.radius.set_pair(i, j, box.radius.add_to_pool((high - low) * half_unit(0)));
  return box;
}

Printing Printing::part(const Indices& rows) const {
  Printing printing = *this;
  if (carried) printing.carried = carried->part(rows);
  return printing;
}

Decimal noise_allowance(Binary arithmetic) {
  if (arithmetic == Binary::none) return {};
  return Decimal(1, arithmetic == Binary::single_precision ? -6 : -12);
}

bool is_one_within_noise(const Decimal& entry) {
  return (entry - Decimal(1)).abs() <= noise_allowance(Binary::single_precision);
}

Printing narrowest_printing(const Printing& widest) {
  if (widest.is_stated) return widest;
  Printing narrowest{widest.uniform,   widest.published_digits, widest.percent,
                     widest.stored_as, widest.padded,           widest.noisy_diagonal};
  narrowest.carried = widest.carried;
  return narrowest;
}

Printing declared_printing(const Printing& widest, const std::optional<Decimal>& caption_step) {
  Printing declared = narrowest_printing(widest);
  if (caption_step && caption_step == widest.step) declared.step = caption_step;
  return declared;
}

std::vector<Printing> ways_within(const Printing& widest) {
  if (widest.carried) return carried_ways(widest);
  const Printing narrowest = narrowest_printing(widest);
  std::vector<Printing> ways = {narrowest};
  if (widest.is_stated || widest.uniform.exact) return ways;
  const auto add = [&](const Printing& way) {
    if (std::find(ways.begin(), ways.end(), way) == ways.end()) ways.push_back(way);
  };
  const auto add_alone = [&](auto... members) {
    Printing way = narrowest;
    ((way.*members = widest.*members), ...);
    add(way);
  };
  Printing cut = narrowest;
  cut.cutting = Cutting::instead;
  if (widest.cutting != Cutting::no) add(cut);
  if (widest.own_digits == OwnDigits::by_column) add_alone(&Printing::own_digits, &Printing::coarsest_place);
  add_alone(&Printing::arithmetic);
  add_alone(&Printing::own_digits, &Printing::coarsest_place);
  add_alone(&Printing::correlation_step);
  add_alone(&Printing::step);
  add_alone(&Printing::zero_limit);
  add(widest);
  add(cut);
  return ways;
}

int own_place(const Decimal& entry, bool correlation, bool without_zeros) {
  if (correlation) return (without_zeros ? entry.trimmed() : entry).exponent();
  if (!without_zeros && (entry.decimals() > 1 || !entry.is_whole())) return entry.exponent();
  return std::max(entry.exponent(), std::min(entry.trimmed().exponent(), entry.leading_place() - 1));
}

Box box_of(const DecimalMatrix& matrix, const Printing& printing) {
  if (printing.carried) return carried_box(matrix, printing);
  const bool is_centred = printing.stored_as == Binary::none && printing.cutting == Cutting::no;
  Box box{is_centred ? matrix : matrix.map([&](const Decimal& x) { return range_of(x, printing).centre; }),
          matrix.map([&](const Decimal& x) { return range_of(x, printing).radius; })};
  widen_in_proportion(printing, box);
  if (!printing.uniform.correlation) return box;
  const auto zero = box.radius.add_to_pool(Decimal());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    box.radius.set(i, i, zero);
    const Decimal diagonal =
        printing.noisy_diagonal && is_one_within_noise(matrix(i, i)) ? Decimal(1) : matrix(i, i);
    if (box.centre(i, i) != diagonal) box.centre.set(i, i, box.centre.add_to_pool(diagonal));
  }
  return box;
}

DecimalMatrix units_of(const Box& box, const Printing& printing) {
  if (!printing.uniform.exact || printing.step)
    return box.radius.map([](const Decimal& radius) { return (radius + radius).trimmed(); });
  return DecimalMatrix::symmetric(box.centre.size(),
                                  [](std::size_t i, std::size_t j) { return Decimal(i == j ? 0 : 1); });
}

std::string in_words(const Printing& printing, const DecimalMatrix& matrix) {
  std::string text = digits_in_words(printing, matrix);
  if (printing.is_stated) {
    return fmt::format("{}{}, as stated with {}", text, printing.percent ? " on the scale from -1 to 1" : "",
                       printing.step ? option("step") : option("digits"));
  }
  if (printing.noisy_diagonal) text += ", with a diagonal that is 1 but for floating-point noise";
  if (printing.stored_as != Binary::none && printing.stored_as != printing.arithmetic)
    text += fmt::format(", and stored in {} precision", in_words(printing.stored_as));
  if (printing.padded) text += ", and padded with zeros";
  if (printing.zero_limit)
    text += fmt::format(", with 0 for any correlation up to {} in size", printing.zero_limit->str());
  if (printing.correlation_step) {
    text += fmt::format(", after being made from correlations rounded to {}",
                        step_in_words(*printing.correlation_step));
  }
  if (printing.arithmetic != Binary::none) {
    text += fmt::format(", with errors of up to {} from arithmetic in {} precision",
                        estimate(noise_allowance(printing.arithmetic).approximate(), 1),
                        in_words(printing.arithmetic));
  }
  return text;
}

}  // namespace constaudit
