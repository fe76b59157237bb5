#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/formula/definitions.hpp"
#include "core/model/result.hpp"
#include "core/model/table.hpp"

namespace constaudit {

/// A least-squares adjustment: what goes in, and what comes out.

constexpr std::string_view kNeedsCorrelations =
    "an adjustment takes correlations, not covariances; divide each covariance by the uncertainties of its "
    "two data";

struct Datum {
  std::string label;
  Measurement measured;
  Formula equation;  ///< What was measured, in the unknowns and in the datum's own unit.
  std::string unit{};
  std::string source{};
  std::string group{};
  Decimal expansion{1};       ///< The factor on its uncertainty.
  std::string description{};  ///< What was measured, in words.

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
  bool is_auxiliary = false;  ///< It is of no interest in itself, and goes when its data go.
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

  const Datum* find(std::string_view label) const;
  /// Whether some datum has this label, or is of this group.
  bool has(std::string_view label) const;
  /// Throws at a label that is taken. Names in the equations that are new become unknowns, and are returned.
  std::vector<std::string> add(std::vector<Datum> more);
  /// Throws at a label that is no datum's, or that another table has.
  void correlate(Table table);
  /// Takes out the data with these labels or of these groups, with their correlations.
  void remove(const std::vector<std::string>& labels);
  /// "1.6" sets every datum's expansion factor, and "GROUP=1.6" those of a group or one label.
  void expand(std::string_view setting);
};

struct Residual {
  std::string label;
  Decimal fitted;
  double normalized = 0;        ///< (measured − fitted) / (expansion × uncertainty)
  double self_sensitivity = 0;  ///< How much the fitted value follows the measured one.
  bool is_in_scale_factor = true;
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

struct Adjustment {
  Table table;  ///< The unknowns, valid as printed.
  double chi_squared = 0;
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

  std::optional<double> birge_ratio() const;
  /// The positions of the data, with the largest residual first.
  Indices by_disagreement() const;
  /// The positions of the data that have a share in this unknown, with the largest first.
  Indices by_share(std::size_t unknown) const;
};

struct Shift {
  std::string key;
  double in_uncertainties = 0;  ///< Of the earlier fit.
  double uncertainty_ratio = 1;
};

/// For each unknown that both tables have, in the order of `after`.
std::vector<Shift> shifts_between(const Table& before, const Table& after);

}  // namespace constaudit
