#pragma once

#include <span>

#include "core/model/pdg_fit.hpp"

/// The reports of the Particle Data Group's own fit program.
///
///      INPUT PARAMETERS
///      COUNT PAR_CODE PARAM.           SEED
///      ----- -------- -------- ------------
///          1 S035     1        1.740000E+01  tau- --> mu- nubar(mu) nu(tau)
///      INPUT NODES                                     each measured ratio, as sums of parameters
///      INPUT MEASUREMENTS
///      INPUT CORRELATIONS BETWEEN MEASUREMENTS (PERCENT)
///      FIRST FIT                                       and then each later stage, in the same form
///        FINAL CHISQUARE =            128.52 FOR 113 DF
///      RESULTS FOR PARAMETERS
///      CORRELATIONS BETWEEN FITTED PARAMETERS (PERCENT).
///
/// The parameters are called P1, P2 and so on, and the measurements M1, M2, as the matrices label them.
namespace constaudit {

bool is_pdg_fit_report(std::string_view text);

/// It keeps views of the text.
class FitReport {
 public:
  struct Line {
    std::size_t number = 0;
    std::string_view text;
  };
  using Lines = std::span<const Line>;

  /// The rows of a table, and the line of heads whose columns they follow.
  struct Rows {
    Line heads;
    Lines rows;

    /// The part of a row from the column of one head to that of another, or to the end.
    std::string_view between(const Line& row, std::string_view from, std::string_view to = {}) const;
  };

  explicit FitReport(std::string_view text);

  /// "tau fit of 28-Jan-2016 14:01:33"
  std::string title() const;

  /// Throws if the report has no such section.
  Rows rows_under(std::string_view heading) const;

  /// Each set of correlated measurements.
  std::vector<Table> input_correlations() const;

  /// The stages, but for one that only repeats the stage before it.
  PrintedFit printed() const;
  /// Those among the fitted nodes, in one of these stages.
  std::optional<Table> node_correlations(Stage stage) const;

  /// The number after a heading of the first fit, such as "NUMBER OF DATA POINTS =".
  std::size_t count_of(std::string_view heading) const;

 private:
  std::vector<std::pair<Stage, Lines>> stages() const;
  PrintedStage read_stage(Stage stage, Lines lines) const;

  std::vector<Line> lines_;
};

}  // namespace constaudit
