#include "audit/release/diff.hpp"
#include "audit/release/release_audit.hpp"
#include "audit/reprints/reprints.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/source/customs.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

Table constants(const std::string& release, const std::string& text, Layout layout = Layout::automatic) {
  ReadOptions options;
  options.id = {"CODATA", release, "test"};
  options.layout = layout;
  return read(text, options);
}

ReprintCheck reprint(const std::string& row, const std::string& claimed = "") {
  std::vector<Table> releases;
  for (const char* year : {"2006", "2010", "2014", "2018", "2022"})
    releases.push_back(catalogued(fmt::format("CODATA {} selected values", year)));
  ReadOptions options;
  options.layout = Layout::values;
  const Quantity entry = read(row, options).quantities.at(0);
  return ReprintChecker(releases, claimed, builtin_customs())
      .check({1, entry.measured, {entry.key}, entry.key, "", {}, true})
      .at(0);
}

}  // namespace

TEST_CASE("aliases, inverses and multiples must agree") {
  const auto disagrees = [](const std::string& text) {
    return has_finding(audit_of(constants("2014", text)), "alias_disagrees");
  };
  CHECK_FALSE(disagrees("alph,1\nalphinv,-1.00,1\nbg,0.10,-0.10,1\n"));
  CHECK(disagrees("alph,1\nalphinv,-0.99,1\nbg,0.10,-0.10,1\n"));
  CHECK(disagrees("h,1\nhbar,1.00,1\nbg,0.10,0.30,1\n"));
  CHECK(disagrees("key,value,alph,alphinv\nalph,0.00729(1),1\nalphinv,137.0(2),1.00,1\n"));
}

TEST_CASE("what counts as related or exact depends on the SI of the release") {
  CHECK(has_finding(audit_of(constants("2014", "me,1\nmec2mev,1.00,1\n")), "unit_correlation"));
  CHECK_FALSE(has_finding(audit_of(constants("2018", "me,1\nmec2mev,1.00,1\n")), "unit_correlation"));
  CHECK_FALSE(has_finding(audit_of(constants("2014", "h,1\nme,0.90,1\n")), "exact_constant_correlated"));
  CHECK(has_finding(audit_of(constants("2018", "h,1\nme,0.90,1\n")), "exact_constant_correlated"));
}

TEST_CASE("a printed table is held against the whole matrix, allowing for both roundings") {
  const Table whole = constants("2014", "bg,1\nrp,0.1234,1\n");
  const auto differs = [&](const std::string& r) {
    return has_finding(
        audit_table(constants("2014", "bg,1\nrp," + r + ",1\n"), {}, {builtin_glossary(), nullptr, &whole}),
        "printed_table_differs");
  };
  CHECK_FALSE(differs("0.123"));
  CHECK(differs("0.124"));
  CHECK(differs("0.1235"));
}

TEST_CASE("a derived value, uncertainty or r that its inputs cannot give is reported") {
  // The 2010 figures; r(e, h) is 0.99997.
  const auto violated = [](const std::string& e, const std::string& r) {
    return has_finding(
        audit_of(constants(
            "2010", "key,value,h,alphinv,e\nh,6.62606957(29)e-34,1\nalphinv,137.035999074(44),-0.0072,1\ne," +
                        e + "," + r + ",-0.0145,1\n")),
        "relation_violated");
  };
  CHECK_FALSE(violated("1.602176565(35)e-19", "1.0000"));
  CHECK(violated("1.602176575(35)e-19", "1.0000"));
  CHECK(violated("1.602176565(53)e-19", "1.0000"));
  CHECK(violated("1.602176565(35)e-19", "0.9000"));
}

TEST_CASE("a sign flipped for a whole row leaves the spectrum, and diff names the row") {
  const Table before = corr("0.951", "-0.864", "-0.961");
  const Table after = corr("-0.951", "0.864", "-0.961");
  CHECK_THAT(audit_of(before).spectrum->eigenvalues,
             Catch::Matchers::Approx(audit_of(after).spectrum->eigenvalues));
  std::vector<std::string> flipped;
  for (const Change& change : compare({std::nullopt, before}, {std::nullopt, after})) {
    if (change.kind == Change::Kind::sign_flip) flipped.push_back(change.key);
  }
  CHECK(flipped == std::vector<std::string>{"1"});
}

TEST_CASE("diff follows a renamed constant, and gives shifts in the earlier uncertainty") {
  const std::vector<Change> changes = compare(
      {constants("2014",
                 "key,value\nelectric constant,8.854187817...e-12\nbg,6.67408(31)e-11\nf90,96485.3251(12)\n"),
       std::nullopt},
      {constants("2018",
                 "key,value\nvacuum electric "
                 "permittivity,8.8541878128(13)e-12\nbg,6.67430(15)e-11\nnucs,9192631770 (exact)\n"),
       std::nullopt});
  REQUIRE(changes.size() == 4);
  CHECK((changes[0].kind == Change::Kind::added && changes[0].key == "nucs"));
  CHECK((changes[1].kind == Change::Kind::dropped && changes[1].key == "f90"));
  CHECK((changes[2].kind == Change::Kind::made_inexact && changes[2].key == "ep0"));
  CHECK(changes[3].size == Approx(22.0 / 31));
}

TEST_CASE("NIST's abbreviations name the same constants as the whole words") {
  CHECK(comparable_name("electron gyromag. ratio") == comparable_name("electron gyromagnetic ratio"));
  CHECK(comparable_name("muon mag. mom. anomaly") == comparable_name("muon magnetic moment anomaly"));
}

TEST_CASE("a reprint has a wrong exponent") {
  const ReprintCheck check = reprint("Avogadro constant,6.022140857e23,7.4e25\n");
  CHECK(check.status == ReprintCheck::Status::wrong_uncertainty);
  CHECK(check.release == "2014");
  CHECK_THAT(check.message, Catch::Contains("1e10 times too large"));
}

TEST_CASE("a reprint drops a digit") {
  const ReprintCheck check = reprint("reduced Planck constant in eV s,6.58219514e-16\n");
  CHECK(check.status == ReprintCheck::Status::mistyped);
  CHECK_THAT(check.message,
             Catch::Contains("no loaded release has it; the nearest is 6.582119514e-16 (2014)"));
}

TEST_CASE("a reprint is stale") {
  const ReprintCheck check = reprint("G,6.67408e-11\n", "2018");
  CHECK(check.status == ReprintCheck::Status::stale);
  CHECK(check.release == "2014");
  CHECK(check.right->value.str() == "6.67430e-11");
}

TEST_CASE("a faithful reprint is not accused") {
  CHECK(reprint("bg,6.6743e-11,1.5e-15\n", "2018").status == ReprintCheck::Status::matches);
  CHECK(reprint("hbarev,6.582119569509e-16\n").status ==
        ReprintCheck::Status::matches);  // an exact value, further than NIST cuts it
  CHECK(reprint("electron mass,9.109e-31\n").status == ReprintCheck::Status::cut_short);
  CHECK(reprint("Avagadro constant,6.02214076e23\n").key == "na");
  CHECK_THAT(reprint("Avgdro constant,6.02e23\n").message, Catch::Contains("is it 'Avogadro constant'"));
}

}  // namespace constaudit::testing
