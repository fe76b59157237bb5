#include "audit/release/groups.hpp"
#include "cli/commands/commands.hpp"
#include "cli/support/computed.hpp"
#include "cli/support/inputs.hpp"
#include "ingest/files.hpp"
#include "ingest/read.hpp"
#include "ingest/typed_input.hpp"
#include "pipeline/propagating.hpp"

namespace constaudit {
namespace {

class PropagateCommand {
 public:
  void declare(Command& command) {
    command.argument("FILE", path_, "A table with values, uncertainties and correlations", false);
    command.list("-f,--formula", "'Y = ...'", formulas_, "An output; repeat it for more", false);
    command.text("--release", "R", release_, "Take the constants, by key or name, from this CODATA release");
    command.flag("--as-published", as_published_,
                 "Take the release's printed numbers, not the recovered ones");
    declare_optional_database(command, database_path_);
    command.list("--input", "'X = 1.2(3)'", given_,
                 "An independent input, as '1.2(3)', '1.2(3), rectangular', '1.2(3), dof 9', 'triangular(1, "
                 "2)' or an exact '1.2'",
                 false);
    command.integer("--order", order_, 1, 12, "The order of the Taylor series (default: 1)");
    command.integer("--monte-carlo", trials_, 2, 1'000'000'000, "Use this many Monte Carlo trials instead");
    command.integer("--seed", seed_, 0, 2'147'483'647, "Their seed (default: 1)");
    command.flag("--budget", shows_budget_, "Show each input's contribution, and a coverage interval");
    command.real("--coverage", "P", coverage_, 0.5, 0.9999, "That interval's probability (default: 0.95)");
    command.flag("--per-observation", per_observation_,
                 "FILE holds raw observations: evaluate each, then average");
    command.flag("--repair", repairs_, "Repair an invalid input matrix, instead of refusing it");
    command.text("-o,--output", "OUT.csv", output_, "Write the result here too");
    declare_input(command, input_);
  }

  Exit run() const {
    if (formulas_.empty()) fail("give at least one formula, as in -f 'y = 2 * x'");
    if (path_.empty() && release_.empty() && given_.empty())
      fail("give the inputs, with a FILE, --release or --input");
    if (static_cast<int>(order_.has_value()) + static_cast<int>(trials_.has_value()) +
            static_cast<int>(per_observation_) >
        1) {
      fail("choose one of --order, --monte-carlo and --per-observation");
    }
    const std::vector<Output> outputs = parse_outputs(formulas_);
    if (as_published_ && release_.empty()) fail("--as-published is for the inputs of a --release");
    const bool shows_budget = shows_budget_ || coverage_;
    if (per_observation_) {
      if (shows_budget) fail("--per-observation has no budget; use --layout observations instead");
      emit_propagated(from_observations(outputs), output_);
      return Exit::done;
    }
    const auto [result, constants] = propagate_from(sources(), outputs, options());
    emit_propagated(result, output_, constants, shows_budget);
    return Exit::done;
  }

 private:
  Propagated from_observations(const std::vector<Output>& outputs) const {
    if (path_.empty() || !release_.empty() || !given_.empty())
      fail("--per-observation needs a FILE, and no other inputs");
    const Columns observations = read_observations(read_file(path_), origin_of(path_), input_.reading);
    Table names = independent_inputs(observations.quantities);
    names.id.name = origin_of(path_);
    require_constants(names, inputs_of(outputs), {});
    return propagate_each(observations, outputs);
  }

  InputSources sources() const {
    InputSources sources{{}, std::nullopt, release_, database_path_, as_published_, repairs_};
    for (const std::string& text : given_)
      sources.typed.push_back(within("--input " + quote(text), [&] { return parse_input(text); }));
    if (!path_.empty()) sources.file = input_.read_matrix(path_);
    return sources;
  }

  PropagationOptions options() const {
    return {static_cast<std::size_t>(order_.value_or(1)), static_cast<std::size_t>(trials_.value_or(0)),
            static_cast<std::uint64_t>(seed_.value_or(1)), true,
            coverage_.value_or(PropagationOptions().coverage)};
  }

  std::string path_;
  std::string release_;
  std::string database_path_;
  std::string output_;
  std::vector<std::string> formulas_;
  std::vector<std::string> given_;
  std::optional<int> order_;
  std::optional<int> trials_;
  std::optional<int> seed_;
  std::optional<double> coverage_;
  bool shows_budget_ = false;
  bool per_observation_ = false;
  bool repairs_ = false;
  bool as_published_ = false;
  TableInput input_;
};

}  // namespace

CommandSpec propagate_command() {
  return command_spec<PropagateCommand>(
      "propagate", "Propagate uncertainties and correlations through formulas",
      "constaudit propagate --release 2018 -f 'mass = mp + me' -f 'radius = bohrrada0 * (1 + me/mp)'");
}

}  // namespace constaudit
