#include "pipeline/recovering.hpp"

#include "audit/propagation/rebuild.hpp"
#include "audit/recovery/recover.hpp"
#include "audit/release/groups.hpp"
#include "audit/reprints/likeness.hpp"
#include "audit/spectrum/spectrum.hpp"
#include "audit/structure.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/log.hpp"
#include "db/audits.hpp"
#include "db/recoveries.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/auditing.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {

bool has_listing_and_matrix(const Release& release) {
  const Revision* whole = release.find(kWholeMatrix);
  return release.source == kCodata && release.find(kListing) != nullptr && whole != nullptr &&
         whole->kind == TableKind::correlation;
}

Recovery recover_tables(const Release& release, const Table& listing, const Table& whole) {
  Recovery recovery = recover({listing, whole}, builtin_glossary());
  for (const Table* table : {&listing, &whole})
    recovery.files.push_back({public_origin(table->origin), release.find(table->id.name)->sha256});
  return recovery;
}

Exported exported_as_published(Database& database, const Release& release, std::vector<std::string> keys) {
  const Edition edition =
      keys.empty() ? load_edition(database, release) : load_edition_with(database, release, keys);
  if (!edition.matrix || edition.matrix->kind != TableKind::correlation)
    fail("{} {} has no correlation matrix in the database", release.source, release.name);
  const Table& listed = edition.values ? *edition.values : *edition.matrix;
  for (std::size_t i = 0, count = keys.empty() ? listed.size() : 0; i < count; ++i) {
    const Quantity& quantity = listed.quantities[i];
    if (quantity.measured && (quantity.measured->exact() || edition.matrix->find(quantity.key)))
      keys.push_back(quantity.key);
  }
  const Table table =
      require_constants(release_inputs(*edition.matrix, &listed, keys, builtin_glossary()), keys, {});
  if (table.size() == 0) fail("{} {} has no values in the database", release.source, release.name);
  for (const Quantity& quantity : table.quantities) {
    if (!quantity.measured || !quantity.measured->uncertainty)
      fail("{} {} has no value and uncertainty for {}", release.source, release.name, quote(quantity.key));
  }
  require_symmetric_matrix(table);
  const bool valid = is_valid(table.matrix);
  return {
      release.source,
      release.name,
      fmt::format(
          "These are the rounded numbers of {} {} as published, read by constaudit from {} and {}.{}",
          release.source, release.name, public_origin(listed.origin), public_origin(edition.matrix->origin),
          valid ? "" : " Their matrix is indefinite, so it has no factor, and may give negative variances."),
      table.quantities,
      valid ? factor_in_doubles(table) : std::vector<std::vector<double>>(),
      table.matrix};
}

Recovery recovery_of(Database& database, const Release& release) {
  if (!has_listing_and_matrix(release)) {
    fail(
        "{} {} cannot be recovered: that needs both the listing and the whole correlation matrix of a CODATA "
        "release. Load NIST's allascii and corrcoef files with `constaudit run FOLDER`, or download them "
        "with `constaudit run --fetch`",
        release.source, release.name);
  }
  const Revision& whole = *release.find(kWholeMatrix);
  if (const auto summary = audit_summary(database, whole);
      summary && is_audited_as_it_stands(database, release)) {
    if (auto stored = load_recovery(database, summary->audit)) return std::move(*stored);
  }
  return within(fmt::format("{} {} cannot be recovered", release.source, release.name), [&] {
    return recover_tables(release, load_table(database, *release.find(kListing)),
                          load_table(database, whole));
  });
}

std::optional<Recovery> recovery_if_any(Database& database, const Release& release) {
  try {
    if (has_listing_and_matrix(release)) return recovery_of(database, release);
  } catch (const Error& error) {
    log_warning(error.what());
  }
  return std::nullopt;
}

std::vector<Outlier> misprints_of(Database& database, const Release& release) {
  std::optional<Recovery> recovery = recovery_if_any(database, release);
  if (!recovery || recovery->is_doubtful()) return {};
  std::erase_if(recovery->agreement.outliers, [](const Outlier& outlier) {
    return outlier.kind != Outlier::Kind::value && outlier.kind != Outlier::Kind::uncertainty;
  });
  return std::move(recovery->agreement.outliers);
}

Table corrected_values(Database& database, const Release& release) {
  Table values = load_table(database, *release.values());
  for (const Outlier& misprint : misprints_of(database, release)) {
    const auto position = values.find(misprint.key);
    if (!position || misprint.kind != Outlier::Kind::value) continue;
    Measurement& listed = *values.quantities[*position].measured;
    const Measurement recovered{decimal(misprint.recovered)};
    const Decimal moved =
        listed.value.times_ten_to(recovered.value.leading_place() - listed.value.leading_place());
    if (likeness(moved, recovered) != Likeness::different) listed.value = moved;
  }
  return values;
}

}  // namespace constaudit
