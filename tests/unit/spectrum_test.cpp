#include "audit/spectrum/spectrum.hpp"

#include <numbers>

#include "audit/exact/certificates.hpp"
#include "audit/exact/elimination.hpp"
#include "audit/mirrors.hpp"
#include "audit/numeric/signed_cholesky.hpp"
#include "audit/spectrum/congruence.hpp"
#include "audit/spectrum/ritz.hpp"
#include "audit/spectrum/thresholds.hpp"
#include "audit/structure.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

void check_against_fractions(const DecimalMatrix& matrix) {
  INFO(shown(matrix));
  const Inertia truth = inertia_in_fractions(matrix);
  const Analysis analysis = analyse(matrix);
  CHECK(analysis.inertia == truth);
  CHECK(inertia_by_elimination(matrix) == truth);
  CHECK(verdict_of(matrix) == truth.verdict());
  CHECK(exact_verdict(matrix) == truth.verdict());
  CHECK(is_witness(matrix, analysis.witness) == (truth.negative > 0));
  CHECK(std::count(analysis.eigenvalues.begin(), analysis.eigenvalues.end(), 0.0) ==
        static_cast<long>(truth.zero));
}

/// How many eigenvalues at unit diagonal are below x, in fractions.
std::size_t count_below(DecimalMatrix matrix, Extended x) {
  const Decimal rest = Decimal(1) - Decimal::significant(exact_rational(x), 12);
  for (std::size_t i = 0; i < matrix.size(); ++i) matrix.set(i, i, matrix.add_to_pool(matrix(i, i) * rest));
  return inertia_in_fractions(matrix).negative;
}

}  // namespace

TEST_CASE("inertia equals rational elimination's on matrices of known rank") {
  Random random(2);
  for (int trial = 0; trial < 300; ++trial) {
    const std::size_t n = draw(random, 1, 9);
    const std::size_t rank = draw(random, 0, static_cast<int>(n));
    // Small entries give equal rows, zero rows and zero diagonals.
    check_against_fractions(random_gram(random, n, rank, draw(random, 0, 2), trial % 2 == 0 ? 1 : 50));
  }
}

TEST_CASE("inertia equals rational elimination's on near-singular matrices, at any scale") {
  Random random(3);
  for (int trial = 0; trial < 150; ++trial) {
    const std::size_t n = draw(random, 2, 8);
    const DecimalMatrix rounded =
        random_rounded(random, n, draw(random, 1, static_cast<int>(n) - 1), draw(random, 2, 70));
    std::vector<int> powers(n);
    for (int& power : powers) power = trial % 2 == 0 ? 0 : draw(random, -150, 150);
    check_against_fractions(DecimalMatrix::symmetric(
        n, [&](std::size_t i, std::size_t j) { return rounded(i, j).times_ten_to(powers[i] + powers[j]); }));
  }
}

TEST_CASE("every eigenvalue is right to six digits, however small") {
  Random random(4);
  for (const int decimals : {3, 9, 16, 17, 30, 60, 99, 7, 8, 10, 11, 13}) {
    const DecimalMatrix matrix = random_rounded(random, 7, 3, decimals);
    INFO(shown(matrix));
    const Analysis analysis = analyse(matrix);
    for (std::size_t k = 0; k < matrix.size(); ++k) {
      const Extended value = analysis.eigenvalues[k];
      CHECK(count_below(matrix, value - 1e-7 * fabs(value)) <= k);
      CHECK(count_below(matrix, value + 1e-7 * fabs(value)) > k);
    }
  }
}

TEST_CASE("a congruence in doubles reaches eigenvalues of 1e-15, and is never wrong beyond its reach") {
  Random random(31);
  for (int decimals = 4; decimals <= 40; ++decimals) {
    const DecimalMatrix rounded = random_rounded(random, 12, 4, decimals);
    std::vector<int> powers(rounded.size());
    for (int& power : powers) power = draw(random, -20, 20);
    const DecimalMatrix matrix = DecimalMatrix::symmetric(rounded.size(), [&](std::size_t i, std::size_t j) {
      return rounded(i, j).times_ten_to(powers[i] + powers[j]);
    });
    INFO(shown(matrix));
    const ScaledBlock block(matrix, unit_scale(matrix));
    const auto proved =
        inertia_by_congruence(block, sharpened_eigenpairs(matrix, block.scale, block.dense).vectors);
    if (decimals <= 15) CHECK(proved);
    if (proved) CHECK(*proved == inertia_in_fractions(matrix));
    // Vectors from doubles alone are wrong for the smallest eigenvalues, and the axes are wrong for all.
    if (const auto rough = inertia_by_congruence(block, eigenpairs(block.dense).vectors))
      CHECK(*rough == inertia_in_fractions(matrix));
    CHECK_FALSE(inertia_by_congruence(block, Dense::Identity(12, 12)));
  }
}

TEST_CASE("a congruence gives no sign to an eigenvalue that is exactly zero") {
  Random random(32);
  for (std::size_t n = 3; n < 40; ++n) {
    const DecimalMatrix matrix = random_gram(random, n, n - 1, n / 3, 99);
    const ScaledBlock block(matrix, unit_scale(matrix));
    CHECK_FALSE(inertia_by_congruence(block, sharpened_eigenpairs(matrix, block.scale, block.dense).vectors));
  }
}

TEST_CASE("correlations are rounded from a covariance as their exact roots are, also at a tie") {
  // With the variances 2 and 8, a covariance of 0.5 is a correlation of exactly 0.125.
  for (const auto& [entry, expected] :
       {std::pair("0.5", "0.13"), std::pair("-0.5", "-0.13"), std::pair("0.4999999999999999999999", "0.12"),
        std::pair("0.49", "0.12"), std::pair("-0.51", "-0.13")}) {
    const DecimalMatrix covariance = from_triangle_rows({"2", std::string(entry) + " 8"});
    CHECK(to_triangle_rows(rounded_correlations(covariance, 2)) ==
          std::vector<std::string>{"1.00", std::string(expected) + " 1.00"});
  }
}

TEST_CASE("a large matrix of known rank gets its inertia") {
  Random random(5);
  CHECK(analyse(random_gram(random, 420, 417, 3, 9)).inertia == Inertia{3, 3, 414});
}

TEST_CASE("a signed factorisation proves the signs that a matrix was built with, and never more") {
  Random random(28);
  int closed = 0;
  for (int trial = 0; trial < 120; ++trial) {
    // The sizes pass the edges of the tiles and of the panels. Every third matrix is singular.
    const auto n = 2 + static_cast<std::size_t>(trial);
    const std::size_t rank = trial % 3 == 0 ? n - 1 : n;
    const auto negative = static_cast<std::size_t>(draw(random, 0, static_cast<int>(rank)));
    const Dense a = scaled(random_gram(random, n, rank, negative, 99), Scale(n, 1));  // whole, and so exact
    INFO("n = " << n << ", rank " << rank << ", " << negative << " negative");
    bool is_closed = false;
    for (const double shift : {1e-13, 1e-10, 1e-7, 1e-4, 1e-2}) {
      const auto above = prove_eigenvalues_above(a, 1, shift, 0).value_or(EigenvaluesAbove{});
      const auto below = prove_eigenvalues_above(a, -1, shift, 0).value_or(EigenvaluesAbove{});
      CHECK((above.count <= rank - negative && below.count <= negative));
      is_closed = is_closed || above.count + below.count == rank;
    }
    closed += is_closed ? 1 : 0;
    const auto [is_proved, objection] = test_definiteness(a, 0);
    CHECK(is_proved == (negative == 0 && rank == n));
    if (negative > 0) CHECK(objection.dot(a * objection) < 0);
  }
  CHECK(closed > 110);
}

TEST_CASE("a large matrix of full rank gets its inertia, a witness, and a true bound if it is definite") {
  Random random(29);
  for (const std::size_t negative : {1U, 200U}) {
    const DecimalMatrix matrix = random_gram(random, 405, 405, negative, 9);
    const Analysis analysis = analyse(matrix);
    CHECK(analysis.inertia == Inertia{negative, 0, 405 - negative});
    CHECK(is_witness(matrix, analysis.witness));
    CHECK(analysis.smallest_exceeds == 0);
  }
  // Correlations of 0.4 between neighbours have the eigenvalues 1 + 0.8·cos(kπ/(n + 1)).
  const Analysis chain = analyse(DecimalMatrix::symmetric(401, [](std::size_t i, std::size_t j) {
    return i == j ? Decimal(1) : Decimal(i == j + 1 ? 4 : 0, -1);
  }));
  const double smallest = 1 - 0.8 * std::cos(std::numbers::pi / 402);
  CHECK((chain.smallest_exceeds < smallest && chain.smallest_exceeds > 0.999 * smallest));
}

TEST_CASE("a large matrix gets more digits of a small eigenvalue than doubles would give") {
  // Every row of vvᵀ + D is distinct, and the first two differ by an eigenvector with the eigenvalue ±2e-9.
  for (const int sign : {1, -1}) {
    const auto entry = [&](std::size_t i, std::size_t j) {
      const auto loading = [](std::size_t k) {
        return Decimal(Integer(500 + std::max<std::size_t>(k, 1)), -3);
      };
      if (i == j) return Decimal(1);
      return i == 1 ? Decimal(1) - Decimal(2 * sign, -9) : loading(i) * loading(j);
    };
    const Analysis analysis = analyse(DecimalMatrix::symmetric(400, entry));
    CHECK(analysis.inertia.negative == (sign < 0 ? 1U : 0U));
    CHECK(static_cast<double>(analysis.eigenvalues.front()) == within_share(sign * 2e-9, 1e-9));
  }
}

TEST_CASE("a quadratic form is the same in machine integers as in long ones") {
  Random random(30);
  const DecimalMatrix matrix = random_gram(random, 30, 30, 10, 9).map([](const Decimal& entry) {
    return entry * Decimal(Integer(1) << 44U);
  });
  for (const unsigned bits : {0U, 45U, 46U, 47U, 70U}) {
    IntegerVector v;
    for (std::size_t i = 0; i < matrix.size(); ++i)
      v.emplace_back(Integer(draw(random, -1023, 1023)) << bits);
    Decimal truth;
    for (std::size_t i = 0; i < v.size(); ++i) {
      for (std::size_t j = 0; j < v.size(); ++j) truth = truth + matrix(i, j) * Decimal(v[i] * v[j]);
    }
    CHECK(matrix.quadratic_form(v) == truth);
  }
}

TEST_CASE("floating point would pass a singular matrix") {
  const Audit audit = audit_of(corr("0.6", "0.8", "0.96"));
  CHECK(audit.spectrum->inertia == Inertia{0, 1, 2});
  CHECK(audit.spectrum->eigenvalues[0] == 0);
}

TEST_CASE("a zero variance gives no NaN, and is named as exact") {
  const Audit audit = audit_of(read("2,0\n0,0\n"));
  CHECK(audit.spectrum->inertia == Inertia{0, 1, 1});
  CHECK(audit.spectrum->eigenvalues == std::vector<double>{0, 1});
  REQUIRE(has_finding(audit, "exact_quantities"));
  CHECK(audit.findings.back().quantities == std::vector<std::string>{"2"});
  CHECK(audit.thresholds.n == 1);
}

TEST_CASE("Ezhela eq. 14 is strict: one decimal is not safe for r = 0.95") {
  CHECK(audit_of(read("1,0.95\n0.95,1\n")).thresholds.digits == 2);
  CHECK(audit_of(read("1,0.94999999999999999999\n0.94999999999999999999,1\n")).thresholds.digits == 1);
}

TEST_CASE("every rounding from the threshold on is valid, and validity is not monotonic before it") {
  Random random(6);
  int dips = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const Table table =
        computed_table({{"a"}, {"b"}, {"c"}, {"d"}}, random_rounded(random, 4, 4, 9), TableKind::correlation);
    INFO(shown(table.matrix));
    const Thresholds thresholds = find_thresholds(table, analyse(table.matrix), false);
    const auto verdict_at = [&](int digits) {
      return inertia_in_fractions(rounded_correlations(table.matrix, digits)).verdict();
    };
    for (int digits = thresholds.definite_from.value(); digits <= 9; ++digits)
      CHECK(verdict_at(digits) == Verdict::positive_definite);
    CHECK(thresholds.definite_from <= thresholds.digits);
    if (thresholds.valid_from > 0) CHECK(verdict_at(*thresholds.valid_from - 1) == Verdict::indefinite);
    dips +=
        thresholds.valid_from > 1 && verdict_at(*thresholds.valid_from - 2) != Verdict::indefinite ? 1 : 0;
  }
  CHECK(dips > 0);
}

TEST_CASE("a lower bound never exceeds the threshold of the matrix that was rounded") {
  Random random(7);
  int bounds = 0;
  for (int trial = 0; trial < 200; ++trial) {
    Table table = computed_table({{"a"}, {"b"}, {"c"}, {"d"}, {"e"}}, random_rounded(random, 5, 5, 12),
                                 TableKind::correlation);
    const Thresholds truth = find_thresholds(table, analyse(table.matrix), false);
    table.matrix = rounded_correlations(table.matrix, draw(random, 1, 2));
    const Thresholds bound = find_thresholds(table, analyse(table.matrix), false);
    INFO(shown(table.matrix));
    if (bound.is_lower_bound) CHECK(bound.digits <= truth.digits);
    CHECK(bound.digits);
    bounds += bound.is_lower_bound ? 1 : 0;
  }
  CHECK(bounds > 20);
}

TEST_CASE("no number of digits is safe for a table that is far from valid") {
  const Thresholds thresholds = audit_of(corr("0.9", "0.9", "-0.9")).thresholds;
  CHECK_FALSE(thresholds.digits);
  CHECK_THAT(thresholds.reason, Catch::Contains("no number of digits is safe"));
}

TEST_CASE("structural findings come first") {
  const auto [text, code, has_verdict] = GENERATE(
      table<std::string, std::string, bool>({{"1,0.5,0.1\n0.5,1,0.2\n", "not_square", false},
                                             {"1,0.5\n0.4,1\n", "not_symmetric", false},
                                             {"1,1.2\n1.2,1\n", "correlation_out_of_range", true},
                                             {"1,0.5,0\n0.5,0.9,0\n0,0,1\n", "diagonal_not_one", true},
                                             {"a,b,0.5\nb,c,0.1\n", "missing_pair", false},
                                             {"a,b,0.5\na,b,0.6\nb,b,1\n", "conflicting_pair", false},
                                             {"4,0\n0,-2\n", "negative_variance", true}}));
  const Audit audit = audit_of(read(text));
  CHECK(audit.findings.at(0).code == code);
  CHECK(audit.spectrum.has_value() == has_verdict);
  CHECK(audit.is_invalid());
}

TEST_CASE("asymmetry in the last digit names both cells and the gap, and symmetrizing goes on") {
  Table table = read("2e-6,-7.45833473076585e-007\n-7.45833473076565e-007,3e-6\n");
  CHECK_THAT(audit_of(table).findings.at(0).message, Catch::Contains("-7.45833473076585e-007") &&
                                                         Catch::Contains("-7.45833473076565e-007") &&
                                                         Catch::Contains("gap of 2e-20"));
  symmetrize(table);
  CHECK(table.matrix(0, 1) == decimal("-7.45833473076575e-7"));
  CHECK(audit_of(table).spectrum->inertia.verdict() == Verdict::positive_definite);
}

}  // namespace constaudit::testing
