#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/model/adjustment.hpp"
#include "reports/content/wording.hpp"

namespace constaudit {

struct RatioColumn {
  std::string release;
  double ratio = 1;  ///< Negative where the variance is.
};

Figure ratios_figure(const std::vector<RatioColumn>& columns, const Text& caption);

struct SpectrumRow {
  std::string title;
  std::vector<double> eigenvalues;
};
Figure spectra_figure(std::span<const SpectrumRow> rows);

struct HistoryPanel {
  Text symbol;
  std::vector<std::pair<std::string, Measurement>> values;  ///< By release, each with an uncertainty.
};
Figure history_figure(const std::vector<HistoryPanel>& panels);

struct EllipsePanel {
  std::string title;
  Decimal before;  ///< The correlation coefficient.
  Decimal after;
};
Figure ellipses_figure(const std::vector<EllipsePanel>& panels, const Text& caption);

Figure residuals_figure(const std::vector<Residual>& residuals);

/// Nothing for a table with too few or too many distinct rows to draw.
std::optional<Figure> heat_map(const Table& table, const Audit& audit, const Wording& wording);

}  // namespace constaudit
