#include <algorithm>

#include "audit/recovery/recover.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostSpelledOut = 3;

Finding about_outliers(const Recovery& recovery) {
  if (recovery.is_doubtful()) return finding::kRecoveryOutlier({}, recovery.caveat());
  const std::vector<Outlier>& outliers = recovery.agreement.outliers;
  std::vector<std::string> keys;
  const auto add = [&](const std::string& key) {
    if (std::find(keys.begin(), keys.end(), key) == keys.end()) keys.push_back(key);
  };
  std::string text = fmt::format(
      "One valid covariance and one set of values give back every printed digit of this release, with {}.",
      counted(outliers.size(), "exception"));
  // This sentence has no figure, as `verify` holds the figures against those in earlier bundles.
  const auto is_row = [](const Outlier& outlier) { return outlier.kind == Outlier::Kind::row; };
  if (std::any_of(outliers.begin(), outliers.end(), is_row))
    text += " A whole row of wrong coefficients counts here as one exception.";
  for (std::size_t k = 0; k < outliers.size(); ++k) {
    add(outliers[k].key);
    if (outliers[k].is_of_pair()) add(outliers[k].other_key);
    if (k < kMostSpelledOut) text += " " + in_words(outliers[k]);
  }
  if (outliers.size() > kMostSpelledOut)
    text += fmt::format(" `constaudit recover` lists the other {}.", outliers.size() - kMostSpelledOut);
  return finding::kRecoveryOutlier(
      keys, text + " This rests on constaudit's formulas for the constants, and on this copy of the files.");
}

Finding about_harm(const RoundingHarm& harm) {
  std::string text = fmt::format(
      "Of {} products and quotients of two constants that are themselves listed, {} get an uncertainty from "
      "the printed table that is wrong by more than a factor of two.",
      harm.tried, harm.wrong);
  text += " The rounding of the uncertainties takes part in this, as well as that of the correlations.";
  if (!harm.example) return finding::kRoundingMatters({}, text);
  const Identity& example = *harm.example;
  text += fmt::format(" For example, '{}' {} '{}' determines '{}', but comes out with {}.", example.first,
                      example.is_quotient ? "divided by" : "times", example.second, example.result,
                      example.ratio == 0 ? "no uncertainty at all"
                                         : Decimal::significant(exact_rational(example.ratio), 2).plain() +
                                               " times its listed uncertainty");
  return finding::kRoundingMatters({example.first, example.second, example.result}, text);
}

Finding about_missing_formulas(const Recovery& recovery) {
  std::vector<std::string> keys = recovery.taken_as_independent;
  keys.insert(keys.end(), recovery.left_out.begin(), recovery.left_out.end());
  return finding::kNoFormula(
      keys, fmt::format("constaudit has no formula, or not all of its inputs, for {}. The recovery takes {} "
                        "of them as independent, and leaves out {}.",
                        counted(keys.size(), "constant"), recovery.taken_as_independent.size(),
                        recovery.left_out.size()));
}

}  // namespace

std::string in_words(const Outlier& outlier) {
  const std::string comparison =
      fmt::format("is printed as {}{}, where the rest of the release gives {}", outlier.printed,
                  outlier.line > 0 ? fmt::format(" on line {}", outlier.line) : "", outlier.recovered);
  if (outlier.kind == Outlier::Kind::value || outlier.kind == Outlier::Kind::uncertainty)
    return fmt::format("The {} of '{}' {}.", name_of(outlier.kind), outlier.key, comparison);
  if (outlier.kind == Outlier::Kind::covariance) {
    return fmt::format("In the report, the relative covariance of '{}' and '{}' {}.", outlier.key,
                       outlier.other_key, comparison);
  }
  const std::string pair = fmt::format("r('{}', '{}') {}.", outlier.key, outlier.other_key, comparison);
  return outlier.kind == Outlier::Kind::row
             ? fmt::format("In the row of '{}', {} coefficients do not fit: {}", outlier.key, outlier.count,
                           pair)
             : "The coefficient " + pair;
}

std::string in_words(const Outlier& outlier, const Recovery& recovery) {
  const bool is_of_matrix = outlier.kind == Outlier::Kind::coefficient || outlier.kind == Outlier::Kind::row;
  return in_words(outlier) + (recovery.is_from_copy && is_of_matrix
                                  ? " That is in a third party's copy of the correlations."
                                  : "");
}

Finding about_failed_recovery(const Error& error) {
  return finding::kNotRecovered({}, fmt::format("This release could not be recovered: {}.", error.what()));
}

std::vector<Finding> findings_of(const Recovery& recovery) {
  std::vector<Finding> findings;
  if (!recovery.reproduces()) findings.push_back(about_outliers(recovery));
  if (recovery.harm.tried > 0) findings.push_back(about_harm(recovery.harm));
  if (!recovery.taken_as_independent.empty() || !recovery.left_out.empty())
    findings.push_back(about_missing_formulas(recovery));
  return findings;
}

}  // namespace constaudit
