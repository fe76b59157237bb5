#include "audit/release/report_values.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

/// A slip seldom changes a value's first digits, whereas a row that we took for the wrong constant does.
constexpr int kLeadingDigitsThatAgree = 3;
constexpr std::size_t kMostDifferencesQuoted = 20;

int coarser_place(const Decimal& a, const Decimal& b) { return std::max(a.exponent(), b.exponent()); }

/// Whether one could be the other, rounded.
bool round_alike(const Decimal& a, const Decimal& b) {
  return (a - b).abs() <= half_unit(coarser_place(a, b));
}

bool is_within_last_digit(const Decimal& a, const Decimal& b) {
  return (a - b).abs() <= Decimal(1, coarser_place(a, b));
}

Decimal uncertainty_of(const Measurement& measured) { return measured.uncertainty.value_or(Decimal()); }

bool say_the_same(const Measurement& a, const Measurement& b) {
  // An exact value is cut in one place and rounded in another, and neither always says so.
  if (a.exact() && b.exact()) return is_within_last_digit(a.value, b.value);
  return a.exact() == b.exact() && round_alike(a.value, b.value) &&
         round_alike(uncertainty_of(a), uncertainty_of(b));
}

/// Whether a difference may come from our reading: of a sign, or of which constant the row is.
bool may_be_misread(const Measurement& printed, const Measurement& listed, const Table& listing) {
  const auto mantissa = [](const Decimal& value) { return value.times_ten_to(-value.leading_place()); };
  if ((mantissa(printed.value) - mantissa(listed.value)).abs() > Decimal(1, 1 - kLeadingDigitsThatAgree))
    return true;
  if (is_within_last_digit(mantissa(printed.value), mantissa(listed.value))) return false;
  return std::any_of(listing.quantities.begin(), listing.quantities.end(), [&](const Quantity& other) {
    return other.measured && other.measured->value == printed.value;
  });
}

/// Constants on which the two disagree in one way.
struct Disagreements {
  std::vector<std::string> keys;
  std::vector<std::string> quoted;

  void add(const std::string& key, const Measurement& printed, const Measurement& listed) {
    keys.push_back(key);
    if (quoted.size() < kMostDifferencesQuoted)
      quoted.push_back(fmt::format("for '{}' the report has {} and the listing {}", key,
                                   concise(printed, true), concise(listed, true)));
  }

  std::string in_words() const {
    return join(quoted, "; ") +
           (keys.size() > quoted.size() ? fmt::format("; and {} more", keys.size() - quoted.size()) : "");
  }

  Finding as_finding(std::string_view how) const {
    return finding::kReportDiffers(
        keys,
        fmt::format("The report and NIST's listing differ {} in {}: {}. This does not tell which was meant.",
                    how, counted(keys.size(), "constant"), in_words()));
  }
};

}  // namespace

std::vector<Finding> compare_with_listing(const Table& report, const Table* values) {
  if (values == nullptr || values->id.name != kListing) {
    return {finding::kReportCompared(
        {}, "These values were not compared with NIST's listing of the release, as that is not loaded.")};
  }
  Disagreements last_digit;
  Disagreements wider;
  Disagreements doubtful;
  std::vector<std::string> unlisted;
  std::size_t agreeing = 0;
  for (const Quantity& quantity : report.quantities) {
    // An alias will not do: its value is another constant's, which the listing may print otherwise.
    const auto position = values->find(quantity.key);
    const Quantity* match = position ? &values->quantities[*position] : nullptr;
    if (match == nullptr || match->key != quantity.key || !match->measured || !quantity.measured) {
      unlisted.push_back(quote(quantity.key));
      continue;
    }
    const Measurement& printed = *quantity.measured;
    const Measurement& listed = *match->measured;
    if (say_the_same(printed, listed)) {
      ++agreeing;
    } else if (is_within_last_digit(printed.value, listed.value) && printed.exact() == listed.exact() &&
               is_within_last_digit(uncertainty_of(printed), uncertainty_of(listed))) {
      last_digit.add(quantity.key, printed, listed);
    } else {
      auto& differences = may_be_misread(printed, listed, *values) ? doubtful : wider;
      differences.add(quantity.key, printed, listed);
    }
  }

  std::vector<Finding> findings;
  if (!wider.keys.empty()) findings.push_back(wider.as_finding("by more than the last digit"));
  if (!last_digit.keys.empty()) findings.push_back(last_digit.as_finding("by one in the last digit"));
  std::string account = fmt::format("We compared {} in the report with NIST's listing, and {}.",
                                    counted(agreeing + wider.keys.size() + last_digit.keys.size(), "value"),
                                    counted(agreeing, "agrees", "agree"));
  if (!unlisted.empty()) account += fmt::format(" The listing does not have {}.", list_in_words(unlisted));
  if (!doubtful.keys.empty()) {
    account += fmt::format(" We may have misread {}, which should be compared by eye: {}.",
                           counted(doubtful.keys.size(), "further row"), doubtful.in_words());
  }
  findings.push_back(finding::kReportCompared(doubtful.keys, account));
  return findings;
}

}  // namespace constaudit
