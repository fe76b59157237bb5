#include "pipeline/commands/show.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

#include "audit/recovery/recover.hpp"
#include "audit/release/groups.hpp"
#include "core/base/text.hpp"
#include "core/model/recovered_figures.hpp"
#include "core/runtime/log.hpp"
#include "core/runtime/parallel.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/names.hpp"
#include "pipeline/recovering.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostPartners = 8;

Correlation correlation_of(const std::string& key, const std::string& other,
                           const std::vector<Table>& matrices, const std::optional<Recovery>& recovery) {
  Correlation found{other};
  for (const Table& matrix : matrices) {
    const auto pair = select_constants(matrix, {key, other}, builtin_glossary());
    if (!pair || pair->is_missing(1, 0) || (found.published && !found.is_our_rounding)) continue;
    found.published = pair->matrix(1, 0);
    found.is_our_rounding = matrix.is_our_rounding();
  }
  if (recovery) found.recovered = pinned_correlation(*recovery, key, other);
  return found;
}

/// One of each set that is printed as perfectly correlated, and none of those that the constant itself is in.
std::vector<std::string> strongest_partners(const std::string& key, const Table& matrix) {
  const auto row = matrix.find(key);
  if (!row) return {};
  Indices order = matrix.inexact_positions();
  const auto rank = [&](std::size_t i) { return builtin_glossary().rank(matrix.familiar_key(i)); };
  std::sort(order.begin(), order.end(), [&](std::size_t a, std::size_t b) { return rank(a) < rank(b); });
  Indices chosen = {*row};
  for (const std::size_t i : order) {
    const auto is_alike = [&](std::size_t j) { return matrix.matrix(i, j).abs() == Decimal(1); };
    if (!matrix.matrix.is_zero(i, *row) && std::none_of(chosen.begin(), chosen.end(), is_alike))
      chosen.push_back(i);
  }
  chosen.erase(chosen.begin());
  std::stable_sort(chosen.begin(), chosen.end(), [&](std::size_t a, std::size_t b) {
    return matrix.matrix(a, *row).abs() > matrix.matrix(b, *row).abs();
  });
  chosen.resize(std::min(chosen.size(), kMostPartners));
  return matrix.familiar_keys(chosen);
}

std::vector<ConstantInRelease> look_up(const Releases& known, const std::vector<std::string>& keys) {
  const std::vector<Release> releases = known.of_codata();
  std::vector<std::optional<Table>> listings(releases.size());
  parallel_for(releases.size(), [&](std::size_t k) { listings[k] = known.values(releases[k]); });
  std::vector<ConstantInRelease> history;
  bool has_partners = false;
  for (std::size_t k = releases.size(); k-- > 0;) {
    if (!listings[k]) continue;
    const Release& release = releases[k];
    const Table& values = *listings[k];
    ConstantInRelease entry{release.name, {}, {}, values.is_our_rounding()};
    for (const std::string& key : keys) {
      const auto position = values.find(key);
      entry.values.push_back(position && values.quantities[*position].measured
                                 ? std::optional(values.quantities[*position])
                                 : std::nullopt);
    }
    if (std::none_of(entry.values.begin(), entry.values.end(),
                     [](const auto& value) { return value.has_value(); }))
      continue;
    const std::optional<Recovery> recovery = known.recovered_if_any(release);
    for (const Outlier& misprint : recovery ? misprints_of(*recovery) : std::vector<Outlier>()) {
      if (std::find(keys.begin(), keys.end(), misprint.key) != keys.end())
        log_warning(fmt::format("{}: {}", release.name, in_words(misprint)));
    }
    if (recovery && !recovery->warning().empty()) log_warning(recovery->warning());
    // A revised release did not come from the data that we have.
    if (keys.size() == 1 && recovery && recovery->is_built_in())
      entry.deciders = deciders_of(keys[0], *recovery);
    if (!has_partners && without_exact(keys, &values).size() == keys.size()) {
      std::vector<Table> matrices = known.matrices(release);
      std::erase_if(matrices, [](const Table& matrix) { return matrix.kind != TableKind::correlation; });
      const auto others = keys.size() > 1    ? std::vector{keys[1]}
                          : matrices.empty() ? std::vector<std::string>{}
                                             : strongest_partners(keys[0], matrices.front());
      for (const std::string& other : others)
        entry.correlations.push_back(correlation_of(keys[0], other, matrices, recovery));
      has_partners = keys.size() == 1 && !others.empty();
    }
    history.insert(history.begin(), std::move(entry));
  }
  return history;
}

Json deciders_json(const Deciders& deciders) {
  Json json = {{"adjustment", deciders.adjustment}, {"unknown", deciders.unknown}, {"data", Json::array()}};
  for (const auto& [datum, share] : deciders.parts)
    json["data"].push_back({{"label", datum.label},
                            {"description", datum.description},
                            {"source", datum.source},
                            {"share", share}});
  return json;
}

}  // namespace

ShowResult show_constants(const ShowRequest& request) {
  if (request.names.empty() || request.names.size() > 2)
    fail("give one constant or two; a name of several words needs quotation marks");
  const Releases releases(request.database);
  ShowResult result{keys_for(request.names, releases, releases.of_codata()), {}};
  result.history = look_up(releases, result.keys);
  if (result.history.empty()) fail("no release lists {}", list_in_words(result.keys));
  return result;
}

Json json_of(const ShowResult& result) {
  const auto& [keys, history] = result;
  const auto text_or_null = [](const std::optional<Decimal>& r) { return r ? Json(r->plain()) : Json(); };
  Json json = {{"keys", keys}, {"releases", Json::array()}};
  for (const ConstantInRelease& entry : history) {
    Json release = {{"release", entry.release},
                    {"our_rounding", entry.is_our_rounding},
                    {"values", Json::array()},
                    {"correlations", Json::array()},
                    {"decided_by", entry.deciders ? deciders_json(*entry.deciders) : Json()}};
    for (const auto& value : entry.values)
      release["values"].push_back(value ? quantity_json(*value) : Json());
    for (const Correlation& r : entry.correlations) {
      release["correlations"].push_back({{"key", r.key},
                                         {"published", text_or_null(r.published)},
                                         {"our_rounding", r.is_our_rounding},
                                         {"recovered", text_or_null(r.recovered)}});
    }
    json["releases"].push_back(std::move(release));
  }
  return json;
}

}  // namespace constaudit
