#include "ingest/grid/inverse.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"

namespace constaudit {

bool speaks_of_inverse(std::string_view title) {
  bool is_inverse = false;
  for (const std::string_view line : lines_of(title)) {
    std::string spaced = lower(line);
    std::replace_if(
        spaced.begin(), spaced.end(), [](char c) { return !is_letter(c); }, ' ');
    spaced = " " + replace_all(replace_all(squeeze(spaced), " of the ", " "), " of ", " ") + " ";
    const auto says = [&](std::initializer_list<std::string_view> phrases) {
      return std::any_of(phrases.begin(), phrases.end(),
                         [&](std::string_view phrase) { return contains(spaced, phrase); });
    };
    const bool says_inverse = says({" inverse cov", " inverted cov", " inv cov", " invcov", " icov ",
                                    " cov inv", " covinv", " inverse variance covariance"});
    // As in "the covariance, from the Fisher matrix" and "the inverse Hessian".
    const bool says_covariance = says({" cov", " inv", " error matrix"});
    const bool says_curvature =
        spaced == " fisher " ||
        says({" fisher matri", " fisher information", " information matri", " precision matri", " hessian "});
    if (says_inverse || says_covariance || says_curvature) is_inverse = says_inverse || !says_covariance;
  }
  return is_inverse;
}

void note_inverse(Table& table, std::string_view title) {
  if (table.kind != TableKind::covariance || !speaks_of_inverse(title)) return;
  const Indices constrained = table.constraining_positions();
  std::vector<std::string> unconstrained;
  for (std::size_t i = 0; i < table.size(); ++i) {
    if (!std::binary_search(constrained.begin(), constrained.end(), i))
      unconstrained.push_back(quote(table.quantities[i].key));
  }
  std::string message =
      "By its title this is an inverse covariance. It is checked as it stands, but gives no uncertainties "
      "until it is inverted.";
  if (!unconstrained.empty() && !constrained.empty()) {
    table = table.subtable(constrained);
    message += fmt::format(" {} unconstrained, with only zeros, and left out: {}.",
                           counted(unconstrained.size(), "quantity is", "quantities are"),
                           list_in_words(unconstrained));
  }
  std::erase_if(table.reading, [](const std::string& note) { return note.starts_with("covariances"); });
  table.reading.emplace_back(
      fmt::format("an inverse covariance, as its title says (see {})", option("kind")));
  if (!unconstrained.empty() && !constrained.empty())
    table.reading.push_back(fmt::format("without the unconstrained {}", list_in_words(unconstrained)));
  table.defects.push_back(finding::kInverseCovariance(table.keys(), message));
}

}  // namespace constaudit
