#include "audit/remedy/repair.hpp"

#include <algorithm>
#include <cmath>

#include "audit/exact/certificates.hpp"
#include "audit/exact/row_classes.hpp"
#include "audit/remedy/nearest.hpp"
#include "audit/rounding/rounding.hpp"
#include "audit/spectrum/spectrum.hpp"
#include "audit/sums.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/printing/carried.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/progress.hpp"

namespace constaudit {
namespace {

constexpr int kMostDigits = 15;                   // what a solution in doubles is good for
constexpr double kLeastResolvedDistance = 1e-12;  // for each row
constexpr std::size_t kSearchedClosely = 50;      // up to this size, rounding may well shorten the distance

/// `matrix` with the entries between two rows of one class replaced by ±within(class).
DecimalMatrix with_alias_entries(DecimalMatrix matrix, const RowClasses& classes,
                                 const std::function<Decimal(std::size_t)>& within) {
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    const std::size_t c = classes.class_of[i];
    if (classes.sizes[c] == 1) continue;
    const auto same = matrix.add_to_pool(within(c));
    const auto opposite = matrix.add_to_pool(-within(c));
    for (std::size_t j = 0; j < i; ++j) {
      if (classes.class_of[j] == c)
        matrix.set_pair(i, j, classes.signs[i] == classes.signs[j] ? same : opposite);
    }
  }
  return matrix;
}

class DigitSearch {
 public:
  DigitSearch(const Table& table, const RepairOptions& options)
      : table_(table),
        options_(options),
        classes_(options.keep_aliases || (options.fixed.empty() && options.method == RepairMethod::nearest)
                     ? merge_equal_rows(table.matrix)
                     : separate_rows(table.size())),
        distinct_(table.matrix.submatrix(classes_.representatives)),
        scale_(is_correlation() ? Scale(distinct_.size(), 1) : unit_scale(distinct_)) {
    problem_.target = scaled(distinct_, scale_);
    problem_.weights =
        Eigen::Map<const Eigen::VectorX<std::size_t>>(classes_.sizes.data(), problem_.target.rows())
            .cast<double>();
    problem_.keep_aliases = options.keep_aliases;
    DecimalMatrix seen(distinct_.size());
    for (const auto& [i, j] : options.fixed) {
      const auto [column, row] = std::minmax(classes_.class_of[i], classes_.class_of[j]);
      if (row == column || seen.id(row, column) != DecimalMatrix::kUnset) continue;
      seen.set(row, column, 1);
      problem_.fixed.push_back({static_cast<Eigen::Index>(row), static_cast<Eigen::Index>(column)});
    }
  }

  Remedy run() {
    optimum_ = solve(options_.floor, {});
    if (!optimum_.converged && !problem_.fixed.empty())
      fail("no valid matrix was found that keeps the fixed entries{}",
           options_.method == RepairMethod::shrink
               ? fmt::format(" and that the table could be shrunk towards; use {}",
                             option("method", "nearest"))
               : "");
    // A table that is singular, or all but, has no distance that doubles could come within 1% of.
    const bool is_all_but_valid =
        optimum_.distance < kLeastResolvedDistance * static_cast<double>(table_.size());
    const double allowed = is_all_but_valid
                               ? std::max(std::pow(10.0, -2 - printed_precision(table_).digits()), 1e-9)
                               : 1.01 * optimum_.distance;
    Progress progress("choosing the digits");
    const auto [fewest, most] = range_of_digits();
    for (int digits = fewest; !options_.digits && digits <= most; ++digits, progress.advance()) {
      if (auto remedy = try_digits(digits, allowed)) return *remedy;
    }
    const int digits = options_.digits.value_or(most);
    if (auto remedy = try_digits(digits, std::numeric_limits<double>::infinity())) return *remedy;
    fail("no matrix was found that is valid at {} and meets the options", counted(digits, "digit"));
  }

 private:
  bool is_correlation() const { return table_.kind == TableKind::correlation; }
  bool is_for_endf() const { return table_.printing.carried != nullptr; }

  std::pair<int, int> range_of_digits() const {
    if (!is_for_endf()) return {1, kMostDigits};
    const auto range =
        is_correlation() ? std::pair(kFewestCompactDigits, kMostCompactDigits) : std::pair(1, kFieldDigits);
    if (options_.digits && (options_.digits < range.first || options_.digits > range.second))
      fail("{}: ENDF holds from {} to {} digits here", option("digits"), range.first, range.second);
    return range;
  }

  /// An entry that is not to change. A sum of ENDF's terms may have more digits than one field holds.
  Decimal kept_entry(std::size_t i, std::size_t j) const {
    const Decimal& entry = distinct_(i, j);
    return is_for_endf() && !is_correlation() ? rounded_to_field(entry.rational()) : entry;
  }

  RepairSolution solve(double floor, const Vector& start) {
    RepairSolution solution = options_.method == RepairMethod::shrink
                                  ? shrink_correlation(problem_, floor)
                                  : nearest_correlation(problem_, floor, start);
    iterations_ += solution.iterations;
    return solution;
  }

  Decimal printed_entry(double r, std::size_t i, std::size_t j, int digits) const {
    if (is_correlation() && is_for_endf())
      return compact_correlation(static_cast<long>(r * std::pow(10.0, digits)), digits);
    if (is_correlation()) return Decimal::near(r, digits);
    const Rational entry = exact_rational(r / (scale_[i] * scale_[j]));
    return is_for_endf() ? rounded_to_field(entry, digits) : Decimal::significant(entry, digits);
  }

  DecimalMatrix printed(const RepairSolution& solution, int digits) const {
    auto between = DecimalMatrix::symmetric(distinct_.size(), [&](std::size_t i, std::size_t j) {
      return i == j && (!is_correlation() || is_for_endf())
                 ? kept_entry(i, i)
                 : printed_entry(solution.between(i, j), i, j, digits);
    });
    for (const Cell& cell : problem_.fixed) {
      const Decimal kept = kept_entry(cell.row, cell.column);
      between.set_pair(
          cell.row, cell.column,
          between.add_to_pool(is_correlation() && kept.decimals() < digits ? kept.rounded(digits) : kept));
    }
    if (options_.keep_aliases) return classes_.expand(between);
    return with_alias_entries(classes_.expand(between), classes_,
                              [&](std::size_t c) { return printed_entry(solution.within[c], c, c, digits); });
  }

  std::optional<Remedy> try_digits(int digits, double allowed) {
    const bool closely = table_.size() <= kSearchedClosely;
    const double unit = std::pow(10.0, -digits);
    const double luck = closely ? unit * static_cast<double>(table_.size()) : 0;
    RepairSolution solution = optimum_;
    for (double extra = 0;;) {
      Remedy remedy = measure_remedy(table_, options_.method, printed(solution, digits));
      if (remedy.distance > allowed + luck) return std::nullopt;
      const DecimalMatrix part =
          options_.keep_aliases ? remedy.matrix.submatrix(classes_.representatives) : remedy.matrix;
      const double shortfall = options_.floor - eigenvalues(scaled(part, unit_scale(part)))[0];
      if (shortfall < 0 && remedy.distance <= allowed &&
          smallest_eigenvalue_exceeds(part, exact_rational(options_.floor))) {
        remedy.verdict = part.size() == table_.size() ? Verdict::positive_definite : Verdict::singular;
        if (!is_for_endf() || !is_correlation()) remedy.digits = digits;  // the middle of a step has one more
        remedy.unrounded_distance = optimum_.distance;
        remedy.iterations = iterations_;
        remedy.converged = optimum_.converged && solution.converged;
        return remedy;
      }
      const double room = 1 - options_.floor;
      if (extra >= room) return std::nullopt;
      extra =
          std::min(room, closely ? std::max(1.25 * extra, extra + unit / 8)
                                 : std::max(1.5 * extra, extra + unit / 4) + 1.25 * std::max(shortfall, 0.0));
      if (optimum_.distance + optimum_.growth * extra > allowed + luck) return std::nullopt;
      solution = solve(options_.floor + extra, solution.multipliers);
    }
  }

  const Table& table_;
  const RepairOptions& options_;
  RowClasses classes_;
  DecimalMatrix distinct_;
  Scale scale_;
  RepairProblem problem_;
  RepairSolution optimum_;
  int iterations_ = 0;
};

/// A valid matrix in the box with the table's own variances, if one is found; otherwise `certificate`.
DecimalMatrix with_variances_kept(const Table& table, Box box, const DecimalMatrix& certificate) {
  if (table.kind == TableKind::correlation) return certificate;
  for (std::size_t i = 0; i < table.size(); ++i) {
    const bool is_inside = (table.matrix(i, i) - box.centre(i, i)).abs() <= box.radius(i, i);
    if (!is_inside || table.matrix(i, i).sign() <= 0) return certificate;
    box.centre.set(i, i, box.centre.add_to_pool(table.matrix(i, i)));
    box.radius.set(i, i, box.radius.add_to_pool(Decimal()));
  }
  return decide_box(box).valid_matrix.value_or(certificate);
}

Remedy remedy_from_certificate(const Table& table, const DecimalMatrix& x, const Printing& printing) {
  Remedy remedy = measure_remedy(table, RepairMethod::within_rounding, x);
  remedy.printing = printing;
  if (table.kind == TableKind::correlation)
    remedy.matrix = x.map([&](const Decimal& r) { return r.rounded(remedy.digits); });
  remedy.verdict = verdict_of(remedy.matrix);
  return remedy;
}

Remedy repair_within_rounding(const Table& table, const RepairOptions& options) {
  if (options.digits || options.floor > 0 || !options.fixed.empty()) {
    fail("a repair within rounding chooses its own digits, and takes no floor or fixed entries");
  }
  const Rounding rounding = decide_rounding(table.matrix, widest_printing(table));
  if (!rounding.valid_matrix) {
    fail("no valid matrix {} to the table, taken as {}; use {}",
         rounding.answer == RoundingAnswer::undecided ? "was found that rounds" : "rounds",
         in_words(rounding.printing, table.matrix), option("method", "nearest"));
  }
  const Box box = box_of(table.matrix, rounding.printing);
  const DecimalMatrix x = with_variances_kept(table, box, *rounding.valid_matrix);
  // Drawing aliases together by a hair less than ±1 makes the matrix definite.
  const RowClasses classes = merge_equal_rows(x);
  for (int extra = 0; extra < 8 && !options.keep_aliases && classes.merges_any(); ++extra) {
    const Decimal factor =
        Decimal(1) -
        Decimal(1, -Precision::shown_by(x, rounding.printing.uniform.correlation).digits() - extra);
    const DecimalMatrix apart = with_alias_entries(x, classes, [&](std::size_t c) {
      return x(classes.representatives[c], classes.representatives[c]).trimmed() * factor;
    });
    if (proves_rounding_explains(box, apart)) return remedy_from_certificate(table, apart, rounding.printing);
  }
  return remedy_from_certificate(table, x, rounding.printing);
}

std::optional<std::size_t> negative_variance(const Table& table) {
  for (std::size_t i = 0; i < table.size() && table.kind == TableKind::covariance; ++i) {
    if (table.matrix(i, i).sign() < 0) return i;
  }
  return std::nullopt;
}

bool needs_no_repair(const Table& table, const RepairOptions& options) {
  for (std::size_t i = 0; i < table.size() && table.kind == TableKind::correlation; ++i) {
    if (table.matrix(i, i) != Decimal(1)) return false;
  }
  return !options.digits && smallest_eigenvalue_exceeds(table.matrix, exact_rational(options.floor));
}

/// A quantity with no variance can have no covariance. The others are repaired without it.
Remedy repair_beside_exact(const Table& table, RepairOptions options) {
  const Indices rows = table.inexact_positions();
  const auto place = [&](std::size_t i) {
    return static_cast<std::size_t>(std::lower_bound(rows.begin(), rows.end(), i) - rows.begin());
  };
  std::erase_if(options.fixed, [&](const auto& cell) {
    const bool exact = table.is_exact(cell.first) || table.is_exact(cell.second);
    if (exact && !table.matrix.is_zero(cell.first, cell.second))
      fail("no valid matrix keeps the fixed entries, as one has a variance of zero");
    return exact;
  });
  for (auto& [i, j] : options.fixed) std::tie(i, j) = std::pair(place(i), place(j));
  Remedy remedy = rows.empty() ? Remedy{} : repair(table.subtable(rows), options);
  remedy.matrix = DecimalMatrix::symmetric(table.size(), [&](std::size_t i, std::size_t j) {
    return table.is_exact(i) || table.is_exact(j) ? Decimal() : remedy.matrix(place(i), place(j));
  });
  const Remedy whole = measure_remedy(table, options.method, remedy.matrix);
  remedy.distance = whole.distance;
  remedy.largest_change = whole.largest_change;
  remedy.verdict = Verdict::singular;
  return remedy;
}

}  // namespace

Remedy measure_remedy(const Table& table, RepairMethod method, DecimalMatrix matrix) {
  const Scale scale =
      table.kind == TableKind::correlation ? Scale(table.size(), 1) : unit_scale(table.matrix);
  const Dense change = scaled(matrix, scale) - scaled(table.matrix, scale);
  Remedy remedy;
  remedy.method = method;
  remedy.distance = change.norm();
  remedy.largest_change = change.cwiseAbs().maxCoeff();
  remedy.digits = Precision::shown_by(matrix, table.kind == TableKind::correlation).digits();
  remedy.matrix = std::move(matrix);
  return remedy;
}

Remedy repair(const Table& table, const RepairOptions& options) {
  if (const auto i = negative_variance(table)) {
    fail("the variance of {} is negative, and only its author can correct that",
         quote(table.quantities[*i].key));
  }
  if (options.method == RepairMethod::within_rounding) {
    Remedy remedy = repair_within_rounding(table, options);
    if (!format_can_hold(table, remedy.matrix))
      fail("the valid matrix that rounds to the table has more digits than ENDF holds; use {}",
           option("method", "nearest"));
    return remedy;
  }
  if (needs_no_repair(table, options) && format_can_hold(table, table.matrix))
    return measure_remedy(table, options.method, table.matrix);
  return table.kind == TableKind::covariance && !table.exact_positions().empty()
             ? repair_beside_exact(table, options)
             : DigitSearch(table, options).run();
}

std::optional<Remedy> suggest_remedy(const Table& table, const Audit& audit) {
  if (negative_variance(table)) return std::nullopt;
  // A library has thousands of matrices, and a large one takes minutes, so those wait to be asked for.
  if (table.printing.carried && table.size() > kMostRowsForBlame) return std::nullopt;
  if (table.printing.carried || !audit.rounding_is(RoundingAnswer::explains)) return repair(table, {});
  const Printing& way = audit.rounding->printing;
  return remedy_from_certificate(
      table, with_variances_kept(table, box_of(table.matrix, way), *audit.rounding->valid_matrix), way);
}

}  // namespace constaudit
