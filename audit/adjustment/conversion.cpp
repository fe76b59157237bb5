#include "audit/adjustment/conversion.hpp"

#include <algorithm>
#include <cmath>

#include "audit/units/formula_units.hpp"
#include "audit/units/units.hpp"
#include "core/runtime/log.hpp"

namespace constaudit {
namespace {

/// The best data have 16 digits.
constexpr int kDigitsOfConversion = 30;
/// A factor that is less uncertain than this share of the datum would add under 0.5% to its uncertainty.
constexpr double kNegligibleShare = 0.1;

bool is_constant_of_unit(const std::string& name) { return name != "pi" && !is_digit(name.front()); }

/// The numbers of an equation, but for its exponents. Any of them may stand for a quantity with a unit.
std::vector<double> coefficients_of(const Formula& equation) {
  using enum Formula::Operation;
  std::vector<double> numbers;
  for (auto step = equation.steps.begin(); step != equation.steps.end(); ++step) {
    const auto next = std::find_if(step + 1, equation.steps.end(),
                                   [](const Formula::Step& later) { return later.operation != negate; });
    if (step->operation == number && (next == equation.steps.end() || next->operation != power))
      numbers.push_back(step->number.to_double());
  }
  return numbers;
}

class Converter {
 public:
  Converter(AdjustmentProblem& problem, const Glossary& glossary, const std::function<Table()>& release)
      : problem_(problem), units_(glossary), system_(glossary.units()), read_release_(release) {}

  void convert(Datum& datum, bool is_added) {
    if (datum.unit.empty()) return;
    const Formula::Step& last = datum.equation.steps.back();
    if (const Unknown* unknown = datum.equation.steps.size() == 1 ? find_unknown(last.name) : nullptr) {
      if (!unknown->unit.empty() || units_.ratio(datum.unit, "")) require_factor(datum, unknown->unit);
      return;
    }
    if (const Datum* earlier = follows(datum) ? nullptr : find_alike(datum, is_added)) {
      if (units_.is_unit(earlier->unit) && units_.is_unit(datum.unit)) require_factor(datum, earlier->unit);
      return;
    }
    share_unit_in_sum(datum);
    if (follows(datum)) {
      follow(datum);
    } else if (is_added) {
      log_note(fmt::format("line {}: the equation of {} is taken to give {}", datum.line, quote(datum.label),
                           datum.unit));
    }
  }

 private:
  Unknown* find_unknown(const std::string& key) const {
    const auto found = std::find_if(problem_.unknowns.begin(), problem_.unknowns.end(),
                                    [&](const Unknown& unknown) { return unknown.key == key; });
    return found == problem_.unknowns.end() ? nullptr : &*found;
  }

  /// An earlier datum whose equation gives the same unit, and which is in that unit.
  const Datum* find_alike(const Datum& datum, bool is_added) const {
    const Formula::Step& last = datum.equation.steps.back();
    for (const Datum* earlier = problem_.data.data(); earlier != &datum; ++earlier) {
      // A function of a catalogue, such as that for hydrogen's transitions, gives one unit for all arguments.
      const bool is_same_function = is_added && last.operation == Formula::Operation::apply &&
                                    earlier->equation.steps.back().name == last.name;
      if (!earlier->unit.empty() && !earlier->converted_to &&
          (is_same_function || earlier->equation.steps == datum.equation.steps))
        return earlier;
    }
    return nullptr;
  }

  /// The terms of a plain sum have its unit, unless they have one already.
  void share_unit_in_sum(const Datum& datum) {
    using enum Formula::Operation;
    const auto is_of_sum = [&](const Formula::Step& step) {
      return step.operation == add || step.operation == subtract ||
             (step.operation == variable && find_unknown(step.name) != nullptr);
    };
    if (!std::all_of(datum.equation.steps.begin(), datum.equation.steps.end(), is_of_sum)) return;
    for (const std::string& key : datum.equation.variables()) {
      Unknown& unknown = *find_unknown(key);
      const auto measures_it = [&](const Datum& other) { return other.measures(key); };
      if (unknown.unit.empty() && !unknown.is_pure_number &&
          std::none_of(problem_.data.begin(), problem_.data.end(), measures_it))
        unknown.unit = datum.unit;
    }
  }

  /// Whether every name in the equation is an unknown with a unit that we know.
  bool follows(const Datum& datum) {
    return units_.ratio(datum.unit, datum.unit) &&
           std::all_of(
               datum.equation.steps.begin(), datum.equation.steps.end(), [&](const Formula::Step& step) {
                 if (step.operation != Formula::Operation::variable)
                   return step.operation != Formula::Operation::apply;
                 const Unknown* unknown = find_unknown(step.name);
                 return unknown != nullptr && (unknown->is_pure_number ||
                                               (!unknown->unit.empty() && system_.try_parse(unknown->unit)));
               });
  }

  void follow(Datum& datum) {
    std::map<std::string, InputUnit> inputs;
    for (const std::string& key : datum.equation.variables()) inputs[key] = {find_unknown(key)->unit, true};
    const OutputsInUnits found = follow_units({{datum.label, datum.equation}}, inputs, system_);
    const std::string& unit = found.outputs.front().unit;
    const std::vector<double> numbers = coefficients_of(datum.equation);
    if (!found.warnings.empty() || !units_.ratio(unit, datum.unit)) {
      if (numbers.empty() && !found.warnings.empty())
        fail("the equation of {} joins units that do not fit each other", quote(datum.label));
      if (numbers.empty()) require_factor(datum, unit);
      return;
    }
    if (found.notes.empty() && units_.ratio(unit, datum.unit)->size.empty()) return;
    // Before there were conversions, an equation had to have its own: 1000*m, or rp*1e15.
    if (std::any_of(numbers.begin(), numbers.end(),
                    [](double number) { return number >= 10 || number <= 0.1; }))
      return log_warning(
          fmt::format("line {}: {} was not converted from {} to {}, as its equation seems to have a factor "
                      "of its own for that",
                      datum.line, quote(datum.label), datum.unit, unit.empty() ? "a pure number" : unit));
    if (!found.constants.empty())
      fail("the terms of the equation of {} are in units that differ by a constant; give them one unit",
           quote(datum.label));
    for (const std::string& note : found.notes) log_note(note);
    datum.equation = found.outputs.front().formula;
    require_factor(datum, unit);
  }

  void require_factor(Datum& datum, const std::string& unit) {
    if (unit == datum.unit) return;
    const std::optional<Unit>& ratio = units_.ratio(unit, datum.unit);
    const bool needs_constants =
        ratio && std::any_of(ratio->size.begin(), ratio->size.end(),
                             [](const auto& part) { return is_constant_of_unit(part.first); });
    if (needs_constants && release_.size() == 0) release_ = read_release_();
    const std::optional<Decimal> factor = units_.factor(unit, datum.unit, release_, kDigitsOfConversion);
    if (!factor) {
      const bool are_known = units_.ratio(unit, unit) && units_.ratio(datum.unit, datum.unit);
      fail("{} is in {}, but it measures {}, which is {}; {}", quote(datum.label), quote(datum.unit),
           datum.equation.steps.size() == 1 ? quote(datum.equation.steps[0].name) : "its equation",
           unit.empty() ? "a pure number" : "in " + quote(unit),
           are_known ? "no factor converts the one to the other"
                     : "a unit that is not known cannot be converted");
    }
    datum.factor = *factor;
    datum.converted_to = unit;
    if (needs_constants) remark_on_constants(datum, *ratio);
  }

  void remark_on_constants(const Datum& datum, const Unit& ratio) const {
    Extended relative = 0;  // at most, whatever their correlations
    for (const auto& [key, power] : ratio.size) {
      const auto at = is_constant_of_unit(key) ? release_.find(key) : std::nullopt;
      const auto& listed = at ? release_.quantities[*at].measured : std::nullopt;
      if (listed && listed->uncertain())
        relative += fabs(power * listed->uncertainty->approximate() / listed->value.approximate());
    }
    const std::string fact =
        fmt::format("line {}: the unit of {} was converted with the constants of CODATA {}", datum.line,
                    quote(datum.label), release_.id.release);
    if (datum.measured.uncertainty && relative * fabs(datum.measured.value.approximate()) >
                                          kNegligibleShare * datum.measured.uncertainty->approximate())
      return log_warning(fmt::format(
          "{}, whose relative uncertainty of {} is not counted; an equation in the unknowns would count it",
          fact, estimate(relative, 2)));
    log_note(fact);
  }

  AdjustmentProblem& problem_;
  Units units_;
  const UnitSystem& system_;
  const std::function<Table()>& read_release_;
  Table release_;
};

}  // namespace

void convert_units(AdjustmentProblem& problem, std::size_t first, const Glossary& glossary,
                   const std::function<Table()>& release) {
  Converter converter(problem, glossary, release);
  for (std::size_t i = first; i < problem.data.size(); ++i)
    on_line(problem.data[i].line, [&] { converter.convert(problem.data[i], first > 0); });
}

}  // namespace constaudit
