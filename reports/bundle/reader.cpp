#include "reports/bundle/reader.hpp"

#include <nlohmann/json.hpp>

#include <filesystem>
#include <set>

#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "core/json/recovery_json.hpp"
#include "core/model/names.hpp"
#include "core/runtime/progress.hpp"
#include "reports/bundle/format.hpp"

namespace constaudit {
namespace {

namespace fs = std::filesystem;

/// Whether all that is stated is as it was made again. A later program may add fields.
bool agrees(const Json& stated, const Json& remade) {
  if (!stated.is_structured() || stated.type() != remade.type()) return stated == remade;
  if (stated.is_array())
    return std::equal(stated.begin(), stated.end(), remade.begin(), remade.end(), agrees);
  for (auto field = stated.begin(); field != stated.end(); ++field) {
    if (!remade.contains(field.key()) || !agrees(field.value(), remade[field.key()])) return false;
  }
  return true;
}

/// A whole matrix whose recovery is checked once its listing has been read too.
struct Recovered {
  std::string path;
  Table table;
  std::string sha256;
  std::vector<Finding> findings;
};

class Checker {
 public:
  Checker(fs::path folder, std::function<std::string(const std::string&)> read)
      : folder_(std::move(folder)), read_(std::move(read)) {}

  BundleCheck run(const CheckClaims& check_claims) {
    const std::vector<std::string> paths = check_hashes();
    Progress progress("verifying", paths.size());
    for (const std::string& path : paths) {
      if (path.ends_with("/result.json"))
        attempt(path, [&] { check_table(path.substr(0, path.rfind('/')), check_claims); });
      progress.advance();
    }
    if (result_.faults.empty()) {
      check_groups();
      for (const Recovered& whole : recovered_)
        attempt(whole.path, [&] { check_recovery(whole, check_claims); });
      compare("summary.csv", indexes_.summary, "the tables' result.json");
      compare("findings.csv", indexes_.findings, "the tables' result.json");
    }
    explained_.insert({"skipped.csv", kRecommendedFile});  // they make no claim about a published table
    const bool was_sound = result_.faults.empty();
    for (const auto& entry : fs::recursive_directory_iterator(folder_)) {
      const std::string path = entry.path().lexically_relative(folder_).string();
      const bool accounted = listed_.contains(path) && (!was_sound || explained_.contains(path));
      if (!entry.is_directory() && path != "datapackage.json" && !accounted)
        result_.faults.push_back({path, "it is no part of the bundle that datapackage.json describes"});
    }
    return std::move(result_);
  }

 private:
  template <typename Step>
  void attempt(const std::string& path, const Step& step) {
    try {
      step();
    } catch (const Json::exception& error) {
      result_.faults.push_back({path, plain_json_error(error.what())});
    } catch (const Error& error) {
      result_.faults.push_back({path, error.what()});
    }
  }

  std::string read(const std::string& path) {
    std::error_code ignored;
    const fs::path relative = fs::weakly_canonical(folder_ / path, ignored)
                                  .lexically_relative(fs::weakly_canonical(folder_, ignored));
    if (relative.empty() || *relative.begin() == "..") fail("it lies outside the bundle");
    if (!fs::is_regular_file(folder_ / path, ignored)) fail("it is missing");
    return read_((folder_ / path).string());
  }

  std::vector<std::string> check_hashes() {
    const std::string name = (folder_ / "datapackage.json").string();
    const Json package = within(name, [&] { return parse_json(read("datapackage.json")); });
    if (!package.contains("format_version") || !package.contains("resources"))
      fail("{}: this is not a constaudit bundle", name);
    const Json& version = package["format_version"];
    if (!version.is_number_integer() || version < 1 || version > kBundleVersion)
      fail("{}: its format is version {}, and this program knows only 1 to {}", name, version.dump(),
           kBundleVersion);
    indexes_ = Indexes::with_headings(version);
    std::vector<std::string> paths;
    for (const Json& resource : package["resources"]) {
      attempt("datapackage.json", [&] {
        const std::string& path = paths.emplace_back(resource.at("path").get<std::string>());
        listed_.insert(path);
        attempt(path, [&] {
          const std::string bytes = read(path);
          if (resource.at("hash") != "sha256:" + sha256(bytes) || resource.at("bytes") != bytes.size())
            fail("its SHA-256 or size is not that in datapackage.json");
        });
      });
    }
    result_.files = paths.size();
    return paths;
  }

  void compare(const std::string& path, const std::string& expected, std::string_view authority) {
    explained_.insert(path);
    attempt(path, [&] {
      const std::string bytes = read(path);
      const auto differs = std::mismatch(bytes.begin(), bytes.end(), expected.begin(), expected.end()).first;
      if (bytes != expected)
        fail_at(std::count(bytes.begin(), differs, '\n') + 1, "it disagrees with {}", authority);
    });
  }

  /// A table may take its way of printing from elsewhere: a group from the table that it was cut from.
  void trace_printing(const Table& table, const Audit& audit, const std::string& path, Recheck& claims) {
    const Printed printed{table.id.source, table.id.release, widest_printing(table)};
    if (indexes_.version == 1) {
      claims.unchecked.emplace_back(
          "that the precision which format 1 states is the only one that the digits allow");
    } else if (table.id.name.starts_with(kGroupPrefix)) {
      groups_.emplace(path, printed);
    } else {
      wholes_.push_back(printed);
      if (!table.printing.of_whole) return;
      claims.require(
          std::any_of(audit.findings.begin(), audit.findings.end(),
                      [](const Finding& found) { return found.code == finding::kSymmetrized.code; }),
          "its way of printing is not taken from its own digits");
      claims.unchecked.emplace_back("the way of printing of a table whose mirrored cells were averaged");
    }
  }

  void check_groups() {
    for (const auto& [path, printed] : groups_) {
      if (std::find(wholes_.begin(), wholes_.end(), printed) == wholes_.end())
        result_.faults.push_back({path, "its way of printing is not that of any table of its release"});
    }
  }

  void check_table(const std::string& folder, const CheckClaims& check_claims) {
    ++result_.tables;
    const std::string result_path = folder + "/result.json";
    const std::string table_path = folder + "/table.csv";
    explained_.insert(result_path);
    const Json stated = parse_json(read(result_path));
    Table table = table_described_by(stated, indexes_.version);
    const std::size_t faults_before = result_.faults.size();
    if (table.has_matrix()) attempt(table_path, [&] { read_square(read(table_path), table); });
    if (result_.faults.size() > faults_before) return;

    const Audit audit = audit_from_json(stated, table);
    const Json remade = result_json(table, audit, stated.at("source_sha256"));
    for (const char* sum : {"table", "values", "certificates"}) {
      if (stated.at("control_sums").at(sum) == remade["control_sums"][sum]) continue;
      result_.faults.push_back(
          {sum == std::string("table") ? table_path : result_path,
           fmt::format("a number has changed: the control sum of the {} in {} does not match", sum,
                       result_path)});
    }
    for (auto field = stated.begin(); field != stated.end(); ++field) {
      if (field.key() == "control_sums" ||
          (remade.contains(field.key()) && agrees(field.value(), remade[field.key()])))
        continue;
      result_.faults.push_back(
          {result_path, fmt::format("its {} contradicts the rest of the file", quote(field.key()))});
    }
    Recheck claims = check_claims.of_table(table, audit, indexes_.version);
    if (table.has_matrix()) trace_printing(table, audit, result_path, claims);
    claims.unchecked.emplace_back(
        "that the table and its caption are the publisher's; compare source_sha256 with their file");
    record(result_path, claims);
    for (const auto& [name, bytes] : table_files(table, audit, indexes_.version))
      compare(fmt::format("{}/{}", folder, name), bytes, result_path);
    indexes_.add(table, audit, folder);

    const std::string recovery_path = folder + "/recovery.json";
    const std::string hash = stated.value("member_sha256", stated.at("source_sha256").get<std::string>());
    if (table.id.name == kListing) listings_.emplace(table.id, std::pair(table, hash));
    if (listed_.contains(recovery_path) ||
        std::any_of(audit.findings.begin(), audit.findings.end(), is_from_recovery))
      recovered_.push_back({recovery_path, std::move(table), hash, audit.findings});
  }

  void record(const std::string& path, const Recheck& claims) {
    for (const std::string& fault : claims.faults) result_.faults.push_back({path, fault});
    for (const std::string& claim : std::set(claims.unchecked.begin(), claims.unchecked.end()))
      ++result_.unchecked[claim];
  }

  void check_recovery(const Recovered& whole, const CheckClaims& check_claims) {
    explained_.insert(whole.path);
    const Json stated = parse_json(read(whole.path));
    const Recovery recovery = recovery_from_json(stated);
    const TableId& id = whole.table.id;
    const auto listing = listings_.find({id.source, id.release, std::string(kListing)});
    if (listing == listings_.end() || recovery.source != id.source || recovery.release != id.release)
      fail("the bundle lacks the tables that it was recovered from");
    Recheck claims = check_claims.of_recovery(recovery, listing->second.first, whole.table, whole.findings);
    claims.require(agrees(stated, recovery_json(recovery)), "its summary contradicts the rest of the file");
    claims.require(recovery.files.size() == 2 && recovery.files[0].sha256 == listing->second.second &&
                       recovery.files[1].sha256 == whole.sha256,
                   "it names other source files than its tables do");
    record(whole.path, claims);
  }

  using Printed = std::tuple<std::string, std::string, Printing>;  // with the source and release

  fs::path folder_;
  std::function<std::string(const std::string&)> read_;
  std::set<std::string> listed_;
  std::set<std::string> explained_;
  Indexes indexes_;
  std::vector<Printed> wholes_;
  std::map<std::string, Printed> groups_;
  std::map<TableId, std::pair<Table, std::string>> listings_;  // with the hash of the source file
  std::vector<Recovered> recovered_;
  BundleCheck result_;
};

}  // namespace

BundleCheck check_bundle(const std::string& folder,
                         const std::function<std::string(const std::string& path)>& read,
                         const CheckClaims& check_claims) {
  return Checker(fs::absolute(folder + "/").lexically_normal().parent_path(), read).run(check_claims);
}

}  // namespace constaudit
