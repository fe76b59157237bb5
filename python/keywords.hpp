#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "constaudit/constaudit.hpp"

namespace constaudit::python {

namespace py = pybind11;

/// Fills the library's options from Python's keywords, which are named as the command line's options are.
/// None leaves an option at its default.
class Keywords {
 public:
  explicit Keywords(const py::kwargs& keywords) : rest_(keywords.attr("copy")()) {}

  /// Raises TypeError at a keyword that these options do not have.
  template <typename Options>
  Options finish() {
    Options options;
    fill(options);
    if (!rest_.empty())
      throw py::type_error("unexpected keyword argument " +
                           py::repr(rest_.begin()->first).cast<std::string>());
    return options;
  }

 private:
  template <typename Value>
  Keywords& take(const char* name, Value& target) {
    const py::object value = rest_.attr("pop")(name, py::none());
    try {
      if (!value.is_none()) target = value.cast<Value>();
    } catch (const py::cast_error&) {
      throw py::type_error(std::string(name) + " cannot be " + py::repr(value).cast<std::string>());
    }
    return *this;
  }

  /// The position of the keyword's value among the choices.
  template <typename Enumeration, typename Target>
  void choose(const char* name, const std::vector<std::string>& choices, Target& target) {
    std::optional<std::string> chosen;
    take(name, chosen);
    if (!chosen) return;
    const auto found = std::find(choices.begin(), choices.end(), *chosen);
    if (found == choices.end())
      throw py::value_error(std::string(name) + " must be one of " +
                            py::repr(py::cast(choices)).cast<std::string>());
    target = static_cast<Enumeration>(found - choices.begin());
  }

  void fill(api::FileOptions& file) {
    take("format", file.format)
        .take("layout", file.layout)
        .take("percent", file.percent)
        .take("diagonal", file.diagonal);
    take("digits", file.digits)
        .take("step", file.step)
        .take("symmetrize", file.symmetrize)
        .take("missing_zero", file.missing_zero);
    take("uncertainties_on_diagonal", file.uncertainties_on_diagonal).take("columns", file.columns);
    take("encoding", file.encoding)
        .take("delimiter", file.delimiter)
        .take("decimal", file.decimal)
        .take("sheet", file.sheet);
    take("source", file.source)
        .take("release", file.release)
        .take("name", file.name)
        .take("copied_by", file.copied_by);
    take("table", file.table)
        .take("only", file.only)
        .take("values", file.values)
        .take("content", file.content);
    choose<api::Kind>("kind", {"correlation", "covariance"}, file.kind);
    std::vector<std::array<std::string, 4>> quantities;
    take("quantities", quantities);
    for (const auto& [key, unit, value, uncertainty] : quantities)
      file.quantities.push_back({key, "", unit, 0, 0, value, uncertainty});
  }

  void fill(api::Draft& draft) {
    take("adjustment", draft.adjustment).take("with_", draft.with).take("without", draft.without);
  }

  void fill(api::PropagateOptions& options) {
    take("release", options.release).take("db", options.database).take("as_published", options.as_published);
    take("inputs", options.inputs)
        .take("path", options.path)
        .take("repair", options.repair)
        .take("per_observation", options.per_observation);
    take("order", options.order)
        .take("monte_carlo", options.monte_carlo)
        .take("seed", options.seed)
        .take("budget", options.budget);
    take("coverage", options.coverage).take("output", options.output);
    fill(options.draft);
    fill(options.file);
  }

  void fill(api::AdjustOptions& options) {
    take("correlations", options.correlations)
        .take("expansion", options.expansion)
        .take("without", options.without);
    take("with_", options.with)
        .take("start", options.start)
        .take("pdg", options.pdg)
        .take("output", options.output)
        .take("figure", options.figure);
    take("budget", options.budget)
        .take("constraint", options.constraints)
        .take("random_effects", options.random_effects);
    fill(options.file);
  }

  void fill(api::CheckOptions& options) {
    take("checks", options.checks).take("cramer", options.cramer).fill(options.file);
  }

  void fill(api::RepairOptions& options) {
    choose<api::RepairMethod>("method", {"nearest", "shrink", "within-rounding"}, options.method);
    take("digits", options.digits)
        .take("floor", options.floor)
        .take("fixed", options.fixed)
        .take("keep_aliases", options.keep_aliases);
    take("output", options.output).take("published_digits", options.file.digits).fill(options.file);
  }

  void fill(api::RoundOptions& options) {
    take("cramer", options.cramer)
        .take("expansion", options.expansion)
        .take("output", options.output)
        .fill(options.file);
  }

  void fill(api::CodeOptions& options) {
    take("against", options.against).take("db", options.database).fill(options.file);
  }

  void fill(api::RunOptions& options) {
    take("db", options.database)
        .take("wait", options.wait)
        .take("fetch", options.fetch)
        .take("cramer", options.cramer);
    take("readers_copy", options.readers_copy).take("out", options.out).take("title", options.title);
    take("organisation", options.organisation)
        .take("date", options.date)
        .take("only_sources", options.only_sources);
    take("only_releases", options.only_releases).fill(options.file);
  }

  void fill(api::ExportOptions& options) {
    take("db", options.database)
        .take("format", options.format)
        .take("only", options.only)
        .take("as_published", options.as_published);
    fill(options.draft);
  }

  py::dict rest_;
};

}  // namespace constaudit::python
