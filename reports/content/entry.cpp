#include "reports/content/entry.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "reports/content/table_details.hpp"
#include "reports/figures/figures.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLargestKept = 16;
constexpr std::size_t kDigitsOfAHash = 16;  // the bundle has them all

Text source_of(const Entry& entry) {
  const Revision& revision = entry.revision;
  const Table& table = entry.table;
  Text text = table.citation.empty() ? "" : table.citation + ". ";
  const bool built_in = table.origin.starts_with("built-in");
  text += Text(built_in ? "As transcribed in constaudit's catalogue, " : "File ") +
          Text(built_in ? table.origin.substr(table.origin.find('/') + 1) : public_origin(table.origin),
               Run::code);
  if (revision.number > 1) text += fmt::format(", revision {}", revision.number);
  const auto hash = [](const std::string& digest) {
    return "SHA-256 " + Text(digest.substr(0, kDigitsOfAHash), Run::code) + "…";
  };
  if (!table.member_sha256.empty()) text += ", " + hash(table.member_sha256);
  text += (table.member_sha256.empty() ? ", " : ", in an archive with the ") + hash(revision.sha256);
  if (table.citation.empty() && table.id.source == kCodata && !entry.is_copy())
    text +=
        " This is not one of NIST's own files: it was named as CODATA's when it was loaded, and a fault may "
        "be the copy's.";
  return text;
}

Blocks details_of(const Entry& entry, const std::string& folder, const Wording& wording) {
  const Table& table = entry.table;
  const Audit& audit = entry.audit;
  Blocks blocks = {Heading{2, entry.title()}};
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
      blocks.emplace_back(
          Paragraph{remedy + " It is in " + Text("bundle/" + folder + "/remedy.csv", Run::code) + "."});
    }
  }
  blocks.emplace_back(
      Paragraph{"Source: " +
                    (table.title.size() > 200 || !table.citation.empty() || table.title.empty()
                         ? ""
                         : Text(table.title + ". ")) +
                    entry.source,
                true});

  return blocks;
}

}  // namespace

bool Entry::has(const FindingKind& kind) const {
  return std::any_of(audit.findings.begin(), audit.findings.end(),
                     [&](const Finding& found) { return found.code == kind.code; });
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
  if (entry.is_matrix() && entry.audit.has_finding(Severity::error) && !summary.is_incomplete)
    entry.details = details_of(entry, folder, wording);
  for (const Finding& found : entry.audit.findings) {
    if (summary.is_incomplete && found.code == finding::kMissingPair.code)
      entry.gaps = wording.message(entry.table, found.message);
  }
  for (const Finding& found : entry.id().source == kCodata ? entry.audit.findings : std::vector<Finding>{}) {
    // A recovery's outliers include the rows that disagree with their aliases.
    const bool is_said =
        found.code == finding::kOverRounded.code ||
        (found.code == finding::kAliasDisagrees.code && entry.has(finding::kRecoveryOutlier));
    if ((found.severity == Severity::warning && !is_said) ||
        (found.severity == Severity::error && !entry.is_matrix()) ||
        found.code == finding::kThirdPartyCopy.code || found.code == finding::kNotRecovered.code)
      entry.remarks.push_back(wording.message(entry.table, replace_all(found.message, "`", "")));
  }
  entry.audit.spectrum = entry.id().source == kCodata ? std::move(entry.audit.spectrum) : std::nullopt;
  if (entry.table.size() > (entry.id().source == kCodata ? kLargestKept : 2) &&
      entry.revision.kind != TableKind::values) {
    const std::string citation = entry.table.citation;
    entry.table = Table();
    entry.table.citation = citation;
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
