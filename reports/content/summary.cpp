#include <algorithm>
#include <functional>

#include "reports/content/releases.hpp"
#include "reports/content/results.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"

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

/// CODATA's indefinite tables whose name is `wanted`, oldest first.
std::vector<const Entry*> indefinite_tables(const Material& material, std::string_view wanted) {
  return material.where([&](const Entry& entry) {
    return entry.id().source == kCodata && entry.id().name == wanted &&
           entry.summary.verdict == Verdict::indefinite;
  });
}

/// The releases of those that are not copies.
std::string years_of(const std::vector<const Entry*>& entries, const Material& material) {
  std::vector<std::string> releases;
  for (const Entry* entry : entries) {
    if (entry->is_group() ? !entry->is_copy() : entry->is_original()) releases.push_back(entry->id().release);
  }
  return releases.empty() ? "" : span_of(releases, material.releases());
}

/// It begins with the latest release.
Text about_negative_eigenvalues(const Material& material, const Wording& wording) {
  Text text;
  if (auto whole = indefinite_tables(material, kWholeMatrix); !whole.empty()) {
    const Entry& latest = *whole.back();
    whole.pop_back();
    const std::string earlier = years_of(whole, material);
    text += fmt::format(" The whole matrix of CODATA {} has one{}{}.", latest.id().release,
                        latest.is_original() ? "" : ", in the copy that we have",
                        earlier.empty() ? "" : ", and so has that of " + earlier);
  }
  if (!material.groups.empty()) {
    const Group& group = material.groups.front();
    const auto tables = indefinite_tables(material, std::string(kGroupPrefix) + group.name);
    if (const std::string years = years_of(tables, material); !years.empty())
      text += " CODATA's table for " + group_title(group, wording) + " has a negative eigenvalue in " +
              years + ".";
  }
  if (const auto years = years_of(indefinite_tables(material, "inputs:rydberg"), material); !years.empty())
    text += " The table of its input data for the Rydberg constant has one in " + years + ".";
  const auto of_codata =
      material.where([](const Entry& entry) { return entry.is_matrix() && entry.id().source == kCodata; });
  const ResultCounts counts(of_codata);
  const bool has_unlikely = std::any_of(of_codata.begin(), of_codata.end(), [](const Entry* entry) {
    return entry->has(finding::kUnlikelyRounding);
  });
  if (!text.empty() && !has_unlikely && counts[TableResult::error] + counts[TableResult::undecided] == 0)
    text += " A valid matrix rounds to each of these, so rounding can explain their eigenvalues.";
  return text;
}

/// What rounding does not explain in CODATA's files.
Text about_misprints(const Material& material) {
  std::vector<std::string> slips;
  for (const Entry* entry : material.where([](const Entry& any) { return any.count_slips() > 0; }))
    slips.push_back(fmt::format("{} in {}{}", entry->count_slips(), entry->id().release,
                                entry->is_original() ? "" : " (a copy)"));
  std::vector<std::string> coefficients;
  for (const Entry* entry :
       material.where([](const Entry& any) { return any.has(finding::kRecoveryOutlier); })) {
    const auto extras = material.extras.find(entry->id().release);
    if (extras == material.extras.end()) continue;
    std::vector<Outlier> outliers = extras->second.agreement.outliers;
    std::erase_if(outliers, [](const Outlier& outlier) {
      return outlier.kind != Outlier::Kind::row && outlier.kind != Outlier::Kind::coefficient;
    });
    if (outliers.empty()) continue;
    coefficients.push_back(fmt::format("{} of {}{}", outliers_in_words(outliers),
                                       entry->is_original() ? "" : "the copy of ", entry->id().release));
  }
  Text text;
  if (!slips.empty()) {
    text += fmt::format(
        " Some entries in the listings of values contradict the rest of their release, "
        "which is an error: {}.",
        list_in_words(slips, kMostNamed));
  }
  if (!coefficients.empty())
    text += " Rounding does not explain " + list_in_words(coefficients, kMostNamed) + ".";
  return text;
}

Text what_is_wrong(const Material& material, const Wording& wording) {
  return "A table of correlations is valid only if it has no negative eigenvalue; otherwise some combination "
         "of its quantities gets a negative variance." +
         about_negative_eigenvalues(material, wording) + about_misprints(material);
}

Text counts_in_words(const Material& material, const ResultCounts& all) {
  Text text = fmt::format("Of the {} audited, {} valid as printed.", counted(all.audited(), "table"),
                          counted(all[TableResult::valid], "is", "are"));
  if (all[TableResult::too_few_digits] > 0)
    text += fmt::format(" In {}, rounding can explain the fault.", all[TableResult::too_few_digits]);
  std::vector<std::string> unlikely;
  for (const Entry* entry : material.where(
           [](const Entry& any) { return any.is_matrix() && any.has(finding::kUnlikelyRounding); }))
    unlikely.push_back(entry->title());
  if (!unlikely.empty()) {
    text += fmt::format(" For {} of those we estimate that this is unlikely, so there may be a slip ({}).",
                        unlikely.size(), few_of(unlikely));
  }
  if (all[TableResult::error] > 0)
    text += fmt::format(" In {}, there is an error: {}.", all[TableResult::error], errors_in_words(material));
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

Text what_to_use(const Material& material) {
  std::vector<std::string> recovered;
  for (const auto& [release, extras] : material.extras) {
    if (extras.independent > 0) recovered.push_back(release);
  }
  Text text;
  if (material.recommended) {
    text = fmt::format(
        "Where a result is itself a listed constant, take it from the listing. Otherwise compute it from the "
        "{} independent constants of {}, which the section “What we recommend” gives.",
        material.recommended->table.size(), material.recommended->table.id.release);
    std::erase(recovered, material.recommended->table.id.release);
    if (!recovered.empty())
      text += fmt::format(" We have recovered the same for {}.", span_of(recovered, material.releases()));
  }
  const auto indefinite = material.where(
      [](const Entry& entry) { return entry.is_matrix() && entry.summary.verdict == Verdict::indefinite; });
  const auto replaced = static_cast<std::size_t>(std::count_if(
      indefinite.begin(), indefinite.end(), [](const Entry* entry) { return entry->has_remedy; }));
  if (replaced > 0) {
    text += fmt::format("{}The bundle beside this report has a valid replacement for {}.",
                        text.empty() ? "" : " ",
                        replaced == indefinite.size()
                            ? "each indefinite table"
                            : fmt::format("{} of the {} indefinite tables", replaced, indefinite.size()));
  }
  return text.empty() ? text : text + " All this is our work, and not the publishers'.";
}

/// By source; a copy's faults are for whoever collected it.
Bullets requests(const Material& material) {
  Bullets bullets;
  // Each record is named once, however many of its tables are wanted.
  const auto ask = [&](const char* whom, const auto& wanted, const auto& request) {
    std::vector<std::string> titles;
    for (const auto& record :
         by_record(material.where([&](const Entry& any) { return !any.is_group() && wanted(any); })))
      titles.push_back(record.size() == 1 ? title_of(record.front()->id())
                                          : title_of_record(record.front()->id()));
    if (!titles.empty()) bullets.items.push_back(Text(whom, Run::bold) + " " + request(titles));
  };
  const auto is_misprinted = [](const Entry& entry) {
    return entry.count_slips() > 0 || entry.has(finding::kRecoveryOutlier) ||
           entry.has(finding::kAliasDisagrees) || entry.has(finding::kMissingUnit);
  };
  std::vector<std::string> misprinted;
  for (const Entry* entry : material.where([&](const Entry& entry) {
         return !entry.is_group() && is_misprinted(entry) && entry.is_original();
       }))
    misprinted.push_back(entry->id().release);
  misprinted.erase(std::unique(misprinted.begin(), misprinted.end()), misprinted.end());
  ask(
      "CODATA and NIST:",
      [&](const Entry& entry) {
        return entry.id().source == kCodata && entry.is_original() &&
               (entry.summary.is_invalid() || is_misprinted(entry));
      },
      [&](const auto& /*titles*/) {
        constexpr std::size_t kMostYears = 5;
        return "publish the independent constants and their covariance, and that of the input data, as files "
               "at full precision." +
               (misprinted.empty()
                    ? ""
                    : fmt::format(" In the files of {}, check the entries that this report names.",
                                  list_in_words(misprinted, kMostYears)));
      });
  ask(
      "Authors of a table with an error:",
      [&](const Entry& entry) {
        return entry.is_original() && result_of(entry.summary) == TableResult::error &&
               entry.count_slips() == 0;  // CODATA is asked about its listings above
      },
      [](const auto& titles) {
        return fmt::format("compare it with your own records ({}).", few_of(titles));
      });
  ask(
      "Other publishers:",
      [&](const Entry& entry) {
        return entry.id().source != kCodata && entry.is_original() &&
               result_of(entry.summary) == TableResult::too_few_digits;
      },
      [](const auto& /*titles*/) {
        return "check each matrix after rounding it, and attach it as a file at full precision.";
      });
  ask(
      "Whoever collected a copy:",
      [&](const Entry& entry) {
        return !entry.is_original() &&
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
  if (!matrices.empty()) {
    files.push_back("whole matrix of correlations for " +
                    (matrices == listings ? "the same" : span_of(matrices, material.releases())));
  }
  if (files.empty()) return {};
  return {
      answering("What is not loaded.",
                fmt::format("This audit was made without NIST's {}. Our built-in releases stand in for them "
                            "below, rounded as NIST printed them.",
                            join(files, ", and without its ")))};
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
  append(blocks, harm_in_summary(material));
  if (const Text advice = what_to_use(material); !advice.empty())
    blocks.emplace_back(answering("What to do, and what to use instead.", advice));
  if (Bullets asked = requests(material); !asked.items.empty())
    append(blocks, {Paragraph{Text("What we ask of each publisher", Run::bold)}, std::move(asked)});
  return blocks;
}

}  // namespace constaudit
