#include "ingest/matrix_builder.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {
namespace {

struct DiagonalCounts {
  std::size_t given = 0;
  std::size_t at_unit = 0;    // to within floating-point noise
  std::size_t near_unit = 0;  // to within a typing slip
};

DiagonalCounts count_diagonal(const DecimalMatrix& matrix, Extended unit) {
  DiagonalCounts counts;
  const Extended noise = 1.001 * noise_allowance(Binary::single_precision).approximate();
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    if (matrix.id(i, i) == DecimalMatrix::kUnset) continue;
    const Extended gap = fabs(matrix.approximate(i, i) / unit - 1);
    ++counts.given;
    counts.at_unit += gap <= noise ? 1 : 0;
    counts.near_unit += gap < 0.25 ? 1 : 0;
  }
  return counts;
}

/// Its pool, without the numbers that were set aside.
std::vector<Decimal> numbers_in_cells(const DecimalMatrix& matrix) {
  std::vector<Decimal> numbers = {matrix.pool()[DecimalMatrix::kUnset]};
  std::vector<char> is_taken(matrix.pool().size(), 0);
  is_taken[DecimalMatrix::kUnset] = 1;
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (std::size_t j = 0; j < matrix.size(); ++j) {
      if (std::exchange(is_taken[matrix.id(i, j)], 1) == 0) numbers.push_back(matrix(i, j));
    }
  }
  return numbers;
}

/// How a matrix fares if its diagonal is taken as variances.
struct AsCovariances {
  static constexpr double kFarTooLarge = 1.5;  // as a correlation
  static inline const Extended kSmallestTellingCorrelation = Extended{1} / 10;

  std::size_t variances = 0;  // positive ones
  std::size_t given = 0;
  std::size_t pairs = 0;  // those that are not zero
  std::size_t impossible = 0;
  Extended largest = 0;

  explicit AsCovariances(const DecimalMatrix& a) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      variances += a.approximate(i, i) > 0 ? 1 : 0;
      for (std::size_t j = 0; j < i; ++j) {
        const auto id = a.id(i, j) == DecimalMatrix::kUnset ? a.id(j, i) : a.id(i, j);
        const Extended entry = a.approximations()[id];
        given += id == DecimalMatrix::kUnset ? 0 : 1;
        pairs += entry == 0 ? 0 : 1;
        impossible +=
            entry * entry > kFarTooLarge * kFarTooLarge * fabs(a.approximate(i, i) * a.approximate(j, j)) ? 1
                                                                                                          : 0;
        largest = std::max(largest, fabs(entry));
      }
    }
  }
};

bool is_correlation_diagonal(const DiagonalCounts& counts, const Hints& hints) {
  if (counts.at_unit == counts.given) return true;
  if (hints.covariance || 2 * counts.at_unit < counts.given) return false;
  return hints.correlation || counts.near_unit == counts.given;
}

}  // namespace

bool has_word(std::string_view text, std::string_view wanted) {
  std::string spaced = lower(text);
  std::replace_if(
      spaced.begin(), spaced.end(), [](char c) { return !is_letter(c); }, ' ');
  const auto candidates = words(wanted);
  const auto found = words(spaced);
  return std::find_first_of(found.begin(), found.end(), candidates.begin(), candidates.end()) != found.end();
}

Hints Hints::from(std::string_view text) {
  const std::string said = lower(text);
  const auto stated = [&](std::string_view kind) { return contains(said, fmt::format("kind: {}", kind)); };
  const bool correlation =
      !stated("covariance") && contains(replace_all(replace_all(said, "uncorr", ""), "correct", ""), "corr");
  const bool covariance = !stated("correlation") &&
                          (contains(said, "covar") || has_word(said, "cov covs covmat covmats pcov vcov"));
  return {correlation && !covariance, covariance && !correlation,
          contains(said, "percent") || contains(said, "per cent") || contains(said, "in %") ||
              contains(said, "(%)") || contains(said, "[%]")};
}

MatrixBuilder::MatrixBuilder(std::vector<Quantity> quantities) {
  if (quantities.empty()) fail("the table has no rows");
  table_.matrix = DecimalMatrix(quantities.size());
  table_.lines.resize(quantities.size() * quantities.size());
  table_.texts.emplace_back();
  table_.quantities = std::move(quantities);
}

DecimalMatrix::Id MatrixBuilder::add_number(std::string text, Decimal value) {
  table_.texts.push_back(std::move(text));
  return table_.matrix.add_to_pool(std::move(value));
}

void MatrixBuilder::set(std::size_t i, std::size_t j, DecimalMatrix::Id id, std::size_t line) {
  if (!is_given(i, j)) {
    table_.matrix.set(i, j, id);
    table_.lines[i * table_.size() + j] = static_cast<std::uint32_t>(line);
  } else if (table_.matrix(i, j) != table_.matrix.pool()[id] && conflicts_++ == 0) {
    const std::vector<std::string> keys = table_.keys({i, j});
    table_.defects.push_back(finding::kConflictingPair(
        keys, fmt::format("The pair ('{}', '{}') is given as {} on line {} and as {} on line {}.", keys[0],
                          keys[1], table_.text(i, j), table_.line(i, j), table_.texts[id], line)));
  }
}

double MatrixBuilder::asymmetry(Extended tolerance) const {
  const DecimalMatrix& matrix = table_.matrix;
  std::size_t pairs = 0;
  std::size_t apart = 0;
  for (std::size_t i = 0; i < table_.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!is_given(i, j) || !is_given(j, i) || (matrix.is_zero(i, j) && matrix.is_zero(j, i))) continue;
      ++pairs;
      if (matrix.id(i, j) == matrix.id(j, i)) continue;
      const Extended a = matrix.approximate(i, j);
      const Extended b = matrix.approximate(j, i);
      apart += fabs(a - b) > tolerance * fabs(a + b) / 2 ? 1 : 0;
    }
  }
  return pairs == 0 ? 0 : static_cast<double>(apart) / static_cast<double>(pairs);
}

bool MatrixBuilder::has_unit_diagonal() const {
  const DiagonalCounts ones = count_diagonal(table_.matrix, 1);
  return 2 * std::max(ones.at_unit, count_diagonal(table_.matrix, 100).at_unit) > ones.given;
}

bool MatrixBuilder::has_both_halves() const { return table_.size() > 1 && is_given(0, 1) && is_given(1, 0); }

/// CODATA's reports put covariances on and above the diagonal, and correlations below it.
void MatrixBuilder::drop_covariances_above() {
  const DecimalMatrix& a = table_.matrix;
  const std::size_t n = table_.size();
  if (n < 3 || 2 * count_diagonal(a, 1).at_unit >= n) return;
  std::size_t scaled_mirrors = 0;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const Extended r = a.approximate(i, j);
      if (!is_given(i, j) || fabs(r) > 1 || a(i, i).sign() <= 0 || a(j, j).sign() <= 0) return;
      const Extended spread = sqrt(a.approximate(i, i) * a.approximate(j, j));
      const bool mirrored = is_given(j, i) && a(j, i) != a(i, j) &&
                            fabs(a.approximate(j, i) / spread - r) < 0.005 + 0.05 * fabs(r);
      scaled_mirrors += mirrored ? 1 : 0;
    }
  }
  if (8 * scaled_mirrors < 3 * n * (n - 1)) return;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i; j < n; ++j) table_.matrix.set(i, j, DecimalMatrix::kUnset);
  }
  table_.reading.emplace_back(
      "covariances on and above the diagonal were set aside, and the correlations below it read");
}

void MatrixBuilder::take_uncertainties_from_diagonal(const ReadOptions& options, const Hints& hints) {
  const DecimalMatrix& a = table_.matrix;
  const std::size_t n = table_.size();
  if (!options.uncertainties_on_diagonal) {
    if (2 * count_diagonal(a, 1).at_unit >= n || asymmetry() > 0.5) return;
    const AsCovariances seen(a);
    if (seen.impossible == 0 || seen.largest > 1 ||
        seen.largest < AsCovariances::kSmallestTellingCorrelation || seen.variances < n)
      return;
    const bool is_plain = n > 2 && 3 * seen.impossible >= 2 * seen.pairs;
    if (hints.is_incidental && !hints.correlation) return;
    if (!is_plain && !hints.correlation && !options.kind)
      throw NotATable(
          fmt::format("this may be a covariance matrix with entries that its variances do not allow, or "
                      "correlations with uncertainties on the diagonal; say which with {} or {}",
                      option("kind", "covariance"), option("uncertainties-on-diagonal")));
    if (!is_plain && options.kind) return;
  }
  for (std::size_t i = 0; i < n; ++i) {
    Quantity& quantity = table_.quantities[i];
    if (a(i, i).sign() < 0) fail_at(table_.line(i, i), "the uncertainty {} is negative", table_.text(i, i));
    if (is_given(i, i)) quantity.lone_uncertainty = a(i, i);
    if (quantity.measured && !quantity.measured->uncertainty && is_given(i, i))
      quantity.measured = measurement(quantity.measured->value, a(i, i));
    table_.matrix.set(i, i, DecimalMatrix::kUnset);
  }
  table_.reading.emplace_back(
      options.uncertainties_on_diagonal
          ? "with uncertainties on the diagonal"
          : fmt::format("the diagonal cannot be variances, and was set aside as uncertainties (see {})",
                        option("kind")));
}

/// Where no title speaks for a matrix, the numbers must.
void MatrixBuilder::require_plausible(const Hints& hints) const {
  if (hints.correlation || hints.covariance) return;
  const std::size_t n = table_.size();
  const AsCovariances seen(table_.matrix);
  const bool has_diagonal = count_diagonal(table_.matrix, 1).given > 0;
  const bool is_unit = has_unit_diagonal();
  const std::vector<Decimal>& numbers = table_.matrix.pool();
  const bool is_whole =
      std::all_of(numbers.begin(), numbers.end(), [](const Decimal& number) { return number.is_whole(); });
  const std::initializer_list<std::pair<bool, const char*>> objections = {
      {hints.is_incidental && (asymmetry(1e-6) > 0 || seen.impossible > 0 || seen.variances < n || is_whole),
       "it stands among other things, and nothing calls it one"},
      {(!is_unit || seen.impossible > 0 || (is_whole && seen.largest < 3)) && asymmetry(0.25) > 0.5,
       "most of its cells differ from their mirror images"},
      {!is_unit && 4 * seen.given < n * (n - 1), "most pairs of its labels have no number"},
      {!has_diagonal && seen.largest > 1 && (seen.pairs < 3 || seen.largest > 100) && !hints.percent,
       "it has no diagonal, and its numbers are no correlations"},
      {has_diagonal && 2 * seen.variances < n, "most of its diagonal is zero or negative"},
      {has_diagonal && !is_unit && n > 2 && 2 * seen.impossible > seen.pairs,
       "most of its entries are too large for its diagonal"}};
  for (const auto& [holds, reason] : objections) {
    if (holds)
      throw NotATable(fmt::format(
          "it does not look like a correlation or covariance matrix, as {}; if it is one, say so with {}",
          reason, option("kind")));
  }
}

/// As `triu` and `tril` leave a matrix.
void MatrixBuilder::drop_padding_zeros() {
  const std::size_t n = table_.size();
  for (const bool above : {true, false}) {
    std::size_t filled = 0;
    bool padded = n > 2;
    const auto cell = [&](std::size_t i, std::size_t j) { return above ? std::pair(j, i) : std::pair(i, j); };
    for (std::size_t i = 0; i < n && padded; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const auto [row, column] = cell(i, j);
        padded = padded && is_given(i, j) && is_given(j, i) && table_.matrix.is_zero(row, column);
        filled += table_.matrix.is_zero(column, row) ? 0 : 1;
      }
    }
    if (!padded || filled < 2) continue;
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < i; ++j)
        table_.matrix.set(cell(i, j).first, cell(i, j).second, DecimalMatrix::kUnset);
    }
    table_.reading.push_back(fmt::format("only zeros stand {} the diagonal, and were taken for padding",
                                         above ? "above" : "below"));
  }
}

bool MatrixBuilder::looks_like_percent(const Hints& hints) const {
  const std::vector<Decimal> given = numbers_in_cells(table_.matrix);
  std::size_t nonzero = 0;
  std::size_t above_one = 0;
  for (const Decimal& number : given) {
    if (number.abs() > Decimal(100))
      fail("{} cannot be a correlation, and covariances need their diagonal", number.str());
    nonzero += number.is_zero() ? 0 : 1;
    above_one += number.abs() >= Decimal(2) ? 1 : 0;
  }
  const bool whole =
      std::all_of(given.begin(), given.end(), [](const Decimal& number) { return number.is_whole(); });
  if ((above_one > 0 && 3 * above_one >= nonzero) || (hints.percent && (whole || above_one > 0))) return true;
  if (hints.percent)
    fail("the title speaks of percent, but the numbers could be plain correlations; say {} or {}",
         option("percent"), option("no-percent"));
  return false;
}

void MatrixBuilder::classify(const ReadOptions& options, const Hints& hints) {
  const DiagonalCounts ones = count_diagonal(table_.matrix, 1);
  const DiagonalCounts hundreds = count_diagonal(table_.matrix, 100);
  if (hints.covariance && ones.given == 0 && !options.kind)
    fail("the numbers are called covariances, but no variances are given; if they are correlations, say {}",
         option("kind", "correlation"));
  const bool percent_diagonal =
      is_correlation_diagonal(hundreds, hints) && (!hints.covariance || options.kind);
  const bool correlation =
      is_correlation_diagonal(ones, hints) || percent_diagonal || options.percent.value_or(false);
  table_.kind = options.kind.value_or(correlation ? TableKind::correlation : TableKind::covariance);
  if (table_.kind == TableKind::covariance) {
    table_.reading.emplace_back(
        options.kind ? "covariances"
                     : fmt::format("covariances, as the diagonal is not all 1 (see {})", option("kind")));
    return;
  }
  if (options.percent) {
    table_.percent = *options.percent;
  } else if (ones.given > 0) {
    table_.percent = hundreds.near_unit > ones.near_unit;
  } else {
    table_.percent = looks_like_percent(hints);
  }
  table_.reading.emplace_back(table_.percent ? "correlations in percent" : "correlations");
}

void MatrixBuilder::fill_gaps(bool missing_zero) {
  const std::size_t n = table_.size();
  const int finest = table_.matrix.finest_exponent();
  const auto one = table_.percent ? add_number("100", Decimal(100)) : add_number("1", Decimal(1));
  const auto zero = add_number("0", Decimal(0, finest));
  for (std::size_t i = 0; i < n; ++i) {
    if (!is_given(i, i) && table_.kind == TableKind::correlation) set(i, i, one, 0);
    for (std::size_t j = 0; j < n; ++j) {
      if (is_given(i, j)) continue;
      if (is_given(j, i)) {
        set(i, j, table_.matrix.id(j, i), table_.line(j, i));
      } else if (missing_zero && i != j) {
        set(i, j, zero, 0);
      }
    }
  }
}

Table MatrixBuilder::finish(const ReadOptions& options, const Hints& hints) {
  std::set<std::string_view> keys;
  for (const Quantity& quantity : table_.quantities) {
    if (!keys.insert(quantity.key).second)
      fail_at(quantity.line, "the label {} is used twice", quote(quantity.key));
  }
  if (conflicts_ > 1)
    table_.defects.front().message += fmt::format(" The same holds for {} more.", conflicts_ - 1);
  drop_padding_zeros();
  if (options.uncertainties_on_diagonal || (options.kind != TableKind::covariance && !hints.covariance)) {
    drop_covariances_above();
    take_uncertainties_from_diagonal(options, hints);
  }
  if (hints.is_guess && !options.declares_matrix()) require_plausible(hints);
  classify(options, hints);
  fill_gaps(options.missing_zero);
  if (table_.percent)
    table_.matrix = table_.matrix.map([](const Decimal& number) { return number.times_ten_to(-2); });
  return std::move(table_);
}

std::uint32_t LongForm::label(std::string_view text, std::size_t line, std::uint32_t guess) {
  const std::uint32_t id = labels_.intern(text, guess);
  if (id == label_lines_.size()) {
    on_line(line, [&] { limits::check_quantities(labels_.size()); });
    label_lines_.push_back(line);
  }
  return id;
}

void LongForm::add(std::string_view a, std::string_view b, std::string_view number, std::size_t line) {
  // Most files go along each row in turn, and most numbers repeat the one before.
  const Entry last = entries_.empty() ? Entry{} : entries_.back();
  const std::uint32_t id = texts_.intern(number, last.number);
  if (id == numbers_.size()) numbers_.push_back(on_line(line, [&] { return decimal(number); }));
  const std::uint32_t row = label(a, line, last.a);
  entries_.push_back({row, label(b, line, last.b + 1), id, static_cast<std::uint32_t>(line)});
}

MatrixBuilder LongForm::build() const {
  Indices order = all_indices(labels_.size());
  std::vector<int> indices;
  for (std::size_t i = 0; i < labels_.size() && parse_int(labels_[i]); ++i)
    indices.push_back(*parse_int(labels_[i]));
  if (indices.size() == order.size()) {
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return indices[a] < indices[b]; });
  }
  std::vector<Quantity> quantities;
  Indices position(order.size());
  for (const std::size_t id : order) {
    position[id] = quantities.size();
    quantities.push_back({labels_[id], labels_[id], "", "", std::nullopt, label_lines_[id]});
  }
  MatrixBuilder builder(std::move(quantities));
  std::vector<DecimalMatrix::Id> ids;
  for (std::size_t k = 0; k < numbers_.size(); ++k) ids.push_back(builder.add_number(texts_[k], numbers_[k]));
  for (const Entry& entry : entries_)
    builder.set(position[entry.a], position[entry.b], ids[entry.number], entry.line);
  return builder;
}

Table block_table(std::vector<Quantity> rows, Finding reason) {
  Table table = computed_table(std::move(rows), {}, TableKind::block);
  table.defects.push_back(std::move(reason));
  return table;
}

}  // namespace constaudit
