#include <cmath>
#include <functional>

#include "audit/claims/claims.hpp"
#include "audit/mirrors.hpp"
#include "audit/remedy/written.hpp"
#include "core/base/text.hpp"
#include "ingest/caption.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

using Doubles = std::vector<std::vector<double>>;

double uniform(Random& random) { return draw(random, -1'000'000, 1'000'000) / 1e6; }

/// Unit vectors in fewer dimensions than there are of them. The first three are nearly parallel, which
/// constrains r₁₂ to be near 1.
Doubles unit_vectors(Random& random) {
  const int n = draw(random, 4, 9);
  Doubles vectors(n, std::vector<double>(draw(random, 2, n - 1)));
  for (int i = 0; i < n; ++i) {
    double length = 0;
    for (std::size_t k = 0; k < vectors[i].size(); ++k) {
      vectors[i][k] = i == 1 || i == 2 ? vectors[0][k] + 0.15 * uniform(random) : uniform(random) + 1e-7;
      length += vectors[i][k] * vectors[i][k];
    }
    for (double& x : vectors[i]) x /= std::sqrt(length);
  }
  return vectors;
}

template <typename Float>
double dot(const std::vector<double>& a, const std::vector<double>& b) {
  Float sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += static_cast<Float>(a[k]) * static_cast<Float>(b[k]);
  return sum;
}

struct Cell {
  double r;        // the correlation
  double r_float;  // as single precision computes it
  double ui, uj;   // 1 in a table of correlations
  std::size_t i, j;
  int digits;  // 2 to 4, for the whole table
  int own;     // 2 to 4, for this pair

  double value() const { return r * ui * uj; }
  bool is_covariance() const { return ui != 1; }

  /// At decimals in a correlation, and significant digits in a covariance.
  std::string at(int count, double x) const {
    return is_covariance() ? fmt::format("{:.{}e}", x, count - 1) : fmt::format("{:.{}f}", x, count);
  }
  double rounded(int count) const { return std::stod(at(count, value())); }
};

std::string cut_off(const Cell& c) {
  const Rational exact = exact_rational(c.i == c.j ? c.ui * c.ui : c.value());
  return (c.is_covariance() ? Decimal::significant(exact, c.digits, Round::toward_zero)
                            : Decimal::from(exact, c.digits, Round::toward_zero))
      .str();
}

struct Way {
  std::string name;
  std::function<std::string(const Cell&)> print;
  bool for_correlations = true;
  bool for_covariances = true;
};

const std::vector<Way>& ways() {
  static const std::vector<Way> kWays = {
      {"uniform", [](const Cell& c) { return c.at(c.digits, c.value()); }},
      {"dropped zeros", [](const Cell& c) { return fmt::format("{}", c.rounded(c.digits)); }},
      {"padded", [](const Cell& c) { return c.at(7, c.rounded(c.digits)); }},
      {"saved as doubles", [](const Cell& c) { return fmt::format("{:.18e}", c.rounded(c.digits)); }},
      {"saved as floats",
       [](const Cell& c) { return fmt::format("{}", double{static_cast<float>(c.rounded(c.digits))}); }},
      {"step", [](const Cell& c) { return fmt::format("{:.2f}", std::round(c.r * 20) / 20); }, true, false},
      {"by entry", [](const Cell& c) { return c.at(c.own, c.value()); }},
      {"by column", [](const Cell& c) { return c.at(3 + static_cast<int>(c.j % 3), c.value()); }},
      {"cut", cut_off},
      {"small as zero",
       [](const Cell& c) { return std::fabs(c.r) < 0.05 ? "0" : c.at(c.digits, c.value()); }},
      {"from rounded correlations",
       [](const Cell& c) { return c.at(4 + c.digits, std::round(c.r * 100) / 100 * c.ui * c.uj); }, false,
       true},
      {"single arithmetic",
       [](const Cell& c) { return fmt::format("{}", static_cast<float>(c.r_float * c.ui * c.uj)); }},
      {"double arithmetic", [](const Cell& c) { return fmt::format("{}", c.value()); }}};
  return kWays;
}

Table printed(Random& random, const Way& way, bool covariance, bool flipped) {
  const Doubles vectors = unit_vectors(random);
  const std::size_t n = vectors.size();
  std::vector<double> u(n, 1);
  for (double& x : u) x = covariance ? draw(random, 11, 99) * std::pow(10.0, draw(random, -3, 1)) : 1;
  const int digits = draw(random, 2, 4);
  const int shift = draw(random, 0, 1000);
  std::string text;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) {
      const double sign = flipped && i + j == 1 ? -1 : 1;
      const auto own = static_cast<int>(2 + (i * j * 7 + i + j + shift) % 3);
      text += way.print({sign * dot<double>(vectors[i], vectors[j]),
                         sign * dot<float>(vectors[i], vectors[j]), u[i], u[j], i, j, digits, own}) +
              (j + 1 < n ? "," : "\n");
    }
  }
  ReadOptions options;
  options.kind = covariance ? TableKind::covariance : TableKind::correlation;
  Table table = read(text, options);
  reconcile_mirrored_cells(table);
  table.title = text;
  return table;
}

/// Calls `judge` on 40 tables for each way of printing and each kind that it is for.
void for_each_printing(bool flipped, const std::function<void(const Table&)>& judge) {
  Random random(flipped ? 21 : 20);
  for (const Way& way : ways()) {
    for (int trial = 0; trial < 80; ++trial) {
      const bool covariance = trial % 2 == 1;
      if (!(covariance ? way.for_covariances : way.for_correlations)) continue;
      const Table table = printed(random, way, covariance, flipped);
      INFO(way.name << ":\n" << table.title);
      judge(table);
    }
  }
}

std::string words_for(const std::string& text, const ReadOptions& options = {}) {
  const Table table = read(text, options);
  return in_words(audit_of(table).printing.value(), table.matrix);
}

}  // namespace

TEST_CASE("no valid matrix is charged with an error, however it is printed") {
  int tables = 0;
  int indefinite = 0;
  int explained = 0;
  int unlikely = 0;
  for_each_printing(false, [&](const Table& table) {
    const Audit audit = audit_of(table);
    CHECK_FALSE(audit.has_finding(Severity::error));
    CHECK(join(recheck(table, audit, 2).faults, "; ").empty());
    ++tables;
    indefinite += audit.is_indefinite() ? 1 : 0;
    explained += audit.rounding_is(RoundingAnswer::explains) ? 1 : 0;
    unlikely += has_finding(audit, "unlikely_rounding") ? 1 : 0;
  });
  CHECK(100 * unlikely <= explained);
  CHECK(tables == 960);
  CHECK(indefinite > 700);
  CHECK(explained == indefinite);
}

TEST_CASE("a flipped sign is beyond rounding, however the table is printed") {
  for_each_printing(true, [](const Table& table) {
    const Audit audit = audit_of(table);
    CHECK(audit.rounding_is(RoundingAnswer::cannot_explain));
    CHECK(join(recheck(table, audit, 2).faults, "; ").empty());
  });
}

TEST_CASE("the answer names the narrowest way of printing that explains the table") {
  CHECK(words_for("1\n-0.588,1\n-0.485,0.993,1\n") == "rounded to 3 decimals");
  CHECK(words_for("1\n-0.58800,1\n-0.48500,0.99300,1\n") == "rounded to 3 decimals, and padded with zeros");
  CHECK(words_for("1\n0.90,1\n0.95,0.65,1\n") == "rounded to the nearest 0.05");
  CHECK(words_for("1\n0.9995,1\n0.61,0.64,1\n") ==
        "rounded entry by entry, each to the digits that it shows");
  CHECK(words_for("1\n0,1\n0.33,0.96,1\n") ==
        "rounded to 2 decimals, with 0 for any correlation up to 0.05 in size");
}

TEST_CASE("a stated step or number of digits fixes the box, and is named") {
  ReadOptions options;
  options.digits = 6;
  const Table table = read("1\n-0.588,1\n-0.485,0.993,1\n", options);
  const Audit audit = audit_of(table);
  CHECK(audit.published_digits == 3);
  CHECK(audit.rounding_is(RoundingAnswer::cannot_explain));
  CHECK(in_words(*audit.printing, table.matrix) == "rounded to 6 decimals, as stated with --digits");
  options.digits.reset();
  options.step = "20%";
  CHECK(words_for("1\n0.8,1\n0.8,0.2,1\n", options) == "rounded to the nearest 0.2, as stated with --step");
  options.step = "5";
  CHECK_THROWS_WITH(read("1\n0.8,1\n0.8,0.2,1\n", options), Catch::Contains("for percent, write 5%"));
}

TEST_CASE("a caption's words on the printing are understood") {
  const auto notes = [](const char* caption) {
    PrintingNotes found;
    note_printing(caption, false, found);
    return found;
  };
  CHECK(notes("Table 3. Values are rounded to the level of $\\pm 5\\%$.").caption_step == decimal("0.05"));
  CHECK(notes("Correlations with |r| < 0.1 are not shown.").caption_zero_limit == decimal("0.1"));
  CHECK(notes("Coefficients are truncated.").caption_says_cut);
  CHECK(notes("Jets with pT < 30 GeV, rounded to the nearest 2 decimals.") == PrintingNotes{});
  CHECK(words_for("# Correlations below 0.2 are set to zero.\n1\n0,1\n0.43,0.96,1\n") ==
        "rounded to 2 decimals, with 0 for any correlation up to 0.2 in size");
}

TEST_CASE("the digits printed on a unit correlation count") {
  CHECK(audit_of(corr("1.000", "0.031", "-0.031")).rounding_is(RoundingAnswer::cannot_explain));
  CHECK(audit_of(corr("1.00", "0.03", "-0.03")).rounding_is(RoundingAnswer::explains));
}

TEST_CASE("a long table that has only dropped its zeros keeps its uniform precision") {
  Random random(22);
  const DecimalMatrix matrix =
      random_rounded(random, 12, 20, 3).map([](const Decimal& r) { return r.trimmed(); });
  CHECK(widest_printing(matrix, true, false, {}).own_digits == OwnDigits::no);
}

TEST_CASE("noise on the diagonal or between mirrored cells is no error, and no mean is made up") {
  Table table = read("0.9999999,0.3141593\n0.3141594,1.0000001\n");
  reconcile_mirrored_cells(table);
  const Audit audit = audit_of(table);
  CHECK(table.kind == TableKind::correlation);
  CHECK(table.text(0, 1) == "0.3141594");
  CHECK(audit.spectrum.value().inertia.verdict() == Verdict::positive_definite);
  CHECK_FALSE(audit.has_finding(Severity::warning));
}

TEST_CASE("a slip is offered only where it is telling") {
  // Swapping 0.99183 to 0.99138 would do, but so would any small change.
  const auto suspects = audit_of(corr("0.99183", "0.41237", "0.29052")).rounding.value().suspects;
  REQUIRE_FALSE(suspects.empty());
  for (const Suspect& suspect : suspects) CHECK(suspect.slip.empty());
}

TEST_CASE("text that is not valid as claimed is never written") {
  CHECK_NOTHROW(prove_as_written("# a, \"note\n,\"x,\ny\",z\n\"x,\ny\",1,0.5\nz,0.5,1\n", 2,
                                 Verdict::positive_definite));
  CHECK_NOTHROW(prove_as_written("1\n1 1", 2, Verdict::singular));
  CHECK_THROWS(prove_as_written("1\n1 1", 2, Verdict::positive_definite));
  CHECK_THROWS(prove_as_written(",a,b\na,1,1.1\nb,1.1,1\n", 2, Verdict::singular));
  CHECK_THROWS(prove_as_written(",a,b\na,1,0.4\nb,0.5,1\n", 2, Verdict::singular));
}

}  // namespace constaudit::testing
