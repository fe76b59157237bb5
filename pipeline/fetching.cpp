#include "pipeline/fetching.hpp"

#include <chrono>

#include "audit/recovery/pairs.hpp"
#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/runtime/caller.hpp"
#include "db/files.hpp"
#include "ingest/bytes/decode.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/built_in.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
namespace {

class DatabaseStore : public FetchStore {
 public:
  DatabaseStore(Database& database, LoadOutcome& outcome) : database_(database), outcome_(outcome) {}

  std::optional<Download> recall(const std::string& url) override { return recall_download(database_, url); }
  void remember(const Download& download) override { remember_download(database_, download); }
  void load(const Download& file, const ReadOptions& options,
            const std::function<void(const Contents&)>& vet) override {
    load_bytes(database_, file.bytes, file.url, options, vet, outcome_);
  }
  std::vector<FetchedPair> pairs(const std::string& release) override {
    return fetched_pairs(database_, release);
  }
  void add_pair(const std::string& release, const FetchedPair& pair) override {
    add_fetched_pair(database_, release, pair);
  }
  std::vector<Group> groups() override { return list_groups(database_); }
  KeyPairs pairs_for_recovery(const Table& listing, bool every_family) override {
    if (!every_family && built_in_release(listing.id.release) != nullptr) return {};
    return pairs_to_recover_from(
        listing, every_family ? PairChoice::every_family : PairChoice::within_formulas, builtin_glossary());
  }

 private:
  Database& database_;
  LoadOutcome& outcome_;
};

}  // namespace

void warn_of_unused(const FetchRequest& request, std::string_view when) {
  const FetchOptions& options = request.options;
  warn_of_unused({{"from", !options.only.empty()},
                  {"base-url", !options.base_url.empty()},
                  {"sources", !request.sources_file.empty()},
                  {"all-pairs", options.all_pairs},
                  {"family-pairs", options.family_pairs},
                  {"edition", !request.editions.empty()},
                  {"particle", !options.particles.empty()},
                  {"record", !options.records.empty()},
                  {"delay", options.delay.has_value()},
                  {"timeout", options.timeout.has_value()},
                  {"retries", request.retries.has_value()},
                  {"back-off", request.back_off.has_value()}},
                 when);
}

void require_sense(const FetchRequest& request) {
  require_within("delay", request.options.delay, 0.0, 3600.0);
  require_within("timeout", request.options.timeout, 0.1, 3600.0);
  require_within("retries", request.retries, 0, 20);
  require_within("back-off", request.back_off, 0.0, 300.0);
}

std::size_t fetch_into(Database& database, const FetchRequest& request, LoadOutcome& outcome) {
  FetchOptions options = request.options;
  const auto leaves_out = [&](std::string_view source) {
    return !options.only.empty() &&
           std::none_of(options.only.begin(), options.only.end(),
                        [&](const std::string& name) { return lower(name) == source; });
  };
  if (request.sources_file.empty()) {
    warn_of_unused({{"all-pairs", options.all_pairs && leaves_out("nist")},
                    {"family-pairs", options.family_pairs && leaves_out("nist")},
                    {"edition", !request.editions.empty() && leaves_out("pdg")},
                    {"particle", !options.particles.empty() && leaves_out("pdg")},
                    {"record", !options.records.empty() && leaves_out("hepdata")}},
                   "on the sources that " + option("from") + " names");
  }
  for (const std::string& edition : request.editions) {
    if (!parse_int(edition)) fail("the edition {} is not a year", quote(edition));
    options.editions.push_back(*parse_int(edition));
  }
  const std::string scheme = lower(options.base_url);
  if (!scheme.empty() && !scheme.starts_with("http://") && !scheme.starts_with("https://"))
    fail("{} must start with http:// or https://", option("base-url"));
  std::vector<std::string> reading;
  if (!request.sources_file.empty())
    options.sources = decode_text(read_file(request.sources_file), "", reading);
  const std::chrono::year_month_day today(
      std::chrono::floor<std::chrono::days>(std::chrono::system_clock::now()));
  options.this_year = static_cast<int>(today.year());
  options.http = {fmt::format("constaudit/{} (audit of published correlation tables)", version()), 0, 0,
                  request.retries.value_or(3), request.back_off.value_or(0.5)};

  DatabaseStore store(database, outcome);
  const FetchOutcome fetched = within(request.sources_file.empty() ? "sources" : request.sources_file,
                                      [&] { return fetch(options, store); });
  outcome.failures.insert(outcome.failures.end(), fetched.failures.begin(), fetched.failures.end());
  return fetched.transfers;
}

}  // namespace constaudit
