#include <cmath>

#include "audit/recovery/as_printed.hpp"
#include "audit/recovery/recover.hpp"
#include "audit/recovery/slips.hpp"
#include "core/model/recovered_figures.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/built_in.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

const Recovery& release_of_2018() { return *built_in_release("2018"); }

Response response_of(const Recovery& recovery, const std::string& key) {
  return {recovery, recovery.constants[recovery.require(key)].sensitivities};
}

Measurement& listed(Table& listing, const std::string& key) {
  return listing.quantities[listing.find(key).value()].measured.value();
}

}  // namespace

TEST_CASE("a release that is printed and recovered again is the same, within its stated ranges") {
  const Recovery& truth = release_of_2018();
  const Table listing = listing_as_printed(truth, builtin_glossary());
  const Table matrix = matrix_as_printed(truth, builtin_glossary());
  const Recovery again = recover({listing, matrix}, builtin_glossary());
  CHECK(again.reproduces());
  CHECK(again.agreement.coefficients > 20'000);
  for (const auto& [a, b] : {std::pair{"me", "mp"}, {"alph", "ryd"}, {"rp", "rd"}, {"mn", "md"}}) {
    const Pinned r = pinned_correlations(again, {response_of(again, a), response_of(again, b)})[1][0];
    CHECK(r.range < 1e-4);  // or any result would be within it
    CHECK(std::fabs(static_cast<double>(
              r.value - response_of(truth, a).correlation(response_of(truth, b)))) <= r.range);
  }
}

TEST_CASE("a built-in release is proved against its own print, and not against a changed one") {
  const Recovery& known = release_of_2018();
  Table listing = listing_as_printed(known, builtin_glossary());
  const Table matrix = matrix_as_printed(known, builtin_glossary());
  CHECK(verify_against(known, {listing, matrix}, builtin_glossary()).has_value());
  listed(listing, "mp").uncertainty = decimal("5.3e-37");
  CHECK_FALSE(verify_against(known, {listing, matrix}, builtin_glossary()).has_value());
  const std::vector<Outlier> news = news_against(known, {listing, matrix}, builtin_glossary());
  REQUIRE(news.size() == 1);
  CHECK((news[0].key == "mp" && news[0].kind == Outlier::Kind::uncertainty));
  CHECK_FALSE(is_slip(news[0]));
}

TEST_CASE("two swapped digits are found from the other values alone") {
  Table listing = listing_as_printed(release_of_2018(), builtin_glossary());
  CHECK(misprinted_values(listing, builtin_glossary()).empty());
  listed(listing, "bohrrada0").value = decimal("5.29177219003e-11");
  const std::vector<Outlier> found = misprinted_values(listing, builtin_glossary());
  REQUIRE(found.size() == 1);
  CHECK(found[0].key == "bohrrada0");
  CHECK(is_slip(found[0]));
}

TEST_CASE("the constants of one family are perfectly correlated") {
  const Recovery& release = release_of_2018();
  const Families families(release.constants);
  const auto family = [&](const char* key) { return families.family_of[release.require(key)]; };
  CHECK(family("alph") == family("alphinv"));
  CHECK(family("alph") != family("me"));
  CHECK(family("h") == Families::kExact);
  CHECK(pinned_correlation(release, "alph", "alphinv") == Decimal(-1));
}

}  // namespace constaudit::testing
