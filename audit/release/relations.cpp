#include "audit/release/relations.hpp"

#include <algorithm>
#include <cmath>

#include "audit/propagation/series.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

/// Widths are those of printed digits, far above the rounding of Extended.
struct Interval {
  Extended low = 0;
  Extended high = 0;

  static Interval around(const Decimal& printed, int place) {
    return {(printed - half_unit(place)).approximate(), (printed + half_unit(place)).approximate()};
  }
  static Interval around(const Decimal& printed) {
    return printed.is_zero() ? Interval{} : around(printed, printed.exponent());
  }

  Interval operator+(const Interval& other) const { return {low + other.low, high + other.high}; }
  Interval operator*(const Interval& other) const {
    const auto [least, most] =
        std::minmax({low * other.low, low * other.high, high * other.low, high * other.high});
    return {least, most};
  }
  bool overlaps(const Interval& other) const { return low <= other.high && other.low <= high; }
};

struct Input {
  std::size_t row;
  Interval contribution;  // ∂f/∂x · u(x)
};

class RelationCheck {
 public:
  RelationCheck(const Table& table, const Table& rows, const Table* values)
      : table_(table),
        rows_(rows),
        values_(values),
        precision_(printed_precision(rows)),
        own_precision_(&table == &rows ? precision_ : printed_precision(table)) {}

  /// What is wrong with the quantity, if its inputs are at hand and something is.
  std::optional<std::string> fault(std::size_t position, const Formula& formula) const {
    const Quantity& derived = table_.quantities[position];
    if (!derived.measured || !derived.measured->uncertain()) return std::nullopt;
    const std::vector<std::string> keys = formula.variables();
    std::map<std::string, Series> variables;
    for (std::size_t k = 0; k < keys.size(); ++k) {
      const Measurement* input = measured(keys[k]);
      if (input == nullptr || !input->uncertainty || (input->uncertain() && !rows_.find(keys[k])))
        return std::nullopt;
      RealVector slopes(keys.size(), 0);
      slopes[k] = 1;
      variables.emplace(keys[k], Series(1, to_real(input->value), slopes));
    }
    const Series series = expand(formula, variables, 1);

    Real allowed = to_real(half_unit(derived.measured->value.exponent()));
    std::vector<Input> inputs;
    for (std::size_t k = 0; k < keys.size(); ++k) {
      const Measurement& input = *measured(keys[k]);
      const Real slope = series.coefficient({static_cast<std::uint16_t>(k)});
      if (input.uncertain() || input.cut)
        allowed += abs(slope) * to_real(half_unit(input.value.exponent())) * (input.cut ? 2 : 1);
      if (input.exact()) continue;
      const Extended factor = slope.to_extended();
      inputs.push_back(
          {*rows_.find(keys[k]), Interval{factor, factor} * Interval::around(*input.uncertainty)});
    }
    if (abs(series.coefficient({}) - to_real(derived.measured->value)) > allowed) {
      return fmt::format(
          "'{}' is {}, where its inputs give {}", derived.key, derived.measured->value.str(),
          Decimal::from(to_rational(series.coefficient({})), derived.measured->value.decimals()).str());
    }
    return fault_in_spread(position, inputs);
  }

 private:
  const Measurement* measured(const std::string& key) const {
    for (const Table* source : {&rows_, values_}) {
      const auto position = source != nullptr ? source->find(key) : std::nullopt;
      if (position && source->quantities[*position].measured) return &*source->quantities[*position].measured;
    }
    return nullptr;
  }

  /// The covariance of the derived constant with the quantity of `row`, over the latter's uncertainty.
  Interval covariance_with(const std::vector<Input>& inputs, std::size_t row) const {
    Interval sum;
    for (const Input& input : inputs) {
      const Decimal& r = rows_.matrix(input.row, row);
      sum = sum + input.contribution *
                      (input.row == row ? Interval{1, 1} : Interval::around(r, precision_.last_place(r)));
    }
    return sum;
  }

  std::optional<std::string> fault_in_spread(std::size_t position, const std::vector<Input>& inputs) const {
    const Quantity& derived = table_.quantities[position];
    Interval variance;
    for (const Input& input : inputs)
      variance = variance + input.contribution * covariance_with(inputs, input.row);
    const Interval expected{sqrt(std::max<Extended>(variance.low, 0)),
                            sqrt(std::max<Extended>(variance.high, 0))};
    const Interval published = Interval::around(*derived.measured->uncertainty);
    if (!expected.overlaps(published)) {
      return fmt::format("the uncertainty of '{}' is {}, where its inputs give {} to {}", derived.key,
                         derived.measured->uncertainty->str(), estimate(expected.low),
                         estimate(expected.high));
    }
    const Interval uncertainty{std::max(expected.low, published.low),
                               std::min(expected.high, published.high)};
    for (std::size_t other = 0; other < table_.size(); ++other) {
      const auto row = &table_ == &rows_ ? other : rows_.find(table_.quantities[other].key);
      if (other == position || !row) continue;
      const Decimal& r = table_.matrix(position, other);
      const Interval covariance = covariance_with(inputs, *row);
      if (covariance.overlaps(Interval::around(r, own_precision_.last_place(r)) * uncertainty)) continue;
      const Interval implied = covariance * Interval{1 / uncertainty.high, 1 / uncertainty.low};
      return fmt::format("r('{}', '{}') is {}, where the inputs give {} to {}", derived.key,
                         table_.quantities[other].key, table_.text(position, other), estimate(implied.low),
                         estimate(implied.high));
    }
    return std::nullopt;
  }

  const Table& table_;
  const Table& rows_;
  const Table* values_;
  Precision precision_;
  Precision own_precision_;
};

}  // namespace

std::optional<Finding> check_relations(const Table& table, const Table* whole, const Table* values,
                                       const Glossary& glossary) {
  const WorkingPrecision precision(128);
  const RelationCheck check(table, whole != nullptr && table.id.name != kWholeMatrix ? *whole : table,
                            values);
  std::vector<std::string> keys;
  std::vector<std::string> faults;
  for (const std::string& key : glossary.principal()) {
    const auto position = table.find(key);
    if (!position) continue;
    const Formula formula = glossary.written_out(Formula::variable(key), table.id.release);
    if (formula.steps.size() == 1) continue;
    std::optional<std::string> fault;
    try {
      fault = check.fault(*position, formula);
    } catch (const Error& error) {
      fault = fmt::format("'{}' cannot be computed from its inputs ({})", key, error.what());
    }
    if (!fault) continue;
    keys.push_back(key);
    faults.push_back(*fault);
  }
  if (faults.empty()) return std::nullopt;
  return finding::kRelationViolated(
      keys,
      fmt::format("{} from the basic constants by more than the rounding of all the numbers allows: {}.",
                  counted(keys.size(), "derived constant departs", "derived constants depart"),
                  join(faults, "; ")));
}

}  // namespace constaudit
