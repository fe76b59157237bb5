#include <algorithm>
#include <map>
#include <set>

#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "core/runtime/log.hpp"
#include "core/runtime/progress.hpp"
#include "ingest/fetch/site.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/read.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kLeastListing = 200;  // every release has over 300 constants
constexpr int kMostFailuresInARow = 3;

void expect(const Contents& contents, std::string_view name, const std::string& release) {
  const bool right = contents.tables.size() == 1 && contents.tables[0].id.source == kCodata &&
                     contents.tables[0].id.name == name;
  if (!right)
    fail("this is not NIST's {}",
         name == kListing ? "listing of values" : "file of correlation coefficients");
  const Table& table = contents.tables[0];
  if (!release.empty() && table.id.release != release)
    fail("expected the {} release, but this is of {}", release, table.id.release);
  if (name == kListing && table.size() < kLeastListing)
    fail("the listing has only {} constants, so it was cut short", table.size());
}

void fetch_listing(Site& site, const std::string& release) {
  site.keep(site.require(site.address_of("listing", {{"release", release}})), {},
            [&](const Contents& contents) { expect(contents, kListing, release); });
}

/// Returns whether the release has such a file.
bool fetch_correlations(Site& site, const std::string& release) {
  for (const Section::Entry& path : site.section.all("correlations")) {
    const auto file = site.get(site.address(path.value, {{"release", release}}));
    if (!file) continue;
    site.keep(*file, {}, [&](const Contents& contents) { expect(contents, kWholeMatrix, release); });
    return true;
  }
  if (parse_int(release) > site.year("files-until")) return false;
  fail("{}: HTTP status 404",
       site.address(site.section.all("correlations").at(0).value, {{"release", release}}));
}

void fetch_reports(Site& site) {
  std::vector<std::string> missing;
  for (const Section::Entry& path : site.section.all("report")) {
    site.attempt([&] {
      const auto file = site.get(site.address(path.value));
      if (!file) return missing.push_back(path.value);
      if (!file->bytes.starts_with("%PDF"))
        fail("{}: expected a PDF, but got {}", file->url, quote(file->bytes));
      site.keep(*file, {}, {});
    });
  }
  if (!missing.empty())
    log_warning(fmt::format("{} has no report at {}", site.address(""), list_in_words(missing)));
}

/// The coefficient on a pair page, if the page is whole and of this release.
std::string coefficient_on(const Download& download, const std::string& release) {
  const std::string text = page_of(download).text;
  const std::size_t heading = text.find("Correlation coefficient");
  const std::size_t at = text.find("r = ", heading);
  const auto after = words(at == std::string::npos ? "" : std::string_view(text).substr(at + 4));
  if (after.empty()) fail("{}: the page gives no coefficient; it begins {}", download.url, quote(text));
  if (!contains(text, fmt::format("Source: {} CODATA", release)))
    fail("{}: the page is not of the {} release", download.url, release);
  const std::string_view word = after[0];
  const auto r = parse_decimal(word);
  if (!r || r->abs() > Decimal(1)) fail("{}: {} is no correlation coefficient", download.url, quote(word));
  return std::string(word);
}

/// The current release has only one page for each pair of constants.
class PairPages {
 public:
  PairPages(Site& site, const Table& listing) : site_(site), listing_(listing), release_(listing.id.release) {
    for (FetchedPair& pair : site.store.pairs(release_))
      known_[std::minmax(pair.first, pair.second)] = pair.coefficient;
  }

  /// Fetches the pairs of these constants that are not yet known, and stores their table once it is whole.
  void complete(std::vector<std::string> keys, const std::string& name) {
    std::erase_if(keys, [&](const std::string& key) {
      const auto position = listing_.find(key);
      return !position || listing_.is_exact(*position);
    });
    KeyPairs pairs;
    for (std::size_t i = 0; i < keys.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) pairs.emplace_back(keys[j], keys[i]);
    }
    collect(pairs, name);
  }

  /// The same for just these pairs. Their table has a gap for each other pair that is not known.
  void collect(const KeyPairs& pairs, const std::string& name) {
    std::vector<std::string> keys;
    std::set<std::string> seen;
    std::vector<FetchedPair> missing;
    for (const auto& [first, second] : pairs) {
      for (const std::string& key : {first, second}) {
        if (seen.insert(key).second) keys.push_back(key);
      }
      if (!known_.contains(std::minmax(first, second))) missing.push_back({first, second});
    }
    // An order of their own, so that the table does not depend on which of its pairs were asked for.
    if (name == kChosenPairs) std::sort(keys.begin(), keys.end());
    if (fetch_all(std::move(missing)) && !keys.empty()) store_table(keys, name);
  }

 private:
  void read_index() {
    const Download index = site_.require(site_.address_of("keys"));
    for (const HtmlPage::Link& link : page_of(index).links) {
      const std::size_t at = link.target.find("Value?");
      if (at == std::string::npos) continue;
      const Constant* constant = builtin_glossary().find_name(link.text);
      site_keys_[constant != nullptr ? constant->key : comparable_name(link.text)] =
          link.target.substr(at + 6, link.target.find_first_of("|%", at) - at - 6);
    }
    if (site_keys_.empty()) fail("{}: the page names no constants", index.url);
    site_.store.remember(index);
  }

  void fetch_one(FetchedPair& pair) {
    for (const std::string& key : {pair.first, pair.second}) {
      if (!site_keys_.contains(key))
        fail("{}: the index has no key for {}", site_.address_of("keys"), quote(key));
    }
    pair.url =
        site_.address_of("pair", {{"first", site_keys_[pair.first]}, {"second", site_keys_[pair.second]}});
    std::optional<Download> page = site_.http.get(pair.url);
    for (int attempt = 0; page && trim(page->bytes).empty() && attempt < site_.http.retries(); ++attempt) {
      site_.http.back_off(attempt);
      page = site_.http.get(pair.url);
    }
    if (!page) fail("{}: HTTP status 404", pair.url);
    pair.coefficient = coefficient_on(*page, release_);
    pair.page_sha256 = sha256(page->bytes);
    site_.store.add_pair(release_, pair);
    known_[std::minmax(pair.first, pair.second)] = pair.coefficient;
  }

  bool fetch_all(std::vector<FetchedPair> missing) {
    if (!missing.empty() && site_keys_.empty()) read_index();
    Progress progress("pair pages", missing.size());
    std::size_t fetched = 0;
    int failed_in_a_row = 0;
    for (FetchedPair& pair : missing) {
      if (failed_in_a_row++ == kMostFailuresInARow)
        fail("{} pair pages remain; the next fetch goes on from here", missing.size() - fetched);
      site_.attempt([&] {
        fetch_one(pair);
        ++fetched;
        failed_in_a_row = 0;
      });
      progress.advance();
    }
    return fetched == missing.size();
  }

  void store_table(const std::vector<std::string>& keys, const std::string& name) {
    std::string text = fmt::format(
        "constaudit catalogue 1\n\n[table]\nsource = {}\nrelease = {}\nname = {}\ntitle = Collected from "
        "NIST's pair pages\n"
        "citation = NIST Standard Reference Database 121, CODATA {} recommended values, pair pages\n",
        kCodata, release_, name, release_);
    for (const std::string& key : keys) text += fmt::format("quantity = {}\n", key);
    for (std::size_t i = 0; i < keys.size(); ++i) {
      text += "row =";
      for (std::size_t j = 0; j < i; ++j) {
        const auto known = known_.find(std::minmax(keys[i], keys[j]));
        text += known != known_.end() ? " " + known->second : " ?";
      }
      text += " 1\n";
    }
    site_.store.load({site_.address_of("pair"), text}, {}, {});
  }

  Site& site_;
  const Table& listing_;
  std::string release_;
  std::map<std::pair<std::string, std::string>, std::string> known_;
  std::map<std::string, std::string> site_keys_;
};

}  // namespace

void fetch_nist(Site& site) {
  std::optional<Table> current;
  site.attempt([&] {
    const Download file = site.require(site.address_of("current"));
    Contents contents = read_tables(file.bytes, file.url, {});
    within(file.url, [&] { expect(contents, kListing, ""); });
    site.keep(file, {}, {});
    current = std::move(contents.tables.front());
  });

  // The current listing names its release, so a new one is found as soon as it is published.
  const int newest = current ? parse_int(current->id.release).value_or(0) : site.year("files-until") + 1;
  const int step = std::max(1, parse_int(site.section.required("every")).value_or(1));
  Progress progress("NIST releases");
  for (int year = site.year("first"); year < newest; year += step, progress.advance()) {
    site.attempt([&] { fetch_listing(site, std::to_string(year)); });
    site.attempt([&] { fetch_correlations(site, std::to_string(year)); });
  }
  fetch_reports(site);
  if (!current || fetch_correlations(site, current->id.release)) return;

  PairPages pages(site, *current);
  for (const Group& group : site.store.groups())
    site.attempt([&] { pages.complete(group.keys, "pairs of " + group.name); });
  if (site.options.all_pairs) return pages.complete(current->keys(), std::string(kWholeMatrix));
  pages.collect(site.store.pairs_for_recovery(*current, site.options.family_pairs),
                std::string(kChosenPairs));
}

}  // namespace constaudit
