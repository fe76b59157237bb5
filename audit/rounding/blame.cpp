#include "audit/rounding/blame.hpp"

#include <algorithm>
#include <cmath>

#include "audit/numeric/lapack.hpp"
#include "core/base/text.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostSets = 5;
constexpr std::size_t kMostRowsToThin = 64;
constexpr std::size_t kMostRowsToLeaveOut = 8;
constexpr std::size_t kMostEntriesTried = 300;
constexpr std::size_t kMostSuspects = 66;
constexpr std::size_t kNeighbourhood = 24;

/// A quick search, then a long one if that does not decide and the box is small.
Rounding search_patiently(const Box& box) {
  Rounding result = search_box(box, Effort::side_question);
  if (result.answer != RoundingAnswer::undecided || box.centre.size() > kNeighbourhood) return result;
  return search_box(box, Effort::main_question);
}

struct UnexplainedSet {
  Indices rows;
  bool irreducible = true;
};

Indices without(Indices rows, std::size_t row) {
  std::erase(rows, row);
  return rows;
}

Indices by_falling(const std::vector<Extended>& weights) {
  Indices order = all_indices(weights.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return weights[a] > weights[b]; });
  return order;
}

/// Empty if the set would be too large to be of use.
UnexplainedSet thinned_set(const Box& box, const std::vector<IntegerVector>& certificate) {
  std::vector<Extended> weights(box.centre.size());
  for (std::size_t i = 0; i < weights.size(); ++i) {
    for (const IntegerVector& v : certificate) {
      weights[i] +=
          pow(approximate(v[i]), 2) * (fabs(box.centre.approximate(i, i)) + box.radius.approximate(i, i));
    }
  }
  const Indices order = by_falling(weights);
  Indices rows;
  for (std::size_t size = 3; rows.size() < order.size(); size += size / 2) {
    if (rows.size() >= kMostRowsToThin) return {};
    rows = pick(order, all_indices(std::min(size, order.size())));
    if (search_box(box.part(rows), Effort::side_question).answer == RoundingAnswer::cannot_explain) break;
  }
  // What rounding explains, it explains in part too, so each row need be tried only once.
  bool irreducible = true;
  for (std::size_t k = rows.size(); k-- > 0;) {
    Indices fewer = without(rows, rows[k]);
    const RoundingAnswer answer = search_patiently(box.part(fewer)).answer;
    if (answer == RoundingAnswer::cannot_explain) rows = std::move(fewer);
    irreducible = irreducible && answer != RoundingAnswer::undecided;
  }
  std::sort(rows.begin(), rows.end());
  return {rows, irreducible};
}

/// The first set, then those that remain when one of its members is left out.
std::vector<Indices> unexplained_sets(const Box& box, Rounding& result) {
  std::vector<Indices> sets;
  const auto add = [&](const Indices& rows, bool irreducible) {
    if (rows.empty() || std::find(sets.begin(), sets.end(), rows) != sets.end()) return;
    sets.push_back(rows);
    result.irreducible.push_back(irreducible);
  };
  const UnexplainedSet first = thinned_set(box, result.vectors);
  add(first.rows, first.irreducible);
  for (std::size_t k = 0; k < std::min(first.rows.size(), kMostRowsToLeaveOut) && sets.size() < kMostSets;
       ++k) {
    const Indices others = without(all_indices(box.centre.size()), first.rows[k]);
    const Box rest = box.part(others);
    const Rounding answer = search_box(rest, Effort::side_question);
    if (answer.answer != RoundingAnswer::cannot_explain) continue;
    const UnexplainedSet next = thinned_set(rest, answer.vectors);
    add(pick(others, next.rows), next.irreducible);
  }
  return sets;
}

/// Rows i and j first, then those of the sets, then those most correlated with i or j.
Indices neighbourhood(const Box& box, const std::vector<Indices>& sets, std::size_t i, std::size_t j) {
  const Dense r = scaled(box.centre, unit_scale(box.centre)).cwiseAbs();
  std::vector<Extended> weights;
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
    if (slope < 0) {
      low = a(0, 1);
    } else {
      high = a(0, 1);
    }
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
    if (fails) {
      closed = middle.significand();
    } else {
      open = middle.significand();
    }
  }
  return Decimal(closed, place);
}

/// A wide interval will hold the result of some slip by chance. So one is offered only for an entry that is
/// far out: for its digits, for its size, and for the width of the interval that it must reach.
std::string likely_slip(const Box& box, const Suspect& suspect) {
  constexpr int kLeastHalfUnits = 20;
  constexpr int kLeastPercent = 2;
  const Decimal& published = box.centre(suspect.row, suspect.column);
  const Decimal& radius = box.radius(suspect.row, suspect.column);
  const Decimal needed = std::max(suspect.low - published, published - suspect.high);
  if (radius.is_zero() || needed < radius * Decimal(kLeastHalfUnits) ||
      needed < published.abs() * Decimal(kLeastPercent, -2))
    return {};
  for (const auto& [slip, value] : undone_slips(published)) {
    // There is one sign to flip, but many digits to swap.
    const Decimal widest = value == -published ? needed + needed : needed;
    if (value < suspect.low || value > suspect.high || suspect.high - suspect.low > widest) continue;
    const Box mended = box.with_range(suspect.row, suspect.column, value - radius, value + radius);
    if (search_box(mended, Effort::side_question).valid_matrix) return slip;
  }
  return {};
}

/// A suspect; or nothing, with `cleared` set if it is proved that no value of the entry would do.
std::optional<Suspect> try_suspect(const Box& box, const Precision& precision,
                                   const std::vector<Indices>& sets, std::size_t i, std::size_t j,
                                   bool& cleared) {
  const Decimal& published = box.centre(i, j);
  const int place = precision.last_place(published);
  // No valid matrix in the box has an entry larger than this.
  const Decimal variances = (box.centre(i, i) + box.radius(i, i)) * (box.centre(j, j) + box.radius(j, j));
  cleared = false;
  if (variances.sign() <= 0) return std::nullopt;
  Decimal limit = square_root(variances.rational(), -place);
  if (limit * limit < variances) limit = limit + Decimal(1, place);

  const Box near = box.part(neighbourhood(box, sets, i, j));
  const Decimal start = best_fitting_value(near, place);
  const Decimal reach = limit + start.abs();
  const Rounding freed =
      search_box(near.with_range(0, 1, start - reach, start + reach), Effort::main_question);
  cleared = freed.answer == RoundingAnswer::cannot_explain;
  if (!freed.valid_matrix) return std::nullopt;
  const Decimal& inside = (*freed.valid_matrix)(0, 1);
  Suspect suspect{
      i,  j, edge_of_interval(near, inside, -limit, place), edge_of_interval(near, inside, limit, place),
      {}, {}};

  const Rounding whole = search_patiently(box.with_range(i, j, suspect.low, suspect.high));
  cleared = whole.answer == RoundingAnswer::cannot_explain;
  if (!whole.valid_matrix) return std::nullopt;
  suspect.example = (*whole.valid_matrix)(i, j).trimmed();
  suspect.slip = likely_slip(box, suspect);
  return suspect;
}

/// A row with an alias cannot hold the one wrong entry, since the alias would repeat the fault.
Indices rows_in_every_set(const std::vector<Indices>& sets, const RowClasses& classes) {
  Indices common = sets.front();
  std::erase_if(common, [&](std::size_t row) {
    return classes.sizes[row] > 1 || std::any_of(sets.begin(), sets.end(), [&](const Indices& set) {
             return !std::binary_search(set.begin(), set.end(), row);
           });
  });
  return common;
}

/// The pairs of `rows`, those first whose change weakens the certificate most.
std::vector<std::pair<std::size_t, std::size_t>> candidates(const Box& box, const Indices& rows,
                                                            const std::vector<IntegerVector>& certificate) {
  const Scale scale = unit_scale(box.centre);
  std::vector<std::pair<std::size_t, std::size_t>> pairs;
  std::vector<Extended> weights;
  for (std::size_t a = 0; a < rows.size(); ++a) {
    for (std::size_t b = a + 1; b < rows.size(); ++b) {
      Extended z = 0;
      for (const IntegerVector& v : certificate) z += approximate(v[rows[a]]) * approximate(v[rows[b]]);
      pairs.emplace_back(rows[a], rows[b]);
      weights.push_back(fabs(z) / (scale[rows[a]] * scale[rows[b]]));
    }
  }
  std::vector<std::pair<std::size_t, std::size_t>> ordered;
  for (const std::size_t k : by_falling(weights)) ordered.push_back(pairs[k]);
  return ordered;
}

}  // namespace

std::vector<std::pair<std::string, Decimal>> undone_slips(const Decimal& entry) {
  std::vector<std::pair<std::string, Decimal>> values = {{"a flipped sign", -entry}};
  const std::string text = entry.plain();
  for (std::size_t k = 0; k + 1 < text.size(); ++k) {
    if (!is_digit(text[k]) || !is_digit(text[k + 1]) || text[k] == text[k + 1]) continue;
    std::string swapped = text;
    std::swap(swapped[k], swapped[k + 1]);
    values.emplace_back("two swapped digits", Decimal::from_str(swapped));
  }
  return values;
}

void assign_blame(const Box& box, const Precision& precision, const RowClasses& classes, Rounding& result) {
  const Progress progress("finding the entries at fault");
  const std::vector<Indices> sets = unexplained_sets(box, result);
  if (sets.empty()) return;
  const auto pairs = candidates(box, rows_in_every_set(sets, classes), result.vectors);
  std::size_t open = pairs.size();
  for (std::size_t k = 0;
       k < std::min(pairs.size(), kMostEntriesTried) && result.suspects.size() < kMostSuspects; ++k) {
    bool cleared = false;
    const auto suspect = try_suspect(box, precision, sets, pairs[k].first, pairs[k].second, cleared);
    if (suspect) result.suspects.push_back(*suspect);
    if (suspect || cleared) --open;
  }
  result.entries_left_open = open;
  // A typing slip comes first, then the smaller change.
  const Scale scale = unit_scale(box.centre);
  const auto rank = [&](const Suspect& s) {
    const Decimal& published = box.centre(s.row, s.column);
    const Extended change = std::max(s.low - published, published - s.high).approximate();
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
