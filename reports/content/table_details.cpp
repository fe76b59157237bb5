#include "reports/content/table_details.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.hpp"
#include "core/model/names.hpp"

namespace constaudit {
namespace {

std::string digits_sentence(const Table& table, const Audit& audit) {
  const Thresholds& thresholds = audit.thresholds;
  const bool correlation = table.kind == TableKind::correlation;
  const std::string digits =
      counted(std::max(0, audit.published_digits.value_or(0)), correlation ? "decimal" : "significant digit");
  const std::string way = in_words(*audit.printing, table.matrix);
  std::string text = way.starts_with("rounded to " + digits) && !audit.printing->is_stated
                         ? fmt::format("The table is taken as {}. ", way)
                         : fmt::format("The table has {}, and is taken as {}. ", digits, way);
  if (!thresholds.digits) return text + fmt::format("There is no threshold: {}.", thresholds.reason);
  // The lower bound that the audit has for such a table would read as a number that is enough.
  if (thresholds.is_lower_bound && is_singular_by_definition(audit))
    return text +
           "It is singular by construction, at least to first order, "
           "so no ordinary number of decimals is safe.";
  text += fmt::format("The threshold for rounding its correlations safely is {}{}",
                      thresholds.is_lower_bound ? "at least " : "", counted(*thresholds.digits, "decimal"));
  if (thresholds.valid_from)
    text += fmt::format("; this particular matrix stays valid when rounded to {} or more",
                        counted(*thresholds.valid_from, "decimal"));
  if (thresholds.definite_from > thresholds.valid_from)
    text += fmt::format(", and positive definite at {} or more", *thresholds.definite_from);
  if (thresholds.uncertainty_of_uncertainties) {
    text += fmt::format(
        ". From {} observations each uncertainty is itself uncertain by about {:.0f}%, "
        "which the threshold ignores",
        table.observations, 100 * *thresholds.uncertainty_of_uncertainties);
  }
  return text + ".";
}

/// The verdict's paragraph has already given them.
std::string_view without_eigenvalues(std::string_view message) {
  return message.starts_with("As printed, ") ? message.substr(message.find("). ") + 3) : message;
}

std::string grouped(std::uint64_t count, const Wording& wording) {
  return wording.number(concise(measurement(Decimal(Integer(count)), std::nullopt), wording.typeset))
      .characters();
}

Text census_sentence(const Census& census, const Wording& wording) {
  if (!census.triples || !census.quadruples) return {};
  if (*census.triples + *census.quadruples == 0)
    return "No set of three or four quantities is indefinite alone. ";
  const auto sets = [&](std::uint64_t count) {
    return grouped(count, wording) + (count == 1 ? " set" : " sets");
  };
  if (*census.triples == 0)
    return fmt::format(
        "The correlations contradict each other in {} of four quantities, but in no set of three. ",
        sets(*census.quadruples));
  const std::string further =
      *census.quadruples == 0 ? ""
                              : fmt::format(", and in {} more of four", grouped(*census.quadruples, wording));
  return fmt::format("The correlations contradict each other in {} of three quantities{}. ",
                     sets(*census.triples), further);
}

Listing worst_sets(const Table& table, const Census& census, const Wording& wording) {
  const std::vector<OffendingSet> sets = sets_to_show(census);
  const bool standardized = std::any_of(sets.begin(), sets.end(), [](const OffendingSet& set) {
    return set.consequence.form == Consequence::Form::standardized && set.members.size() <= 6;
  });
  Listing listing{
      census_sentence(census, wording) + (sets.size() > 1 ? "The worst sets" : "The offending set") +
          (standardized ? markup(", where *z* is a quantity divided by its uncertainty") : "") + ":",
      {{"Set"}, {"Quantities"}, {"Eigenvalue", true}, {"Rounding"}, {"Consequence"}}};
  for (const OffendingSet& set : sets) {
    listing.rows.push_back({std::string(1, static_cast<char>('A' + listing.rows.size())),
                            wording.quantities(table, set.members), wording.eigenvalue(set.min_eigenvalue),
                            set.rounding ? in_words(*set.rounding) : "not asked",
                            wording.consequence(table, set)});
  }
  return listing;
}

std::string about_search(const Rounding& rounding) {
  if (!rounding.entries_left_open)
    return "No search was made for the entries at fault: the table is too large for it, "
           "or the fault too small.";
  if (*rounding.entries_left_open > 0) {
    return fmt::format("The search for a single wrong entry was not complete: {} not tried, or not decided.",
                       counted(*rounding.entries_left_open, "entry was", "entries were"));
  }
  return rounding.suspects.empty() ? "Even with any one entry changed, rounding would not explain the table."
                                   : "";
}

Blocks blame(const Table& table, const Rounding& rounding, const Wording& wording) {
  Blocks blocks;
  std::vector<Text> sets;
  for (const Indices& set : rounding.unexplained_sets) {
    std::vector<Text> names;
    for (const std::size_t i : set) names.push_back(wording.symbol(table, i));
    sets.push_back("{" + join(names, ", ") + "}");
  }
  if (rounding.answer != RoundingAnswer::cannot_explain) return blocks;
  Text text;
  if (!sets.empty()) {
    const bool irreducible =
        std::all_of(rounding.irreducible.begin(), rounding.irreducible.end(), std::identity{});
    text =
        (sets.size() > 1 ? "Rounding cannot explain any of the sets " : "Rounding cannot explain the set ") +
        join(sets, ", ") +
        (irreducible ? ", though it explains every smaller part. "
                     : ". Whether it explains every smaller part was not decided. ");
  }
  text += about_search(rounding);
  blocks.emplace_back(Paragraph{text});
  if (rounding.suspects.empty()) return blocks;

  Listing listing{
      "Changing any one of these entries would let rounding explain the table. This does not show which is "
      "wrong, or that only one is:",
      {{"Entry"},
       {"Published", true},
       {"Must lie between", true},
       {"and", true},
       {"For example", true},
       {"Possible cause"}}};
  for (const Suspect& suspect : rounding.suspects) {
    listing.rows.push_back({wording.symbol(table, suspect.row) + ", " + wording.symbol(table, suspect.column),
                            wording.number(table.matrix(suspect.row, suspect.column).str()),
                            wording.number(suspect.low.str()), wording.number(suspect.high.str()),
                            wording.number(suspect.example.str()), suspect.slip});
  }
  if (std::all_of(rounding.suspects.begin(), rounding.suspects.end(),
                  [](const Suspect& suspect) { return suspect.slip.empty(); })) {
    listing.columns.pop_back();
    for (auto& row : listing.rows) row.pop_back();
  }
  blocks.emplace_back(std::move(listing));
  return blocks;
}

}  // namespace

void append(Blocks& blocks, Blocks more) { std::move(more.begin(), more.end(), std::back_inserter(blocks)); }

bool is_singular_by_definition(const Audit& audit) {
  return std::any_of(audit.findings.begin(), audit.findings.end(), [](const Finding& found) {
    return found.code == finding::kSingularByConstruction.code && found.quantities.empty();
  });
}

bool is_small(const DecimalMatrix& matrix) {
  if (matrix.size() > 9) return false;
  std::size_t longest = 0;
  for (const Decimal& number : matrix.pool()) longest = std::max(longest, number.str().size());
  return matrix.size() * (longest + 3) <= 84;
}

Listing triangle_of(const Table& table, const DecimalMatrix& matrix, Text caption, const Wording& wording) {
  const bool has_diagonal = table.kind == TableKind::covariance;
  const std::size_t n = table.size();
  const bool has_values = n <= 5 && std::any_of(table.quantities.begin(), table.quantities.end(),
                                                [](const Quantity& q) { return q.measured.has_value(); });
  Listing listing{std::move(caption), {{""}}};
  if (has_values) listing.columns.push_back({"Value"});
  const std::size_t columns = has_diagonal ? n : n - 1;
  for (std::size_t j = 0; j < columns; ++j) listing.columns.push_back({wording.symbol(table, j), true});
  for (std::size_t i = has_diagonal || has_values ? 0 : 1; i < n; ++i) {
    auto& row = listing.rows.emplace_back(1, wording.symbol(table, i));
    if (has_values) row.push_back(wording.value(table.quantities[i]));
    for (std::size_t j = 0; j < columns; ++j)
      row.push_back(j < i || (has_diagonal && j == i) ? wording.number(matrix(i, j).str()) : "");
  }
  return listing;
}

Text eigenvalues_of(const std::vector<double>& eigenvalues, const Wording& wording) {
  std::vector<Text> texts;
  for (auto value = eigenvalues.rbegin(); value != eigenvalues.rend(); ++value)
    texts.push_back(wording.eigenvalue(*value, 6));
  return "Eigenvalues: " + join(texts, ", ") + ".";
}

Blocks verdict_and_digits(const Table& table, const Audit& audit, const Wording& wording) {
  if (!audit.spectrum) return {Paragraph{"There is no verdict, as this is not a whole symmetric matrix."}};
  const Inertia& inertia = audit.spectrum->inertia;
  Text text = fmt::format("This {0} × {0} {1} matrix is ", table.size(), name_of(table.kind));
  text += Text(in_words(inertia.verdict()), audit.is_indefinite() ? Run::alert : Run::bold);
  text += fmt::format(": {} negative, {} zero and {} positive eigenvalues. The smallest is ",
                      inertia.negative, inertia.zero, inertia.positive);
  const double smallest = audit.spectrum->eigenvalues.front();
  return {Paragraph{text +
                    (is_below_range(smallest) ? wording.number(audit.spectrum->smallest)
                                              : wording.eigenvalue(smallest, 6)) +
                    ". " + wording.message(table, digits_sentence(table, audit))}};
}

Blocks findings_of(const Table& table, const Audit& audit, const Wording& wording) {
  Bullets bullets;
  for (const Finding& found : audit.findings) {
    // The verdict's own paragraph gives the digits.
    if (found.code == finding::kFewDigits.code) continue;
    const std::string label =
        wording.typeset
            ? std::string(std::array{"Note.", "Warning.", "Error."}[static_cast<int>(found.severity)])
            : fmt::format("{} {}:", name_of(found.severity), found.code);
    Text item = Text(label, found.severity == Severity::error ? Run::alert : Run::bold) + " " +
                wording.message(table, without_eigenvalues(found.message));
    Indices positions;
    for (const std::string& key : found.quantities) {
      if (const auto position = table.find(key); position && !contains(found.message, "'" + key + "'"))
        positions.push_back(*position);
    }
    if (!positions.empty() && (positions.size() <= 12 || found.severity > Severity::info) &&
        found.code != finding::kBeyondRounding.code) {
      item += (positions.size() < found.quantities.size() ? " Also: " : " Namely: ") +
              wording.quantities(table, positions, 12) + ".";
    }
    bullets.items.push_back(std::move(item));
  }
  return bullets.items.empty() ? Blocks{} : Blocks{std::move(bullets)};
}

std::vector<OffendingSet> sets_to_show(const Census& census) {
  std::vector<OffendingSet> sets;
  std::map<std::size_t, int> shown;  // by size
  for (const OffendingSet& set : census.worst) {
    if (++shown[set.members.size()] <= (set.members.size() == 3 ? 3 : 2)) sets.push_back(set);
  }
  return sets;
}

Blocks offenders_of(const Table& table, const Audit& audit, const Wording& wording) {
  Blocks blocks;
  if (audit.census && !audit.census->worst.empty())
    blocks.emplace_back(worst_sets(table, *audit.census, wording));
  if (audit.rounding) append(blocks, blame(table, *audit.rounding, wording));
  return blocks;
}

Text describe_remedy(const Table& table, const Remedy& remedy, const Wording& wording) {
  const bool correlation = table.kind == TableKind::correlation;
  const std::array<const char*, 2> kinds = {"the nearest valid matrix",
                                            "the table shrunk towards no correlation"};
  const std::string text =
      fmt::format("{}{} proved {} as printed at {}. ",
                  remedy.printing ? "a matrix that rounds to the table, taken as " +
                                        wording.prose(in_words(*remedy.printing, table.matrix))
                                  : kinds.at(static_cast<int>(remedy.method)),
                  remedy.printing ? ". It is" : ",",
                  remedy.verdict == Verdict::singular ? "positive semidefinite" : "positive definite",
                  counted(std::max(0, remedy.digits), correlation ? "decimal" : "significant digit"));
  for (std::size_t i = 0; i < table.size() && !correlation; ++i) {
    if (remedy.matrix(i, i) != table.matrix(i, i))
      return text + "The variances move too, each within its rounding.";
  }
  const Decimal at_most =
      Decimal::significant(exact_rational(remedy.largest_change * (1 - 1e-9)), 2, Round::up);
  return text + "No correlation moves by more than " + wording.estimated(at_most.to_double(), 2) + ".";
}

}  // namespace constaudit
