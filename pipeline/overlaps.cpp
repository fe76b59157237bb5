#include "pipeline/overlaps.hpp"

#include "core/base/text.hpp"
#include "core/model/recovered_figures.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"
#include "pipeline/built_in.hpp"

namespace constaudit {
namespace {

constexpr double kSameValue = 0.1;  // relative; measurements of the proton's radius have differed by 5%
constexpr double kRelated = 0.05;   // a weaker correlation moves no uncertainty by more than 2.5%
constexpr std::size_t kMostWarnings = 3;

struct HeldConstant {
  std::string name;
  std::string_view source;
  std::size_t position;  // in the recovery
};

bool has_name_of_constant(const Quantity& input) {
  return input.measured && !input.measured->exact() && !builtin_glossary().meanings(input.key).empty();
}

void add_constants_of(const Table& table, std::string_view source, const Recovery& recovery,
                      std::vector<HeldConstant>& held) {
  for (const Quantity& input : table.quantities) {
    if (!has_name_of_constant(input)) continue;
    for (const Constant* meant : builtin_glossary().meanings(input.key)) {
      const auto position = recovery.find(meant->key);
      if (!position || !recovery.constants[*position].value) continue;
      const Extended ratio =
          fabs(input.measured->value.approximate() / recovery.constants[*position].value->approximate());
      if (fabs(ratio - 1) < kSameValue) held.push_back({input.key, source, *position});
    }
  }
}

std::optional<std::string> warning_about(const HeldConstant& a, const HeldConstant& b,
                                         const Recovery& recovery) {
  const RecoveredConstant& first = recovery.constants[a.position];
  const RecoveredConstant& second = recovery.constants[b.position];
  if (a.source == b.source || first.sensitivities.empty() || second.sensitivities.empty())
    return std::nullopt;
  const auto r = static_cast<double>(
      Response(recovery, first.sensitivities).correlation(Response(recovery, second.sensitivities)));
  if (std::fabs(r) < kRelated) return std::nullopt;
  const std::string relation =
      a.position == b.position
          ? fmt::format("both seem to be the {}", first.name)
          : fmt::format("they seem to be the {} and the {}, whose correlation in {} {} is {:.2f}", first.name,
                        second.name, recovery.source, recovery.release, r);
  return fmt::format(
      "{} from {} and {} from {} are taken as independent, but {}. Unless they rest on different "
      "measurements, the uncertainties are wrong; take both from one source.",
      quote(a.name), a.source, quote(b.name), b.source, relation);
}

}  // namespace

std::vector<std::string> overlaps_between(const Table& filed, const Table& typed,
                                          const std::map<std::string, std::string>& from_release,
                                          const Recovery* recovery) {
  const auto names_any = [](const Table& table) {
    return std::any_of(table.quantities.begin(), table.quantities.end(), has_name_of_constant);
  };
  const std::array sources = {names_any(filed), names_any(typed), !from_release.empty()};
  if (std::count(sources.begin(), sources.end(), true) < 2) return {};
  if (recovery == nullptr) recovery = built_in_release(year_in_name(builtin_release_files().back()));
  std::vector<HeldConstant> held;
  add_constants_of(filed, "the file", *recovery, held);
  add_constants_of(typed, "the typed inputs", *recovery, held);
  for (const auto& [name, key] : from_release) {
    if (const auto position = recovery->find(key)) held.push_back({name, "the release", *position});
  }
  std::vector<std::string> warnings;
  for (std::size_t i = 0; i < held.size(); ++i) {
    for (std::size_t j = i + 1; j < held.size() && warnings.size() < kMostWarnings; ++j) {
      if (auto warning = warning_about(held[i], held[j], *recovery)) warnings.push_back(std::move(*warning));
    }
  }
  return warnings;
}

}  // namespace constaudit
