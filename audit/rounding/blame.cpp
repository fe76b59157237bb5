#include "audit/rounding/blame.hpp"

#include <algorithm>
#include <cmath>

#include "audit/numeric/lapack.hpp"
#include "core/progress.hpp"
#include "core/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostSets = 5;
constexpr std::size_t kMostRowsToThin = 64;
constexpr std::size_t kMostRowsToSuspect = 8;
constexpr std::size_t kNeighbourhood = 24;

bool is_unexplained(const Box& box, const Indices& rows) {
  return search_box(box.part(rows), Effort::side_question).answer == RoundingAnswer::cannot_explain;
}

Indices without(Indices rows, std::size_t row) {
  std::erase(rows, row);
  return rows;
}

Indices by_falling(const std::vector<long double>& weights) {
  Indices order = all_indices(weights.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return weights[a] > weights[b]; });
  return order;
}

/// Empty if the set would be too large to be of use.
Indices irreducible_set(const Box& box, const std::vector<IntegerVector>& certificate) {
  std::vector<long double> weights(box.centre.size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    for (const IntegerVector& v : certificate) {
      weights[i] += std::pow(approximate(v[i]), 2) *
                    (std::fabs(box.centre.approximate(i, i)) + box.radius.approximate(i, i));
    }
  }
  const Indices order = by_falling(weights);
  Indices rows;
  for (std::size_t size = 3; rows.size() < order.size(); size += size / 2) {
    if (rows.size() >= kMostRowsToThin) return {};
    rows = pick(order, all_indices(std::min(size, order.size())));
    if (is_unexplained(box, rows)) break;
  }
  for (std::size_t k = rows.size(); k-- > 0;) {
    if (Indices fewer = without(rows, rows[k]); is_unexplained(box, fewer)) rows = std::move(fewer);
  }
  std::sort(rows.begin(), rows.end());
  return rows;
}

/// The first set, then those that remain when one of its members is left out.
std::vector<Indices> unexplained_sets(const Box& box, const std::vector<IntegerVector>& certificate) {
  const Indices first = irreducible_set(box, certificate);
  if (first.empty()) return {};
  std::vector<Indices> sets = {first};
  for (std::size_t k = 0; k < std::min(first.size(), kMostRowsToSuspect) && sets.size() < kMostSets; ++k) {
    const Indices others = without(all_indices(box.centre.size()), first[k]);
    const Box rest = box.part(others);
    const Rounding answer = search_box(rest, Effort::side_question);
    if (answer.answer != RoundingAnswer::cannot_explain) continue;
    const Indices next = pick(others, irreducible_set(rest, answer.vectors));
    if (!next.empty() && std::find(sets.begin(), sets.end(), next) == sets.end()) sets.push_back(next);
  }
  return sets;
}

/// Rows i and j first, then those of the sets, then those most correlated with i or j.
Indices neighbourhood(const Box& box, const std::vector<Indices>& sets, std::size_t i, std::size_t j) {
  const Dense r = scaled(box.centre, unit_scale(box.centre)).cwiseAbs();
  std::vector<long double> weights;
  for (Eigen::Index k = 0; k < r.rows(); ++k) weights.push_back(std::min(1.0, std::max(r(i, k), r(j, k))));
  for (const Indices& set : sets) {
    for (const std::size_t k : set) weights[k] = 2;
  }
  weights[i] = 4;
  weights[j] = 3;
  Indices rows = by_falling(weights);
  rows.resize(std::min(rows.size(), kNeighbourhood));
  return rows;
}

/// The value of entry (0, 1) that leaves the least of a negative part, to start a search from: from
/// afar, the search overshoots the other entries' small box and is slow to come back. The squared
/// norm of the negative part is convex in the entry, and its slope is that part's own entry (0, 1).
Decimal best_fitting_value(const Box& near, int place) {
  const Scale scale = unit_scale(near.centre);
  Dense a = scaled(near.centre, scale);
  double low = -1;
  double high = 1;
  for (int step = 0; step < 40; ++step) {
    a(0, 1) = a(1, 0) = (low + high) / 2;
    const Eigenpairs pairs = eigenpairs(a);
    const double slope =
        pairs.vectors.row(0).cwiseProduct(pairs.vectors.row(1)).dot(pairs.values.cwiseMin(0));
    if (slope == 0) break;
    (slope < 0 ? low : high) = a(0, 1);
  }
  return Decimal::near(a(0, 1) / (scale[0] * scale[1]), -place);
}

/// The multiple of 10^place nearest to `inside`, on the way to `limit`, from which on every value of
/// entry (0, 1) is proved to fail; `limit` if there is none.
Decimal edge_of_interval(const Box& near, const Decimal& inside, const Decimal& limit, int place) {
  const bool upward = limit > inside;
  Integer open = inside.rounded(-place, upward ? Round::down : Round::up).significand();
  Integer closed = limit.rounded(-place).significand();
  while (abs(closed - open) > 1) {
    const Decimal middle((open + closed) / 2, place);
    const Box beyond = near.with_range(0, 1, std::min(middle, limit), std::max(middle, limit));
    const bool fails = search_box(beyond, Effort::side_question).answer == RoundingAnswer::cannot_explain;
    (fails ? closed : open) = middle.significand();
  }
  return Decimal(closed, place);
}

/// Offered only for an entry that is far out, and only if rounding is proved to explain the table without it.
std::string likely_slip(const Box& box, const Suspect& suspect) {
  constexpr int kFarOut = 20;  // half units
  const Decimal& published = box.centre(suspect.row, suspect.column);
  const Decimal& radius = box.radius(suspect.row, suspect.column);
  if (radius.is_zero() ||
      std::max(suspect.low - published, published - suspect.high) < radius * Decimal(kFarOut))
    return {};
  const auto fits = [&](const Decimal& value) {
    return suspect.low <= value && value <= suspect.high &&
           search_box(box.with_range(suspect.row, suspect.column, value - radius, value + radius),
                      Effort::side_question)
               .valid_matrix;
  };
  if (fits(-published)) return "a flipped sign";
  const std::string text = published.plain();
  for (std::size_t k = 0; k + 1 < text.size(); ++k) {
    if (!is_digit(text[k]) || !is_digit(text[k + 1])) continue;
    std::string swapped = text;
    std::swap(swapped[k], swapped[k + 1]);
    if (fits(Decimal::from_str(swapped))) return "two swapped digits";
  }
  return {};
}

std::optional<Suspect> try_suspect(const Box& box, const Precision& precision,
                                   const std::vector<Indices>& sets, std::size_t i, std::size_t j) {
  const Decimal& published = box.centre(i, j);
  const int place = precision.last_place(published);
  // No valid matrix in the box has an entry larger than this.
  const Decimal variances = (box.centre(i, i) + box.radius(i, i)) * (box.centre(j, j) + box.radius(j, j));
  if (variances.sign() <= 0) return std::nullopt;
  Decimal limit = square_root(variances.rational(), -place);
  if (limit * limit < variances) limit = limit + Decimal(1, place);

  const Box near = box.part(neighbourhood(box, sets, i, j));
  const Decimal start = best_fitting_value(near, place);
  const Decimal reach = limit + start.abs();
  const Rounding freed =
      search_box(near.with_range(0, 1, start - reach, start + reach), Effort::main_question);
  if (!freed.valid_matrix) return std::nullopt;
  const Decimal& inside = (*freed.valid_matrix)(0, 1);
  Suspect suspect{
      i,  j, edge_of_interval(near, inside, -limit, place), edge_of_interval(near, inside, limit, place),
      {}, {}};

  const Rounding whole = search_box(box.with_range(i, j, suspect.low, suspect.high), Effort::side_question);
  if (!whole.valid_matrix) return std::nullopt;
  suspect.example = (*whole.valid_matrix)(i, j).trimmed();
  suspect.slip = likely_slip(box, suspect);
  return suspect;
}

/// A row with an alias cannot hold the one wrong entry, since the alias would repeat the fault.
Indices rows_in_every_set(const std::vector<Indices>& sets, const RowClasses& classes) {
  Indices common = sets.empty() ? Indices{} : sets.front();
  std::erase_if(common, [&](std::size_t row) {
    return classes.sizes[row] > 1 || std::any_of(sets.begin(), sets.end(), [&](const Indices& set) {
             return !std::binary_search(set.begin(), set.end(), row);
           });
  });
  return common.size() > kMostRowsToSuspect ? Indices{} : common;
}

}  // namespace

void assign_blame(const Box& box, const Precision& precision, const RowClasses& classes, Rounding& result) {
  const Progress progress("finding the entries at fault");
  const std::vector<Indices> sets = unexplained_sets(box, result.vectors);
  const Indices rows = rows_in_every_set(sets, classes);
  for (std::size_t a = 0; a < rows.size(); ++a) {
    for (std::size_t b = a + 1; b < rows.size(); ++b) {
      if (auto suspect = try_suspect(box, precision, sets, rows[a], rows[b]))
        result.suspects.push_back(*suspect);
    }
  }
  // A typing slip comes first, then the smaller change.
  const Scale scale = unit_scale(box.centre);
  const auto rank = [&](const Suspect& s) {
    const Decimal& published = box.centre(s.row, s.column);
    const long double change = std::max(s.low - published, published - s.high).approximate();
    return std::pair(s.slip.empty(), change * scale[s.row] * scale[s.column]);
  };
  std::stable_sort(result.suspects.begin(), result.suspects.end(),
                   [&](const Suspect& a, const Suspect& b) { return rank(a) < rank(b); });

  for (const Indices& set : sets) result.unexplained_sets.push_back(pick(classes.representatives, set));
  for (Suspect& suspect : result.suspects) {
    suspect.row = classes.representatives[suspect.row];
    suspect.column = classes.representatives[suspect.column];
  }
}

}  // namespace constaudit
