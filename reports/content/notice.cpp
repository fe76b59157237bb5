#include "reports/content/notice.hpp"

#include <algorithm>

#include "core/model/names.hpp"
#include "reports/content/table_details.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostInANotice = 3;  // findings, or suspects

Paragraph headed(const char* heading, const Text& text) { return {Text(heading, Run::bold) + " " + text}; }

/// A small set of rows that is indefinite alone; where rounding cannot explain the table, one that shows it.
const OffendingSet* telling_set(const Audit& audit) {
  if (!audit.census || audit.census->worst.empty()) return nullptr;
  const std::vector<OffendingSet>& sets = audit.census->worst;
  const auto unexplained = std::find_if(sets.begin(), sets.end(), [](const OffendingSet& set) {
    return set.rounding == RoundingAnswer::cannot_explain;
  });
  return unexplained != sets.end() ? &*unexplained : &sets.front();
}

Blocks numbers_that_show_it(const Table& table, const Audit& audit, const Wording& wording) {
  const OffendingSet* set = telling_set(audit);
  if (set == nullptr || !is_small(table.matrix.submatrix(set->members))) {
    return {
        headed(
            "The numbers.",
            "No handful of entries shows this alone. The smallest eigenvalue of the correlation matrix is " +
                wording.number(audit.spectrum->smallest) + "."),
        headed("How to check it.",
               "Compute the eigenvalues of the table as it is printed, with any program.")};
  }
  Table part = table.subtable(set->members);
  for (Quantity& quantity : part.quantities) quantity.measured.reset();
  std::vector<Text> weights;
  for (const Integer& weight : set->witness) weights.push_back(wording.number(weight.get_str()));
  const Decimal sum = part.matrix.quadratic_form(set->witness).trimmed();
  return {triangle_of(part, part.matrix,
                      Text("The numbers.", Run::bold) + " These entries alone have a negative eigenvalue, " +
                          wording.eigenvalue(set->min_eigenvalue) + ":",
                      wording),
          headed("How to check it.",
                 "Give " + wording.quantities(table, set->members, set->members.size()) +
                     markup(" the weights *v* = (") + join(weights, ", ") +
                     markup("). Add up *v*_{i} *v*_{j} *M*_{ij} over all *i* and *j*, where *M* is the "
                            "symmetric matrix above") +
                     (table.kind == TableKind::correlation ? ", with 1 on its diagonal" : "") +
                     ". The sum is a variance, yet it is " + wording.number(sum.str()) + ".")};
}

Text what_would_fix_it(const Table& table, const Audit& audit, const Wording& wording) {
  if (!audit.spectrum)
    return "Please compare the entries above with your own records, "
           "and publish the corrected matrix as a file.";
  if (!audit.rounding_is(RoundingAnswer::cannot_explain)) {
    // An indefinite table gives only a lower bound on the threshold, which promises nothing.
    const bool is_singular = is_singular_by_definition(audit);
    return fmt::format(
        "Please publish the matrix as a file at full precision. {} functions of the others, "
        "no number of decimals is safe: publish the independent quantities and the relations.{}",
        is_singular ? "As some of its quantities are" : "If some of its quantities are",
        is_singular ? ""
                    : " Otherwise the command constaudit round, given the unrounded result, finds how many "
                      "decimals keep it valid in print.");
  }
  Text text =
      "Please compare the table with your own records, and publish the corrected matrix "
      "as a file at full precision.";
  const std::vector<Suspect>& suspects = audit.rounding->suspects;
  std::vector<Text> changes;
  for (std::size_t k = 0; k < std::min(suspects.size(), kMostInANotice); ++k) {
    const Suspect& suspect = suspects[k];
    changes.push_back("the entry for " + wording.symbol(table, suspect.row) + " and " +
                      wording.symbol(table, suspect.column) + " from " +
                      wording.number(table.matrix(suspect.row, suspect.column).str()) + " to " +
                      wording.number(suspect.example.str()));
  }
  if (!changes.empty())
    text += " With one entry changed, rounding could explain the table: for example " +
            join(changes, "; or ") + ". That does not show which is wrong.";
  return text;
}

}  // namespace

Blocks notice_of(const Table& table, const Audit& audit, const Text& source, const Wording& wording) {
  Blocks blocks = {Paragraph{"We audit published tables of correlations, and have found a problem in this "
                             "one, as we received it."},
                   Paragraph{source, true}};
  Bullets faults;
  for (const Finding& found : audit.findings) {
    if (found.severity == Severity::error && found.code != finding::kBeyondRounding.code &&
        faults.items.size() < kMostInANotice)
      faults.items.push_back(wording.message(table, found.message));
    if (found.code == finding::kThirdPartyCopy.code) blocks.emplace_back(Paragraph{found.message});
  }
  if (audit.is_indefinite()) {
    const bool is_unlikely =
        std::any_of(audit.findings.begin(), audit.findings.end(),
                    [](const Finding& found) { return found.code == finding::kUnlikelyRounding.code; });
    const char* cause =
        is_unlikely ? "A valid matrix rounds to it, but we estimate that ordinary rounding would hardly "
                      "give it, so an entry may have been mistyped."
        : audit.rounding_is(RoundingAnswer::explains)
            ? "A valid matrix rounds to it, so your result may well be right, and only "
              "printed with too few digits."
        : audit.rounding_is(RoundingAnswer::cannot_explain)
            ? "Rounding cannot explain this: no valid matrix rounds to the table."
            : "We could not decide whether rounding explains this.";
    blocks.emplace_back(headed(
        "The claim.", fmt::format("This {0} × {0} {1} matrix has {2}, so some combination of its quantities "
                                  "gets a negative variance. {3}",
                                  table.size(), name_of(table.kind),
                                  counted(audit.spectrum->inertia.negative, "negative eigenvalue"), cause)));
  } else {
    blocks.emplace_back(
        headed("The claim.", "This table cannot be a matrix of correlations or covariances as it stands."));
  }
  blocks.emplace_back(headed(
      "What it assumes.",
      fmt::format(
          "We read the file as {}.{} The fault may lie in a copy or in our reading; if so, please tell us.",
          clipped(wording.prose(join(table.reading, "; ")), 300),
          audit.printing
              ? " We take its entries as " + wording.prose(in_words(*audit.printing, table.matrix)) + "."
              : "")));
  if (!faults.items.empty()) append(blocks, {headed("The entries at fault.", ""), std::move(faults)});
  append(blocks, audit.is_indefinite()
                     ? numbers_that_show_it(table, audit, wording)
                     : Blocks{headed("How to check it.", "Look up these entries in the file.")});
  blocks.emplace_back(Paragraph{"The command " + Text("constaudit check FILE", Run::code) +
                                " repeats the whole audit, in exact arithmetic."});
  blocks.emplace_back(headed("What would fix it.", what_would_fix_it(table, audit, wording)));
  return blocks;
}

}  // namespace constaudit
