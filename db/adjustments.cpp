#include "db/adjustments.hpp"

#include <algorithm>

#include "db/connection.hpp"

namespace constaudit {

bool has_adjustments(Database& database, const std::string& digest) {
  return database.connection().value<std::string>("SELECT digest FROM redone_fits LIMIT 1") == digest;
}

void forget_adjustments(Database& database) {
  for (const std::string table : {"redone_shares", "redone_unknowns", "redone_data", "redone_fits"})
    database.connection().run("DELETE FROM " + table);
}

void store_adjustment(Database& database, const AdjustmentProblem& problem, const Adjustment& fit,
                      const std::string& digest) {
  Connection& connection = database.connection();
  const RowId id = connection.run("INSERT INTO redone_fits VALUES (NULL, ?, ?, ?, ?, ?, ?, ?)", problem.name,
                                  problem.release, problem.title, problem.citation, fit.chi_squared,
                                  fit.degrees_of_freedom, digest);
  for (std::size_t i = 0; i < problem.data.size(); ++i) {
    const Datum& datum = problem.data[i];
    const Residual& residual = fit.residuals[i];
    connection.run("INSERT INTO redone_data VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", id, datum.label,
                   datum.group, datum.description, datum.source, datum.measured.value.to_double(),
                   datum.measured.value.str(), datum.measured.uncertainty->to_double(), datum.unit,
                   datum.expansion.to_double(), residual.fitted.str(), residual.normalized,
                   residual.self_sensitivity);
  }
  for (std::size_t k = 0; k < fit.table.size(); ++k) {
    const Quantity& unknown = fit.table.quantities[k];
    connection.run("INSERT INTO redone_unknowns VALUES (?, ?, ?, ?, ?, ?, ?, ?)", id, unknown.key,
                   unknown.name, unknown.measured->value.to_double(), unknown.measured->value.str(),
                   unknown.measured->uncertainty->to_double(), unknown.unit,
                   std::ranges::find(problem.unknowns, unknown.key, &Unknown::key)->is_auxiliary);
    for (const std::size_t i : fit.by_share(k))
      connection.run("INSERT INTO redone_shares VALUES (?, ?, ?, ?)", id, unknown.key, problem.data[i].label,
                     fit.shares[k][i]);
  }
}

}  // namespace constaudit
