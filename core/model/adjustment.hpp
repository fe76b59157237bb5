#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/formula/definitions.hpp"
#include "core/model/pdg_fit.hpp"
#include "core/model/result.hpp"
#include "core/model/table.hpp"

namespace constaudit {

/// A least-squares adjustment: what goes in, and what comes out.

struct Datum {
  std::string label;
  Measurement measured;
  Formula equation;  ///< What was measured, in the unknowns.
  std::string unit{};
  std::string source{};
  std::string group{};
  Decimal expansion{1};       ///< The factor on its uncertainty.
  std::string description{};  ///< What was measured, in words.
  std::size_t line = 0;
  std::string node{};  ///< PDG's name for what was measured. Without one, equal equations measure one thing.
  std::optional<ErrorBar> asymmetric{};         ///< Its whole error on each side, where the two differ.
  std::map<std::string, Decimal> components{};  ///< Of its uncertainty, by the name of their source.
  std::optional<double> degrees_of_freedom{};
  std::optional<std::string> converted_to{};  ///< The unit that its equation gives, if that is not its own.
  Decimal factor{1};                          ///< On the equation, to give the datum's own unit.

  /// Whether its equation is that name alone.
  bool measures(std::string_view key) const {
    return equation.steps.size() == 1 && equation.steps[0].name == key;
  }
  /// Its description and its source, as far as it has them.
  std::string in_words() const;
};

struct Unknown {
  std::string key;
  std::optional<Decimal> start{};
  std::string unit{};
  std::string name{};
  bool is_auxiliary = false;    ///< It is of no interest in itself, and goes when its data go.
  bool is_pure_number = false;  ///< It is known to have no unit, and takes none from its data.
};

/// A source of uncertainty, and its correlation between any two data that have a component from it.
struct ErrorSource {
  std::string name;
  Decimal within_group{};
  Decimal between_groups{};  ///< Also for a datum that is in no group.
  std::size_t line = 0;      ///< Of the correlations; 0 if none were given.

  bool is_correlated() const { return !within_group.is_zero() || !between_groups.is_zero(); }
};

/// An equation that the unknowns meet exactly.
struct Constraint {
  std::string text;
  Formula difference;  ///< Of its two sides.
  std::size_t line = 0;

  /// From "a + b = 1".
  static Constraint parse(std::string_view text, std::size_t line = 0);
  /// "'a + b = 1' (line 7)"
  std::string in_words() const;
};

struct AdjustmentProblem {
  std::string name;
  std::string title{};
  std::string citation{};
  std::string release{};  ///< Of CODATA, where this is a redoing of one.
  Definitions definitions{};
  std::vector<Unknown> unknowns{};
  std::vector<Datum> data{};
  std::vector<Table>
      correlations{};  ///< Each among some of the data, by their labels; a large one in blocks.
  std::vector<ErrorSource> sources{};
  std::vector<Constraint> constraints{};
  /// Where the problem is from a report of PDG's program. Asymmetric errors then always follow PDG's rule.
  std::optional<PrintedFit> printed{};

  const Datum* find(std::string_view label) const;
  /// Whether some datum has this label, or is of this group.
  bool has(std::string_view label) const;
  /// Throws at a label that is taken. Names in the equations that are new become unknowns, and are returned.
  std::vector<std::string> add(std::vector<Datum> more);
  /// The same for a constraint.
  std::vector<std::string> constrain(Constraint constraint);
  /// Throws if the source is already there with other correlations.
  void add_source(ErrorSource source);
  /// Throws at a label that is no datum's, or that another table has. The diagonal of a covariance matrix
  /// must agree with the data's uncertainties, and either may stand in for the other.
  void correlate(Table table);
  /// Takes out the data with these labels or of these groups, with their correlations.
  void remove(const std::vector<std::string>& labels);
  /// "1.6" sets every datum's expansion factor, and "GROUP=1.6" those of a group or one label.
  void expand(std::string_view setting);

 private:
  std::vector<std::string> add_unknowns_of(const Formula& formula);
};

struct Residual {
  std::string label;
  Decimal fitted;
  double normalized = 0;        ///< (measured − fitted) / (expansion × uncertainty)
  double self_sensitivity = 0;  ///< How much the fitted value follows the measured one.
  bool is_in_scale_factor = true;
  double scale = 1;  ///< The factor on its uncertainty in PDG's rescaled fit.
};

/// What the audit found of one table of input correlations.
struct InputAudit {
  std::string name;
  std::size_t n = 0;
  Verdict verdict = Verdict::positive_definite;
  double min_eigenvalue = 0;
  std::optional<double> largest_change{};  ///< Where a valid matrix within its rounding was used instead.
};

/// The most that any other matrices within that rounding could change, to first order.
struct ChoiceOfMatrix {
  double value = 0;  ///< In units of the uncertainty.
  std::string unknown;
  double uncertainty = 0;  ///< Relative.
  double chi_squared = 0;
};

/// The part of an unknown's uncertainty that comes from one source.
struct SourcePart {
  std::string source;
  double share = 0;  ///< Of the variance.
  Decimal uncertainty;
};

/// Laboratories that scatter more than their uncertainties allow: audit/adjustment/random_effects.hpp.
struct RandomEffects {
  Decimal dark_uncertainty;  ///< τ
  /// In the order of the data: each one's difference from the mean, with the standard uncertainty of that.
  std::vector<Measurement> degrees_of_equivalence;
};

/// No rounding of a singular matrix is safe. The unknowns that are independent can be rounded, and the rest
/// follow from the constraints.
struct SafeForm {
  std::vector<std::string> left_out;
  Table table;  ///< Proved to be positive definite, with values inside the unrounded ellipsoid.
  int decimals = 0;
};

struct Adjustment {
  Table table;                    ///< The unknowns, valid as printed.
  double chi_squared = 0;         ///< Infinite if it is beyond the range of a double.
  Decimal unbounded_chi_squared;  ///< Needed only then.
  std::size_t degrees_of_freedom = 0;
  double scale_factor = 1;  ///< The factor that has been applied to the unknowns' uncertainties.
  std::size_t iterations = 0;
  std::vector<Residual> residuals;  ///< In the order of the data.
  std::vector<InputAudit> inputs;
  std::optional<ChoiceOfMatrix> choice;

  /// By unknown, in the table's order, and then by datum: that datum's share of the unknown's variance. It is
  /// also the relative change of the unknown's uncertainty for a relative change of the datum's. The shares
  /// of an unknown sum to 1, and correlations can make one negative.
  std::vector<std::vector<double>> shares;

  /// The unknowns before the table's rounding, in its order, to 40 digits. Their covariance is F Fᵀ, with any
  /// scale factor. F has a row for each unknown, and a column for each unit of rank.
  std::vector<Decimal> values;
  std::vector<std::vector<Decimal>> factor;

  std::vector<std::string> remarks;  ///< On how the data were treated; they are in the table's `reading` too.
  std::size_t constraints = 0;       ///< The independent ones.
  std::optional<SafeForm> safe_form;
  std::optional<RandomEffects> random_effects;
  std::vector<RedoneStage> stages;  ///< Empty unless the fit is PDG's, of many unknowns.
  // These three are by unknown, and empty where they do not apply.
  std::vector<double> scale_factors;
  std::vector<std::vector<SourcePart>> by_source;
  std::vector<std::optional<double>> effective_degrees_of_freedom;  ///< Absent for infinitely many.

  /// χ², also where a double cannot hold it.
  Extended wide_chi_squared() const;
  std::optional<double> birge_ratio() const;
  /// A datum's weight, if there is only one unknown.
  std::optional<double> weight(std::size_t datum) const;
  /// The positions of the data, with the largest residual first.
  Indices by_disagreement() const;
  /// The positions of the data that have a share in this unknown, with the largest first.
  Indices by_share(std::size_t unknown) const;
};

/// "13.95", or "5.00e399" for a number whose digits would not fit a line.
std::string to_hundredths(Extended number);

struct Shift {
  std::string key;
  double in_uncertainties = 0;  ///< Of the earlier fit.
  double uncertainty_ratio = 1;
};

/// For each unknown that both tables have, in the order of `after`.
std::vector<Shift> shifts_between(const Table& before, const Table& after);

}  // namespace constaudit
