#include "audit/reprints/release_values.hpp"

#include <numbers>

namespace constaudit {
namespace {

constexpr std::size_t kMostIndependents = 48;  // the glossary has fewer than 40

}  // namespace

ReleaseValues::ReleaseValues(std::vector<Table> releases, const Glossary& glossary)
    : releases_(std::move(releases)), glossary_(glossary), known_(releases_.size()) {}

const Quantity* ReleaseValues::listed(std::size_t release, const std::string& key) const {
  const auto position = releases_[release].find(key);
  const Quantity* quantity = position ? &releases_[release].quantities[*position] : nullptr;
  return quantity != nullptr && quantity->measured && !quantity->measured->value.is_zero() ? quantity
                                                                                           : nullptr;
}

std::optional<RoughValue> ReleaseValues::derived(std::size_t release, const Formula& formula) {
  const std::optional<Shifted> values = shifted(release, formula);
  if (!values || !std::isnormal((*values)[0])) return std::nullopt;
  const Shifted shifts = *values / (*values)[0] - 1.0;
  return RoughValue{(*values)[0], std::sqrt((shifts * shifts).sum()) * std::fabs((*values)[0])};
}

std::optional<ReleaseValues::Shifted> ReleaseValues::shifted(std::size_t release, const Formula& formula) {
  for (const std::string& key : formula.variables()) {
    if (!shifted(release, key)) return std::nullopt;
  }
  return evaluate<Shifted>(formula, [&](const Formula::Step& step) {
    if (step.operation == Formula::Operation::variable) return *shifted(release, step.name);
    return Shifted(step.operation == Formula::Operation::pi ? std::numbers::pi : step.number.to_double(),
                   kMostIndependents + 1);
  });
}

const std::optional<ReleaseValues::Shifted>& ReleaseValues::shifted(std::size_t release,
                                                                    const std::string& key) {
  const auto [entry, is_new] = known_[release].by_key.try_emplace(key);
  std::optional<Shifted>& values = entry->second;
  if (!is_new) return values;
  const Definition* definition = glossary_.definition(key, releases_[release].id.release);
  if (definition != nullptr && definition->formula) values = shifted(release, *definition->formula);
  const Quantity* quantity = listed(release, key);
  if (values || quantity == nullptr) return values;

  // The release of 1986 prints magnetic moments without the signs that the formulas need.
  const Quantity* latest = listed(releases_.size() - 1, key);
  const Measurement& measured = *quantity->measured;
  const int sign = (latest != nullptr ? *latest->measured : measured).value.sign();
  values = Shifted(measured.value.abs().to_double() * sign, kMostIndependents + 1);
  if (measured.uncertain() && known_[release].independents < kMostIndependents)
    (*values)[++known_[release].independents] += measured.uncertainty->to_double();
  return values;
}

}  // namespace constaudit
