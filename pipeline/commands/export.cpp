#include "pipeline/commands/export.hpp"

#include <nlohmann/json.hpp>

#include "audit/propagation/propagate.hpp"
#include "audit/release/groups.hpp"
#include "audit/spectrum/spectrum.hpp"
#include "audit/structure.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/names.hpp"
#include "pipeline/requests.hpp"
#include "reports/output.hpp"

namespace constaudit {
namespace {

using Writer = std::string (*)(const Exported&);

const std::vector<std::pair<std::string, Writer>>& writers() {
  static const std::vector<std::pair<std::string, Writer>> kWriters = {{"csv", export_csv},
                                                                       {"json", export_json},
                                                                       {"npz", export_npz},
                                                                       {"python", export_python},
                                                                       {"py", export_python}};
  return kWriters;
}

Writer writer_for(const ExportRequest& request) {
  const std::string& file = request.output;
  const std::string chosen =
      request.format.empty() ? lower(file.substr(file.rfind('.') + 1)) : request.format;
  for (const auto& [name, writer] : writers()) {
    if (name == chosen) return writer;
  }
  if (request.format.empty()) fail("{}: its ending names no format; give {}", file, option("format"));
  fail("the format {} is not one of {}", quote(chosen), join(export_formats(), ", "));
}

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

/// With no keys, all that have a value and, if inexact, a row.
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

}  // namespace

std::vector<std::string> export_formats() {
  std::vector<std::string> names;
  for (const auto& [name, writer] : writers()) names.push_back(name);
  return names;
}

ExportResult export_constants(const ExportRequest& request) {
  const OutputFile output(request.output, {request.database});
  const Writer writer = writer_for(request);
  const Releases releases(request.database);
  const Release release = releases.find(request.release);
  const auto recovery = request.as_published ? std::nullopt : std::optional(releases.recovered(release));
  const std::vector<std::string> keys = keys_for(request.only, releases, {release});
  Exported constants = recovery ? exported(*recovery, keys) : exported_as_published(releases, release, keys);
  if (constants.factor.empty() && writer == export_python) {
    fail(
        "the published matrix of these constants is indefinite, so no correlated numbers have it; leave out "
        "{}",
        option("as-published"));
  }
  output.write(writer(constants));
  log_note(constants.note);
  if (recovery && !recovery->warning().empty()) log_warning(recovery->warning());
  if (constants.factor.empty()) log_warning("the published matrix of these constants is indefinite");
  return {request.output, std::move(constants)};
}

Json json_of(const ExportResult& result) {
  return {{"file", result.file},
          {"constants", result.constants.quantities.size()},
          {"note", result.constants.note}};
}

}  // namespace constaudit
