#include "ingest/adjustment/results.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "ingest/formats/sections.hpp"

namespace constaudit {
namespace {

double number_in(std::string_view text) { return decimal(text).to_double(); }

void add_unknown(const AdjustmentProblem& problem, const std::vector<std::string>& fields, Adjustment& fit) {
  const auto unknown = std::ranges::find(problem.unknowns, fields.at(0), &Unknown::key);
  if (unknown == problem.unknowns.end()) fail("there is no unknown {}", quote(fields[0]));
  fit.table.quantities.push_back({unknown->key, unknown->key, unknown->name, unknown->unit,
                                  measurement_from_columns(fields.at(1), fields.at(2))});
  std::vector<double>& shares = fit.shares.emplace_back(problem.data.size());
  for (const std::string& part : split(fields.at(3), ',')) {
    const Datum* datum = problem.find(part.substr(0, part.rfind(' ')));
    if (datum == nullptr) fail("{} is not a datum and its share", quote(part));
    shares[datum - problem.data.data()] = number_in(part.substr(part.rfind(' ') + 1));
  }
}

Adjustment read_result(const AdjustmentProblem& problem, const Section& section) {
  Adjustment fit;
  fit.table = computed_table({}, {}, TableKind::values);
  fit.chi_squared = number_in(section.required("chi_squared"));
  fit.degrees_of_freedom = std::stoul(section.required("degrees_of_freedom"));
  if (const std::string choice = section.optional("choice"); !choice.empty())
    fit.choice.emplace().value = number_in(choice);
  for (const Section::Entry& entry : section.all("unknown"))
    add_unknown(problem, split(entry.value, '|'), fit);
  for (const Section::Entry& entry : section.all("datum")) {
    const std::vector<std::string> fields = split(entry.value, '|');
    fit.residuals.push_back(
        {fields.at(0), decimal(fields.at(1)), number_in(fields.at(2)), number_in(fields.at(3))});
  }
  if (!std::ranges::equal(fit.residuals, problem.data, {}, &Residual::label, &Datum::label))
    fail("it has other data than its adjustment; remake it with scripts/remake_adjustments.py");
  return fit;
}

}  // namespace

Adjustment builtin_result(const AdjustmentProblem& problem) {
  const std::string name = problem.name + ".catalogue";
  return within("data/adjustments/results/" + name, [&] {
    const EmbeddedFiles files = builtin_adjustment_results();
    const auto file = std::ranges::find(files, name, &EmbeddedFile::name);
    if (file == files.end()) fail("it is missing; make it with scripts/remake_adjustments.py");
    return read_result(problem, parse_sections(file->content).at(0));
  });
}

}  // namespace constaudit
