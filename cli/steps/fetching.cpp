#include "cli/steps/fetching.hpp"

#include <chrono>

#include "cli/support/console.hpp"
#include "core/text.hpp"
#include "core/version.hpp"
#include "db/files.hpp"
#include "ingest/bytes/decode.hpp"
#include "ingest/files.hpp"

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

 private:
  Database& database_;
  LoadOutcome& outcome_;
};

}  // namespace

void Fetching::declare(Command& command) {
  command.section("Downloads");
  command.list("--from", "SOURCE", options_.only, "Fetch only from these of nist, pdg and hepdata");
  command.text("--base-url", "URL", options_.base_url, "A mirror to use instead of every source's own site");
  command.text("--sources", "FILE", sources_file_,
               "A description of the sources, instead of the built-in one");
  command.flag("--all-pairs", options_.all_pairs,
               "NIST: every inexact pair of the current release (some 36 000 pages; resumable)");
  command.list("--edition", "YEAR", editions_, "PDG: these editions (default: all from 2012)");
  command.list("--particle", "SLUG", options_.particles, "PDG: these listings, such as tau or D-zero");
  command.list("--record", "ID", options_.records, "HEPData: these records, such as ins1477814");
  command.real("--delay", "SECONDS", options_.delay, 0, 3600,
               "Between requests (default: 1, and 0 for a mirror)");
  command.real("--timeout", "SECONDS", timeout_, 0.1, 3600,
               "Give up on a silent server after this (default: 30)");
  command.integer("--retries", retries_, 0, 20, "Try a request again this often (default: 3)");
  command.real("--back-off", "SECONDS", back_off_, 0, 300,
               "Before the first retry; it doubles with each (default: 0.5)");
}

std::size_t Fetching::run(Database& database, LoadOutcome& outcome) {
  for (const std::string& edition : editions_) {
    if (!parse_int(edition)) fail("the edition {} is not a year", quote(edition));
    options_.editions.push_back(*parse_int(edition));
  }
  const std::string scheme = lower(options_.base_url);
  if (!scheme.empty() && !scheme.starts_with("http://") && !scheme.starts_with("https://"))
    fail("--base-url must start with http:// or https://");
  std::vector<std::string> reading;
  if (!sources_file_.empty()) options_.sources = decode_text(read_file(sources_file_), "", reading);
  const std::chrono::year_month_day today(
      std::chrono::floor<std::chrono::days>(std::chrono::system_clock::now()));
  options_.this_year = static_cast<int>(today.year());
  options_.http = {fmt::format("constaudit/{} (audit of published correlation tables)", version()),
                   0,
                   timeout_.value_or(30),
                   retries_.value_or(3),
                   back_off_.value_or(0.5),
                   log_warning};

  DatabaseStore store(database, outcome);
  const FetchOutcome fetched =
      within(sources_file_.empty() ? "sources" : sources_file_, [&] { return fetch(options_, store); });
  outcome.failures.insert(outcome.failures.end(), fetched.failures.begin(), fetched.failures.end());
  return fetched.transfers;
}

}  // namespace constaudit
