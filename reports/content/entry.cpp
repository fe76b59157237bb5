#include "reports/content/entry.hpp"

#include <algorithm>

#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "reports/content/sources.hpp"
#include "reports/content/table_details.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLargestKept = 16;

/// The same for two tables that give the same non-zero coefficients to the same labels, in whatever order.
std::string hash_of_pairs(const Table& table) {
  std::vector<std::string> pairs;
  for (std::size_t i = 0; i < table.size(); ++i) {
    for (std::size_t j = 0; j < table.size(); ++j) {
      if (i == j || table.is_missing(i, j) || table.matrix(i, j).is_zero()) continue;
      const auto [first, second] = std::minmax(table.quantities[i].key, table.quantities[j].key);
      pairs.push_back(fmt::format("{}\t{}\t{}", first, second, table.matrix(i, j).trimmed().str()));
    }
  }
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return pairs.empty() ? "" : sha256(join(pairs, "\n"));
}

/// One sentence for all the values of a listing that have no unit.
Text about_missing_units(const Entry& entry, const Wording& wording) {
  std::vector<Text> values;
  for (const Finding& found : entry.audit.findings) {
    if (found.code != finding::kMissingUnit.code) continue;
    const std::size_t position = *entry.table.find(found.quantities.front());
    const std::size_t line = entry.table.quantities[position].line;
    values.push_back(wording.symbol(entry.table, position) +
                     (line > 0 ? fmt::format(" on line {}", line) : ""));
  }
  return counted(values.size(),
                 "value is printed without its unit: ", "values are printed without their units: ") +
         join(values, "; ") + ".";
}

std::vector<Text> remarks_on(const Entry& entry, const Wording& wording) {
  std::vector<Text> remarks;
  for (const Finding& found : entry.audit.findings) {
    // The chapter gives a recovery's outliers itself, unless they are too many to trust it. They include the
    // rows that disagree with their aliases.
    const bool is_said =
        found.code == finding::kOverRounded.code || found.code == finding::kMissingUnit.code ||
        (found.code == finding::kRecoveryOutlier.code && !found.quantities.empty()) ||
        (found.code == finding::kAliasDisagrees.code && entry.has(finding::kRecoveryOutlier));
    if ((found.severity == Severity::warning && !is_said) ||
        (found.severity == Severity::error && !entry.is_matrix()) ||
        found.code == finding::kThirdPartyCopy.code || found.code == finding::kNotRecovered.code)
      remarks.push_back(wording.message(entry.table, found.message));
  }
  if (entry.has(finding::kMissingUnit)) remarks.push_back(about_missing_units(entry, wording));
  return remarks;
}

Blocks details_of(const Entry& entry, const Wording& wording) {
  const Table& table = entry.table;
  const Audit& audit = entry.audit;
  Blocks blocks;
  if (audit.spectrum) append(blocks, verdict_and_digits(table, audit, wording));
  const bool small = audit.spectrum && table.size() > 1 && is_small(table.matrix);
  if (small) blocks.emplace_back(triangle_of(table, table.matrix, "As published:", wording));
  Audit grave;  // the notes are in the bundle
  std::copy_if(audit.findings.begin(), audit.findings.end(), std::back_inserter(grave.findings),
               [](const Finding& found) {
                 return found.severity > Severity::info || found.code == finding::kThirdPartyCopy.code;
               });
  append(blocks, findings_of(table, grave, wording));
  append(blocks, offenders_of(table, audit, wording));
  if (auto figure = audit.is_indefinite() && !small ? heat_map(table, audit, wording) : std::nullopt)
    blocks.emplace_back(std::move(*figure));
  if (audit.remedy) {
    const Text remedy = Text("Remedy, by constaudit and not by the publisher:", Run::bold) + " " +
                        describe_remedy(table, *audit.remedy, wording);
    if (small && is_small(audit.remedy->matrix)) {
      Table bare = table;
      for (Quantity& quantity : bare.quantities) quantity.measured.reset();
      blocks.emplace_back(triangle_of(bare, audit.remedy->matrix, remedy, wording));
    } else {
      blocks.emplace_back(Paragraph{remedy + " It is in " + in_bundle(entry.folder + "/remedy.csv") + "."});
    }
  }
  return blocks;
}

}  // namespace

bool Entry::has(const FindingKind& kind) const {
  return std::any_of(audit.findings.begin(), audit.findings.end(),
                     [&](const Finding& found) { return found.code == kind.code; });
}

bool Entry::is_original() const { return !is_copy() && (id().source != kCodata || !table.citation.empty()); }

Text Entry::linked(const Text& text) const {
  if (folder.empty()) return text;
  const std::string place = "bundle/" + folder + "/";
  // Failing an address, the result names the source's file, citation and hash.
  return text.linked(place, address.empty() ? place + "result.json" : address);
}

std::size_t Entry::count_slips() const {
  return static_cast<std::size_t>(
      std::count_if(audit.findings.begin(), audit.findings.end(), [](const Finding& found) {
        return found.code == finding::kContradictsRelease.code || found.code == finding::kWrongUnit.code;
      }));
}

Entry make_entry(const Revision& revision, const AuditSummary& summary, Table table, Audit audit,
                 const std::string& folder, const Wording& wording) {
  Entry entry{revision, summary, std::move(table), std::move(audit), {}, {}};
  entry.source = source_of(entry);
  entry.folder = folder;
  entry.address = web_address(entry.table);
  entry.has_remedy = entry.audit.remedy.has_value();
  if (entry.is_matrix() && entry.audit.has_finding(Severity::error) && !summary.is_incomplete)
    entry.details = details_of(entry, wording);
  for (const Finding& found : entry.audit.findings) {
    if (found.severity == Severity::error)
      entry.errors.push_back(wording.message(entry.table, found.message));
  }
  if (entry.table.has_matrix() && (summary.is_incomplete || entry.id().is_inputs()))
    entry.pairs_hash = hash_of_pairs(entry.table);
  if (entry.id().source == kCodata) entry.remarks = remarks_on(entry, wording);
  // The rest lets go of what the chapters do not need.
  entry.audit.spectrum = entry.id().source == kCodata ? std::move(entry.audit.spectrum) : std::nullopt;
  if (entry.table.size() > (entry.id().source == kCodata ? kLargestKept : 2) &&
      entry.revision.kind != TableKind::values) {
    Table bare;
    bare.citation = std::move(entry.table.citation);
    bare.origin = std::move(entry.table.origin);
    bare.member_sha256 = std::move(entry.table.member_sha256);
    entry.table = std::move(bare);
    entry.audit.rounding.reset();
    entry.audit.remedy.reset();
    entry.audit.census.reset();
    entry.audit.thresholds.values = std::vector<ValueThreshold>();
  }
  return entry;
}

void keep_only_members(Entry& entry, const std::vector<Group>& groups) {
  if (entry.revision.kind != TableKind::values) return;
  Table members = computed_table({}, {}, TableKind::values);
  for (const Group& group : groups) {
    for (const std::string& key : group.keys) members.quantities.push_back({key});
  }
  attach_values(members, entry.table);
  entry.table.quantities = std::move(members.quantities);
  entry.table.aliases.clear();
}

std::vector<std::string> Material::releases() const {
  std::vector<std::string> names;
  for (const Entry& entry : entries) {
    if (entry.id().source == kCodata && (names.empty() || names.back() != entry.id().release))
      names.push_back(entry.id().release);
  }
  return names;
}

const std::pair<const std::string, ReleaseExtras>* Material::latest_with_harm() const {
  const auto latest = std::find_if(extras.rbegin(), extras.rend(),
                                   [](const auto& release) { return release.second.harm.tried > 0; });
  return latest == extras.rend() ? nullptr : &*latest;
}

const Entry* Material::main_matrix(const std::string& release) const {
  const Entry* best = nullptr;
  const auto standing = [](const Entry& entry) {
    return std::pair(entry.id().name == kWholeMatrix, entry.revision.n);
  };
  for (const Entry& entry : entries) {
    if (entry.id().source != kCodata || entry.id().release != release || !entry.is_matrix() ||
        !entry.summary.verdict || entry.id().is_inputs())
      continue;
    if (best == nullptr || standing(entry) > standing(*best)) best = &entry;
  }
  return best;
}

std::vector<GroupYear> Material::history(const Group& group) const {
  std::vector<GroupYear> years;
  for (const std::string& release : releases()) {
    GroupYear year{release, nullptr, {}};
    Table members = computed_table({}, {}, TableKind::values);
    for (const std::string& key : group.keys) members.quantities.push_back({key});
    for (const Entry& entry : entries) {
      if (entry.id().source != kCodata || entry.id().release != release) continue;
      if (entry.id().name == std::string(kGroupPrefix) + group.name && entry.summary.verdict)
        year.entry = &entry;
      if (entry.revision.kind == TableKind::values) attach_values(members, entry.table);
    }
    year.members = std::move(members.quantities);
    const bool known = std::any_of(year.members.begin(), year.members.end(),
                                   [](const Quantity& member) { return member.measured.has_value(); });
    if (known || year.entry != nullptr) years.push_back(std::move(year));
  }
  return years;
}

}  // namespace constaudit
