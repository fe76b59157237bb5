#include "ingest/formats/endf/sum.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/printing/carried.hpp"

namespace constaudit::endf {
namespace {

/// As a correlation. On its way to a field of seven digits, a number has often been held in single precision,
/// or in a field of six, whose rounding is at most this.
constexpr double kNoise = 5e-6;

/// A matrix to which others are added. Most cells get one number only, and share its place in the pool.
class RunningSum {
 public:
  explicit RunningSum(std::size_t n) : matrix(n) {}

  void start(const DecimalMatrix& term) {
    term_ = &term;
    sums_.clear();
    ids_.assign(term.pool().size(), DecimalMatrix::kUnset);
  }

  void add(std::size_t i, std::size_t j, DecimalMatrix::Id addend) {
    if (addend == DecimalMatrix::kUnset) return;
    const DecimalMatrix::Id old = matrix.id(i, j);
    DecimalMatrix::Id& sum = old == DecimalMatrix::kUnset ? ids_[addend] : sums_[{old, addend}];
    if (sum == DecimalMatrix::kUnset)
      sum = matrix.add_to_pool(old == DecimalMatrix::kUnset ? term_->pool()[addend]
                                                            : matrix(i, j) + term_->pool()[addend]);
    matrix.set(i, j, sum);
  }

  DecimalMatrix matrix;

 private:
  const DecimalMatrix* term_ = nullptr;
  std::vector<DecimalMatrix::Id> ids_;
  std::map<std::pair<DecimalMatrix::Id, DecimalMatrix::Id>, DecimalMatrix::Id> sums_;
};

/// Short decimals in the pool of a matrix, which many radii can share.
class UpperBounds {
 public:
  explicit UpperBounds(DecimalMatrix& matrix) : matrix_(matrix) {}

  /// A number of three or four digits just above `value`, which is positive.
  DecimalMatrix::Id above(Extended value) {
    constexpr double kDecadesPerBit = 0.30103;
    const int place = static_cast<int>(std::floor(kDecadesPerBit * ilogb(value))) - 2;
    auto [found, is_new] = decades_.try_emplace(place);
    auto& [unit, ids] = found->second;
    if (is_new) unit = Decimal(1, place).approximate();
    const auto count = static_cast<std::size_t>(static_cast<double>(value / unit)) + 1;
    if (count >= ids.size()) ids.resize(count + 1, DecimalMatrix::kUnset);
    if (ids[count] == DecimalMatrix::kUnset) ids[count] = matrix_.add_to_pool(Decimal(Integer(count), place));
    return ids[count];
  }

 private:
  DecimalMatrix& matrix_;
  std::map<int, std::pair<Extended, std::vector<DecimalMatrix::Id>>> decades_;  // the unit, and its multiples
};

/// A reaction's rows in the sum.
struct Rows {
  Edges grid;
  std::size_t first = 0;
  std::optional<Decimal> correlation_step{};  // the coarsest of its terms'

  std::size_t size() const { return grid.empty() ? 0 : grid.size() - 1; }
};

/// A row of the sum, and the interval of a term in which it lies.
struct Place {
  std::size_t row;
  std::size_t interval;
};

std::vector<Place> places_of(const Edges& edges, const Rows& rows) {
  std::vector<Place> places;
  const auto intervals = intervals_in(edges, rows.grid);
  for (std::size_t k = 0; k < intervals.size(); ++k) {
    if (intervals[k]) places.push_back({rows.first + k, *intervals[k]});
  }
  return places;
}

std::size_t lay_out(const TermsByPair& pairs, std::map<int, Rows>& reactions) {
  for (const auto& [pair, terms] : pairs) {
    Rows& rows = reactions[pair.first];
    Rows& columns = reactions[pair.second];
    for (const Term& term : terms->included) {
      rows.grid = union_of(rows.grid, term.rows);
      columns.grid = union_of(columns.grid, term.columns);
      rows.correlation_step = std::max(rows.correlation_step, term.correlation_step);
      if (rows.size() > limits::kQuantities || columns.size() > limits::kQuantities) break;
    }
  }
  std::size_t n = 0;
  for (auto& [mt, rows] : reactions) {
    rows.first = n;
    n += rows.size();
  }
  if (n > limits::kQuantities) throw TooLarge(fmt::format("more than {} rows", limits::kQuantities));
  return n;
}

/// A cell that no term reaches is a zero like any other.
DecimalMatrix with_zeros_set(DecimalMatrix matrix) {
  const auto zero = matrix.add_to_pool(Decimal());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      if (matrix.id(i, j) == DecimalMatrix::kUnset) matrix.set(i, j, zero);
    }
  }
  return matrix;
}

class Sum {
 public:
  Sum(const TermsByPair& pairs, CellBudget& budget)
      : pairs_(pairs),
        n_(lay_out(pairs, reactions_)),
        centre_(n_),
        radius_(n_),
        lines_(n_ * n_),
        is_open_(n_) {
    for (const auto& [pair, terms] : pairs) {
      for (const Term& term : terms->included) add(term, pair.first, pair.second, budget);
      for (const Omission& omission : terms->omitted) {
        open(omission, reactions_[pair.first]);
        open(omission, reactions_[pair.second]);
      }
    }
    reconcile_mirrors();
  }

  std::optional<Table> table() const {
    Indices kept = all_indices(n_);
    std::erase_if(kept, [&](std::size_t i) { return centre_.matrix.is_zero(i, i); });
    if (kept.empty()) return std::nullopt;
    const std::vector<std::string> keys = keys_of_rows();
    Table table = computed_table({}, with_zeros_set(centre_.matrix.submatrix(kept)), TableKind::covariance);
    table.lines.reserve(kept.size() * kept.size());
    for (const std::size_t i : kept) {
      table.quantities.push_back({keys[i]});
      table.quantities.back().line = lines_[i * n_ + i];
      for (const std::size_t j : kept) table.lines.push_back(lines_[i * n_ + j]);
    }
    table.printing.carried = box(kept);
    table.reading.push_back(
        terms_ == 1 ? "one term" : fmt::format("the sum of {} terms on the union of their grids", terms_));
    if (kept.size() < n_)
      table.reading.push_back(
          fmt::format("without {} of zero variance", counted(n_ - kept.size(), "interval")));
    note_omissions(table);
    note_stray_covariances(keys, table);
    return table;
  }

 private:
  void add(const Term& term, int mt, int other, CellBudget& budget) {
    const std::vector<Place> rows = places_of(term.rows, reactions_[mt]);
    const std::vector<Place> columns = places_of(term.columns, reactions_[other]);
    if (!budget.take(rows.size() * columns.size())) throw TooLarge("too many terms for its size");
    const auto& [centre, radius] = term.numbers;
    centre_.start(centre);
    radius_.start(radius);
    const auto add_at = [&](std::size_t i, std::size_t j, DecimalMatrix::Id id,
                            DecimalMatrix::Id its_radius) {
      centre_.add(i, j, id);
      radius_.add(i, j, its_radius);
      if (lines_[i * n_ + j] == 0) lines_[i * n_ + j] = term.lines[id];
    };
    for (const auto& [i, k] : rows) {
      for (const auto& [j, l] : columns) {
        add_at(i, j, centre.id(k, l), radius.id(k, l));
        if (mt != other) add_at(j, i, centre.id(k, l), radius.id(k, l));
      }
    }
    ++terms_;
    if (term.precision.significant == 0) return;
    precision_.significant = std::max(precision_.significant, term.precision.significant);
    precision_.decimals = std::max(precision_.decimals, term.precision.decimals);
  }

  void open(const Omission& omission, const Rows& rows) {
    const auto above = std::upper_bound(rows.grid.begin(), rows.grid.end(), omission.low) - rows.grid.begin();
    for (auto k = static_cast<std::size_t>(std::max<std::ptrdiff_t>(above - 1, 0));
         k < rows.size() && rows.grid[k] < omission.high; ++k) {
      if (omission.needs_whole_interval && rows.grid[k + 1] > omission.high) break;
      is_open_[rows.first + k] = 1;
      omitted_[omission.what].insert(rows.first + k);
    }
  }

  /// A square term prints each covariance twice. Where the two could be one number, the lower one stands,
  /// with a radius that holds both.
  void reconcile_mirrors() {
    DecimalMatrix& centre = centre_.matrix;
    DecimalMatrix& radius = radius_.matrix;
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (centre.id(i, j) == centre.id(j, i) && radius.id(i, j) == radius.id(j, i)) continue;
        const Decimal gap = (centre(i, j) - centre(j, i)).abs();
        if (gap <= radius(i, j) + radius(j, i)) centre.set(j, i, centre.id(i, j));
        Decimal both = gap + radius(j, i);
        radius.set_pair(i, j, both > radius(i, j) ? radius.add_to_pool(std::move(both)) : radius.id(i, j));
      }
    }
  }

  std::vector<std::string> keys_of_rows() const {
    std::vector<std::string> keys;
    for (const auto& [mt, rows] : reactions_) {
      for (std::size_t k = 0; k < rows.size(); ++k)
        keys.push_back(fmt::format("MT{} {}..{} eV", mt, energy_in_words(rows.grid[k]),
                                   energy_in_words(rows.grid[k + 1])));
    }
    return keys;
  }

  /// How far each cell may be off because correlations were rounded: half their step, times the two
  /// uncertainties. A cross block is taken to have been made as coarsely as either of its reactions.
  std::vector<Extended> spread_of_rounded_correlations() const {
    std::vector<Extended> spread(n_ * n_);
    for (const auto& [pair, terms] : pairs_) {
      const Rows& own = reactions_.at(pair.first);
      const Rows& other = reactions_.at(pair.second);
      const bool is_cross = pair.first != pair.second;
      for (const Term& term : terms->included) {
        const auto step =
            is_cross ? std::max(own.correlation_step, other.correlation_step) : term.correlation_step;
        if (!step) continue;
        const Extended half = step->approximate() / 2;
        const auto variance = [&](const Place& place) {
          return fabs(is_cross ? centre_.matrix.approximate(place.row, place.row)
                               : term.numbers.centre.approximate(place.interval, place.interval));
        };
        const std::vector<Place> columns = places_of(term.columns, other);
        for (const Place& a : places_of(term.rows, own)) {
          for (const Place& b : columns) {
            if (is_cross || b.interval < a.interval)
              spread[std::max(a.row, b.row) * n_ + std::min(a.row, b.row)] +=
                  half * sqrt(variance(a) * variance(b));
          }
        }
      }
    }
    return spread;
  }

  DecimalMatrix widened(DecimalMatrix radius, const Indices& kept) const {
    constexpr double kSafety = 1.001;  // the variances were rounded too
    const std::vector<Extended> spread = spread_of_rounded_correlations();
    std::vector<Extended> uncertainties;
    for (const std::size_t i : kept) uncertainties.push_back(sqrt(fabs(centre_.matrix.approximate(i, i))));
    UpperBounds bounds(radius);
    for (std::size_t i = 0; i < kept.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        const Extended more = spread[kept[i] * n_ + kept[j]] + kNoise * uncertainties[i] * uncertainties[j];
        radius.set_pair(i, j, bounds.above(kSafety * (radius.approximate(i, j) + more)));
      }
    }
    return radius;
  }

  std::shared_ptr<const CarriedBox> box(const Indices& kept) const {
    const std::string words =
        terms_ == 1
            ? "rounded to the last place that its numbers show"
            : fmt::format("a sum of {} terms, each rounded to the last place that its numbers show", terms_);
    CarriedBox box{{}, precision_};
    box.ways.push_back({words, radius_.matrix.submatrix(kept)});
    std::optional<Decimal> step;
    for (const auto& [mt, rows] : reactions_) step = std::max(step, rows.correlation_step);
    const std::string made =
        step ? fmt::format(", after being made from correlations rounded to {}{}",
                           terms_ == 1 ? "" : "as few as ", counted(step->decimals(), "decimal"))
             : "";
    box.ways.push_back({fmt::format("{}{}, with errors of up to {} from earlier rounding or arithmetic",
                                    words, made, estimate(kNoise, 1)),
                        widened(box.ways.front().radius, kept)});
    for (std::size_t k = 0; k < kept.size(); ++k) {
      if (is_open_[kept[k]] != 0) box.open_rows.push_back(k);
    }
    return std::make_shared<const CarriedBox>(std::move(box));
  }

  void note_omissions(Table& table) const {
    std::vector<std::string> kinds;
    for (const auto& [what, rows] : omitted_) {
      if (std::ranges::any_of(rows, [&](std::size_t i) { return !centre_.matrix.is_zero(i, i); }))
        kinds.push_back(what);
    }
    if (kinds.empty()) return;
    table.defects.push_back(
        finding::kTermsLeftOut({}, fmt::format("The file also has {}, which this sum leaves out. That bears "
                                               "on {} of its {}, and no error is charged that involves them.",
                                               list_in_words(kinds), table.printing.carried->open_rows.size(),
                                               counted(table.size(), "row"))));
  }

  /// Covariances of a row that has no variance, and is therefore not in the table.
  void note_stray_covariances(const std::vector<std::string>& keys, Table& table) const {
    const DecimalMatrix& centre = centre_.matrix;
    const DecimalMatrix& radius = radius_.matrix;
    std::vector<std::string> strays;
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_ && centre.is_zero(i, i) && is_open_[i] == 0; ++j) {
        const Extended least = fabs(centre.approximate(i, j)) - radius.approximate(i, j);
        const Extended most =
            radius.approximate(i, i) * (fabs(centre.approximate(j, j)) + radius.approximate(j, j));
        if (least <= 0 || least * least <= most) continue;
        strays.push_back(fmt::format("{} (line {})", keys[i], lines_[i * n_ + j]));
        break;
      }
    }
    if (strays.empty()) return;
    table.defects.push_back(finding::kCovarianceWithoutVariance(
        {}, fmt::format("A variance of zero allows no covariance, but there is one for {}. Such rows are not "
                        "in the audited table.",
                        list_in_words(strays, 4))));
  }

  const TermsByPair& pairs_;
  std::map<int, Rows> reactions_;
  std::size_t n_;
  RunningSum centre_;
  RunningSum radius_;
  std::vector<std::uint32_t> lines_;  // of the first number in each cell
  std::vector<char> is_open_;
  std::map<std::string, std::set<std::size_t>> omitted_;  // the rows that each kind of term bears on
  std::size_t terms_ = 0;
  Precision precision_{false, -limits::kExponent, 0, false};
};

}  // namespace

std::optional<Table> sum_of(const TermsByPair& pairs, CellBudget& budget) {
  return Sum(pairs, budget).table();
}

}  // namespace constaudit::endf
