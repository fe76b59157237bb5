#pragma once

#include <fmt/format.h>

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/model/movement.hpp"
#include "core/model/recovery.hpp"
#include "core/model/rounding_effects.hpp"
#include "db/audits.hpp"
#include "db/news.hpp"
#include "reports/content/wording.hpp"

namespace constaudit {

/// What the report keeps of one table. Large matrices are let go once they have been described, so
/// that memory does not grow with the history.
struct Entry {
  Revision revision;
  AuditSummary summary;
  Table table;
  Audit audit;
  Blocks details;  ///< Only for a table with an error.
  Text source;     ///< Citation, file and hash.

  std::string folder{};   ///< Its place in the bundle.
  std::string address{};  ///< Of its source on the web, where we know one.
  bool has_remedy = false;
  std::vector<Text> errors{};  ///< The messages of its errors.
  std::string pairs_hash{};  ///< Of an incomplete table or of input data: that of its labelled coefficients.
  std::vector<Text> remarks{};  ///< Of one of CODATA's tables, the findings that not all releases share.
  std::vector<std::optional<double>> example_ratios{};  ///< For each of familiar_examples().
  Blocks redone_fit{};  ///< Only for the first fit in a report of PDG's program.

  bool has(const FindingKind& kind) const;
  /// Of a listing, how many entries contradict the rest of their release.
  std::size_t count_slips() const;
  bool is_copy() const { return has(finding::kThirdPartyCopy); }
  /// False also for a file that was only named as CODATA's when it was loaded.
  bool is_original() const;
  /// `text`, as a link to its folder in the bundle, and with one to its source.
  Text linked(const Text& text) const;
  /// "CODATA 2022, whole matrix (a copy)"
  std::string title() const { return title_of(id()) + (is_copy() ? " (a copy)" : ""); }
  const TableId& id() const { return revision.table; }
  bool is_group() const { return revision.parent.has_value(); }
  bool is_matrix() const { return !is_group() && revision.kind != TableKind::values; }
};

/// `folder` is the table's place in the bundle.
Entry make_entry(const Revision& revision, const AuditSummary& summary, Table table, Audit audit,
                 const std::string& folder, const Wording& wording);

/// Of a long list of values, the report needs only those of the groups.
void keep_only_members(Entry& entry, const std::vector<Group>& groups);

constexpr std::size_t kMostMembersSpelledOut = 4;

/// One named group in one CODATA release.
struct GroupYear {
  std::string release;
  const Entry* entry = nullptr;  ///< Null where no loaded table has two of its inexact members.
  std::vector<Quantity> members;
};

/// One of CODATA's adjustments as we have redone it, in figures.
struct AdjustmentRow {
  std::string title;
  std::size_t data = 0;
  std::size_t unknowns = 0;
  double chi_squared = 0;
  std::size_t degrees_of_freedom = 0;
  std::optional<double> largest_shift;    ///< Of a result from the listed value, in listed uncertainties.
  std::optional<double> shift_by_choice;  ///< The most that another valid matrix of the inputs would add.
  std::optional<Figure> residuals;
};

/// What is said of a CODATA release besides its tables.
struct ReleaseExtras {
  std::size_t independent = 0;  ///< Constants in its recovery; 0 if it has none, or none to be trusted.
  Agreement agreement;
  bool is_proved_here = false;       ///< Against loaded files. Only then are its outliers charged to anyone.
  int printed_decimals = 0;          ///< Of its correlations.
  bool has_only_empty_rows = false;  ///< Each row among its outliers holds nothing but zeros.
  std::string reservations;          ///< Sentences on what limits the recovery.
  HarmByCause harm;
  std::optional<FormulaHarm> example;  ///< For the first of familiar_examples().
  std::vector<RecoveredThreshold> thresholds;
  std::vector<AdjustmentRow> adjustments;
  std::string lookup;
  bool lacks_listing = false;  ///< NIST's file is not loaded, and the built-in release stands in for it.
  bool lacks_matrix = false;
  std::vector<std::optional<double>> example_ratios;  ///< For each of familiar_examples().
  /// For each small group, its lower triangle as recovered, to the digits that are pinned.
  std::map<std::string, std::vector<std::optional<Decimal>>> recovered_pairs;
};

/// Everything that a report is made from.
struct Material {
  std::vector<Entry> entries;
  std::vector<Group> groups;
  std::map<std::string, ReleaseExtras> extras;  ///< By release.
  Movement movement;
  std::optional<Figure> picture;           ///< Of the latest whole matrix.
  std::optional<Recommended> recommended;  ///< For the latest release that is recovered.
  std::vector<std::string> left_out;       ///< What could not be read back or described, each with the cause.
  std::size_t skipped = 0;                 ///< Files that hold no matrix.
  std::vector<std::pair<std::string, Comparison>> comparisons;  ///< By release.
  std::optional<std::vector<News>> news;                        ///< Absent in a first report.

  template <typename Wanted>
  std::vector<const Entry*> where(const Wanted& wanted) const {
    std::vector<const Entry*> found;
    for (const Entry& entry : entries) {
      if (wanted(entry)) found.push_back(&entry);
    }
    return found;
  }

  /// CODATA's, oldest first.
  std::vector<std::string> releases() const;

  /// The latest one whose harm could be measured; null if there is none.
  const std::pair<const std::string, ReleaseExtras>* latest_with_harm() const;

  /// A CODATA release's whole matrix or, until that is loaded, its largest.
  const Entry* main_matrix(const std::string& release) const;

  std::vector<GroupYear> history(const Group& group) const;
};

}  // namespace constaudit
