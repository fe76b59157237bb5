#include "audit/claims/claims.hpp"
#include "audit/exact/certificates.hpp"
#include "audit/release/groups.hpp"
#include "audit/rounding/rounding.hpp"
#include "audit/subsets/census.hpp"
#include "core/runtime/parallel.hpp"
#include "ingest/formats/catalogue.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

/// Indefinite triples and minimal quadruples, by trying each in fractions.
std::pair<std::uint64_t, std::uint64_t> brute_force(const DecimalMatrix& matrix) {
  const auto bad = [&](const Indices& rows) {
    return inertia_in_fractions(matrix.submatrix(rows)).negative > 0;
  };
  std::pair<std::uint64_t, std::uint64_t> counts;
  for (unsigned mask = 0; mask < 1U << matrix.size(); ++mask) {
    Indices r = all_indices(matrix.size());
    std::erase_if(r, [&](std::size_t i) { return (mask >> i & 1U) == 0; });
    if (r.size() == 3 && bad(r)) ++counts.first;
    if (r.size() == 4 && bad(r) && !bad({r[0], r[1], r[2]}) && !bad({r[0], r[1], r[3]}) &&
        !bad({r[0], r[2], r[3]}) && !bad({r[1], r[2], r[3]}))
      ++counts.second;
  }
  return counts;
}

/// Some rows repeated, with either sign.
DecimalMatrix with_aliases(Random& random, const DecimalMatrix& matrix, std::size_t n) {
  Indices rows;
  std::vector<int> signs;
  for (std::size_t i = 0; i < n; ++i) {
    rows.push_back(i < matrix.size() ? i : draw(random, 0, static_cast<int>(matrix.size()) - 1));
    signs.push_back(2 * draw(random, 0, 1) - 1);
  }
  return DecimalMatrix::symmetric(n, [&](std::size_t i, std::size_t j) {
    return matrix(rows[i], rows[j]) * Decimal(signs[i] * signs[j]);
  });
}

}  // namespace

TEST_CASE("threads: the census equals brute force, with either filter") {
  set_jobs(3);
  Random random(8);
  std::uint64_t quadruples = 0;
  for (int trial = 0; trial < 60; ++trial) {
    // Low rank at few decimals is full of exact ties; at 20, doubles cannot tell the signs at all.
    const DecimalMatrix distinct =
        trial % 4 == 3 ? random_gram(random, 7, 3, draw(random, 0, 1), 2)
                       : random_rounded(random, 7, draw(random, 2, 3), std::array{1, 3, 20}[trial % 4]);
    const DecimalMatrix matrix = with_aliases(random, distinct, 9);
    INFO(shown(matrix));
    const auto truth = brute_force(matrix);
    for (const QuadrupleFilter filter : {portable_filter, fastest_filter()}) {
      const SubsetCounts counts = count_subsets(matrix, merge_equal_rows(matrix), filter);
      CHECK(counts.triples == truth.first);
      CHECK(counts.quadruples == truth.second);
    }
    quadruples += truth.second;
  }
  CHECK(quadruples > 500);
}

TEST_CASE("past its limit the census of quadruples is reported as skipped") {
  Random random(9);
  const DecimalMatrix matrix = random_rounded(random, kMostRowsForQuadruples + 1, 30, 2);
  const SubsetCounts counts = count_subsets(matrix, merge_equal_rows(matrix));
  CHECK(counts.triples == 0);
  CHECK_FALSE(counts.quadruples);
}

TEST_CASE("rounding explains every table that is a rounding of a valid one") {
  Random random(10);
  int indefinite = 0;
  for (int trial = 0; trial < 120; ++trial) {
    const std::size_t n = draw(random, 3, 14);
    const bool correlation = trial % 2 == 0;
    const int digits = trial % 3 == 0 && correlation ? draw(random, 14, 40)
                                                     : draw(random, 2, 8);  // also past what doubles see
    const std::size_t rank = draw(random, 2, static_cast<int>(n) - 1);
    const DecimalMatrix matrix = correlation
                                     ? with_aliases(random, random_rounded(random, n, rank, digits), n + 2)
                                     : random_gram(random, n, rank, 0, 100'000).map([&](const Decimal& x) {
                                         return Decimal::significant(x.rational(), digits);
                                       });
    INFO(shown(matrix));
    const Box box = box_of(matrix, {Precision::shown_by(matrix, correlation)});
    const Rounding rounding = decide_box(box);
    REQUIRE(rounding.answer == RoundingAnswer::explains);
    CHECK(inertia_in_fractions(*rounding.valid_matrix).negative == 0);
    CHECK(proves_rounding_explains(box, *rounding.valid_matrix));
    indefinite += inertia_in_fractions(matrix).negative > 0 ? 1 : 0;
  }
  CHECK(indefinite > 80);
}

TEST_CASE("rounding explains variances of very different sizes at the same decimals") {
  Random random(12);
  for (int trial = 0; trial < 60; ++trial) {
    const DecimalMatrix gram = random_gram(random, 6, 2, 0, 999);
    std::vector<int> powers(6);
    for (int& power : powers) power = draw(random, -5, -1);
    const auto matrix = DecimalMatrix::symmetric(6, [&](std::size_t i, std::size_t j) {
      return gram(i, j).times_ten_to(powers[i] + powers[j]).rounded(3);
    });
    INFO(shown(matrix));
    CHECK(decide_box(box_of(matrix, {Precision::shown_by(matrix, false)})).answer ==
          RoundingAnswer::explains);
  }
}

TEST_CASE("a fault far below double precision is still proved to be beyond rounding") {
  CHECK(audit_of(corr("0.6000000000000000000001", "0.8000000000000000000002", "0.9600000000000000000103"))
            .rounding_is(RoundingAnswer::cannot_explain));
}

TEST_CASE("no typing slip is suggested for a table that is only just invalid") {
  const Rounding rounding = audit_of(corr("0.912", "0.934", "0.701")).rounding.value();
  REQUIRE_FALSE(rounding.suspects.empty());
  for (const Suspect& suspect : rounding.suspects) CHECK(suspect.slip.empty());
}

TEST_CASE("the bracket holds the change that is needed") {
  // By symmetry the nearest valid matrix has |r| = 0.5, which is four units of the last place away.
  const Rounding rounding = audit_of(corr("0.9", "0.9", "-0.9")).rounding.value();
  CHECK(rounding.answer == RoundingAnswer::cannot_explain);
  CHECK((rounding.change_at_least > decimal("3.9") && rounding.change_at_least <= Decimal(4)));
  CHECK((rounding.change_at_most >= Decimal(4) && rounding.change_at_most < decimal("4.1")));
}

TEST_CASE("a suspect's interval holds the values that would mend the table") {
  // Given r₁₂, r₁₃ ≥ 0.895, r₂₃ must be at least 2·0.895² − 1 = 0.60205.
  ReadOptions options;
  options.digits = 2;  // or the zeros could be padding
  const Rounding rounding = audit_of(read("1\n0.90,1\n0.90,-0.90,1\n", options)).rounding.value();
  CHECK(rounding.unexplained_sets == std::vector<Indices>{{0, 1, 2}});
  const auto suspect = std::find_if(rounding.suspects.begin(), rounding.suspects.end(),
                                    [](const Suspect& s) { return s.row == 1; });
  REQUIRE(suspect != rounding.suspects.end());
  CHECK(suspect->low == decimal("0.60"));
  CHECK(suspect->high == Decimal(1));
  CHECK(suspect->slip == "a flipped sign");
}

TEST_CASE("only the part that is to blame is named") {
  const Audit audit = audit_of(read("1\n-0.588 1\n-0.485 0.993 1\n0 0 0 1\n0 0 0 0 1\n"));
  REQUIRE(audit.census->worst.size() == 1);
  CHECK(audit.census->worst[0].members == Indices{0, 1, 2});
  CHECK(audit.census->triples == 1);
  CHECK(audit.census->quadruples == 0);
}

TEST_CASE("with no offending triple or quadruple, one irreducible set is named") {
  // Equal correlations r among k quantities are valid just when r ≥ −1/(k − 1).
  const Audit audit =
      audit_of(read("1\n-0.22 1\n-0.22 -0.22 1\n-0.22 -0.22 -0.22 1\n-0.22 -0.22 -0.22 -0.22 1\n"
                    "-0.22 -0.22 -0.22 -0.22 -0.22 1\n0 0 0 0 0 0.01 1\n"));
  REQUIRE(audit.census->worst.size() == 1);
  CHECK(audit.census->worst[0].members == Indices{0, 1, 2, 3, 4, 5});
  CHECK(audit.census->worst[0].min_eigenvalue == Approx(-0.1));
}

TEST_CASE("a product of powers of the constants gets a negative variance") {
  Table table =
      require_constants(catalogued("CODATA 2014 selected"), {"e", "h", "me", "alphinv"}, builtin_glossary());
  attach_values(table, catalogued("CODATA 2014 selected values"));
  int products = 0;
  const Census census = audit_of(table).census.value();
  for (const OffendingSet& set : census.worst) {
    if (set.consequence.form != Consequence::Form::product) continue;
    Extended variance = 0;
    const auto weight = [&](std::size_t k) {
      const Measurement& measured = *table.quantities[set.members[k]].measured;
      return approximate(set.consequence.coefficients[k]) * measured.uncertainty->approximate() /
             measured.value.approximate();
    };
    for (std::size_t i = 0; i < set.members.size(); ++i) {
      for (std::size_t j = 0; j < set.members.size(); ++j)
        variance += weight(i) * weight(j) * table.matrix.approximate(set.members[i], set.members[j]);
    }
    CHECK(variance < 0);
    CHECK(set.consequence.variance == within_share(static_cast<double>(variance), 1e-6));
    ++products;
  }
  CHECK(products > 0);
}

TEST_CASE("certificates that are tampered with fail their check") {
  const Table over_rounded = corr("-0.588", "-0.485", "0.993");
  const Table wrong = corr("0.9", "0.9", "-0.9");
  const auto survives = [](const Table& table, const std::function<void(Audit&)>& tamper) {
    Audit audit = audit_of(table);
    tamper(audit);
    return recheck(table, audit, 2).faults.empty();
  };
  CHECK(survives(over_rounded, [](Audit&) {}));
  CHECK(survives(wrong, [](Audit&) {}));
  CHECK_FALSE(survives(over_rounded, [](Audit& audit) { audit.spectrum->witness[0] = 0; }));
  CHECK_FALSE(survives(over_rounded, [](Audit& audit) { audit.spectrum->inertia = {0, 0, 3}; }));
  CHECK_FALSE(survives(over_rounded, [&](Audit& audit) {
    audit.rounding->valid_matrix = over_rounded.matrix;
  }));  // in the box, but not valid
  CHECK_FALSE(survives(over_rounded, [](Audit& audit) {
    audit.rounding->valid_matrix = corr("-0.588", "-0.485", "0.99").matrix;
  }));  // the reverse
  CHECK_FALSE(survives(over_rounded, [](Audit& audit) {
    audit.rounding = Rounding{RoundingAnswer::cannot_explain,
                              std::nullopt,
                              {audit.spectrum->witness},
                              std::nullopt,
                              std::nullopt,
                              {},
                              {}};
  }));
  CHECK_FALSE(survives(wrong, [](Audit& audit) { audit.rounding->vectors = {{1, 1, 1}}; }));
  CHECK_FALSE(survives(wrong, [](Audit& audit) { audit.rounding->vectors.clear(); }));
  CHECK_FALSE(survives(wrong, [](Audit& audit) { audit.rounding->change_at_least = decimal("4.01"); }));
  CHECK_FALSE(survives(corr("0.1", "0.2", "0.95"), [](Audit& audit) { --*audit.thresholds.digits; }));
}

}  // namespace constaudit::testing
