#include "audit/adjustment/adjust.hpp"

#include <nlohmann/json.hpp>

#include <filesystem>

#include "audit/auditor.hpp"
#include "cli/commands/commands.hpp"
#include "cli/support/computed.hpp"
#include "cli/support/console.hpp"
#include "cli/support/inputs.hpp"
#include "core/model/names.hpp"
#include "core/runtime/log.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/bytes/archive.hpp"
#include "ingest/bytes/decode.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/sections.hpp"
#include "pipeline/reading.hpp"
#include "reports/content/adjustment.hpp"
#include "reports/csv.hpp"
#include "reports/figures/figures.hpp"
#include "reports/output.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

Json adjustment_json(const AdjustmentProblem& problem, const Adjustment& fit,
                     const std::vector<Shift>& shifts) {
  Json json = {{"chi_squared", fit.chi_squared},
               {"degrees_of_freedom", fit.degrees_of_freedom},
               {"birge_ratio", number_or_null(fit.birge_ratio())},
               {"scale_factor", fit.scale_factor},
               {"iterations", fit.iterations},
               {"residuals", Json::array()},
               {"input_correlations", Json::array()},
               {"choice_of_matrix", Json()},
               {"shifts", Json::array()}};
  for (std::size_t i = 0; i < fit.residuals.size(); ++i) {
    const Datum& datum = problem.data[i];
    json["residuals"].push_back({{"label", datum.label},
                                 {"value", datum.measured.value.str()},
                                 {"uncertainty", datum.measured.uncertainty->str()},
                                 {"expansion", datum.expansion.str()},
                                 {"fitted", fit.residuals[i].fitted.str()},
                                 {"residual", fit.residuals[i].normalized},
                                 {"self_sensitivity", fit.residuals[i].self_sensitivity},
                                 {"in_scale_factor", fit.residuals[i].is_in_scale_factor}});
  }
  for (const InputAudit& input : fit.inputs) {
    json["input_correlations"].push_back({{"name", input.name},
                                          {"n", input.n},
                                          {"verdict", name_of(input.verdict)},
                                          {"min_eigenvalue", input.min_eigenvalue},
                                          {"largest_change", number_or_null(input.largest_change)}});
  }
  if (fit.choice) {
    json["choice_of_matrix"] = {{"value", fit.choice->value},
                                {"unknown", fit.choice->unknown},
                                {"uncertainty", fit.choice->uncertainty},
                                {"chi_squared", fit.choice->chi_squared}};
  }
  for (const Shift& shift : shifts) {
    json["shifts"].push_back({{"key", shift.key},
                              {"shift", shift.in_uncertainties},
                              {"uncertainty_ratio", shift.uncertainty_ratio}});
  }
  return json;
}

Table read_correlations(ReadOptions reading, const std::string& path) {
  reading.columns.clear();
  reading.missing_zero = true;
  TableInput input;
  input.reading = std::move(reading);
  // A few pairs with no heads, and no label in common, do not show by themselves that they are a matrix.
  for (const bool is_forced : {false, true}) {
    try {
      return input.read_matrix(path);
    } catch (const NotATable&) {
      input.reading.kind = input.reading.kind.value_or(TableKind::correlation);
      if (is_forced) input.reading.layout = Layout::long_form;
    }
  }
  return input.read_matrix(path);
}

class AdjustCommand {
 public:
  void declare(Command& command) {
    command.argument("FILE|NAME", source_,
                     "A list of measurements, an adjustment's catalogue file, or one of " +
                         join(builtin_adjustment_names(), ", "));
    command.list("--correlations", "PAIRS.csv", correlations_,
                 "Correlations among the data, by label; absent pairs are zero", false);
    command.list("--expansion", "K", expansions_,
                 "Multiply all uncertainties by K, or one group's with GROUP=K");
    command.flag("--pdg", pdg_, "Apply the Particle Data Group's scale factor to a mean");
    command.list("--without", "LABEL", without_, "Leave out these data or groups, and show what moves");
    command.list("--with", "FILE", with_, "Add these measurements, and show what moves", false);
    command.list("--start", "'X = 1.2'", starts_, "An unknown's starting value; repeat it for more", false);
    command.text("-o,--output", "OUT.csv", output_, "Write the unknowns and their correlations here");
    command.text("--figure", "OUT.svg", figure_, "Draw the residuals here");
    declare_reading(command, reading_);
  }

  Exit run() const {
    if (!figure_.empty() && !lower(figure_).ends_with(".svg"))
      fail("{}: the figure is SVG; give it a name that ends in .svg", figure_);
    if (reading_.kind == TableKind::covariance) fail("--kind: {}", kNeedsCorrelations);
    const AdjustmentProblem given = load();
    AdjustmentProblem problem = given;
    problem.remove(without_);
    for (const std::string& path : with_) {
      for (const std::string& key : add_measurements(path, problem))
        log_warning(fmt::format("{}: {} is taken as a new unknown", origin_of(path), quote(key)));
    }
    const Adjustment fit = solve(problem, given);
    const std::vector<Shift> shifts = shifts_from(given, problem, fit);

    Blocks account = adjustment_in_words(fit);
    if (!problem.title.empty()) account.insert(account.begin(), Heading{1, problem.title});
    account.emplace_back(listing_of_unknowns(problem, fit, shifts, "the fit as it was"));
    account.emplace_back(listing_of_residuals(problem, fit));
    if (!figure_.empty()) OutputFile(figure_, {source_}).write(render_svg(residuals_figure(fit.residuals)));
    emit({annotated_csv(fit.table, fit.table.reading), fit.table.size()},
         console().json ? computed_json(fit.table, audit_matrix(fit.table)) : Json(), output_,
         adjustment_json(problem, fit, shifts), account);
    return Exit::done;
  }

 private:
  std::vector<std::string> add_measurements(const std::string& path, AdjustmentProblem& problem) const {
    const std::string bytes = read_file(path);
    return within(origin_of(path), [&] { return problem.add(read_measurements(bytes, reading_, problem)); });
  }

  AdjustmentProblem load() const {
    if (source_ != "-" && !std::filesystem::exists(source_)) {
      if (auto builtin = builtin_adjustment(source_)) return std::move(*builtin);
      fail("{}: there is no such file, and the built-in adjustments are {}", source_,
           list_in_words(builtin_adjustment_names()));
    }
    const std::string bytes = read_file(source_);
    return within(origin_of(source_), [&] {
      std::vector<std::string> notes;
      const std::string text = is_archive(bytes) ? "" : decode_text(bytes, reading_.encoding, notes);
      if (is_catalogue(text) || contains(text, "[adjustment]")) return read_adjustment(text);
      AdjustmentProblem problem{std::filesystem::path(origin_of(source_)).stem().string()};
      problem.add(read_measurements(bytes, reading_, problem));
      return problem;
    });
  }

  /// Applies the options. They may name data that only `other` has.
  Adjustment solve(AdjustmentProblem& problem, const AdjustmentProblem& other) const {
    const auto is_elsewhere = [&](const std::string& name) { return !problem.has(name) && other.has(name); };
    for (const std::string& path : correlations_) {
      const Table table = read_correlations(reading_, path);
      Indices rows = all_indices(table.size());
      std::erase_if(rows, [&](std::size_t i) { return is_elsewhere(table.quantities[i].key); });
      if (rows.size() == table.size() || rows.size() > 1)
        within(origin_of(path), [&] { problem.correlate(table.subtable(rows)); });
    }
    for (const std::string& setting : expansions_) {
      if (!is_elsewhere(split(setting, '=').front())) within("--expansion", [&] { problem.expand(setting); });
    }
    for (const std::string& start : starts_) {
      const std::vector<std::string> parts = split(start, '=');
      const auto is_named = [&](const Unknown& unknown) { return unknown.key == parts[0]; };
      const auto unknown = std::find_if(problem.unknowns.begin(), problem.unknowns.end(), is_named);
      if (unknown == problem.unknowns.end() &&
          std::any_of(other.unknowns.begin(), other.unknowns.end(), is_named))
        continue;
      if (unknown == problem.unknowns.end() || parts.size() != 2 || !parse_decimal(parts[1]))
        fail("--start {}: expected an unknown and a number, as in 'x = 1.2'", quote(start));
      unknown->start = parse_decimal(parts[1]);
    }
    return within(origin_of(source_), [&] { return adjust(problem, pdg_ ? Scaling::pdg : Scaling::none); });
  }

  std::vector<Shift> shifts_from(AdjustmentProblem given, const AdjustmentProblem& changed,
                                 const Adjustment& fit) const {
    if (with_.empty() && without_.empty()) return {};
    try {
      return shifts_between(solve(given, changed).table, fit.table);
    } catch (const Error& error) {
      log_warning(
          fmt::format("no shifts are shown, as the unchanged data cannot be fitted: {}", error.what()));
      return {};
    }
  }

  std::string source_;
  std::string output_;
  std::string figure_;
  std::vector<std::string> correlations_;
  std::vector<std::string> expansions_;
  std::vector<std::string> without_;
  std::vector<std::string> with_;
  std::vector<std::string> starts_;
  bool pdg_ = false;
  ReadOptions reading_;
};

}  // namespace

CommandSpec adjust_command() {
  return command_spec<AdjustCommand>("adjust", "Fit unknowns to correlated measurements, as CODATA does",
                                     "constaudit adjust codata-2018 --without C1,C2");
}

}  // namespace constaudit
