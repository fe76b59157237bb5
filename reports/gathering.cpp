#include "reports/gathering.hpp"

#include <algorithm>

#include "core/model/recovered_figures.hpp"
#include "core/runtime/log.hpp"
#include "core/runtime/parallel.hpp"
#include "core/runtime/progress.hpp"
#include "db/files.hpp"
#include "db/recoveries.hpp"
#include "reports/content/examples.hpp"
#include "reports/content/lookup.hpp"
#include "reports/content/pdg_fit.hpp"
#include "reports/content/table_details.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kReleasesInTheLookup = 12;  // which keeps the page small

bool is_wanted(const std::vector<std::string>& wanted, const std::string& name) {
  return wanted.empty() || std::any_of(wanted.begin(), wanted.end(), [&](const std::string& choice) {
           return lower(choice) == lower(name);
         });
}

bool is_wanted(const ReportOptions& options, const std::string& source, const std::string& release) {
  return is_wanted(options.sources, source) && is_wanted(options.releases, release);
}

/// A loaded matrix serves only if it got a verdict.
bool is_usable(Database& database, const Release& release, const std::optional<Table>& matrix) {
  if (!matrix || matrix->kind != TableKind::correlation) return false;
  const Revision* revision = matrix->is_our_rounding() ? nullptr : release.find(matrix->id.name);
  const auto summary = revision != nullptr ? audit_summary(database, *revision) : std::nullopt;
  return revision == nullptr || (summary && summary->verdict);
}

std::vector<std::optional<double>> example_ratios(const Table* table, const ReportHelpers& helpers) {
  std::vector<std::optional<double>> ratios;
  for (const FamiliarExample& example : familiar_examples()) {
    ratios.push_back(table != nullptr
                         ? helpers.ratio_to_listed(example.powers, example.listed, *table, helpers.glossary)
                         : std::nullopt);
  }
  return ratios;
}

void take_from_recovery(const Recovery& recovery, const std::vector<Group>& groups, ReleaseExtras& extras) {
  extras.independent = recovery.independent();
  extras.agreement = recovery.agreement;
  extras.is_proved_here = !recovery.is_built_in() || recovery.provenance == Provenance::verified;
  extras.reservations = trim(recovery.limits() + " " + recovery.warning());
  for (const Group& group : groups) {
    for (std::size_t i = 0; i < group.keys.size() && group.keys.size() <= kMostMembersSpelledOut; ++i) {
      for (std::size_t j = 0; j < i; ++j)
        extras.recovered_pairs[group.name].push_back(
            pinned_correlation(recovery, group.keys[i], group.keys[j]));
    }
  }
}

bool has_only_empty_rows(const Recovery& recovery, const Table& matrix) {
  for (const Outlier& outlier : recovery.agreement.outliers) {
    const auto row = outlier.kind == Outlier::Kind::row ? matrix.find(outlier.key) : std::nullopt;
    for (std::size_t j = 0; row && j < matrix.size(); ++j) {
      if (j != *row && !matrix.matrix(*row, j).is_zero()) return false;
    }
  }
  return true;
}

void measure_rounding(const Recovery& recovery, const Table& values, const Table& matrix,
                      const ReportHelpers& helpers, ReleaseExtras& extras) {
  // Then the printed numbers differ from the recovery by more than their rounding.
  if (recovery.provenance == Provenance::contradicted) return;
  const FamiliarExample& example = familiar_examples().front();
  extras.harm = helpers.harm_by_cause(recovery, values, matrix, helpers.glossary);
  extras.example = helpers.harm_to_formula(example.powers, example.listed, recovery, values, matrix);
  extras.has_only_empty_rows = has_only_empty_rows(recovery, matrix);
}

/// For the latest release that has a recovery to be trusted.
std::optional<Recommended> gather_recommended(const std::vector<const Release*>& releases,
                                              const ReportHelpers& helpers, BundleWriter& bundle) {
  for (auto release = releases.rbegin(); release != releases.rend(); ++release) {
    const std::optional<Recovery> recovery = helpers.in_use(**release).recovery;
    auto recommended =
        recovery && !recovery->is_doubtful() ? helpers.recommend_table(*recovery) : std::nullopt;
    if (!recommended) continue;
    bundle.write_recommended(recommended->table, *recovery);
    return recommended;
  }
  return std::nullopt;
}

/// The recovery, the look-up and the picture of one release.
void gather_release(Database& database, const Release& release, bool is_looked_up,
                    const ReportHelpers& helpers, Material& material, bool is_pictured) {
  const Wording wording{helpers.glossary};
  ReleaseExtras& extras = material.extras.at(release.name);
  auto [recovery, values, matrix] = helpers.in_use(release);
  if (recovery && recovery->is_doubtful()) recovery.reset();
  if (recovery) take_from_recovery(*recovery, material.groups, extras);
  extras.thresholds = load_thresholds(database, release.name);
  extras.lacks_listing = values && values->is_our_rounding();
  extras.lacks_matrix = matrix && matrix->is_our_rounding();
  if (!is_usable(database, release, matrix)) matrix.reset();
  extras.example_ratios = example_ratios(matrix ? &*matrix : nullptr, helpers);
  if (matrix) extras.printed_decimals = std::max(0, -matrix->matrix.finest_exponent());
  if (recovery && values && matrix) measure_rounding(*recovery, *values, *matrix, helpers, extras);
  if (is_pictured && matrix) material.picture = heat_map(*matrix, {}, wording);
  if (!is_looked_up || !values) return;
  extras.lookup = lookup_data(
      *values, matrix ? &*matrix : nullptr, recovery ? &*recovery : nullptr,
      recovery ? load_correlation_ranges(database, release.name) : std::vector<double>{}, wording.glossary);
}

/// Also writes it to the bundle, as its table number `index`.
Entry gather_table(Database& database, const SelectedTable& selected, const ReportHelpers& helpers,
                   BundleWriter& bundle, std::size_t index) {
  auto [table, audit] = load_selected(database, selected);
  const auto recovery = load_recovery(database, selected.summary.audit);
  bundle.write(index, table, audit, selected.revision->sha256);
  if (recovery) bundle.write(index, *recovery);
  const bool is_of_constants = table.id.source == kCodata && table.names_constants && audit.spectrum;
  auto ratios = example_ratios(is_of_constants ? &table : nullptr, helpers);
  const bool is_first_fit = table.title.ends_with(fmt::format(", {}", title_of(Stage::first)));
  const std::string member = table.member_sha256;
  Entry entry = make_entry(*selected.revision, selected.summary, std::move(table), std::move(audit),
                           bundle.folder(index), {helpers.glossary});
  entry.example_ratios = std::move(ratios);
  if (is_first_fit)
    entry.redone_fit = redone_fit_in_report(
        entry, [&] { return helpers.redo_pdg_fit(file_bytes(database, entry.revision.file), member); });
  // A carried box is as large as its table, and is let go with it.
  if (entry.audit.printing && entry.table.size() == 0) entry.audit.printing->carried.reset();
  return entry;
}

std::vector<AdjustmentRow> gather_adjustments(Database& database, const Release& release,
                                              const ReportHelpers& helpers) {
  const Table values = release.values() != nullptr ? load_table(database, *release.values()) : Table();
  std::vector<AdjustmentRow> rows;
  for (const RedoneAdjustment& redone : helpers.redone_adjustments(release.name)) {
    // A value that the task group simply chose is no fit.
    if (redone.result.degrees_of_freedom > 0) rows.push_back(adjustment_in_report(redone, values));
  }
  return rows;
}

}  // namespace

std::vector<SelectedTable> select_tables(Database& database, const std::vector<Release>& releases,
                                         const ReportOptions& options) {
  std::vector<SelectedTable> selected;
  for (const Release& release : releases) {
    if (!is_wanted(options, release.source, release.name)) continue;
    for (const Revision& revision : release.revisions) {
      const auto summary = audit_summary(database, revision);
      if (!summary) fail("{} has not been audited; run `constaudit audit` first", revision.table.label());
      selected.push_back({&release, &revision, *summary});
    }
  }
  return selected;
}

std::pair<Table, Audit> load_selected(Database& database, const SelectedTable& selected) {
  Table table = load_table_with_values(database, *selected.release, *selected.revision);
  Audit audit = load_audit(database, selected.summary.audit, table);
  return {std::move(table), std::move(audit)};
}

Material gather(Database& database, const std::vector<SelectedTable>& selected, const ReportHelpers& helpers,
                BundleWriter& bundle) {
  Material material;
  material.groups = list_groups(database);
  std::vector<const Release*> releases;
  const Release* pictured = nullptr;
  for (const SelectedTable& table : selected) {
    if (table.release->source != kCodata) continue;
    if (material.extras.try_emplace(table.release->name).second) releases.push_back(table.release);
    if (table.revision->table.name == kWholeMatrix) pictured = table.release;
  }
  std::vector<std::pair<std::string, std::function<void()>>> tasks;
  tasks.reserve(2 * releases.size() + selected.size() + 2);
  for (const Release* release : releases)
    tasks.emplace_back("the redone adjustments of CODATA " + release->name, [&, release] {
      material.extras.at(release->name).adjustments = gather_adjustments(database, *release, helpers);
    });
  for (std::size_t k = 0; k < releases.size(); ++k) {
    tasks.emplace_back("the recovery and the look-up of CODATA " + releases[k]->name, [&, k] {
      gather_release(database, *releases[k], k + kReleasesInTheLookup >= releases.size(), helpers, material,
                     releases[k] == pictured);
    });
  }
  tasks.emplace_back("the recommended table",
                     [&] { material.recommended = gather_recommended(releases, helpers, bundle); });
  tasks.emplace_back("how the constants have moved", [&] {
    std::vector<std::string> names;
    for (const auto& [name, extras] : material.extras) names.push_back(name);
    material.movement = helpers.movement_of_constants(names);
  });
  std::vector<std::optional<Entry>> entries(selected.size());
  for (std::size_t k = 0; k < selected.size(); ++k) {
    tasks.emplace_back(title_of(selected[k].revision->table), [&, k] {
      entries[k] = gather_table(database, selected[k], helpers, bundle, k);
      keep_only_members(*entries[k], material.groups);
    });
  }
  std::vector<std::string> failures(tasks.size());
  Progress progress("reading the results", tasks.size());
  parallel_for(tasks.size(), [&](std::size_t k) {
    try {
      tasks[k].second();
    } catch (const WriteFailure&) {
      throw;
    } catch (const Error& error) {  // one table's fault must not cost the whole report
      failures[k] = fmt::format("{} ({})", tasks[k].first, error.what());
    }
    progress.advance();
  });
  std::copy_if(failures.begin(), failures.end(), std::back_inserter(material.left_out),
               [](const std::string& failure) { return !failure.empty(); });
  for (const std::string& failure : material.left_out) log_warning("the report had to leave out " + failure);
  material.entries.reserve(entries.size());
  for (std::optional<Entry>& entry : entries) {
    if (entry) material.entries.push_back(std::move(*entry));
  }
  return material;
}

void add_history(Database& database, const std::vector<Release>& releases, const ReportOptions& options,
                 Mark previous, Material& material) {
  for (const Release& release : releases) {
    auto comparison = release.source == kCodata && is_wanted(options, release.source, release.name)
                          ? load_comparison(database, release, true)
                          : std::nullopt;
    if (comparison) material.comparisons.emplace_back(release.name, std::move(*comparison));
  }
  if (previous == Mark{}) return;
  material.news = news_since(database, previous);
  std::erase_if(*material.news,
                [&](const News& item) { return !is_wanted(options, item.table.source, item.table.release); });
}

}  // namespace constaudit
