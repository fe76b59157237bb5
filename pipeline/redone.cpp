#include "pipeline/redone.hpp"

#include <limits>
#include <mutex>

#include "audit/recovery/movement.hpp"
#include "core/base/sha256.hpp"
#include "core/model/recovered_figures.hpp"
#include "db/adjustments.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/adjustment/results.hpp"
#include "ingest/formats/release_file.hpp"
#include "pipeline/built_in.hpp"

namespace constaudit {
namespace {

/// Then all but 2% of the constant's variance is that unknown's.
constexpr double kAlmostWhollyFollows = 0.99;
constexpr double kLeastShareShown = 0.05;

std::string digest_of_adjustments() {
  std::string all;
  for (const EmbeddedFiles files :
       {builtin_adjustment_files(), builtin_adjustment_parts(), builtin_adjustment_results()}) {
    for (const EmbeddedFile& file : files) all += file.content;
  }
  return sha256(all);
}

}  // namespace

const std::vector<RedoneAdjustment>& redone_adjustments(const std::string& release) {
  static std::mutex guard;
  static std::map<std::string, std::vector<RedoneAdjustment>> known;
  const std::lock_guard lock(guard);
  if (const auto found = known.find(release); found != known.end()) return found->second;
  std::vector<RedoneAdjustment> redone;
  for (const std::string& name : builtin_adjustments_of(release)) {
    AdjustmentProblem problem = *builtin_adjustment(name);
    Adjustment result = builtin_result(problem);
    redone.push_back({std::move(problem), std::move(result)});
  }
  return known[release] = std::move(redone);
}

void read_built_in_results() {
  for (const EmbeddedFile& file : builtin_release_files()) {
    built_in_release(year_in_name(file));
    redone_adjustments(year_in_name(file));
  }
}

std::function<void()> prepare_to_store_adjustments(Database& database) {
  const std::string digest = digest_of_adjustments();
  if (has_adjustments(database, digest)) return {};
  read_built_in_results();
  return [&database, digest] {
    forget_adjustments(database);
    for (const EmbeddedFile& file : builtin_release_files()) {
      const std::string year = year_in_name(file);
      for (const auto& [problem, result] : redone_adjustments(year))
        store_adjustment(database, problem, result, digest);
    }
  };
}

Movement movement_of_constants(const std::vector<std::string>& releases) {
  std::vector<const Recovery*> built_in;
  for (const std::string& release : releases) {
    if (const Recovery* recovery = built_in_release(release)) built_in.push_back(recovery);
  }
  Movement movement = movement_through(built_in);
  const auto chief_datum = [](const std::string& key, const std::string& release) -> std::string {
    const std::optional<Deciders> deciders = deciders_of(key, *built_in_release(release));
    if (!deciders || deciders->parts.empty()) return {};
    const Deciders::Part& chief = deciders->parts.front();
    return fmt::format("{}, {:.0f}%",
                       chief.datum.in_words().empty() ? chief.datum.label : chief.datum.in_words(),
                       100 * chief.share);
  };
  for (Move& move : movement.moves) {
    move.datum_before = chief_datum(move.key, move.before);
    move.datum_after = chief_datum(move.key, move.after);
  }
  return movement;
}

std::optional<Deciders> deciders_of(const std::string& key, const Recovery& release) {
  const auto response_of = [&](const std::string& of) -> std::optional<Response> {
    const auto position = release.find(of);
    if (!position || release.constants[*position].sensitivities.empty()) return std::nullopt;
    return Response(release, release.constants[*position].sensitivities);
  };
  const std::optional<Response> own = response_of(key);
  if (!own) return std::nullopt;
  const auto strength_of = [&](const std::string& unknown) {
    if (unknown == key) return std::numeric_limits<double>::infinity();  // before any that is as one with it
    const std::optional<Response> other = response_of(unknown);
    return other ? std::fabs(static_cast<double>(own->correlation(*other))) : 0;
  };
  std::optional<Deciders> best;
  double strongest = kAlmostWhollyFollows;
  for (const auto& [problem, fit] : redone_adjustments(release.release)) {
    for (std::size_t k = 0; k < fit.table.size(); ++k) {
      const std::string& unknown = fit.table.quantities[k].key;
      const double strength = strength_of(unknown);
      if (strength <= strongest) continue;
      strongest = strength;
      best = Deciders{problem.name, unknown, {}};
      for (const std::size_t i : fit.by_share(k)) {
        if (fit.shares[k][i] >= kLeastShareShown) best->parts.push_back({problem.data[i], fit.shares[k][i]});
      }
    }
  }
  return best;
}

}  // namespace constaudit
