#include "pipeline/recovering.hpp"

#include "audit/recovery/recover.hpp"
#include "audit/reprints/likeness.hpp"
#include "core/base/error.hpp"
#include "core/json/recovery_json.hpp"
#include "core/runtime/openblas.hpp"
#include "core/runtime/parallel.hpp"
#include "db/audits.hpp"
#include "db/recoveries.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"
#include "pipeline/auditing.hpp"
#include "pipeline/built_in.hpp"

namespace constaudit {
namespace {

Recovery with_files(Recovery recovery, const Release& release, const Table& listing, const Table& matrix) {
  for (const Table* table : {&listing, &matrix})
    recovery.files.push_back({public_origin(table->origin), table->member_sha256.empty()
                                                                ? release.find(table->id.name)->sha256
                                                                : table->member_sha256});
  return recovery;
}

template <typename Recover>
Recovery from_loaded_tables(Database& database, const Release& release, const Recover& recover_from) {
  return within(fmt::format("{} {} cannot be recovered", release.source, release.name), [&] {
    const Revision* matrix = matrix_to_recover_from(release);
    if (matrix == nullptr) fail("its listing and its correlations must both be loaded");
    return recover_from(release, load_table(database, *release.find(kListing)),
                        load_table(database, *matrix));
  });
}

}  // namespace

const Revision* matrix_to_recover_from(const Release& release) {
  if (release.source != kCodata || release.find(kListing) == nullptr) return nullptr;
  for (const Revision* matrix : {release.find(kWholeMatrix), release.find(kChosenPairs)}) {
    if (matrix != nullptr && matrix->kind == TableKind::correlation) return matrix;
  }
  return nullptr;
}

Recovery verify_or_recover(const Table& listing, const Table& matrix) {
  const Recovery* known = built_in_release(listing.id.release);
  if (known != nullptr) {
    const std::optional<Table> covariances = report_covariances(listing.id.release);
    if (auto verified = verify_against(*known, {listing, matrix, covariances ? &*covariances : nullptr},
                                       builtin_glossary()))
      return std::move(*verified);
  }
  // The report's covariances belong to the release as it was published, and say nothing of a revision.
  Recovery recovery = recover({listing, matrix}, builtin_glossary());
  if (known != nullptr) recovery.provenance = Provenance::revised;
  // One that could not be read back would fail every later report.
  within("its numbers are beyond the range of a double", [&] { deserialize_recovery(serialize(recovery)); });
  return recovery;
}

Recovery recover_tables(const Release& release, const Table& listing, const Table& matrix) {
  return with_files(verify_or_recover(listing, matrix), release, listing, matrix);
}

Recovery recovery_from_files(Database& database, const Release& release) {
  auto stored =
      is_audited_as_it_stands(database, release) ? audited_recovery(database, release) : std::nullopt;
  return stored ? std::move(*stored) : from_loaded_tables(database, release, recover_tables);
}

Recovery recover_afresh(Database& database, const Release& release) {
  const auto fit = [](const Release& of, const Table& listing, const Table& matrix) {
    const std::optional<Table> covariances = report_covariances(of.name);
    return with_files(recover({listing, matrix, covariances ? &*covariances : nullptr}, builtin_glossary()),
                      of, listing, matrix);
  };
  Recovery recovery;
  run_with_preparation([&] { recovery = from_loaded_tables(database, release, fit); },
                       [] {
                         builtin_glossary();
                         load_openblas();
                       });
  return recovery;
}

Recovery built_in_beside_files(Database& database, const Release& release) {
  Recovery recovery = *built_in_release(release.name);
  const Revision* listing = release.find(kListing);
  const Revision* whole = release.find(kWholeMatrix);
  if (whole != nullptr && whole->kind != TableKind::correlation) whole = nullptr;
  if (listing == nullptr && whole == nullptr) return recovery;
  const Table nothing = computed_table({}, {}, TableKind::correlation);
  if (!news_against(recovery,
                    {listing != nullptr ? load_table(database, *listing) : nothing,
                     whole != nullptr ? load_table(database, *whole) : nothing},
                    builtin_glossary())
           .empty())
    recovery.provenance = Provenance::contradicted;
  return recovery;
}

std::optional<Recovery> audited_recovery(Database& database, const Release& release) {
  const Revision* matrix = matrix_to_recover_from(release);
  if (matrix == nullptr) {
    if (release.source != kCodata || built_in_release(release.name) == nullptr) return std::nullopt;
    return built_in_beside_files(database, release);
  }
  const auto summary = audit_summary(database, *matrix);
  return summary ? load_recovery(database, summary->audit) : std::nullopt;
}

std::vector<Outlier> misprints_of(const Recovery& recovery) {
  std::vector<Outlier> misprints = recovery.agreement.outliers;
  std::erase_if(misprints, [&](const Outlier& outlier) {
    return recovery.is_doubtful() ||
           (outlier.kind != Outlier::Kind::value && outlier.kind != Outlier::Kind::uncertainty);
  });
  return misprints;
}

void correct_powers_of_ten(Table& values, const Recovery& recovery) {
  for (const Outlier& misprint : misprints_of(recovery)) {
    const auto position = values.find(misprint.key);
    if (!position || misprint.kind != Outlier::Kind::value) continue;
    Measurement& listed = *values.quantities[*position].measured;
    const Measurement recovered{decimal(misprint.recovered)};
    const Decimal moved =
        listed.value.times_ten_to(recovered.value.leading_place() - listed.value.leading_place());
    if (likeness(moved, recovered) != Likeness::different) listed.value = moved;
  }
}

}  // namespace constaudit
