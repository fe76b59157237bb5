#include "audit/release/diff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "audit/numeric/dense.hpp"
#include "core/base/text.hpp"
#include "core/model/glossary.hpp"

namespace constaudit {
namespace {

using Kind = Change::Kind;

struct Pair {
  std::size_t before;
  std::size_t after;
};

bool has_distinct_names(const Table& table) {
  std::set<std::string> names;
  for (const Quantity& quantity : table.quantities) names.insert(replace_all(quantity.name, " ", ""));
  return !table.names_constants && names.size() == table.size() && !names.contains("");
}

/// Matches by key, or by name where keys are mere labels that editions reuse (PDG's x5).
std::vector<Pair> match(const Table& before, const Table& after) {
  const bool by_name = has_distinct_names(before) && has_distinct_names(after);
  const auto identity = [&](const Quantity& quantity) {
    return by_name ? replace_all(quantity.name, " ", "") : quantity.key;
  };
  std::map<std::string, std::size_t> earlier;
  for (const Alias& alias : before.aliases) earlier[alias.key] = alias.position;
  for (std::size_t i = 0; i < before.size(); ++i) earlier[identity(before.quantities[i])] = i;
  std::vector<Pair> pairs;
  for (std::size_t j = 0; j < after.size(); ++j) {
    if (const auto found = earlier.find(identity(after.quantities[j])); found != earlier.end())
      pairs.push_back({found->second, j});
  }
  return pairs;
}

void compare_members(const Table& before, const Table& after, std::vector<Change>& changes) {
  std::vector<char> kept(before.size(), 0);
  std::vector<char> old(after.size(), 0);
  for (const auto [i, j] : match(before, after)) kept[i] = old[j] = 1;
  for (std::size_t j = 0; j < after.size(); ++j) {
    if (old[j] == 0)
      changes.push_back({Kind::added, after.quantities[j].key, "", "", after.quantities[j].name});
  }
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (kept[i] == 0)
      changes.push_back({Kind::dropped, before.quantities[i].key, "", before.quantities[i].name});
  }
}

/// A value cut short agrees with any that it could have been cut from.
bool same_exact_value(const Measurement& a, const Measurement& b) {
  if (!a.cut && !b.cut) return a.value == b.value;
  const int place = std::max(a.value.exponent(), b.value.exponent());
  return (a.value - b.value).abs() <= Decimal(1, place);
}

void compare_values(const std::string& key, const Measurement& before, const Measurement& after,
                    std::vector<Change>& changes) {
  Change change{Kind::value, key, "", concise(before), concise(after)};
  if (before.uncertain()) {
    change.size = Rational((after.value - before.value).rational() / before.uncertainty->rational()).get_d();
    if (after.exact()) change.kind = Kind::made_exact;
    // A value that only turns its sign has changed convention, and has not moved by millions of u.
    const double by_size =
        Rational((after.value.abs() - before.value.abs()).rational() / before.uncertainty->rational())
            .get_d();
    if (100 * std::fabs(by_size) < std::fabs(*change.size))
      change = {Kind::value_sign, key, "", change.before, change.after, by_size};
  } else if (before.exact()) {
    change.kind = after.uncertain() ? Kind::made_inexact : Kind::exact_value;
  }
  const bool same = change.kind == Kind::exact_value
                        ? same_exact_value(before, after)
                        : before.value == after.value && before.uncertainty == after.uncertainty;
  if (!same) changes.push_back(std::move(change));
}

void compare_quantities(const Table& before, const Table& after, std::vector<Change>& changes) {
  for (const auto [i, j] : match(before, after)) {
    const Quantity& a = before.quantities[i];
    const Quantity& b = after.quantities[j];
    if (a.key == b.key && !a.name.empty() && !b.name.empty() &&
        comparable_name(a.name) != comparable_name(b.name)) {
      changes.push_back({Kind::renamed, b.key, "", a.name, b.name});
    }
    if (a.measured && b.measured) compare_values(b.key, *a.measured, *b.measured, changes);
  }
}

void compare_correlations(const Table& before, const Table& after, std::vector<Change>& changes) {
  constexpr double kSizeable = 0.05;
  const std::vector<Pair> pairs = match(before, after);
  const Dense earlier = scaled(before.matrix, unit_scale(before.matrix));
  const Dense later = scaled(after.matrix, unit_scale(after.matrix));
  const auto shown = [](const Table& table, const Dense& r, std::size_t i, std::size_t j) {
    return table.kind == TableKind::correlation ? table.matrix(i, j).str() : estimate(r(i, j), 6);
  };
  // A constant's row of zeros is a placeholder, for an exact one or one that was not filled in.
  const auto idle_rows = [](const Table& table, const Dense& r) {
    std::vector<bool> idle;
    for (Eigen::Index i = 0; i < r.rows(); ++i)
      idle.push_back(table.is_exact(i) || (table.names_constants && (r.col(i).array() != 0).count() <= 1));
    return idle;
  };
  const auto is_idle = [was = idle_rows(before, earlier), is = idle_rows(after, later)](const Pair& p) {
    return was[p.before] || is[p.after];
  };
  // Aliases repeat a change hundreds of times, so each (before, after) is listed once.
  std::map<std::array<double, 3>, Change> largest;
  for (const Pair& p : pairs) {
    std::size_t sizeable = 0;
    std::size_t mirrored = 0;
    for (const Pair& q : pairs) {
      if (p.before == q.before || before.is_missing(p.before, q.before) || after.is_missing(p.after, q.after))
        continue;
      const double a = earlier(p.before, q.before);
      const double b = later(p.after, q.after);
      sizeable += std::max(std::fabs(a), std::fabs(b)) >= kSizeable ? 1 : 0;
      mirrored += std::fabs(a) >= kSizeable && 4 * std::fabs(a + b) < std::fabs(a - b) ? 1 : 0;
      const std::array<double, 3> rank = {-std::fabs(b - a), std::fabs(a), std::fabs(b)};
      if (q.after <= p.after || a == b || is_idle(p) || is_idle(q) ||
          (largest.size() == kLargestCorrelationChanges && rank >= largest.rbegin()->first)) {
        continue;
      }
      largest.emplace(rank, Change{Kind::correlation, after.quantities[p.after].key,
                                   after.quantities[q.after].key, shown(before, earlier, p.before, q.before),
                                   shown(after, later, p.after, q.after), b - a});
      if (largest.size() > kLargestCorrelationChanges) largest.erase(std::prev(largest.end()));
    }
    if (mirrored >= 2 && 4 * mirrored >= 3 * sizeable) {
      changes.push_back({Kind::sign_flip, after.quantities[p.after].key, "", "",
                         fmt::format("{} of its {} correlations above {} have the opposite sign", mirrored,
                                     sizeable, kSizeable)});
    }
  }
  for (auto& [rank, change] : largest) changes.push_back(std::move(change));
}

}  // namespace

NamedEdition::NamedEdition(const Table& table) {
  std::map<std::string, std::size_t> uses;
  for (const Quantity& quantity : table.quantities) ++uses[replace_all(quantity.name, " ", "")];
  Indices named;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const Quantity& quantity = table.quantities[i];
    const bool is_known = !quantity.name.empty() && uses[replace_all(quantity.name, " ", "")] == 1;
    if (is_known) {
      named.push_back(i);
    } else {
      unnamed.push_back(quantity.key);
    }
  }
  edition = {std::nullopt, table.subtable(named), unnamed.empty()};
  for (Quantity& quantity : edition.matrix->quantities)
    quantity.published_key = std::exchange(quantity.key, quantity.name);
}

bool are_numbered_anew(const Table& before, const Table& after) {
  return (before.id.source == "PDG" || after.id.source == "PDG") && before.id.release != after.id.release &&
         before.has_matrix() && after.has_matrix();
}

std::vector<Change> compare(const Edition& before, const Edition& after) {
  std::vector<Change> changes;
  const bool by_values = before.values && after.values;
  const auto& earlier = by_values || !before.matrix ? before.values : before.matrix;
  const auto& later = by_values || !after.matrix ? after.values : after.matrix;
  if (earlier && later) {
    if (before.complete && after.complete) compare_members(*earlier, *later, changes);
    compare_quantities(*earlier, *later, changes);
  }
  if (before.matrix && after.matrix) compare_correlations(*before.matrix, *after.matrix, changes);
  std::stable_sort(changes.begin(), changes.end(), [](const Change& a, const Change& b) {
    return std::pair(a.kind, -std::fabs(a.size.value_or(0))) <
           std::pair(b.kind, -std::fabs(b.size.value_or(0)));
  });
  return changes;
}

}  // namespace constaudit
