#include <algorithm>

#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

using Kind = Change::Kind;

std::vector<Change> of_kind(const std::vector<Change>& changes, Kind kind) {
  std::vector<Change> found;
  std::copy_if(changes.begin(), changes.end(), std::back_inserter(found),
               [&](const Change& change) { return change.kind == kind; });
  return found;
}

class ChangeWriter {
 public:
  ChangeWriter(bool of_constants, std::size_t most, const Wording& wording)
      : of_constants_(of_constants), most_(most), wording_(wording) {}

  Text name(const std::string& key) const { return of_constants_ ? wording_.constant(key) : key; }

  /// "Added (3): a, b, c."
  template <typename Describe>
  void add_line(Bullets& bullets, const char* lead, std::vector<Change> changes,
                const Describe& describe) const {
    if (changes.empty()) return;
    if (of_constants_) {
      std::stable_sort(changes.begin(), changes.end(), [&](const Change& a, const Change& b) {
        return wording_.glossary.rank(a.key) < wording_.glossary.rank(b.key);
      });
    }
    std::vector<Text> items;
    for (std::size_t k = 0; k < std::min(most_, changes.size()); ++k) items.push_back(describe(changes[k]));
    bullets.items.push_back(
        Text(fmt::format("{} ({}):", lead, changes.size()), Run::bold) + " " + join(items, "; ") +
        (changes.size() > most_ ? fmt::format("; and {} more.", changes.size() - most_) : "."));
  }

  Bullets lines(const std::vector<Change>& changes) const {
    Bullets bullets;
    const auto by_name = [&](const Change& change) { return name(change.key); };
    add_line(bullets, "Sign flipped for a whole row", of_kind(changes, Kind::sign_flip),
             [&](const Change& c) { return name(c.key) + ": " + c.after; });
    add_line(bullets, "Added", of_kind(changes, Kind::added), by_name);
    add_line(bullets, "Dropped", of_kind(changes, Kind::dropped), by_name);
    add_line(bullets, "Renamed", of_kind(changes, Kind::renamed),
             [](const Change& c) { return Text(c.before + " → " + c.after); });
    add_line(bullets, "Made exact", of_kind(changes, Kind::made_exact), by_name);
    add_line(bullets, "No longer exact", of_kind(changes, Kind::made_inexact), by_name);
    const auto by_value = [&](const Change& c) {
      return name(c.key) + ", from " + wording_.number(c.before) + " to " + wording_.number(c.after);
    };
    add_line(bullets, "Exact, but with another value", of_kind(changes, Kind::exact_value), by_value);
    add_line(bullets, "Given with the opposite sign", of_kind(changes, Kind::value_sign), by_value);
    return bullets;
  }

  void add_listing(Blocks& blocks, const std::vector<Change>& changes, const std::string& caption,
                   const char* measure) const {
    if (changes.empty()) return;
    Listing listing{caption, {{"Quantity"}, {"Before", true}, {"After", true}, {measure, true}}};
    for (std::size_t k = 0; k < std::min(most_, changes.size()); ++k) {
      const Change& change = changes[k];
      listing.rows.push_back(
          {name(change.key) + (change.other_key.empty() ? "" : ", " + name(change.other_key)),
           wording_.number(change.before), wording_.number(change.after),
           change.size ? wording_.estimated(*change.size) : ""});
    }
    blocks.emplace_back(std::move(listing));
  }

 private:
  bool of_constants_;
  std::size_t most_;
  const Wording& wording_;
};

}  // namespace

Blocks describe_changes(const std::vector<Change>& changes, bool of_constants, std::size_t most,
                        const Wording& wording) {
  if (changes.empty()) return {Paragraph{"Nothing has changed."}};
  const ChangeWriter writer(of_constants, most, wording);
  Blocks blocks;
  if (Bullets lines = writer.lines(changes); !lines.items.empty()) blocks.emplace_back(std::move(lines));
  const std::vector<Change> values = of_kind(changes, Kind::value);
  writer.add_listing(blocks, values,
                     fmt::format("{} changed. The largest shifts, in units of the earlier uncertainty:",
                                 counted(values.size(), "value")),
                     "Shift");
  writer.add_listing(blocks, of_kind(changes, Kind::correlation),
                     "The largest changes in the correlations:", "Change");
  return blocks;
}

Blocks describe_news(const std::vector<News>& news, std::size_t most, const Wording& wording) {
  if (news.empty()) return {Paragraph{"Nothing is new."}};
  std::vector<std::string> added;
  std::vector<std::string> revised;
  Bullets findings;
  std::size_t weighty = 0;
  for (const bool errors : {true, false}) {
    for (const News& item : news) {
      if (item.table.name.starts_with(kGroupPrefix)) continue;
      if (errors && (item.is_first_audit || item.is_new_revision))
        (item.is_first_audit ? added : revised).push_back(title_of(item.table));
      for (const Finding& found : item.findings) {
        if (found.severity != (errors ? Severity::error : Severity::warning) || ++weighty > most) continue;
        findings.items.push_back(Text(title_of(item.table) + ":", Run::bold) + " " +
                                 (wording.typeset ? wording.message(Table{}, found.message)
                                                  : name_of(found.severity) + " " + found.code));
      }
    }
  }
  const auto listed = [&](const char* lead, std::vector<std::string> titles, const char* plural = "") {
    const std::size_t count = titles.size();
    titles.resize(std::min(count, most / 2));
    return count == 0 ? ""
                      : fmt::format(
                            "{}: {}{}. ", counted(count, lead, plural), join(titles, "; "),
                            count > titles.size() ? fmt::format("; and {} more", count - titles.size()) : "");
  };
  std::vector<std::string> withdrawn;
  std::vector<std::string> restored;
  std::vector<std::string> gone;
  for (const News& item : news) {
    if (item.table.name.starts_with(kGroupPrefix)) continue;
    if (const auto& change = item.withdrawal) {
      auto& tables = change->is_undone ? restored : withdrawn;
      tables.push_back(title_of(item.table) + (change->reason.empty() ? "" : " (" + change->reason + ")"));
    }
    for (const Finding& found : item.gone)
      gone.push_back(
          fmt::format("the {} {} of {}", name_of(found.severity), found.code, title_of(item.table)));
  }
  Blocks blocks = {Paragraph{
      listed("new table", added) + listed("revised table", revised) + listed("withdrawn table", withdrawn) +
      listed("restored table", restored) + listed("finding has gone", gone, "findings have gone") +
      (weighty == 0 ? "There is no new warning or error."
                    : counted(weighty, "new warning or error", "new warnings or errors") +
                          (weighty > most ? ", among them:" : ":"))}};
  if (weighty > 0) blocks.emplace_back(std::move(findings));
  return blocks;
}

Blocks changes_section(const Material& material, const Wording& wording) {
  const auto is_listed = [&](const std::string& release) {
    const TableId listing{std::string(kCodata), release, std::string(kListing)};
    return std::any_of(material.entries.begin(), material.entries.end(),
                       [&](const Entry& entry) { return entry.id() == listing; });
  };
  Blocks blocks = {Heading{1, "What changed"}};
  if (!material.comparisons.empty()) {
    const auto& [release, comparison] = material.comparisons.back();
    blocks.emplace_back(
        Heading{2, fmt::format("From CODATA {} to {}", comparison.previous_release, release)});
    if (!is_listed(release) || !is_listed(comparison.previous_release))
      blocks.emplace_back(
          Paragraph{"NIST's listings are not both loaded, so this compares only selected values."});
    append(blocks, describe_changes(comparison.changes, true, 6, wording));
  }
  if (material.comparisons.size() > 1) {
    const bool are_all_listed = std::ranges::all_of(material.comparisons, [&](const auto& step) {
      return is_listed(step.first) && is_listed(step.second.previous_release);
    });
    Listing steps{
        fmt::format(
            "{}The largest shift is in units of the earlier uncertainty:",
            are_all_listed
                ? ""
                : "A dash stands where a listing is not loaded; only selected values are then compared. "),
        {{"Releases"},
         {"Added", true},
         {"Dropped", true},
         {"Renamed", true},
         {"Made exact", true},
         {"Largest shift", true},
         {"Of the constant"}}};
    for (const auto& [release, comparison] : material.comparisons) {
      auto& row = steps.rows.emplace_back(1, comparison.previous_release + "\u00A0to\u00A0" + release);
      for (const Kind kind : {Kind::added, Kind::dropped, Kind::renamed, Kind::made_exact}) {
        row.emplace_back(is_listed(release) && is_listed(comparison.previous_release)
                             ? std::to_string(of_kind(comparison.changes, kind).size())
                             : "–");
      }
      const std::vector<Change> values = of_kind(comparison.changes, Kind::value);
      if (!values.empty() && values.front().size)
        row.insert(row.end(),
                   {wording.estimated(*values.front().size), wording.constant(values.front().key)});
      row.resize(steps.columns.size());
    }
    append(blocks, {Heading{2, "From release to release"}, std::move(steps)});
  }
  blocks.emplace_back(Heading{2, "Since the previous report"});
  append(blocks, material.news ? describe_news(*material.news, 12, wording)
                               : Blocks{Paragraph{"This is the first report from this database."}});
  return blocks;
}

}  // namespace constaudit
