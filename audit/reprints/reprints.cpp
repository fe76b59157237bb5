#include "audit/reprints/reprints.hpp"

#include <algorithm>
#include <cmath>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

using Status = ReprintCheck::Status;
using UnitIs = ValueComparison::Unit;

constexpr std::size_t kWellKnown = 30;  // by rank in the glossary

/// Without the zeros or nines that only say that a number is near 1, and the zeros at its end.
int telling_digits(const Decimal& number) {
  const std::string digits = number.trimmed().abs().significand().get_str();
  const std::size_t run = digits.starts_with("100")  ? digits.find_first_not_of('0', 1)
                          : digits.starts_with("99") ? digits.find_first_not_of('9')
                                                     : 0;
  return static_cast<int>(digits.size() - std::min(run, digits.size()));
}

/// Whether so many digits can hardly agree by chance. The less the names say, the more must the digits; and
/// an exponent far from zero is worth some digits, as few ordinary numbers have one.
bool is_recognised(const Mention& mention, const ValueComparison& found, std::size_t rank) {
  const Decimal& value = mention.measured->value;
  const int digits =
      std::min(telling_digits(value), telling_digits(found.history[found.origin].measured.value));
  const bool is_sized = found.unit_is != UnitIs::scaled && found.unit_is != UnitIs::foreign;
  const int size = is_sized ? std::abs(value.leading_place()) : 0;
  if (found.clue.evidence >= Evidence::words)
    return digits >= (size >= 5 || (is_sized && found.clue.evidence == Evidence::name) ? 1
                      : is_sized                                                       ? 3
                                                                                       : 5);
  if (found.like() == Likeness::computed) return found.clue.evidence == Evidence::symbol && size >= 8;
  if (found.clue.evidence == Evidence::symbol) return digits >= (size >= 8 ? 3 : is_sized ? 4 : 6);
  if (found.unit_is == UnitIs::scaled) return digits >= 10;
  return digits >= (found.like() == Likeness::extended || size < 9              ? 8
                    : rank < kWellKnown && size > 10 && !mention.labels.empty() ? 4
                                                                                : 7);
}

/// Whether a number that no release has is still meant for this constant. That needs a name that agrees.
bool is_mistyped(const Mention& mention, const ValueComparison& found) {
  // The Rydberg constant of hydrogen is 0.05% from the constant itself, and has all its words.
  const Extended near = found.clue.evidence == Evidence::name ? 1e-3 : 2e-4;
  const int digits = telling_digits(mention.measured->value);
  const bool is_far_out = std::abs(mention.measured->value.leading_place()) >= 8;
  const bool is_sized = found.distance < 0.5 && found.unit_is != UnitIs::scaled;
  if (found.clue.evidence == Evidence::digits || found.unit_is == UnitIs::foreign) return false;
  if (!mention.is_listed &&
      (is_set_apart(mention, *found.clue.constant) || (!found.clue.is_in_label && digits < 7)))
    return false;
  if (found.clue.evidence == Evidence::symbol)
    return found.slips <= 1 && digits >= (is_sized && is_far_out && found.slips == 1 ? 5 : 8);
  if (found.slips <= 1) return digits >= (is_sized && is_far_out ? 4 : found.slips == 0 ? 5 : 6);
  return (found.slips == 2 && digits >= 9) || (is_sized && found.distance < near && digits >= 5);
}

bool is_meant(const Mention& mention, const ValueComparison& found, std::size_t rank) {
  if (mention.is_listed && found.clue.evidence == Evidence::name) return true;
  return found.like() == Likeness::different ? is_mistyped(mention, found)
                                             : is_recognised(mention, found, rank);
}

/// The lower, the better it explains the number.
auto standing(const ValueComparison& found, const Glossary& glossary) {
  const bool is_copied = found.like() != Likeness::different;
  const bool has_bad_unit = found.unit_is == UnitIs::wrong || found.unit_is == UnitIs::foreign;
  return std::tuple(!is_copied, found.clue.evidence == Evidence::digits, has_bad_unit,
                    found.unit_is == UnitIs::scaled, found.slips, !is_copied && found.distance > 0.5,
                    found.is_converted, -static_cast<int>(found.clue.evidence),
                    -static_cast<int>(found.clue.words), glossary.rank(found.clue.constant->key));
}

/// Whether the label is the name or symbol of this constant, or of its form in another unit. A symbol of one
/// or two letters has too many other uses.
bool is_called_so(const std::string& label, const Clue& clue, const Glossary& glossary) {
  const std::vector<const Constant*> meant = glossary.meanings(label);
  return clue.evidence == Evidence::name ||
         (label.size() > 2 && meant.size() == 1 && clue.constant->is_form_of(*meant.front()));
}

std::string with_unit(const Measurement& measured, const std::string& unit) {
  return concise(measured) + (unit.empty() ? "" : " " + unit);
}

void describe_mistake(const Decimal& copy, const ValueComparison& found, ReprintCheck& check) {
  const ValueComparison::Published& origin = found.history[found.origin];
  const std::string power = wrong_power(copy, origin.measured);
  check.status = Status::mistyped;
  check.message =
      fmt::format("no loaded release has it; the nearest is {} ({}){}", origin.measured.value.str(),
                  origin.release, power.empty() ? "" : ", and this is " + power);
  if (found.slips == 3 && found.distance < 0.01)
    check.message +=
        fmt::format(", though it may be from a release before {}", found.history.front().release);
}

void describe_copy(const Measurement& copy, const ValueComparison& found, ReprintCheck& check) {
  constexpr std::array<std::string_view, 4> kPhrases = {
      "it is {}'s value", "it is {}'s value, cut short", "it is {}'s value, with more digits",
      "it is near {}'s value and has more digits, so it was probably computed from other constants"};
  const ValueComparison::Published& origin = found.history[found.origin];
  check.message =
      fmt::format(fmt::runtime(kPhrases.at(static_cast<std::size_t>(found.like()))), origin.release);
  check.status = found.like() == Likeness::shortened ? Status::cut_short : Status::matches;
  if (origin.release != check.right_release)
    check.status = origin.release < check.right_release ? Status::stale : Status::other_release;
  if (found.unit_is == UnitIs::wrong) {
    check.status = Status::wrong_unit;
    check.message += fmt::format(", but not in the unit {}", quote(found.stated_unit));
  } else if (const std::string fault = uncertainty_fault(copy, origin.measured); !fault.empty()) {
    check.status = Status::wrong_uncertainty;
    check.message += ", but " + fault;
  }
  if (found.unit_is == UnitIs::foreign)
    check.message += fmt::format("; its unit {} was not understood", quote(found.stated_unit));
  for (const ValueComparison::Published& other : found.history) {
    if (found.like() != Likeness::computed && other.likeness <= found.like())
      check.releases.push_back(other.release);
  }
}

void describe(const Mention& mention, const ValueComparison& found, const std::string& claimed,
              ReprintCheck& check) {
  check.key = found.clue.constant->key;
  const auto target = std::find_if(found.history.rbegin(), found.history.rend(), [&](const auto& published) {
    return claimed.empty() || published.release == claimed;
  });
  if (target == found.history.rend()) {
    check.status = mention.is_listed ? Status::unknown : Status::not_checked;
    check.message = fmt::format("no {} value of it is loaded", claimed);
    return;
  }
  check.right = target->measured;
  check.right_release = target->release;
  check.unit = found.unit;
  if (found.unit_is == UnitIs::foreign && found.like() == Likeness::different) {
    check.message =
        fmt::format("its unit {} cannot be converted from the published one, {}", quote(found.stated_unit),
                    found.unit.empty() ? "which is none" : quote(found.unit));
    return;
  }
  check.release = found.history[found.origin].release;
  const bool is_too_far =
      found.like() == Likeness::computed && check.release == target->release &&
      (mention.measured->value - target->measured.value).abs() > *target->measured.uncertainty;
  found.like() == Likeness::different || is_too_far ? describe_mistake(mention.measured->value, found, check)
                                                    : describe_copy(*mention.measured, found, check);
  if (check.status != Status::matches || found.unit_is == UnitIs::scaled || found.unit_is == UnitIs::cgs)
    check.message += fmt::format("; {} has {}", target->release, with_unit(target->measured, found.unit));
}

std::string label_of(const Mention& mention, const Glossary& glossary) {
  if (mention.is_listed) return mention.labels.front();
  for (const std::string& label : mention.labels) {
    if (!glossary.meanings(label).empty()) return label;
  }
  return mention.labels.empty() ? mention.measured.value_or(Measurement{}).value.str()
                                : mention.labels.front();
}

/// For a name with no number, or one that no loaded release has.
std::optional<ReprintCheck> unchecked(const Mention& mention, const std::vector<Clue>& clues,
                                      const Glossary& glossary, ReprintCheck check) {
  const auto named = std::find_if(clues.begin(), clues.end(),
                                  [](const Clue& clue) { return clue.evidence == Evidence::name; });
  if (named != clues.end()) check.key = named->constant->key;
  if (!mention.is_listed) {
    check.status = Status::not_checked;
    check.message =
        fmt::format("it is given by the formula {}, which was not checked", quote(mention.context));
    return named == clues.end() || mention.measured ? std::nullopt : std::optional(check);
  }
  check.message = named == clues.end() ? "no constant has this name or key" + glossary.suggestion(check.label)
                  : mention.measured   ? "no value of it is loaded"
                                       : "the list gives no value";
  return check;
}

}  // namespace

ReprintChecker::ReprintChecker(std::vector<Table> releases, std::string claimed, const Glossary& glossary)
    : releases_(std::move(releases)),
      claimed_(std::move(claimed)),
      glossary_(glossary),
      finder_(releases_, glossary) {}

/// Whether another constant's digits stand under this one's very name. They must be of its size or its unit,
/// since the speed of light is rightly 137.036 in atomic units.
bool ReprintChecker::is_mix_up(const Mention& mention, const ValueComparison& named,
                               const ValueComparison& best) {
  if (named.like() != Likeness::different || best.like() == Likeness::different ||
      named.unit_is == UnitIs::foreign)
    return false;
  const bool is_unnamed = best.clue.evidence == Evidence::digits;
  if (is_unnamed && named.clue.evidence == Evidence::name && (named.distance < 0.5 || mention.is_listed))
    return true;
  const bool is_part_of_name = best.clue.evidence == Evidence::words && best.clue.words < named.clue.words;
  return (is_unnamed || is_part_of_name) && !named.unit.empty() &&
         units_.factor(named.unit, best.unit, releases_.back()) == Decimal(1);
}

std::optional<ReprintCheck> ReprintChecker::check(const Mention& mention) {
  const std::vector<Clue> clues = finder_.clues_for(mention);
  if (clues.empty() && !mention.is_listed) return std::nullopt;
  ReprintCheck check{label_of(mention, glossary_), mention.line};
  std::vector<ValueComparison> found;
  std::vector<ValueComparison> named;
  for (const Clue& clue : mention.measured ? clues : std::vector<Clue>{}) {
    auto one = compare_with_releases(mention, clue, releases_, claimed_, units_);
    if (one && is_called_so(check.label, clue, glossary_)) named.push_back(*one);
    if (one && is_meant(mention, *one, glossary_.rank(clue.constant->key))) found.push_back(std::move(*one));
  }
  if (found.empty()) return unchecked(mention, clues, glossary_, check);
  std::sort(found.begin(), found.end(), [&](const ValueComparison& a, const ValueComparison& b) {
    return standing(a, glossary_) < standing(b, glossary_);
  });
  const auto mixed_up = std::find_if(named.begin(), named.end(), [&](const ValueComparison& one) {
    return is_mix_up(mention, one, found.front());
  });
  describe(mention, mixed_up != named.end() ? *mixed_up : found.front(), claimed_, check);
  if (mixed_up != named.end() && check.right)
    check.message =
        fmt::format("it is the value of the {}; {} has {}", found.front().clue.constant->names.front(),
                    check.right_release, with_unit(*check.right, check.unit));
  if (const Constant* keyed = glossary_.find(check.label);
      keyed != nullptr && mention.is_listed && keyed->key != check.key)
    check.message +=
        fmt::format("; note that {} is NIST's key for the {}", quote(check.label), keyed->names.front());
  return check;
}

std::map<std::string, std::vector<std::string>> releases_behind(std::vector<ReprintCheck> checks) {
  std::erase_if(checks, [](const ReprintCheck& check) { return check.releases.empty(); });
  // The values that tell releases apart are named first.
  std::stable_sort(checks.begin(), checks.end(), [](const ReprintCheck& a, const ReprintCheck& b) {
    return a.releases.size() < b.releases.size();
  });
  std::map<std::string, std::vector<std::string>> keys;
  for (std::vector<ReprintCheck> left = checks; !left.empty();) {
    // A release that alone has some value is needed in any case, so it is taken first.
    std::map<std::string, std::pair<bool, std::size_t>> counts;
    for (const ReprintCheck& check : left) {
      for (const std::string& release : check.releases) {
        counts[release].first |= check.releases.size() == 1;
        ++counts[release].second;
      }
    }
    const std::string best =
        std::max_element(counts.rbegin(), counts.rend(), [](const auto& a, const auto& b) {
          return a.second < b.second;
        })->first;
    keys.try_emplace(best);
    std::erase_if(left, [&](const ReprintCheck& check) {
      return std::find(check.releases.begin(), check.releases.end(), best) != check.releases.end();
    });
  }
  for (const ReprintCheck& check : checks) {
    auto& listed = keys[*std::find_if(check.releases.rbegin(), check.releases.rend(),
                                      [&](const std::string& release) { return keys.contains(release); })];
    if (std::find(listed.begin(), listed.end(), check.key) == listed.end()) listed.push_back(check.key);
  }
  std::erase_if(keys, [](const auto& entry) { return entry.second.empty(); });
  return keys;
}

}  // namespace constaudit
