#include "audit/reprints/reprints.hpp"

#include <algorithm>

#include "audit/reprints/evidence.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

bool is_right_copy(const ValueComparison& found) { return found.is_copy() && found.power == 0; }

/// Programs set a constant to 1 by their choice of units.
bool is_unity(const Mention& mention, const ValueComparison& found) {
  return !mention.is_listed && mention.measured->value.abs() == Decimal(1) &&
         (found.unit_is != UnitIs::stated || found.stated_unit.empty());
}

/// With no name of its own, or as a part of a formula, a number may have any size.
bool may_have_any_power(const ValueComparison& found) {
  const bool is_named = found.clue.naming > NameFit::hinted || found.clue.is_in_label ||
                        found.clue.words > 1 ||
                        (found.clue.naming == NameFit::hinted && found.unit_is == UnitIs::stated);
  return found.power != 0 && (!is_named || found.has_any_size || found.unit_is == UnitIs::foreign);
}

std::string title_of_mention(const Mention& mention) {
  if (mention.is_listed) return mention.labels.front();
  return mention.title.empty() && mention.measured ? mention.measured->value.str() : mention.title;
}

}  // namespace

ReprintChecker::ReprintChecker(std::vector<Table> releases, std::string claimed, const Customs& customs)
    : claimed_(std::move(claimed)),
      glossary_(customs.glossary),
      forms_(std::move(releases), customs),
      finder_(customs),
      index_(customs, forms_) {}

std::vector<ReprintCheck> ReprintChecker::check(const Mention& mention) {
  const auto is_checked = [](const std::optional<ReprintCheck>& check) {
    return check && check->status != ReprintCheck::Status::not_checked;
  };
  std::vector<ReprintCheck> parts;
  for (const Mention& operand : mention.operands) {
    if (auto part = check_one(operand); is_checked(part)) parts.push_back(std::move(*part));
  }
  // A fault in a literal says more than the fault that it causes in the whole.
  if (std::any_of(parts.begin(), parts.end(), [](const ReprintCheck& part) { return part.is_wrong(); }))
    return parts;
  const std::optional<ReprintCheck> whole = check_one(mention);
  return is_checked(whole) || (whole && parts.empty()) ? std::vector{*whole} : parts;
}

std::optional<ReprintCheck> ReprintChecker::check_one(const Mention& mention) {
  const bool has_value = mention.measured && !mention.measured->value.is_zero();
  const double most = has_value ? most_evidence_for(mention.measured->value) : 0;
  std::vector<Clue> clues = finder_.clues_for(mention);
  if (!has_value) return unchecked(mention, clues);
  index_.add_clues(mention, most, clues);
  std::erase_if(clues,
                [&](const Clue& clue) { return most + most_evidence_for(clue.naming) < kEvidenceToReport; });
  if (clues.empty() && !mention.is_listed) return std::nullopt;

  const std::string& named = mention.release.year;
  const bool is_loaded = std::any_of(forms_.releases().begin(), forms_.releases().end(),
                                     [&](const Table& table) { return table.id.release == named; });
  std::optional<ReprintCheck> check =
      held_to(is_loaded && mention.release.is_firm ? named : claimed_, mention, clues);
  if (check && check->is_wrong() && is_loaded && !mention.release.is_firm) {
    auto excused = held_to(named, mention, clues);
    if (excused && (!excused->is_wrong() || check->release == named)) check = std::move(excused);
  }
  if (!check) return unchecked(mention, clues);
  if (is_loaded && check->right_release == named) check->message += "; the file names that release";
  if (!named.empty() && named < forms_.releases().front().id.release &&
      check->status == ReprintCheck::Status::mistyped) {
    check->status = ReprintCheck::Status::not_checked;
    check->message =
        fmt::format("the file names the release {}, which is not loaded; {}", named, right_value_of(*check));
  }
  check->label = title_of_mention(mention);
  if (const Constant* keyed = glossary_.find(check->label);
      keyed != nullptr && mention.is_listed && keyed->key != check->key)
    check->message +=
        fmt::format("; note that {} is NIST's key for the {}", quote(check->label), keyed->names.front());
  return check;
}

std::optional<ReprintCheck> ReprintChecker::held_to(const std::string& release, const Mention& mention,
                                                    const std::vector<Clue>& clues) {
  std::vector<Weighed> all;
  for (const Clue& clue : clues) {
    for (ValueComparison& found : compare_with_forms(mention, clue, release, forms_)) {
      const double evidence = evidence_for(mention, found, index_.is_common(*clue.constant));
      const bool is_only_digits = clue.naming == NameFit::none && found.power != 0;
      if (evidence >= kEvidenceToReport && !is_only_digits && !is_unity(mention, found))
        all.push_back({std::move(found), evidence});
    }
  }
  // Many constants have the same digits in some unit. Where a name says which is meant, the others do not
  // excuse its fault.
  NameFit best_name = NameFit::none;
  for (const auto& [found, evidence] : all) {
    if (found.is_copy() && evidence >= kEvidenceToCharge && !may_have_any_power(found))
      best_name = std::max(best_name, found.clue.naming);
  }
  std::erase_if(all, [&](const Weighed& one) {
    const bool is_only_a_guess =
        one.found.clue.naming == NameFit::none && one.found.unit_is != UnitIs::stated;
    return one.found.clue.naming < best_name && (best_name == NameFit::plain || is_only_a_guess);
  });
  // The best explanation first: a right copy, then one in the wrong unit, then by the evidence.
  const auto standing = [&](const Weighed& one) {
    const ValueComparison& found = one.found;
    const bool is_right = is_right_copy(found);
    const bool is_far_off =
        found.is_copy() && std::abs(found.power) > 2 && found.form->unit != found.clue.constant->unit;
    return std::tuple(!is_right,
                      is_right && (found.unit_is == UnitIs::wrong || found.unit_is == UnitIs::foreign),
                      -one.evidence, found.like(), found.form->is_inverse,
                      is_right     ? Extended(0)
                      : is_far_off ? HUGE_VAL
                                   : found.distance,
                      SIZE_MAX - found.clue.words, glossary_.rank(found.clue.constant->key));
  };
  std::stable_sort(all.begin(), all.end(),
                   [&](const Weighed& a, const Weighed& b) { return standing(a) < standing(b); });

  for (const auto& [found, evidence] : all) {
    if (const Weighed* named = mixed_up_with(found, all, mention.is_listed);
        named != nullptr && !finder_.is_set_apart(mention, *named->found.clue.constant)) {
      ReprintCheck check = verdict_on(mention, named->found, release, true);
      if (check.right)
        check.message = fmt::format("it is the value of the {}; {}", found.form->name, right_value_of(check));
      return check;
    }
    const bool is_plain = found.clue.naming == NameFit::plain;
    const bool is_sure = evidence >= kEvidenceToCharge;
    const bool may_be_mistyped =
        mention.is_listed && is_plain
            ? found.unit_is != UnitIs::foreign || is_sure
            : is_sure && !may_have_any_power(found) && !finder_.is_set_apart(mention, *found.clue.constant);
    ReprintCheck check = verdict_on(mention, found, release, may_be_mistyped);
    const bool is_worth_a_word = check.status == ReprintCheck::Status::not_checked
                                     ? found.is_copy() && is_sure && found.clue.naming != NameFit::none
                                     : is_sure || !check.is_wrong();
    if (is_plain || is_worth_a_word) return check;
  }
  return std::nullopt;
}

/// Where another constant's digits stand under this one's very name. They must be in its unit, since "Planck"
/// may also be the Planck length.
const ReprintChecker::Weighed* ReprintChecker::mixed_up_with(const ValueComparison& best,
                                                             const std::vector<Weighed>& all,
                                                             bool is_listed) {
  if (!is_right_copy(best) || best.clue.naming == NameFit::plain) return nullptr;
  const auto is_named = [](const Weighed& one) {
    return one.found.clue.naming == NameFit::plain && one.found.unit_is != UnitIs::foreign;
  };
  if (std::any_of(all.begin(), all.end(),
                  [&](const Weighed& one) { return is_named(one) && is_right_copy(one.found); }))
    return nullptr;
  const auto found = std::find_if(all.begin(), all.end(), [&](const Weighed& one) {
    const bool are_cgs = one.found.form->unit == kInCgsUnits && best.form->unit == kInCgsUnits;
    return is_named(one) &&
           Decimal(1) == (are_cgs ? forms_.factor(one.found.clue.constant->unit, best.clue.constant->unit)
                                  : forms_.factor(one.found.form->unit, best.form->unit));
  });
  const auto any = is_listed && found == all.end() ? std::find_if(all.begin(), all.end(), is_named) : found;
  return any == all.end() ? nullptr : &*any;
}

/// For a name with no number, or with one that cannot be compared.
std::optional<ReprintCheck> ReprintChecker::unchecked(const Mention& mention,
                                                      const std::vector<Clue>& clues) {
  using Status = ReprintCheck::Status;
  const Clue* named = nullptr;
  for (const Clue& clue : clues) {
    const auto standing = [&](const Clue& one) {
      return std::pair(one.is_one_of_several, glossary_.rank(one.constant->key));
    };
    const bool fits = clue.naming == NameFit::plain && stated_units(mention, clue, forms_).name_fits;
    if (fits && (named == nullptr || standing(clue) < standing(*named))) named = &clue;
  }
  if (named == nullptr && !mention.is_listed) return std::nullopt;
  ReprintCheck check{title_of_mention(mention), mention.line};
  if (named == nullptr) {
    check.message = "no constant has this name or key" + glossary_.suggestion(check.label);
    return check;
  }
  check.key = named->constant->key;
  check.name = named->constant->names.front();
  check.status = mention.is_listed || mention.is_past_limits ? Status::unknown : Status::not_checked;
  if (mention.is_past_limits) {
    check.message = "its number has too many digits, or too large an exponent, to be read";
  } else if (!mention.measured) {
    check.message = mention.is_listed ? "the list gives no value"
                                      : fmt::format("it is given by the formula {}, which was not checked",
                                                    quote(mention.context));
  } else if (forms_.published(*named->constant) == nullptr) {
    check.message = "no value of it is loaded";
  } else if (mention.measured->value.is_zero()) {
    check.status = mention.is_listed ? Status::mistyped : check.status;
    check.message = "it is zero";
  } else {
    check.message = mention.measured->value.abs() == Decimal(1)
                        ? "it is 1, as in natural units"
                        : "it is given by a formula, which was not checked";
  }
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
