#include <algorithm>
#include <cmath>

#include "audit/claims/claims.hpp"
#include "audit/remedy/repair.hpp"
#include "audit/rounding/blame.hpp"
#include "audit/rounding/rounding.hpp"
#include "audit/spectrum/thresholds.hpp"
#include "audit/subsets/census.hpp"
#include "audit/subsets/offending_sets.hpp"
#include "core/exact/number.hpp"

namespace constaudit {
namespace {

/// Estimates are promised to six digits, and may differ in the last of them between processors.
bool is_close(Extended stated, Extended found, Extended noise = 1e-307) {
  return fabs(stated - found) <= 2e-5 * fabs(found) + noise;
}

bool are_close(const std::vector<double>& stated, const std::vector<Extended>& found) {
  return std::equal(stated.begin(), stated.end(), found.begin(), found.end(),
                    [](double a, Extended b) { return is_close(a, b); });
}

class Rederivation {
 public:
  Rederivation(const Table& table, const Audit& audit, Recheck& result)
      : table_(table), audit_(audit), subject_{table}, analysis_(analyse(subject_.rows)), result_(result) {}

  void run() {
    check_spectrum(*audit_.spectrum);
    check_thresholds(audit_.thresholds);
    if (audit_.census) check_census(*audit_.census);
    if (audit_.rounding_is(RoundingAnswer::cannot_explain)) check_blame(*audit_.rounding);
    if (audit_.remedy) check_remedy(*audit_.remedy);
    if (audit_.rebuilt)
      result_.unchecked.emplace_back("that a rebuilt table follows from the release's basic constants");
  }

 private:
  /// A search that does not decide refutes nothing.
  void require_answer(RoundingAnswer found, RoundingAnswer claimed, const std::string& claim) {
    if (found == RoundingAnswer::undecided) {
      result_.unchecked.push_back("that " + claim + ", as the search did not decide");
    } else {
      result_.require(found == claimed, "it is not true that " + claim);
    }
  }

  void check_spectrum(const Spectrum& stated) {
    result_.require(stated.inertia == analysis_.inertia, "the stated inertia is wrong");
    result_.require(are_close(stated.eigenvalues, analysis_.eigenvalues),
                    "the eigenvalues are not those of the table");
    result_.require(stated.smallest.empty() || is_close(Decimal::from_str(stated.smallest).approximate(),
                                                        analysis_.eigenvalues.front(), 0),
                    "min_eigenvalue_text is not the smallest eigenvalue");
  }

  void check_thresholds(const Thresholds& stated) {
    const bool cramer = stated.radius_squared != 1;
    const Thresholds found = find_thresholds(table_, analysis_, cramer, audit_.printing);
    result_.require(stated.n == found.n && stated.radius_squared == found.radius_squared,
                    "the thresholds are for another number of quantities");
    result_.require(stated.valid_from == found.valid_from && stated.definite_from == found.definite_from,
                    "valid_from or definite_from is wrong");
    result_.require(is_close(stated.uncertainty_of_uncertainties.value_or(0),
                             found.uncertainty_of_uncertainties.value_or(0)) ||
                        table_.observations == 0,
                    "uncertainty_of_uncertainties does not fit the number of observations");
    if (stated.uncertainty_of_uncertainties && table_.observations == 0)
      result_.unchecked.emplace_back(
          "uncertainty_of_uncertainties, as the number of observations is not given");
    if (stated.reason != found.reason && !audit_.rounding_is(RoundingAnswer::cannot_explain))
      result_.unchecked.emplace_back(
          "the reason given for a threshold, which this program would word otherwise");
    if (!stated.digits) {
      result_.require(
          (!found.digits || audit_.rounding_is(RoundingAnswer::cannot_explain)) && stated.values.empty(),
          "it says that there is no threshold, but there is one");
      return;
    }
    if (stated.is_lower_bound && *stated.digits == 0 && !found.digits) return;  // true of any table
    const auto fits = [&](int claimed, int proved) {
      return stated.is_lower_bound ? claimed <= proved : claimed == proved;
    };
    const auto value_fits = [&](const ValueThreshold& a, const ValueThreshold& b) {
      return a.quantity == b.quantity && fits(a.decimals, b.decimals) &&
             a.printed_decimals == b.printed_decimals &&
             fits(a.significant_digits.value_or(0), b.significant_digits.value_or(0));
    };
    result_.require(
        found.digits && stated.is_lower_bound == found.is_lower_bound && fits(*stated.digits, *found.digits),
        stated.is_lower_bound ? "the lower bound on the threshold does not follow from the table"
                              : "threshold_digits is not the least safe number");
    result_.require(std::equal(stated.values.begin(), stated.values.end(), found.values.begin(),
                               found.values.end(), value_fits),
                    "the threshold of a value does not follow from the table");
  }

  void check_census(const Census& stated) {
    const SubsetCounts counts = audit_.is_indefinite() ? count_subsets(table_.matrix, subject_.rows.classes)
                                                       : SubsetCounts{0, 0, 0, {}};
    result_.require(stated.triples == counts.triples && stated.quadruples == counts.quadruples &&
                        stated.distinct_rows == counts.distinct_rows,
                    "the counts of the census are wrong");
    for (const OffendingSet& set : stated.worst) check_set(set);
  }

  void check_set(const OffendingSet& set) {
    const DecimalMatrix part = table_.matrix.submatrix(set.members);
    result_.require(is_close(set.min_eigenvalue, analyse(part).eigenvalues.front()),
                    "the eigenvalue of an offending set is wrong");
    const auto variance = variance_of(table_, set.members, set.consequence);
    result_.require(
        variance && sgn(*variance) < 0 &&
            is_close(set.consequence.variance, keeping_sign(approximate(*variance))) &&
            (set.consequence.form == Consequence::Form::sum) == (table_.kind == TableKind::covariance),
        "the consequence of an offending set does not have the variance that is stated");
    const RowClasses& classes = subject_.rows.classes;
    std::uint64_t copies = 1;
    for (const std::size_t row : set.members) copies *= classes.sizes[classes.class_of[row]];
    result_.require(set.copies == copies || (set.copies == 1 && table_.id.name.starts_with(kGroupPrefix)),
                    "the number of copies of an offending set is wrong");
    if (!set.rounding || set.rounding == RoundingAnswer::undecided) return;
    const Printing widest = subject_.widest.part(set.members);
    const RoundingAnswer found = audit_.rounding_is(RoundingAnswer::explains) ? RoundingAnswer::explains
                                 : set.rounding == RoundingAnswer::explains
                                     ? decide_rounding(part, widest).answer
                                     : decide_box(box_of(part, widest)).answer;
    require_answer(found, *set.rounding,
                   set.rounding == RoundingAnswer::explains
                       ? "rounding explains one of the worst sets"
                       : "rounding cannot explain one of the worst sets");
  }

  void check_blame(const Rounding& rounding) {
    const Box box = box_of(table_.matrix, rounding.printing);
    if (const auto& most = rounding.change_at_most) {
      const auto scale = [&](const Decimal& unit) { return unit * most->abs(); };
      result_.require(most > rounding.change_at_least, "change_at_most is below change_at_least");
      require_answer(decide_box({box.centre, units_of(box, rounding.printing).map(scale)}).answer,
                     RoundingAnswer::explains, "change_at_most is enough");
    }
    for (std::size_t k = 0; k < rounding.unexplained_sets.size(); ++k) {
      const Indices& set = rounding.unexplained_sets[k];
      require_answer(decide_box(box.part(set)).answer, RoundingAnswer::cannot_explain,
                     "rounding cannot explain one of the unexplained sets");
      for (std::size_t left_out = 0; rounding.irreducible[k] && left_out < set.size(); ++left_out) {
        Indices fewer = set;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(left_out));
        require_answer(decide_box(box.part(fewer)).answer, RoundingAnswer::explains,
                       "an unexplained set is irreducible");
      }
    }
    for (const Suspect& suspect : rounding.suspects) check_suspect(box, suspect);
    if (rounding.entries_left_open)
      result_.unchecked.emplace_back("that no other entry than those named is a suspect");
  }

  void check_suspect(const Box& box, const Suspect& suspect) {
    const std::size_t i = suspect.row;
    const std::size_t j = suspect.column;
    if (i == j || suspect.example < suspect.low || suspect.example > suspect.high) {
      result_.faults.emplace_back("a suspect is on the diagonal, or its example is outside its interval");
      return;
    }
    const auto answer_for = [&](const Decimal& low, const Decimal& high) {
      return decide_box(box.with_range(i, j, low, high)).answer;
    };
    require_answer(answer_for(suspect.example, suspect.example), RoundingAnswer::explains,
                   "a suspect's example would make the table valid");
    // No valid matrix in the box has an entry beyond the root of this.
    const Decimal variances = (box.centre(i, i) + box.radius(i, i)) * (box.centre(j, j) + box.radius(j, j));
    const int decimals = 3 - variances.leading_place() / 2;
    const Decimal limit = square_root(variances.abs().rational(), decimals) + Decimal(1, -decimals);
    const auto is_beyond = [&](const Decimal& edge, int side) {
      return edge.sign() == side && edge * edge >= variances;
    };
    const std::string claim = "no value outside a suspect's interval would do";
    if (!is_beyond(suspect.low, -1))
      require_answer(answer_for(std::min(-limit, suspect.low), suspect.low), RoundingAnswer::cannot_explain,
                     claim);
    if (!is_beyond(suspect.high, 1))
      require_answer(answer_for(suspect.high, std::max(limit, suspect.high)), RoundingAnswer::cannot_explain,
                     claim);
    if (suspect.slip.empty()) return;
    const auto slips = undone_slips(box.centre(i, j));
    result_.require(std::any_of(slips.begin(), slips.end(),
                                [&](const auto& slip) {
                                  const auto& [name, value] = slip;
                                  return name == suspect.slip &&
                                         answer_for(value - box.radius(i, j), value + box.radius(i, j)) !=
                                             RoundingAnswer::cannot_explain;
                                }),
                    "undoing a suspect's slip would not make the table valid");
  }

  void check_remedy(const Remedy& stated) {
    const Remedy found = measure_remedy(table_, stated.method, stated.matrix);
    const Extended noise = 1e-15 * static_cast<double>(table_.size());
    result_.require(is_close(stated.distance, found.distance, noise) &&
                        is_close(stated.largest_change, found.largest_change, noise),
                    "the remedy's distance or largest change is wrong");
    // Kept variances may be longer than the digits that a covariance's other entries were given.
    result_.require(
        table_.kind == TableKind::covariance || table_.size() == 1 || stated.digits == found.digits,
        "the remedy does not have the digits that are stated");
    if (table_.kind == TableKind::covariance && stated.digits != found.digits)
      result_.unchecked.emplace_back("the digits stated for the remedy of a covariance");
    result_.unchecked.emplace_back("how many iterations a remedy took, and whether they converged");
    if (!stated.unrounded_distance) return;
    result_.require(*stated.unrounded_distance <= 1.00002 * found.distance + noise,
                    "the remedy is nearer than its unrounded optimum");
    result_.unchecked.emplace_back(
        "that a remedy is the nearest valid matrix; it is valid, and at its stated distance");
  }

  const Table& table_;
  const Audit& audit_;
  Subject subject_;
  Analysis analysis_;
  Recheck& result_;
};

}  // namespace

void check_rederived(const Table& table, const Audit& audit, Recheck& result) {
  Rederivation(table, audit, result).run();
}

}  // namespace constaudit
