#include "pipeline/exporting.hpp"

#include "audit/propagation/propagate.hpp"
#include "audit/release/groups.hpp"
#include "audit/spectrum/spectrum.hpp"
#include "audit/structure.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"

namespace constaudit {
namespace {

std::string about_sources(const Release& release, const Table& values, const Table& matrix) {
  if (!values.is_our_rounding() && !matrix.is_our_rounding()) {
    return fmt::format(
        "These are the rounded numbers of {} {} as published, read by constaudit from {} and {}.",
        release.source, release.name, public_origin(values.origin), public_origin(matrix.origin));
  }
  const Table& read = values.is_our_rounding() ? matrix : values;
  return fmt::format(
      "In this file {}.{}", about_our_rounding(values, matrix),
      read.is_our_rounding() ? "" : " The rest was read from " + public_origin(read.origin) + ".");
}

}  // namespace

Exported exported_as_published(const Releases& releases, const Release& release,
                               std::vector<std::string> keys) {
  const Edition edition = keys.empty() ? releases.edition(release) : releases.edition_with(release, keys);
  if (!edition.matrix || edition.matrix->kind != TableKind::correlation)
    fail("{} {} has no correlation matrix", release.source, release.name);
  const Table& listed = edition.values ? *edition.values : *edition.matrix;
  for (std::size_t i = 0, count = keys.empty() ? listed.size() : 0; i < count; ++i) {
    const Quantity& quantity = listed.quantities[i];
    if (quantity.measured && (quantity.measured->exact() || edition.matrix->find(quantity.key)))
      keys.push_back(quantity.key);
  }
  const Table table =
      require_constants(release_inputs(*edition.matrix, &listed, keys, builtin_glossary()), keys, {});
  if (table.size() == 0) fail("{} {} has no values", release.source, release.name);
  for (const Quantity& quantity : table.quantities) {
    if (!quantity.measured || !quantity.measured->uncertainty)
      fail("{} {} has no value and uncertainty for {}", release.source, release.name, quote(quantity.key));
  }
  require_symmetric_matrix(table);
  const bool valid = is_valid(table.matrix);
  return {
      release.source,
      release.name,
      about_sources(release, listed, *edition.matrix) +
          (valid ? "" : " Their matrix is indefinite, so it has no factor, and may give negative variances."),
      table.quantities,
      valid ? factor_in_doubles(table) : std::vector<std::vector<double>>(),
      table.matrix};
}

}  // namespace constaudit
