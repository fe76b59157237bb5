#include "audit/adjustment/sources.hpp"

#include <set>

#include "audit/spectrum/spectrum.hpp"

namespace constaudit {
namespace {

/// Their matrix is dense, and its cost goes with the cube.
constexpr std::size_t kMostLinkedData = 500;

Indices data_with(const ErrorSource& source, const std::vector<Datum>& data) {
  Indices having = all_indices(data.size());
  std::erase_if(having, [&](std::size_t i) {
    return !data[i].components.contains(source.name) || data[i].components.at(source.name).is_zero();
  });
  return having;
}

bool share_group(const Datum& a, const Datum& b) { return !a.group.empty() && a.group == b.group; }

void require_possible(const ErrorSource& source, const std::vector<Datum>& data, const Indices& having) {
  const auto matrix = DecimalMatrix::symmetric(having.size(), [&](std::size_t a, std::size_t b) {
    if (a == b) return Decimal(1);
    return share_group(data[having[a]], data[having[b]]) ? source.within_group : source.between_groups;
  });
  const bool is_plainly_valid =
      source.between_groups.sign() >= 0 && source.within_group >= source.between_groups;
  if (is_plainly_valid || is_valid(matrix)) return;
  if (source.within_group == source.between_groups)
    fail_at(source.line,
            "the source {} cannot have the correlation {} between each two of {} data; the least is -1/{}",
            quote(source.name), source.within_group.str(), having.size(), having.size() - 1);
  fail_at(source.line,
          "the source {} cannot have the correlation {} within these groups and {} between them, as some "
          "combination would have a negative variance",
          quote(source.name), source.within_group.str(), source.between_groups.str());
}

Real part_of_whole(const Datum& datum, const ErrorSource& source) {
  return to_real(datum.components.at(source.name)) / stated_uncertainty(datum);
}

}  // namespace

Real stated_uncertainty(const Datum& datum) {
  if (datum.components.empty()) return to_real(*datum.measured.uncertainty);
  Decimal variance;
  for (const auto& [source, size] : datum.components) variance = variance + size * size;
  return sqrt(to_real(variance));
}

Indices linked_by_sources(const AdjustmentProblem& problem) {
  std::set<std::size_t> linked;
  for (const ErrorSource& source : problem.sources) {
    const Indices having = data_with(source, problem.data);
    if (!source.is_correlated() || having.size() < 2) continue;
    linked.insert(having.begin(), having.end());
    if (linked.size() > kMostLinkedData)
      fail("more than {} data are correlated by their sources, which is the limit", kMostLinkedData);
    require_possible(source, problem.data, having);
  }
  return {linked.begin(), linked.end()};
}

RealMatrix correlations_by_source(const AdjustmentProblem& problem, const Indices& linked) {
  RealMatrix correlations(linked.size(), RealVector(linked.size()));
  for (const ErrorSource& source : problem.sources) {
    if (!source.is_correlated()) continue;
    RealVector parts;
    for (std::size_t a = 0; a < linked.size(); ++a) {
      const Datum& datum = problem.data[linked[a]];
      parts.push_back(datum.components.contains(source.name) ? part_of_whole(datum, source) : Real(0));
      const Real within = parts[a] * to_real(source.within_group);
      const Real between = parts[a] * to_real(source.between_groups);
      for (std::size_t b = 0; b < a; ++b)
        correlations[a][b].add_product(share_group(datum, problem.data[linked[b]]) ? within : between,
                                       parts[b]);
    }
  }
  for (std::size_t a = 0; a < linked.size(); ++a) {
    correlations[a][a] = 1;
    for (std::size_t b = 0; b < a; ++b) correlations[b][a] = correlations[a][b];
  }
  return correlations;
}

double variance_from(const ErrorSource& source, const std::vector<Datum>& data,
                     const std::vector<double>& responses) {
  // A part of the source is common to all data, a part to those of one group, and the rest is each one's own.
  const double between = source.between_groups.to_double();
  const double within = source.within_group.to_double();
  double variance = 0;
  double of_all = 0;
  std::map<std::string, double> of_group;
  for (const std::size_t i : data_with(source, data)) {
    const double effect = responses[i] * part_of_whole(data[i], source).to_double();
    of_all += effect;
    if (!data[i].group.empty()) of_group[data[i].group] += effect;
    variance += (1 - (data[i].group.empty() ? between : within)) * effect * effect;
  }
  for (const auto& [group, effect] : of_group) variance += (within - between) * effect * effect;
  return std::max(0.0, variance + between * of_all * of_all);
}

}  // namespace constaudit
