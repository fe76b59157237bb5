#include "pipeline/adjusting.hpp"

#include <filesystem>

#include "audit/adjustment/adjust.hpp"
#include "audit/adjustment/conversion.hpp"
#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "core/runtime/log.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/bytes/archive.hpp"
#include "ingest/bytes/decode.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/pdg_fit/report.hpp"
#include "ingest/formats/sections.hpp"
#include "pipeline/reading.hpp"
#include "pipeline/releases.hpp"

namespace constaudit {
namespace {

constexpr int kDeepestPacking = 3;

/// The bytes of the one file that is packed in these or, if a hash is given, of the member that has it.
std::optional<std::string> unpacked_file(std::string_view bytes, const std::string& hash, std::size_t& total,
                                         int depth = 0) {
  if (!hash.empty() && sha256(bytes) == hash) return unpacked_file(bytes, "", total, depth);
  if (!is_archive(bytes)) return hash.empty() ? std::optional(std::string(bytes)) : std::nullopt;
  if (depth == kDeepestPacking) return std::nullopt;
  const std::vector<Member> members = unpack(bytes, total);
  if (hash.empty() && members.size() != 1) return std::nullopt;
  for (const Member& member : members) {
    if (auto found = unpacked_file(member.bytes, hash, total, depth + 1)) return found;
  }
  return std::nullopt;
}

/// Empty for a workbook or another archive of many files.
std::string text_of_file(std::string_view bytes, const std::string& hash, const std::string& encoding) {
  std::size_t total = 0;
  std::vector<std::string> notes;
  const std::optional<std::string> file = unpacked_file(bytes, hash, total);
  return file ? decode_text(*file, encoding, notes) : "";
}

/// With the constants of the adjustment's own release, or of the latest.
void convert_units_from(std::size_t first, AdjustmentProblem& problem) {
  const auto has_unit = [](const Datum& datum) { return !datum.unit.empty(); };
  if (std::none_of(problem.data.begin(), problem.data.end(), has_unit)) return;
  convert_units(problem, first, builtin_glossary(), [&] {
    const Releases releases("");
    const Release release = problem.release.empty() ? releases.latest() : releases.find(problem.release);
    std::optional<Table> values = releases.values(release);
    if (!values) fail("the unit rests on constants, and CODATA {} has no values", release.name);
    return std::move(*values);
  });
}

}  // namespace

AdjustmentProblem load_problem(const std::string& source, const ReadOptions& reading,
                               const std::vector<std::string>& parts, const std::vector<std::string>& names) {
  const std::string more = parts.empty() ? "" : "\n[include]\nbuilt-in = " + join(parts, "\nbuilt-in = ");
  if (source != "-" && !std::filesystem::exists(source)) {
    if (auto builtin = builtin_adjustment(source, more)) return std::move(*builtin);
    fail("{}: there is no such file, and the built-in adjustments are {}", source,
         list_in_words(builtin_adjustment_names()));
  }
  const std::string bytes = read_file(source);
  return within(origin_of(source), [&] {
    std::vector<std::string> notes;
    const std::string text = text_of_file(bytes, "", reading.encoding);
    const auto read_beside = [&](const std::string& path) {
      const std::string file = (std::filesystem::path(source).parent_path() / path).string();
      return decode_text(read_file(file), reading.encoding, notes);
    };
    if (is_pdg_fit_report(text)) return read_pdg_fit(text);
    AdjustmentProblem problem{std::filesystem::path(origin_of(source)).stem().string()};
    if (is_catalogue(text) || contains(text, "[adjustment]")) {
      problem = read_adjustment(text + more, read_beside);
    } else {
      add_measurements(bytes, reading, problem, names);
    }
    convert_units_from(0, problem);
    return problem;
  });
}

AdjustmentProblem changed_problem(AdjustmentProblem problem, const std::vector<std::string>& with,
                                  const std::vector<std::string>& without, const ReadOptions& reading) {
  if (problem.printed && !(with.empty() && without.empty())) problem.printed->stages.clear();
  // CODATA's and PDG's unknowns have their units already, so one that has none is a pure number.
  for (Unknown& unknown : problem.unknowns)
    unknown.is_pure_number = unknown.unit.empty() && (problem.printed || !problem.release.empty());
  problem.remove(without);
  for (const std::string& path : with) {
    const std::string bytes = read_file(path);
    const auto add = [&] {
      const std::size_t first = problem.data.size();
      std::vector<std::string> keys = add_measurements(bytes, reading, problem);
      convert_units_from(first, problem);
      return keys;
    };
    for (const std::string& key : within(origin_of(path), add))
      log_warning(fmt::format("{}: {} is taken as a new unknown", origin_of(path), quote(key)));
  }
  return problem;
}

std::optional<Adjustment> redo_pdg_fit(std::string_view bytes, const std::string& member_sha256) {
  const std::string text = text_of_file(bytes, member_sha256, "");
  if (!is_pdg_fit_report(text)) return std::nullopt;
  return adjust(read_pdg_fit(text), Scaling::pdg);
}

}  // namespace constaudit
