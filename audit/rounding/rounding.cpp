#include "audit/rounding/rounding.hpp"

#include <algorithm>

#include "audit/exact/certificates.hpp"
#include "audit/exact/row_classes.hpp"
#include "audit/numeric/dense.hpp"
#include "audit/rounding/blame.hpp"
#include "audit/rounding/box_search.hpp"
#include "core/base/error.hpp"
#include "core/printing/carried.hpp"

namespace constaudit {
namespace {

constexpr int kBracketDigits = 3;

/// A certificate holds for every box narrower than −⟨Z, R⟩ / Σ unitᵢⱼ|Zᵢⱼ| units.
std::optional<Decimal> change_proved_by(const std::vector<IntegerVector>& vectors,
                                        const DecimalMatrix& published, const DecimalMatrix& units) {
  const DualSums sums = dual_sums(published, units, vectors);
  if (sums.spread.is_zero()) return std::nullopt;  // the fault is on a correlation's diagonal
  return Decimal::significant(-sums.inner.rational() / sums.spread.rational(), kBracketDigits, Round::down);
}

/// Doubles, then bisects, the width of the box. Keeps the strongest certificate, whose box holds all
/// the narrower ones.
void bracket_change(const DecimalMatrix& published, const DecimalMatrix& units, Rounding& result) {
  constexpr int kMostSearches = 16;

  Rational unsettled = result.change_at_least->rational();  // no wider box is known to fail
  for (int search = 0; search < kMostSearches; ++search) {
    const auto& most = result.change_at_most;
    if (most && most->rational() <= unsettled * Rational(51, 50)) break;
    const Decimal width = Decimal::significant(
        most ? Rational((unsettled + most->rational()) / 2) : Rational(2 * unsettled), kBracketDigits);
    Rounding trial = search_box({published, units.map([&](const Decimal& unit) { return unit * width; })},
                                Effort::side_question);
    if (trial.answer == RoundingAnswer::explains) {
      result.change_at_most = width;
      continue;
    }
    if (trial.answer == RoundingAnswer::cannot_explain) {
      result.change_at_least = change_proved_by(trial.vectors, published, units);
      result.vectors = std::move(trial.vectors);
    }
    unsettled = std::max(width, *result.change_at_least).rational();
  }
}

/// Whether each row's box is as wide as that of the first row of its class.
bool can_be_merged(const DecimalMatrix& radius, const RowClasses& classes) {
  const auto first = [&](std::size_t row) { return classes.representatives[classes.class_of[row]]; };
  for (std::size_t i = 0; i < radius.size() && classes.merges_any(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      if (radius(i, j) < radius(first(i), first(j))) return false;
    }
  }
  return true;
}

/// A table's box, and that of its distinct rows. One holds a valid matrix exactly when the other does:
/// the second is a principal submatrix of the first, and expands to it.
struct Question {
  Box whole;
  RowClasses classes;
  Box merged;

  Question(Box box, RowClasses equal_rows)
      : whole(std::move(box)),
        classes(can_be_merged(whole.radius, equal_rows) ? std::move(equal_rows)
                                                        : separate_rows(whole.centre.size())),
        merged(whole.part(classes.representatives)) {}

  /// Takes an answer about the distinct rows to the whole table, and checks it there.
  Rounding expanded(Rounding result) const {
    if (result.valid_matrix) result.valid_matrix = classes.expand(*result.valid_matrix);
    for (IntegerVector& v : result.vectors) v = scatter(v, classes.representatives, whole.centre.size());
    if (result.valid_matrix
            ? !proves_rounding_explains(whole, *result.valid_matrix)
            : !result.vectors.empty() && !proves_rounding_cannot_explain(whole, result.vectors)) {
      fail("a certificate failed its check, which is a fault in constaudit");
    }
    return result;
  }
};

class Ladder {
 public:
  Ladder(const DecimalMatrix& published, const RowClasses& classes, const Printing& widest)
      : published_(published), classes_(classes), widest_(widest) {}

  /// Most tables are settled by the narrowest way, and most of the rest by the widest.
  /// A step that the publisher names comes before them all.
  Rounding climb(const std::optional<Decimal>& caption_step = std::nullopt) {
    const std::vector<Printing> ways = ways_within(widest_);
    if (const Printing declared = declared_printing(widest_, caption_step);
        declared != narrowest_printing(widest_)) {
      if (Rounding answer = ask(declared); answer.valid_matrix) return answer;
    }
    Rounding narrowest = ask(ways.front());
    if (narrowest.valid_matrix) return narrowest;
    Rounding widest = ways.front() == widest_ ? std::move(narrowest) : ask(widest_);
    for (auto way = ways.begin() + 1; way != ways.end(); ++way) {
      if (*way == widest_ && widest.valid_matrix) break;
      if (*way == widest_) continue;
      if (Rounding answer = ask(*way); answer.valid_matrix) return answer;
    }
    return widest;
  }

  void diagnose(Rounding& result) const {
    const Question question = question_for(widest_);
    const DecimalMatrix& centre = question.merged.centre;
    for (IntegerVector& v : result.vectors) {
      IntegerVector part;
      for (const std::size_t row : question.classes.representatives) part.push_back(v[row]);
      v = std::move(part);
    }
    const DecimalMatrix units = units_of(question.merged, widest_);
    result.change_at_least = change_proved_by(result.vectors, centre, units);
    // A fault below 1e-12 is nobody's, and each further search would need exact refinement.
    if (centre.size() <= kMostRowsForBlame &&
        !cholesky_succeeds(scaled(centre, unit_scale(centre)), -1e-12)) {
      assign_blame(question.merged, widest_.uniform, question.classes, result);
      if (result.change_at_least) bracket_change(centre, units, result);
    }
    result = question.expanded(std::move(result));
  }

 private:
  Question question_for(const Printing& way) const {
    Box box = box_of(published_, way);
    const bool is_centred =
        way.stored_as == Binary::none && way.cutting == Cutting::no && !way.noisy_diagonal;
    RowClasses classes = is_centred ? classes_ : merge_equal_rows(box.centre);
    return {std::move(box), std::move(classes)};
  }

  Rounding ask(const Printing& way) {
    const Question question = question_for(way);
    Rounding result;
    if (way != widest_ && proves_rounding_cannot_explain(question.whole, last_certificate_)) {
      result.answer = RoundingAnswer::cannot_explain;
      result.vectors = last_certificate_;
    } else {
      result = question.expanded(search_box(question.merged, Effort::main_question));
    }
    if (!result.vectors.empty()) last_certificate_ = result.vectors;
    result.printing = way;
    return result;
  }

  const DecimalMatrix& published_;
  const RowClasses& classes_;
  const Printing& widest_;
  std::vector<IntegerVector> last_certificate_;  // that of a wide box settles the narrower ones too
};

/// A fault among the rows that no omitted term touches, if there is one. It is the whole table's too, but
/// what would mend the part need not mend the whole, so it comes with no suspects.
std::optional<Rounding> fault_in_closed_rows(const Subject& subject) {
  const auto& carried = subject.table.printing.carried;
  const Indices rows = carried && !carried->open_rows.empty() ? carried->closed_rows() : Indices{};
  if (rows.empty()) return std::nullopt;
  const Table part = subject.table.subtable(rows);
  Rounding result = diagnose_rounding(Subject{part});
  if (result.answer != RoundingAnswer::cannot_explain) return std::nullopt;
  result.printing = subject.widest;
  for (IntegerVector& v : result.vectors) v = scatter(v, rows, subject.table.size());
  for (Indices& set : result.unexplained_sets) set = pick(rows, set);
  if (result.entries_left_open) *result.entries_left_open += result.suspects.size();
  result.suspects.clear();
  result.change_at_most.reset();
  return result;
}

}  // namespace

Rounding decide_rounding(const DecimalMatrix& published, const Printing& widest) {
  return Ladder(published, merge_equal_rows(published), widest).climb();
}

Rounding diagnose_rounding(const Subject& subject) {
  Ladder ladder(subject.table.matrix, subject.rows.classes, subject.widest);
  Rounding result = ladder.climb(subject.table.printing.caption_step);
  if (result.valid_matrix) return result;
  if (auto fault = fault_in_closed_rows(subject)) return std::move(*fault);
  if (result.answer == RoundingAnswer::cannot_explain) ladder.diagnose(result);
  return result;
}

Rounding decide_box(const Box& box) {
  const Question question(box, merge_equal_rows(box.centre));
  return question.expanded(search_box(question.merged, Effort::main_question));
}

}  // namespace constaudit
