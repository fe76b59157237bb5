#include "ingest/formats/endf/terms.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <span>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/printing/correlation_step.hpp"

namespace constaudit::endf {
namespace {

using Numbers = std::span<const Number>;

/// A field is padded with zeros, so a term's digits are those of its longest number without them. But a few
/// round numbers, as in 4.000000-2, were chosen and not rounded. They are taken to have four digits.
constexpr std::size_t kFewestToShowDigits = 20;
constexpr int kDigitsOfRoundNumbers = 4;

/// A cell that is a product has two numbers of its own, which take this many times the memory of a cell.
constexpr std::size_t kCostOfAProduct = 50;

int digits_of(long value) {
  int digits = 0;
  for (; value != 0; value /= 10) ++digits;
  return digits;
}

int leading_place(const Number& number) { return number.exponent + digits_of(number.significand) - 1; }

Precision precision_of(Numbers numbers) {
  Precision precision{false, std::numeric_limits<int>::min(), 0, false};
  int highest_place = std::numeric_limits<int>::min();
  std::set<std::pair<long, int>> distinct;
  for (Number number : numbers) {
    if (number.significand == 0) continue;
    for (; number.significand % 10 == 0; number.significand /= 10) ++number.exponent;
    precision.decimals = std::max(precision.decimals, -number.exponent);
    precision.significant = std::max(precision.significant, digits_of(number.significand));
    highest_place = std::max(highest_place, leading_place(number));
    if (distinct.size() < kFewestToShowDigits)
      distinct.emplace(std::abs(number.significand), number.exponent);
  }
  if (distinct.empty()) return {false, 0, 0, false};
  if (distinct.size() < kFewestToShowDigits) {
    precision.significant = std::max(precision.significant, kDigitsOfRoundNumbers);
    precision.decimals = std::max(precision.decimals, kDigitsOfRoundNumbers - 1 - highest_place);
  }
  return precision;
}

/// The power of ten of the last place of a number that is not zero.
int last_place(const Number& number, const Precision& precision) {
  return std::max({number.exponent, -precision.decimals, leading_place(number) - precision.significant + 1});
}

/// A number that stands for any within `radius` of it.
struct Factor {
  Decimal value;
  Decimal radius;

  Factor operator*(const Factor& other) const {
    return {value * other.value, value.abs() * other.radius + radius * (other.value.abs() + other.radius)};
  }
};

/// Pairs (E, F). The last F belongs to no interval.
struct Steps {
  Edges edges;
  std::vector<Number> heights;
  Precision precision;

  Factor factor(std::size_t k) const {
    const Number& height = heights[k];
    return height.significand == 0 ? Factor{}
                                   : Factor{height.exact(), half_unit(last_place(height, precision))};
  }
};

class TermReader {
 public:
  TermReader(const List& list, const Records& records, CellBudget& budget)
      : list_(list), numbers_(list.numbers), records_(records), budget_(budget) {}

  Term square() {
    const bool is_triangle = list_.l1 == 1;
    const std::size_t edges = energies(list_.n2);
    if (!is_triangle && list_.l1 != 0) records_.refuse(fmt::format("LS is {}, and must be 0 or 1", list_.l1));
    require_size(is_triangle ? edges * (edges + 1) / 2 : edges * (edges - 1) + 1);
    const Edges grid = edges_in(numbers_.first(edges), 1);
    return matrix(grid, grid, numbers_.subspan(edges), is_triangle);
  }

  Term rectangle() {
    const std::size_t rows = energies(list_.n2);
    const std::size_t columns = energies((list_.n1 - 1) / list_.n2);
    require_size(rows * columns + 1);
    return matrix(edges_in(numbers_.first(rows), 1), edges_in(numbers_.subspan(rows, columns), 1),
                  numbers_.subspan(rows + columns), false);
  }

  /// The first table of pairs, and the second, which only LB = 3 and 4 have.
  std::pair<Steps, Steps> steps() const {
    const bool has_second = list_.l2 == 3 || list_.l2 == 4;
    if (!has_second && list_.l1 != 0)
      records_.refuse(fmt::format("LT is {}, but LB={} has one table", list_.l1, list_.l2));
    const std::size_t first = energies(list_.n2 - list_.l1);
    require_size(2 * (first + (has_second ? energies(list_.l1) : 0)));
    return {steps_in(numbers_.first(2 * first)), steps_in(numbers_.subspan(2 * first))};
  }

  Term diagonal(const Steps& steps) {
    Term term = blank(steps.edges, steps.edges, steps.precision, 1);
    for (std::size_t k = 0; k < steps.heights.size(); ++k) put(term, k, k, steps.factor(k), steps.heights[k]);
    return term;
  }

  Term product(const Steps& left, const Steps& right) {
    Term term = blank(left.edges, right.edges, left.precision, kCostOfAProduct);
    for (std::size_t k = 0; k < left.heights.size(); ++k) {
      for (std::size_t l = 0; l < right.heights.size(); ++l)
        put(term, k, l, left.factor(k) * right.factor(l), left.heights[k]);
    }
    return term;
  }

  Term product_within_intervals(const Steps& outer, const Steps& inner) {
    const Edges grid = union_of(outer.edges, inner.edges);
    const auto in_outer = intervals_in(outer.edges, grid);
    const auto in_inner = intervals_in(inner.edges, grid);
    Term term = blank(grid, grid, outer.precision, kCostOfAProduct);
    for (std::size_t i = 0; i < in_outer.size(); ++i) {
      for (std::size_t j = 0; j < in_outer.size(); ++j) {
        if (!in_outer[i] || in_outer[i] != in_outer[j] || !in_inner[i] || !in_inner[j]) continue;
        put(term, i, j, outer.factor(*in_outer[i]) * inner.factor(*in_inner[i]) * inner.factor(*in_inner[j]),
            outer.heights[*in_outer[i]]);
      }
    }
    return term;
  }

 private:
  std::size_t energies(long count) const {
    if (count < 1 || static_cast<std::size_t>(count) > numbers_.size())
      records_.refuse(fmt::format("the list that ends here has {} numbers, which cannot hold a grid of {}",
                                  numbers_.size(), count));
    return static_cast<std::size_t>(count);
  }

  void require_size(std::size_t size) const {
    if (size != numbers_.size())
      records_.refuse(fmt::format("the list that ends here has {} numbers, but LB={} on its grid needs {}",
                                  numbers_.size(), list_.l2, size));
  }

  Edges edges_in(Numbers numbers, std::size_t stride) const {
    Edges edges;
    for (std::size_t k = 0; k < numbers.size(); k += stride) {
      edges.push_back(numbers[k].exact());
      if (k > 0 && edges.back() < edges[edges.size() - 2])
        records_.refuse(fmt::format("the energies must ascend, but {} eV on line {} does not",
                                    energy_in_words(edges.back()), numbers[k].line));
    }
    return edges;
  }

  Steps steps_in(Numbers pairs) const {
    Steps steps{edges_in(pairs, 2), {}, {}};
    for (std::size_t k = 1; k + 1 < pairs.size(); k += 2) steps.heights.push_back(pairs[k]);
    steps.precision = precision_of(steps.heights);
    return steps;
  }

  Term blank(const Edges& rows, const Edges& columns, const Precision& precision, std::size_t cost) {
    const std::size_t n = std::max(rows.size(), columns.size()) - 1;
    if (n > limits::kQuantities)
      records_.refuse(fmt::format("a term has {} intervals, and the limit is {}", n, limits::kQuantities));
    if (!budget_.take(n * n * cost))
      records_.refuse("the material's terms have more cells than the limit allows");
    return {rows, columns, {DecimalMatrix(n), DecimalMatrix(n)}, {0}, precision};
  }

  static void put(Term& term, std::size_t i, std::size_t j, Factor entry, const Number& source) {
    if (entry.value.is_zero()) return;
    term.numbers.centre.set(i, j, term.numbers.centre.add_to_pool(std::move(entry.value)));
    term.numbers.radius.set(i, j, term.numbers.radius.add_to_pool(entry.radius.trimmed()));
    term.lines.push_back(source.line);
  }

  Term matrix(const Edges& rows, const Edges& columns, Numbers values, bool is_triangle) {
    Term term = blank(rows, columns, precision_of(values), 1);
    // Named apart, since not every compiler lets a lambda capture a structured binding.
    DecimalMatrix& centre = term.numbers.centre;
    DecimalMatrix& radius = term.numbers.radius;
    std::map<int, DecimalMatrix::Id> radius_of_place;
    std::vector<char> row_is_used(centre.size());
    std::vector<char> column_is_used(centre.size());
    const auto set = [&](std::size_t i, std::size_t j, DecimalMatrix::Id id, DecimalMatrix::Id its_radius) {
      centre.set(i, j, id);
      radius.set(i, j, its_radius);
      row_is_used[i] = column_is_used[j] = 1;
    };
    std::size_t next = 0;
    for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
      for (std::size_t j = is_triangle ? i : 0; j + 1 < columns.size(); ++j) {
        const Number& number = values[next++];
        if (number.significand == 0) continue;
        const auto [known, is_new] = radius_of_place.try_emplace(last_place(number, term.precision));
        if (is_new) known->second = radius.add_to_pool(half_unit(known->first));
        set(i, j, centre.add_to_pool(number.exact()), known->second);
        if (is_triangle) set(j, i, centre.id(i, j), known->second);
        term.lines.push_back(number.line);
      }
    }
    // A zero among other numbers may have been rounded to it. A whole row of them is outside the term.
    const auto of_zero = radius.add_to_pool(half_unit(-term.precision.decimals));
    for (std::size_t i = 0; i < centre.size(); ++i) {
      for (std::size_t j = 0; j < centre.size() && row_is_used[i] != 0; ++j) {
        if (column_is_used[j] != 0 && centre.id(i, j) == DecimalMatrix::kUnset) radius.set(i, j, of_zero);
      }
    }
    return term;
  }

  const List& list_;
  Numbers numbers_;
  const Records& records_;
  CellBudget& budget_;
};

void omit(const Steps& steps, const std::string& what, Terms& terms) {
  for (std::size_t k = 0; k < steps.heights.size(); ++k) {
    if (steps.heights[k].significand != 0)
      terms.omitted.push_back({steps.edges[k], steps.edges[k + 1], what});
  }
}

}  // namespace

Omission Omission::everywhere(std::string what) {
  const Decimal beyond_any(1, 2 * limits::kExponent);
  return {-beyond_any, beyond_any, std::move(what)};
}

CellBudget::CellBudget() : left_(4 * limits::kQuantities * limits::kQuantities) {}

bool CellBudget::take(std::size_t cells) {
  if (cells > left_) return false;
  left_ -= cells;
  return true;
}

void add_term(const List& list, bool is_own, const Records& records, CellBudget& budget, Terms& terms) {
  TermReader reader(list, records, budget);
  const long lb = list.l2;
  if (lb < 0 || lb > 9)
    records.refuse(fmt::format("the list that ends here has LB={}, which the format does not define", lb));
  if (lb >= 5 && lb <= 7) {
    Term& term = terms.included.emplace_back(lb == 6 ? reader.rectangle() : reader.square());
    // A coarser step, such as 0.1, is an evaluator's choice of correlations and no rounding of them.
    if (is_own && term.rows == term.columns)
      term.correlation_step = correlation_step(
          term.numbers, noise_allowance(Binary::single_precision).approximate(), Decimal(1, -2));
    return;
  }
  const auto [first, second] = reader.steps();
  if (lb == 0) omit(first, "absolute terms (LB=0)", terms);
  // Beside a tiny cross section, a short-range variance underflows to zero. So its zeros count too.
  if (lb >= 8)
    terms.omitted.push_back(
        {first.edges.front(), first.edges.back(), fmt::format("short-range terms (LB={})", lb)});
  if (lb == 1) terms.included.push_back(reader.diagonal(first));
  if (lb == 2 || lb == 3) terms.included.push_back(reader.product(first, lb == 2 ? first : second));
  if (lb == 4) terms.included.push_back(reader.product_within_intervals(first, second));
}

std::vector<std::optional<std::size_t>> intervals_in(const Edges& coarse, const Edges& fine) {
  std::vector<std::optional<std::size_t>> intervals;
  for (std::size_t k = 0; k + 1 < fine.size(); ++k) {
    const auto above = std::upper_bound(coarse.begin(), coarse.end(), fine[k]);
    intervals.emplace_back();
    if (above != coarse.begin() && above != coarse.end())
      intervals.back() = static_cast<std::size_t>(above - coarse.begin() - 1);
  }
  return intervals;
}

Edges union_of(const Edges& a, const Edges& b) {
  Edges edges;
  std::merge(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(edges));
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  return edges;
}

std::string energy_in_words(const Decimal& energy) {
  if (energy.is_zero()) return "0";
  const Decimal shortest = energy.trimmed();
  const int place = shortest.leading_place();
  return std::abs(place) <= 3 ? shortest.plain()
                              : fmt::format("{}e{}", shortest.times_ten_to(-place).plain(), place);
}

}  // namespace constaudit::endf
