#include <algorithm>
#include <cmath>
#include <functional>

#include "reports/content/examples.hpp"
#include "reports/content/results.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

// These keep the summary to one page, whatever the database holds.
constexpr std::size_t kMostNamed = 3;
constexpr std::size_t kLongestTitle = 44;

Paragraph answering(const char* question, const Text& answer) {
  return {Text(question, Run::bold) + " " + answer};
}

/// "A; B; and 3 more"
std::string few_of(std::vector<std::string> names) {
  const std::size_t count = names.size();
  names.resize(std::min(count, kMostNamed));
  for (std::string& name : names) name = clipped(name, kLongestTitle);
  return join(names, "; ") + (count > kMostNamed ? fmt::format("; and {} more", count - kMostNamed) : "");
}

/// The releases that have an indefinite table whose name is `wanted`.
std::vector<std::string> indefinite_in(const Material& material, std::string_view wanted) {
  std::vector<std::string> releases;
  for (const Entry& entry : material.entries) {
    if (entry.id().source == kCodata && entry.id().name == wanted &&
        entry.summary.verdict == Verdict::indefinite && !entry.is_copy())
      releases.push_back(entry.id().release);
  }
  return releases;
}

Text what_is_wrong(const Material& material, const Wording& wording) {
  Text text =
      "A table of correlations is valid only if it has no negative eigenvalue; otherwise some combination of "
      "its "
      "quantities gets a negative variance. Rounding each number alone can do this to a correct result.";
  const std::vector<std::string> all = material.releases();
  const Group* group = material.groups.empty() ? nullptr : &material.groups.front();
  if (const auto years = group != nullptr ? indefinite_in(material, std::string(kGroupPrefix) + group->name)
                                          : std::vector<std::string>{};
      !years.empty())
    text += " CODATA's table for " + group_title(*group, wording) + " has a negative eigenvalue in " +
            span_of(years, all) + ".";
  if (const auto years = indefinite_in(material, kWholeMatrix); !years.empty())
    text += " Its whole matrix has one in " + span_of(years, all) + ".";
  if (const auto years = indefinite_in(material, "inputs:rydberg"); !years.empty())
    text += " So has the table of its input data for the Rydberg constant, in " + span_of(years, all) + ".";
  const ResultCounts codata(
      material.where([](const Entry& entry) { return entry.is_matrix() && entry.id().source == kCodata; }));
  const bool has_unlikely =
      !material
           .where([](const Entry& entry) {
             return entry.id().source == kCodata && entry.has(finding::kUnlikelyRounding);
           })
           .empty();
  if (codata[TableResult::too_few_digits] > 0 && !has_unlikely &&
      codata[TableResult::error] + codata[TableResult::undecided] == 0)
    text += " A valid matrix rounds to each of these tables, so too few digits are enough to explain this.";
  std::vector<std::string> slips;
  for (const Entry* entry : material.where([](const Entry& any) { return any.count_slips() > 0; }))
    slips.push_back(fmt::format("{} in {}{}", entry->count_slips(), entry->id().release,
                                entry->is_copy() ? " (a copy)" : ""));
  if (!slips.empty()) {
    text += fmt::format(
        " Some entries in the listings of values contradict the rest of their release, which is an "
        "error: {}. The section on each release gives the lines.",
        list_in_words(slips, kMostNamed));
  }
  return text;
}

Text counts_in_words(const Material& material, const ResultCounts& all) {
  Text text = fmt::format("Of the {} audited, {} valid as printed.", counted(all.audited(), "table"),
                          counted(all[TableResult::valid], "is", "are"));
  if (all[TableResult::too_few_digits] > 0)
    text += fmt::format(" In {}, too few digits explain the fault.", all[TableResult::too_few_digits]);
  std::vector<std::string> unlikely;
  for (const Entry* entry : material.where(
           [](const Entry& any) { return any.is_matrix() && any.has(finding::kUnlikelyRounding); }))
    unlikely.push_back(entry->title());
  if (!unlikely.empty()) {
    text += fmt::format(" For {} of those we estimate that this is unlikely, so there may be a slip ({}).",
                        unlikely.size(), few_of(unlikely));
  }
  if (all[TableResult::error] > 0)
    text += fmt::format(" In {}, there is an error that rounding cannot explain.", all[TableResult::error]);
  if (all[TableResult::undecided] > 0)
    text += fmt::format(" For {}, we could not decide whether rounding explains the fault.",
                        all[TableResult::undecided]);
  std::vector<std::string> apart;
  if (material.skipped > 0) apart.push_back(counted(material.skipped, "file") + " with no matrix");
  if (all[TableResult::no_matrix] > 0)
    apart.push_back(counted(all[TableResult::no_matrix], "block") + " of larger matrices");
  const auto lists = material.where([](const Entry& entry) {
    return entry.revision.kind == TableKind::values && entry.id().source != kCodata;
  });
  if (all[TableResult::incomplete] > 0)
    apart.push_back(counted(all[TableResult::incomplete], "incomplete table"));
  if (!lists.empty()) apart.push_back(counted(lists.size(), "table") + " of plain values");
  if (!apart.empty())
    text += fmt::format(" Not counted are {}, which the bundle lists.", list_in_words(apart));
  return text;
}

/// The example that can be shown for the most releases.
Blocks whether_it_matters(const Material& material) {
  std::vector<RatioColumn> best;
  const FamiliarExample* example = nullptr;
  for (std::size_t k = 0; k < familiar_examples().size(); ++k) {
    std::vector<RatioColumn> columns;
    for (const auto& [release, extras] : material.extras) {
      if (k < extras.example_ratios.size() && extras.example_ratios[k])
        columns.push_back({release, *extras.example_ratios[k]});
    }
    if (columns.size() <= best.size()) continue;
    best = std::move(columns);
    example = &familiar_examples()[k];
  }
  if (example == nullptr)
    return {
        answering("Does it matter?",
                  "An uncertainty that is computed from an indefinite table can be far too small, or even "
                  "imaginary, when the quantities' contributions nearly cancel.")};
  const RatioColumn& worst =
      *std::max_element(best.begin(), best.end(), [](const RatioColumn& a, const RatioColumn& b) {
        return std::fabs(std::log(std::fabs(a.ratio))) < std::fabs(std::log(std::fabs(b.ratio)));
      });
  Text text = "Not for one constant alone, but it does for a formula in several. Compute " +
              Text(example->name) + ", " + markup(example->formula) +
              fmt::format(", from the printed numbers of {}, and it has {}.", worst.release,
                          ratio_in_words(worst.ratio));
  RoundingHarm harm;
  for (const auto& [release, extras] : material.extras) {
    harm.tried += extras.harm.tried;
    harm.wrong += extras.harm.wrong;
  }
  if (harm.tried > 0) {
    text += fmt::format(
        " Of {} products and quotients of two constants that we could check, {:.0f}% get an uncertainty that "
        "is "
        "wrong by more than a factor of two.",
        harm.tried, 100.0 * static_cast<double>(harm.wrong) / static_cast<double>(harm.tried));
  }
  if (std::any_of(material.extras.begin(), material.extras.end(),
                  [](const auto& entry) { return entry.second.lacks_matrix || entry.second.lacks_listing; }))
    text += " Where NIST's files are not loaded, these figures come from our built-in releases.";
  return {answering("Does it matter?", text),
          ratios_figure(
              best, "The uncertainty of " + markup(example->formula) +
                        " from each release's printed numbers, divided by the listed one. It should be 1.")};
}

Text what_to_use(const Material& material) {
  std::vector<std::string> recovered;
  for (const auto& [release, extras] : material.extras) {
    if (extras.independent > 0) recovered.push_back(release);
  }
  Text text = "Where the result is itself a listed constant, take it from the listing.";
  const bool has_exceptions = std::any_of(material.extras.begin(), material.extras.end(),
                                          [](const auto& entry) { return entry.second.has_outliers; });
  if (!recovered.empty()) {
    text +=
        fmt::format(" For {} we have recovered one valid covariance that gives back the printed digits{}; ",
                    span_of(recovered, material.releases()),
                    has_exceptions ? ", apart from a few faulty entries" : "") +
        Text("constaudit propagate", Run::code) + " and " + Text("constaudit export", Run::code) + " use it.";
  }
  return text +
         fmt::format(
             " For each {}indefinite table, the bundle beside this report has a valid replacement. These are "
             "our work, and not the publishers'.",
             recovered.empty() ? "" : "other ");
}

/// By source; a copy's faults are for whoever collected it.
Bullets requests(const Material& material) {
  Bullets bullets;
  const auto ask = [&](const char* whom, const auto& wanted, const auto& request) {
    std::vector<std::string> titles;
    for (const Entry* entry :
         material.where([&](const Entry& any) { return !any.is_group() && wanted(any); }))
      titles.push_back(title_of(entry->id()));
    if (!titles.empty()) bullets.items.push_back(Text(whom, Run::bold) + " " + request(titles));
  };
  const auto is_misprinted = [](const Entry& entry) {
    return entry.count_slips() > 0 || entry.has(finding::kRecoveryOutlier) ||
           entry.has(finding::kAliasDisagrees);
  };
  // A table that was only named as CODATA's when it was loaded has no citation.
  const auto is_original = [](const Entry& entry) {
    return !entry.is_copy() && (entry.id().source != kCodata || !entry.table.citation.empty());
  };
  std::vector<std::string> misprinted;
  for (const Entry* entry : material.where([&](const Entry& entry) {
         return !entry.is_group() && is_misprinted(entry) && is_original(entry);
       }))
    misprinted.push_back(entry->id().release);
  misprinted.erase(std::unique(misprinted.begin(), misprinted.end()), misprinted.end());
  ask(
      "CODATA and NIST:",
      [&](const Entry& entry) {
        return entry.id().source == kCodata && is_original(entry) && entry.summary.is_invalid();
      },
      [&](const auto& /*titles*/) {
        return "publish the adjusted constants and their covariance, and that of the input data, as files at "
               "full precision." +
               (misprinted.empty()
                    ? ""
                    : fmt::format(" In the files of {}, check the entries that this report names.",
                                  list_in_words(misprinted, kMostNamed)));
      });
  ask(
      "Authors of a table with an error:",
      [&](const Entry& entry) {
        return is_original(entry) && result_of(entry.summary) == TableResult::error &&
               entry.count_slips() == 0;  // CODATA is asked about its listings above
      },
      [](const auto& titles) {
        return fmt::format("compare it with your own records ({}).", few_of(titles));
      });
  ask(
      "Other publishers:",
      [&](const Entry& entry) {
        return entry.id().source != kCodata && is_original(entry) &&
               result_of(entry.summary) == TableResult::too_few_digits;
      },
      [](const auto& /*titles*/) {
        return "check each matrix after rounding it, and attach it as a file at full precision.";
      });
  ask(
      "Whoever collected a copy:",
      [&](const Entry& entry) {
        return !is_original(entry) &&
               (is_misprinted(entry) || result_of(entry.summary) == TableResult::error);
      },
      [](const auto& titles) {
        return fmt::format("compare it with the original ({}). We do not charge its faults to the publisher.",
                           few_of(titles));
      });
  return bullets;
}

Blocks what_is_not_loaded(const Material& material) {
  std::vector<std::string> listings;
  std::vector<std::string> matrices;
  for (const auto& [release, extras] : material.extras) {
    if (extras.lacks_listing) listings.push_back(release);
    if (extras.lacks_matrix) matrices.push_back(release);
  }
  std::vector<std::string> files;
  if (!listings.empty()) files.push_back("listing of values for " + span_of(listings, material.releases()));
  if (!matrices.empty())
    files.push_back("whole matrix of correlations for " + span_of(matrices, material.releases()));
  if (files.empty()) return {};
  return {
      answering("What is not loaded.",
                fmt::format("This audit was made without NIST's {}. ", join(files, ", and without its ")) +
                    Text("constaudit run --fetch", Run::code) + " downloads NIST's files, and " +
                    Text("constaudit run FOLDER", Run::code) + " loads your own copies.")};
}

}  // namespace

Blocks summary_section(const Material& material, const Wording& wording) {
  const ResultCounts all(material.where(std::mem_fn(&Entry::is_matrix)));
  Blocks blocks = {Heading{1, "Summary"}};
  std::vector<std::string> lacking = material.left_out;
  for (const Entry* entry : material.where([](const Entry& any) { return any.has(finding::kNotAudited); }))
    lacking.push_back(entry->title() + " (its audit failed)");
  if (!lacking.empty())
    blocks.emplace_back(answering("This report is incomplete.",
                                  "It had to leave out " + list_in_words(lacking, kMostNamed) + "."));
  if (all.audited() == 0) {
    blocks.emplace_back(Paragraph{"No matrix has been audited in this selection."});
    return blocks;
  }
  const bool has_fault = all[TableResult::valid] < all.audited();
  append(blocks,
         {answering(has_fault ? "What is wrong." : "What was checked.", what_is_wrong(material, wording)),
          Paragraph{counts_in_words(material, all)}, tally_by_source(material)});
  append(blocks, what_is_not_loaded(material));
  if (!has_fault) return blocks;
  append(blocks, whether_it_matters(material));
  blocks.emplace_back(answering("What to do, and what to use instead.", what_to_use(material)));
  if (Bullets asked = requests(material); !asked.items.empty())
    append(blocks, {Paragraph{Text("What we ask of each publisher", Run::bold)}, std::move(asked)});
  return blocks;
}

}  // namespace constaudit
