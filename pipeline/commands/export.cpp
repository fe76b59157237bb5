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
#include "reports/export/source_code.hpp"
#include "reports/output.hpp"

namespace constaudit {
namespace {

struct ExportFormat {
  std::string name;
  std::string endings;  ///< Of the files that get it unasked.
  std::string (*write)(const Exported&);
  bool needs_factor = false;
};

const std::vector<ExportFormat>& formats() {
  static const std::vector<ExportFormat> kFormats = {{"csv", "csv", export_csv},
                                                     {"plain-csv", "", export_plain_csv},
                                                     {"json", "json", export_json},
                                                     {"npz", "npz", export_npz},
                                                     {"python", "python", export_python, true},
                                                     {"py", "py", export_python, true},
                                                     {"cpp", "hpp h hh hxx", export_cpp, true},
                                                     {"fortran", "f90 f95 f03 f08", export_fortran, true},
                                                     {"latex", "tex", export_latex},
                                                     {"nist", "txt", export_listing}};
  return kFormats;
}

const ExportFormat& format_for(const ExportRequest& request) {
  const std::string ending = lower(request.output.substr(request.output.rfind('.') + 1));
  for (const ExportFormat& format : formats()) {
    if (request.format.empty() ? std::ranges::count(words(format.endings), ending) > 0
                               : format.name == request.format)
      return format;
  }
  if (request.format.empty())
    fail("{}: its ending names no format; give {}", request.output, option("format"));
  fail("the format {} is not one of {}", quote(request.format), join(export_formats(), ", "));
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

/// With `skips_absent`, a release need not have all of the constants that were asked for.
Exported exported_release(const ExportRequest& request, const Releases& releases, const Release& release,
                          std::optional<Recovery> recovery, bool skips_absent) {
  if (!recovery && !request.as_published) recovery = releases.recovered(release);
  std::vector<std::string> keys = keys_for(request.only, releases, {release});
  if (skips_absent && !keys.empty()) {
    const Table listed = *releases.values(release);
    std::erase_if(keys, [&](const std::string& key) { return !listed.find(key); });
    if (keys.empty()) return {};
  }
  Exported constants = recovery ? exported(*recovery, keys) : exported_as_published(releases, release, keys);
  constants.citation = how_to_cite(citation_of(release, constants.is_draft));
  constants.glossary = &builtin_glossary();
  log_note(constants.note);
  if (recovery && !recovery->warning().empty()) log_warning(recovery->warning());
  if (constants.factor.empty()) log_warning("the published matrix of these constants is indefinite");
  return constants;
}

ExportResult export_all_releases(const ExportRequest& request, const Releases& releases,
                                 const OutputFile& output) {
  if (format_for(request).name != "json")
    fail("all releases go into one file only as {}", option("format", "json"));
  std::vector<Exported> all;
  for (const Release& release : releases.of_codata()) {
    if (is_recoverable(release))
      all.push_back(exported_release(request, releases, release, std::nullopt, true));
  }
  std::erase_if(all, [](const Exported& release) { return release.quantities.empty(); });
  if (all.empty()) fail("no release has {}", list_in_words(request.only));
  output.write(export_releases_json(all));
  return {request.output, std::move(all.back())};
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

std::vector<std::string> export_formats() {
  std::vector<std::string> names;
  for (const ExportFormat& format : formats()) names.push_back(format.name);
  return names;
}

ExportResult export_constants(const ExportRequest& request) {
  require_sense(request.draft, request.release, request.as_published);
  if (request.release.empty() && !request.draft.is_wanted())
    fail("give {} or {}", option("release"), option("adjustment"));
  std::vector<std::string> inputs = request.draft.files();
  inputs.push_back(request.database);
  const OutputFile output(request.output, inputs);
  const ExportFormat& format = format_for(request);
  const Releases releases(request.database);
  if (request.release == "all") return export_all_releases(request, releases, output);
  const auto draft = request.draft.is_wanted() ? std::optional(draft_constants(request.draft)) : std::nullopt;
  Exported constants = exported_release(
      request, releases, releases.find(draft ? draft->release : request.release), draft, false);
  if (constants.factor.empty() && format.needs_factor) {
    fail(
        "the published matrix of these constants is indefinite, so no correlated numbers have it; "
        "leave out {}",
        option("as-published"));
  }
  output.write(format.write(constants));
  return {request.output, std::move(constants)};
}

Json json_of(const ExportResult& result) {
  return {{"file", result.file},
          {"constants", result.constants.quantities.size()},
          {"note", result.constants.note}};
}

}  // namespace constaudit
