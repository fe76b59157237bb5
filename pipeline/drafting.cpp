#include "pipeline/drafting.hpp"

#include "audit/adjustment/adjust.hpp"
#include "audit/adjustment/draft.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"
#include "pipeline/adjusting.hpp"
#include "pipeline/built_in.hpp"

namespace constaudit {
namespace {

/// CODATA widens uncertainties until no residual exceeds 2. Well beyond that, a draft needs its user's
/// judgement.
constexpr double kLargestQuietResidual = 3;

/// The latest built-in release that is not after this one.
const Recovery& release_like(const std::string& year) {
  std::string latest;
  for (const EmbeddedFile& file : builtin_release_files()) {
    if (year_in_name(file) <= year) latest = year_in_name(file);
  }
  if (latest.empty() || !parse_int(year))
    fail(
        "a draft needs a catalogue file whose [adjustment] has a line such as 'release = 2018', "
        "with a year from 1998 on");
  return *built_in_release(latest);
}

/// Those that have none of the problem's own unknowns.
std::vector<std::string> other_parts_of(const AdjustmentProblem& problem) {
  const auto is_in_problem = [&](const Unknown& unknown) {
    return std::ranges::any_of(problem.unknowns, [&](const Unknown& own) { return own.key == unknown.key; });
  };
  std::vector<std::string> parts;
  for (const std::string& name : builtin_adjustments_of(problem.release)) {
    if (std::ranges::none_of(builtin_adjustment(name)->unknowns, is_in_problem)) parts.push_back(name);
  }
  const std::string elsewhere = "elsewhere-" + problem.release;
  const auto is_it = [&](const EmbeddedFile& file) { return file.name == elsewhere + ".catalogue"; };
  if (!problem.has("elsewhere") && std::ranges::any_of(builtin_adjustment_parts(), is_it))
    parts.push_back(elsewhere);
  return parts;
}

/// A datum of the proton's mass in kg would become an unknown of its own, and leave the table as it was.
void refuse_loose_constants(const AdjustmentProblem& before, const AdjustmentProblem& after) {
  std::vector<std::string> keys;
  for (const Unknown& unknown : before.unknowns) {
    if (!unknown.is_auxiliary) keys.push_back(unknown.key);
  }
  for (const Unknown& unknown : after.unknowns) {
    const std::vector<const Constant*> meanings = builtin_glossary().meanings(unknown.key);
    if (meanings.empty() || std::ranges::count(before.unknowns, unknown.key, &Unknown::key) > 0) continue;
    const Definition* definition = builtin_glossary().definition(unknown.key, before.release);
    if (definition != nullptr && !definition->formula)
      continue;  // an independent constant, which the draft takes
    fail(
        "{}, the {}, is not an unknown of this adjustment, so its datum would change nothing; "
        "write its equation in {}",
        quote(unknown.key), meanings.front()->names.front(), list_in_words(keys, keys.size()));
  }
}

std::string described(const DraftRequest& request, const Adjustment& fit) {
  std::vector<std::string> added;
  for (const std::string& path : request.with) added.push_back(public_origin(origin_of(path)));
  return fmt::format("{}{}{} (χ² = {:.1f} with {})", public_origin(request.adjustment),
                     added.empty() ? "" : ", with " + list_in_words(added),
                     request.without.empty() ? "" : ", without " + list_in_words(request.without),
                     fit.chi_squared,
                     counted(fit.degrees_of_freedom, "degree of freedom", "degrees of freedom"));
}

void warn_of_disagreement(const AdjustmentProblem& problem, const Adjustment& fit) {
  std::vector<std::string> far;
  for (const std::size_t i : fit.by_disagreement()) {
    const std::string what = problem.data[i].in_words();
    if (std::fabs(fit.residuals[i].normalized) > kLargestQuietResidual)
      far.push_back(fmt::format("{}{} is {:.1f} of its uncertainties from the fit", problem.data[i].label,
                                what.empty() ? "" : " (" + what + ")",
                                std::fabs(fit.residuals[i].normalized)));
  }
  if (!far.empty())
    log_warning(fmt::format("The data disagree, so the draft's uncertainties may be too small: {}.",
                            list_in_words(far, 3)));
}

}  // namespace

std::vector<std::string> DraftRequest::files() const {
  std::vector<std::string> all = with;
  all.push_back(adjustment);
  return all;
}

void require_sense(const DraftRequest& request, const std::string& release, bool as_published) {
  if (!request.is_wanted() && (!request.with.empty() || !request.without.empty()))
    fail("{} and {} change the data of an {}", option("with"), option("without"), option("adjustment"));
  if (request.is_wanted() && !release.empty())
    fail("choose one of {} and {}", option("release"), option("adjustment"));
  if (request.is_wanted() && as_published)
    fail("a draft was never published, so it has no {}", option("as-published"));
  if (request.adjustment == "-") fail("a draft needs a file or a built-in adjustment, not standard input");
}

Recovery draft_constants(const DraftRequest& request) {
  const AdjustmentProblem own = load_problem(request.adjustment);
  const Recovery& like = *within(request.adjustment, [&] { return &release_like(own.release); });
  const AdjustmentProblem joined = load_problem(request.adjustment, {}, other_parts_of(own));
  const AdjustmentProblem whole = changed_problem(joined, request.with, request.without);
  refuse_loose_constants(joined, whole);
  return within(request.adjustment, [&] {
    const Adjustment fit = adjust(whole);
    warn_of_disagreement(whole, fit);
    const Definitions links = read_adjustment(read_built_in_part("independent-constants")).definitions;
    Recovery draft = draft_from_fit(whole, fit, links, like, builtin_glossary());
    draft.adjustment = described(request, fit);
    if (!draft.left_out.empty()) log_warning(draft.caveat());
    return draft;
  });
}

}  // namespace constaudit
