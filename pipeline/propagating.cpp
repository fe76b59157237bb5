#include "pipeline/propagating.hpp"

#include "audit/propagation/budget.hpp"
#include "audit/propagation/input_faults.hpp"
#include "audit/recovery/recover.hpp"
#include "audit/recovery/use.hpp"
#include "audit/release/consistency.hpp"
#include "audit/release/groups.hpp"
#include "audit/remedy/repair.hpp"
#include "audit/spectrum/spectrum.hpp"
#include "audit/structure.hpp"
#include "audit/units/formula_units.hpp"
#include "core/runtime/caller.hpp"
#include "core/runtime/log.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/names.hpp"
#include "pipeline/overlaps.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

/// Where printed constants disagree with their definitions, and what the few digits of any inputs can do.
std::vector<std::string> faults_in_print(const Table& inputs, const std::vector<Output>& outputs) {
  std::vector<std::string> faults;
  for (const Finding& found :
       inputs.names_constants ? check_dependences(inputs, builtin_glossary()) : std::vector<Finding>{}) {
    if (found.severity > Severity::info) faults.push_back(found.message);
  }
  for (std::string& fault : faults_of_inputs(inputs, outputs)) faults.push_back(std::move(fault));
  return faults;
}

using InputUnits = std::map<std::string, InputUnit>;

void add_units_of(const Table& table, bool is_typed, InputUnits& units) {
  for (const Quantity& input : table.quantities) {
    const auto meanings = table.names_constants && input.unit.empty() ? builtin_glossary().meanings(input.key)
                                                                      : std::vector<const Constant*>();
    units[input.key] =
        meanings.empty() ? InputUnit{input.unit, false, is_typed} : InputUnit{meanings.front()->unit, true};
  }
}

void add_units_to_budgets(InputUnits units, const OutputsInUnits& in_units, Propagated& result) {
  for (const auto& [name, key] : in_units.constants) {
    if (const Constant* known = builtin_glossary().find(key)) units[name] = {known->unit, true};
  }
  for (Budget& budget : result.budgets) {
    for (Budget::Entry& entry : budget.entries) entry.unit = units[entry.input].text;
  }
}

void add_remarks(const OutputsInUnits& in_units, Propagated& result) {
  result.table.reading.insert(result.table.reading.end(), in_units.notes.begin(), in_units.notes.end());
  result.warnings.insert(result.warnings.begin(), in_units.warnings.begin(), in_units.warnings.end());
}

class Propagation {
 public:
  Propagation(const InputSources& sources, const std::vector<Output>& outputs,
              const PropagationOptions& options)
      : sources_(sources), outputs_(outputs), options_(options) {}

  PropagatedFromSources run() {
    std::vector<std::string> rest = inputs_of(outputs_);
    const Table typed = take_typed(rest);
    const Table filed = take_from_file(rest);
    own_ = side_by_side(filed, typed);
    if ((typed.size() > 1 && filed.size() == 0) ||
        (sources_.file && !sources_.file->has_matrix() && own_.size() > 1)) {
      notes_.push_back(fmt::format("no correlations were given, so {} inputs are taken as independent",
                                   rest.empty() ? "the" : "your own"));
    } else if (typed.size() > 0 && filed.size() > 0) {
      notes_.emplace_back("the typed inputs are taken as independent of all others");
    }
    if (sources_.release.empty() && !rest.empty())
      fail("there is no input {}; give it with {}, or take the constants from a {}", quote(rest.front()),
           option("input"), option("release"));
    InputUnits units;
    add_units_of(filed, false, units);
    add_units_of(typed, true, units);
    if (!sources_.release.empty()) take_from_release(rest, units);
    const OutputsInUnits in_units = follow_units(outputs_, units, builtin_glossary().units());
    outputs_ = in_units.outputs;
    if (!in_units.constants.empty()) take_constants_of_units(in_units.constants);

    Propagated result = release_ ? from_release(*releases_, *release_) : from_tables(own_, {});
    add_remarks(in_units, result);
    add_units_to_budgets(units, in_units, result);
    for (std::string& overlap : overlaps_between(filed, typed, keys_, recovery_ ? &*recovery_ : nullptr))
      result.warnings.push_back(std::move(overlap));
    return {std::move(result), keys_, in_units.user_named_a_unit,
            release_ && !keys_.empty() ? citation_of(*release_, sources_.draft.has_value()) : ""};
  }

 private:
  Table take_typed(std::vector<std::string>& names) const {
    std::vector<Quantity> used;
    for (const Quantity& input : sources_.typed) {
      const auto same = [&](const Quantity& other) { return other.key == input.key; };
      if (std::count_if(sources_.typed.begin(), sources_.typed.end(), same) > 1 ||
          (sources_.file && sources_.file->find(input.key)))
        fail("the input {} is given twice", quote(input.key));
      if (std::erase(names, input.key) > 0) used.push_back(input);
    }
    return independent_inputs(std::move(used));
  }

  Table take_from_file(std::vector<std::string>& names) {
    if (!sources_.file) return independent_inputs({});
    const Table all =
        sources_.file->has_matrix() ? *sources_.file : independent_inputs(sources_.file->quantities);
    if (all.has_matrix()) require_symmetric_matrix(all);
    std::vector<std::string> used;
    std::erase_if(names, [&](const std::string& name) {
      if (!sources_.release.empty() && !select_constants(all, {name}, builtin_glossary())) return false;
      used.push_back(name);
      return true;
    });
    Table table = release_inputs(all, nullptr, used, builtin_glossary());
    if (!table.has_matrix()) return independent_inputs(std::move(table.quantities));
    if (is_valid(table.matrix) && !is_valid(all.matrix))
      log_warning("the whole table is indefinite, though the part of it that the formulas use is valid");
    for (const Quantity& input : table.quantities) {
      if (table.names_constants && !input.name.empty())
        log_note(fmt::format("{} is the {}", quote(input.key), input.name));
    }
    return made_valid(std::move(table));
  }

  void take_from_release(const std::vector<std::string>& names, InputUnits& units) {
    release_ = releases_.emplace(sources_.database).find(sources_.release);
    const std::vector<std::string> keys = keys_for(names, *releases_, {*release_}, true);
    // The glossary's units are those of the releases that its formulas hold for.
    const bool has_usual_units = is_recoverable(*release_);
    const std::optional<Table> listed = has_usual_units ? std::nullopt : releases_->values(*release_);
    for (std::size_t k = 0; k < names.size(); ++k) {
      keys_[names[k]] = keys[k];
      const Constant* known = release_->source == kCodata ? builtin_glossary().find(keys[k]) : nullptr;
      const auto position = listed ? listed->find(keys[k]) : std::nullopt;
      if (position && listed->quantities[*position].key == keys[k] &&
          !listed->quantities[*position].unit.empty()) {
        units[names[k]] = {listed->quantities[*position].unit, true};
      } else if (known != nullptr) {
        units[names[k]] = {known->unit, true};
      }
    }
  }

  void take_constants_of_units(const std::map<std::string, std::string>& constants) {
    if (!release_) {
      release_ = releases_.emplace(sources_.database).latest();
      notes_.push_back(
          fmt::format("units that rest on constants are those of the latest release, {}", release_->name));
    }
    if (release_->source != kCodata)
      fail("the conversion rests on the constant {}, which needs a release of CODATA",
           quote(constants.begin()->second));
    keys_.insert(constants.begin(), constants.end());
  }

  Table made_valid(Table table) {
    printed_.push_back(table);
    if (is_valid(table.matrix)) return table;
    if (!sources_.repairs)
      within(fmt::format("refused, as {} was not given", option("repair")), [&] { require_valid(table); });
    const Remedy remedy = repair(table, {});
    notes_.push_back(
        fmt::format("the inputs' matrix was indefinite and was replaced by the nearest valid one, which "
                    "moves a correlation by up to {}",
                    estimate(remedy.largest_change, 2)));
    log_warning(notes_.back());
    return computed_table(table.quantities, remedy.matrix, table.kind);
  }

  /// What the few digits of each printed table do to the outputs, with the other inputs beside it.
  std::vector<std::string> faults_of(const Table& inputs, const std::vector<Output>& outputs) const {
    if (!inputs.has_matrix()) return {};
    if (printed_.empty()) return faults_in_print(inputs, outputs);
    std::vector<std::string> faults;
    for (const Table& printed : printed_) {
      Indices others = all_indices(inputs.size());
      std::erase_if(others,
                    [&](std::size_t i) { return printed.find(inputs.quantities[i].key).has_value(); });
      Table judged = side_by_side(printed, inputs.subtable(others));
      judged.printing = printed.kind == judged.kind ? printed.printing : PrintingNotes{};
      if (!others.empty()) judged.printing.carried.reset();  // it has no radii for the other rows
      for (std::string& fault : faults_in_print(judged, outputs)) {
        if (std::find(faults.begin(), faults.end(), fault) == faults.end())
          faults.push_back(std::move(fault));
      }
    }
    return faults;
  }

  /// `renamed` gives the key in `inputs` of each name that is not one itself.
  Propagated from_tables(const Table& inputs, const std::map<std::string, std::string>& renamed) const {
    std::vector<Output> named;
    for (const std::string& name : inputs_of(outputs_))
      named.push_back({name, Formula::variable(renamed.contains(name) ? renamed.at(name) : name)});
    const std::vector<Output> outputs = substituted(outputs_, named);
    Propagated result = propagate(inputs, outputs, options_);
    add_budgets(inputs, named, outputs_, options_.coverage, result);
    const std::vector<std::string> faults = faults_of(inputs, outputs);
    result.table.reading.insert(result.table.reading.end(), notes_.begin(), notes_.end());
    result.warnings.insert(result.warnings.begin(), faults.begin(), faults.end());
    return result;
  }

  Propagated from_published(const Releases& releases, const Release& release) {
    std::vector<std::string> keys;
    for (const std::string& name : inputs_of(outputs_)) {
      if (keys_.contains(name) && std::find(keys.begin(), keys.end(), keys_[name]) == keys.end())
        keys.push_back(keys_[name]);
    }
    const Edition edition = releases.edition_with(release, keys);
    Table constants = release_inputs(*edition.matrix, edition.values ? &*edition.values : nullptr, keys,
                                     builtin_glossary());
    constants.names_constants = true;
    std::map<std::string, std::string> renamed = keys_;
    for (auto& [name, key] : renamed) {
      if (!own_.find(key)) continue;  // otherwise the user's own `k` stands beside the release's `k_B`
      const std::string apart = fmt::format("{} of {}", key, release.name);
      if (const auto position = constants.find(key)) constants.quantities[*position].key = apart;
      key = apart;
    }
    const std::string ours = about_our_rounding(edition.values.value_or(*edition.matrix), *edition.matrix);
    notes_.push_back(ours.empty()
                         ? fmt::format("the inputs are the rounded values and correlations published for {}",
                                       sources_.release)
                         : ours);
    return from_tables(side_by_side(made_valid(std::move(constants)), own_), renamed);
  }

  /// Nothing, with the reason logged, if the release has no recovery or that lacks an input.
  std::optional<Recovery> recovery_for(const Releases& releases, const Release& release) const {
    if (sources_.draft) {
      for (const auto& [name, key] : keys_) {
        if (!is_recovered(*sources_.draft, key, builtin_glossary()))
          fail("the draft has no constant {}", quote(key));
      }
      return sources_.draft;
    }
    if (!is_recoverable(release)) return std::nullopt;
    try {
      Recovery recovery = releases.recovered(release);
      for (const auto& [name, key] : keys_) {
        if (!is_recovered(recovery, key, builtin_glossary()))
          fail("the recovered release has no value for {}", quote(key));
      }
      return recovery;
    } catch (const Error& error) {
      if (!sources_.as_published)
        log_warning(fmt::format("{}, so the printed numbers are used", error.what()));
      return std::nullopt;
    }
  }

  Propagated from_release(const Releases& releases, const Release& release) {
    const std::optional<Recovery>& recovery = recovery_ = recovery_for(releases, release);
    if (!recovery) return from_published(releases, release);
    PropagationOptions asked = options_;
    asked.advises = !sources_.as_published;
    Propagated recovered = propagate_recovered(*recovery, keys_, own_, outputs_, asked, builtin_glossary());
    recovered.table.reading.insert(recovered.table.reading.end(), notes_.begin(), notes_.end());
    if (!sources_.as_published) return recovered;
    Propagated published = from_published(releases, release);
    for (std::string& warning : compare_with_recovered(published.table, recovered.table))
      published.warnings.push_back(std::move(warning));
    for (const Outlier& outlier : recovery->agreement.outliers) {
      if (std::ranges::any_of(keys_, [&](const auto& named) { return named.second == outlier.key; }))
        published.warnings.push_back(in_words(outlier, *recovery));
    }
    return published;
  }

  const InputSources& sources_;
  std::vector<Output> outputs_;
  const PropagationOptions& options_;
  Table own_;
  std::optional<Releases> releases_;
  std::optional<Release> release_;
  std::optional<Recovery> recovery_;
  std::vector<Table> printed_;
  std::map<std::string, std::string> keys_;
  std::vector<std::string> notes_;
};

}  // namespace

PropagatedFromSources propagate_from(const InputSources& sources, const std::vector<Output>& outputs,
                                     const PropagationOptions& options) {
  return Propagation(sources, outputs, options).run();
}

void take_units_from_labels(std::vector<Quantity>& quantities, const std::vector<Output>& outputs) {
  const std::vector<std::string> names = inputs_of(outputs);
  const auto is_used = [&](const std::string& name) { return std::ranges::find(names, name) != names.end(); };
  for (Quantity& quantity : quantities) {
    const std::string_view label = quantity.key;
    const std::size_t open = label.find_first_of("([/");
    if (open == std::string_view::npos || !quantity.unit.empty() || is_used(quantity.key)) continue;
    const std::string name(trim(label.substr(0, open)));
    const std::string unit(trim(label.substr(open + 1, label.size() - open - (label[open] == '/' ? 1 : 2))));
    const auto starts_alike = [&](const Quantity& other) {
      return trim(other.key.substr(0, other.key.find_first_of("([/"))) == name;
    };
    if (!is_used(name) || std::ranges::count_if(quantities, starts_alike) > 1 ||
        !builtin_glossary().units().try_parse(unit))
      continue;
    log_note(fmt::format("{} is taken to be {} in {}", quote(label), quote(name), unit));
    quantity.key = quantity.published_key = name;
    quantity.unit = unit;
  }
}

PropagatedFromSources propagate_observations(const Columns& observations,
                                             const std::vector<Output>& outputs) {
  InputUnits units;
  for (const Quantity& column : observations.quantities) units[column.key] = {column.unit};
  const OutputsInUnits in_units = follow_units(outputs, units, builtin_glossary().units());
  if (!in_units.constants.empty()) {
    fail("the conversion rests on the constant {}, which {} cannot use; try {}",
         quote(in_units.constants.begin()->second), option("per-observation"),
         option("layout", "observations"));
  }
  Propagated result = propagate_each(observations, in_units.outputs);
  add_remarks(in_units, result);
  return {std::move(result), {}, in_units.user_named_a_unit};
}

}  // namespace constaudit
