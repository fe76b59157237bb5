#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/base/embedded.hpp"
#include "ingest/fetch/http.hpp"
#include "ingest/options.hpp"

/// Downloading the published tables. Where they are is described in data/sources.catalogue.
namespace constaudit {

EmbeddedFiles builtin_sources();

using KeyPairs = std::vector<std::pair<std::string, std::string>>;

/// Where downloads are kept. The pipeline joins this to the database.
class FetchStore {
 public:
  virtual ~FetchStore() = default;

  virtual std::optional<Download> recall(const std::string& url) = 0;

  /// Called only once a download has proved good, so a bad one is asked for again.
  virtual void remember(const Download& download) = 0;

  /// Reads and stores a file, unless it is there already. A `vet` sees the contents first, and may throw.
  virtual void load(const Download& file, const ReadOptions& options,
                    const std::function<void(const Contents&)>& vet) = 0;

  virtual std::vector<FetchedPair> pairs(const std::string& release) = 0;
  virtual void add_pair(const std::string& release, const FetchedPair& pair) = 0;
  virtual std::vector<Group> groups() = 0;
  /// The pairs of constants from which the release of a listing is to be recovered. There may be none.
  virtual KeyPairs pairs_for_recovery(const Table& listing, bool every_family) = 0;
};

struct FetchOptions {
  std::string sources;            ///< The text of a sources file, instead of the built-in one.
  std::string base_url;           ///< A mirror that has every source's paths.
  std::vector<std::string> only;  ///< Names of sources; all if empty.
  bool all_pairs = false;
  bool family_pairs = false;
  std::vector<int> editions;
  std::vector<std::string> particles;
  std::vector<std::string> records;
  int this_year = 0;
  std::optional<double> delay;    ///< By default a source's own, and none for a mirror.
  std::optional<double> timeout;  ///< By default a source's own.
  HttpOptions http;
};

struct FetchOutcome {
  std::size_t transfers = 0;
  std::vector<std::string> failures;  ///< One failure stops nothing else.
};

FetchOutcome fetch(const FetchOptions& options, FetchStore& store);

}  // namespace constaudit
