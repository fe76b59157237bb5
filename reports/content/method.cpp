#include <algorithm>

#include "reports/content/sections.hpp"

namespace constaudit {
namespace {

Text defined(const char* term, const char* text) { return Text(term, Run::bold) + " " + markup(text); }

}  // namespace

Blocks terms_section() {
  return {
      Heading{1, "Terms used in this report"},
      Bullets{{
          defined("Valid.",
                  "A table of correlations or covariances is valid if it has no negative eigenvalue. "
                  "Otherwise it is *indefinite*, and some combination of its quantities "
                  "gets a negative variance."),
          defined("Too few digits.",
                  "The table is indefinite, but a valid matrix rounds to every number in it. So rounding is "
                  "enough to explain the fault, and the result behind the table may well be right."),
          defined("Error.",
                  "The table cannot be right as it stands: no valid matrix rounds to it, "
                  "or it is not symmetric, or an entry is impossible. If we could prove neither "
                  "this nor the above, it is *undecided*."),
          defined("Digits and threshold.",
                  "The digits are the decimals of the printed coefficients, or the significant digits of a "
                  "covariance. The threshold is the number of decimals at which rounding is sure to keep the "
                  "correlations valid. The sign ≥ marks a lower bound on it, and that many may still be too "
                  "few. It is *none* where the table is singular by construction, at least to first order, "
                  "or where no valid matrix rounds to it: then no ordinary number of decimals is safe."),
          defined("Recovered.",
                  "The constants of a CODATA release follow from about 30 independent ones. To recover the "
                  "release is to find values and a valid covariance of those that give back its printed "
                  "numbers to their last digit, and to name any that they do not. This is our "
                  "reconstruction, and not CODATA's own figures."),
      }}};
}

Blocks method_section() {
  return {
      Heading{1, "Method and limits"},
      Bullets{{
          defined("What is proved.",
                  "Each published number is taken as an exact decimal. Whether a table is valid, whether "
                  "rounding explains it, and that a recovery gives back the printed digits are all proved, "
                  "in integer arithmetic or with rigorous bounds on every rounding error."),
          defined("What is assumed.",
                  "Each entry stands for a range of numbers, which depends on how the table was printed. "
                  "We try every ordinary way of printing that its digits or its caption point to, and charge "
                  "a table with an error only if no valid matrix exists with all of them allowed at once. "
                  "The bundle names the way that was assumed for each table."),
          defined("What is estimated.",
                  "Eigenvalues are those of the correlation matrix, to six digits or better. The uncertainty "
                  "of a formula is computed to first order. The causes of harm and the thresholds of a "
                  "release are computed from our recovery of it, whose last digits are not pinned down. "
                  "A redone adjustment rests on our transcription of the report's data and theory."),
          defined("Thresholds.",
                  "If *λ* is the smallest eigenvalue of *n* quantities, "
                  "then *N* decimals are safe when (*n* − 1)/2 × 10^{−*N*} < *λ*. This rule is due to "
                  "V. V. Ezhela (IHEP preprint 2006-28; see also Z. L. Warsza and V. V. Ezhela, "
                  "PAR 10/2011). It is sufficient, not necessary. It does not apply where *λ* ≤ 0, "
                  "and we then give a lower bound for any matrix that rounds to the table."),
          defined("Limits.",
                  "The audit sees each table only as it was loaded, so a fault may lie in a copy "
                  "or a transcription and not in the original. A valid table may still be wrong. "
                  "Nothing here judges the measurements behind a table."),
          defined("Checking this report.",
                  "The folder “bundle” beside it holds each table with its source, its findings, its "
                  "proofs and any valid replacement that we found. The manual shows how to check the "
                  "proofs with constaudit, or without it."),
      }}};
}

Blocks commands_section(const Material& material) {
  Listing listing{"For readers who have the program:", {{"To do this"}, {"Run"}}};
  const auto add = [&](const char* purpose, const char* command) {
    listing.rows.push_back({purpose, Text(command, Run::code)});
  };
  const auto some_table_has = [&](const FindingKind& kind) {
    return !material.where([&](const Entry& entry) { return entry.has(kind); }).empty();
  };
  add("Check the proofs in the bundle", "constaudit verify bundle");
  add("Check a table before it is published", "constaudit check FILE");
  add("Find how many digits a result needs", "constaudit round FILE");
  if (material.recommended) {
    add("Compute with a recovered release", "constaudit propagate --release YEAR -f FORMULA");
    add("Write a recovered release for other programs", "constaudit export --release YEAR -o FILE.py");
  }
  add("Write one page for the authors of a table", "constaudit report --notice TABLE");
  if (some_table_has(finding::kBeyondRounding))
    add("Say to how many digits a table was rounded", "constaudit check --digits N FILE");
  if (some_table_has(finding::kNotSymmetric))
    add("Audit the mean of each pair of mirrored cells", "constaudit check --symmetrize FILE");
  if (some_table_has(finding::kMissingPair))
    add("Take absent pairs as zero", "constaudit check --missing-zero FILE");
  if (std::any_of(material.extras.begin(), material.extras.end(), [](const auto& release) {
        return release.second.lacks_listing || release.second.lacks_matrix;
      })) {
    add("Download and audit NIST's files", "constaudit run --fetch");
    add("Audit your own copies of them", "constaudit run FOLDER");
  }
  return {std::move(listing)};
}

}  // namespace constaudit
