#include "pipeline/commands/check.hpp"

#include <nlohmann/json.hpp>

#include <exception>
#include <map>
#include <memory>

#include "audit/recovery/recover.hpp"
#include "audit/release/release_audit.hpp"
#include "core/base/text.hpp"
#include "core/model/footprint.hpp"
#include "core/model/names.hpp"
#include "core/runtime/parallel.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/listings.hpp"
#include "pipeline/recovering.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
namespace {

AuditOptions audit_options_of(const CheckRequest& request) {
  AuditOptions options;
  options.cramer = request.cramer;
  if (!request.checks.empty()) options.rounding = options.subsets = false;
  for (const std::string& name : request.checks) {
    if (name != "spectrum" && name != "rounding" && name != "subsets" && name != "release")
      fail("{}: {} is not one of spectrum, rounding, subsets, release", option("checks"), quote(name));
    options.rounding = options.rounding || name == "rounding";
    options.subsets = options.subsets || name == "subsets";
  }
  return options;
}

class FileChecks {
 public:
  FileChecks(const CheckRequest& request, std::function<void(const CheckedTable&)> take)
      : paths_(request.paths),
        input_(request.table),
        options_(audit_options_of(request)),
        take_(std::move(take)),
        checks_releases_(request.table.only.empty() &&
                         (request.checks.empty() ||
                          std::count(request.checks.begin(), request.checks.end(), "release") > 0)) {}

  CheckResult run() {
    require_sense(input_.reading);
    const std::vector<InputFile> files = files_to_check();
    input_.reading.overrides_id = files.size() == 1;
    parallel_in_order(files.size(), [&](std::size_t k) -> Prepared {
      const auto audited = std::make_shared<AuditedFile>(audit_file(files[k]));
      return {[&, k, audited] { take_file(files[k], *audited); }, audited->bytes()};
    });
    for (CheckedTable& listed : result_.value_tables) check_listing(listed);
    if (matrices_ == 0 && result_.failures.empty() && result_.gravest == Severity::info)
      record_failure(fmt::format("{}: there is no correlation or covariance matrix to check",
                                 origin_of(join(paths_, ", "))));
    return std::move(result_);
  }

 private:
  /// The path of a table in memory only names it, even if a folder has that name.
  std::vector<InputFile> files_to_check() const {
    if (!input_.content) return list_files(paths_);
    std::vector<InputFile> named(1);
    named.front().path = join(paths_, ", ");
    return named;
  }

  void skip(const std::string& reason) {
    log_warning("skipped " + reason);
    result_.passed_over.push_back(reason);
  }

  void record_failure(const std::string& message) {
    log_error(message);
    result_.failures.push_back(message);
  }

  /// A failure ends the file, but the tables before it are still reported.
  struct AuditedFile {
    std::optional<Contents> contents;
    std::vector<std::optional<Audit>> audits;
    std::exception_ptr failure;

    std::size_t bytes() const {
      std::size_t sum = contents ? footprint(contents->tables) : 0;
      for (const std::optional<Audit>& audit : audits) sum += audit ? footprint(*audit) : 0;
      return sum;
    }
  };

  AuditedFile audit_file(const InputFile& file) const {
    AuditedFile audited;
    TableInput input = input_;
    input.reading.title = file.title;
    try {
      audited.contents = input.read(file.path);
      audited.audits.resize(audited.contents->tables.size());
      parallel_for(audited.audits.size(), [&](std::size_t k) {
        const Table& table = audited.contents->tables[k];
        const auto audit = [&] { return audit_table(table, options_, {builtin_glossary()}); };
        audited.audits[k] = table.kind == TableKind::values ? Audit{} : within(table.origin, audit);
      });
    } catch (...) {
      audited.failure = std::current_exception();
    }
    return audited;
  }

  void take_file(const InputFile& file, AuditedFile& audited) {
    try {
      if (audited.contents) take_contents(*audited.contents, audited.audits);
      if (audited.failure) std::rethrow_exception(audited.failure);
    } catch (const Error& error) {
      if (file.is_skipped_for(error)) return skip(error.what());
      record_failure(error.what());
    } catch (const std::logic_error& fault) {
      record_failure(fault.what());
    }
  }

  void take_contents(Contents& contents, std::vector<std::optional<Audit>>& audits) {
    ++result_.files_read;
    for (const std::string& note : contents.notes) log_note(note);
    for (const std::string& reason : contents.skipped) skip(reason);
    for (const std::string& problem : contents.problems) record_failure(problem);
    for (std::size_t k = 0; k < audits.size() && audits[k]; ++k) {
      Table& table = contents.tables[k];
      if (table.kind == TableKind::values) {
        log_note(fmt::format("{}: read as {}", table.origin, join(table.reading, "; ")));
        result_.value_tables.push_back({std::move(table), {}});
      } else {
        take_table(std::move(table), std::move(*audits[k]));
      }
    }
  }

  void take_table(Table table, Audit audit) {
    matrices_ += table.has_matrix() ? 1 : 0;
    count_in(audit);
    if (checks_releases_ && table.id.source == kCodata && table.id.name == kWholeMatrix)
      wholes_[table.id.release] = table;
    CheckedTable checked{std::move(table), std::move(audit)};
    if (take_) return take_(checked);
    result_.tables.push_back(std::move(checked));
  }

  void check_listing(CheckedTable& listed) {
    const Table& listing = listed.table;
    if (!checks_releases_ || listing.id.source != kCodata || listing.id.name != kListing) return;
    std::optional<Recovery> recovery;
    const auto whole = wholes_.find(listing.id.release);
    try {
      if (whole != wholes_.end() && can_be_recovered(listing, whole->second))
        recovery = verify_or_recover(listing, whole->second);
    } catch (const Error& error) {
      add_findings(listed.audit, {about_failed_recovery(error)});
    }
    if (recovery && !recovery->reproduces()) add_findings(listed.audit, {findings_of(*recovery).front()});
    add_findings(listed.audit, findings_on_listing(listing, recovery ? &*recovery : nullptr));
    count_in(listed.audit);
  }

  void count_in(const Audit& audit) {
    result_.is_invalid = result_.is_invalid || audit.is_invalid();
    for (const Finding& found : audit.findings) result_.gravest = std::max(result_.gravest, found.severity);
  }

  const std::vector<std::string>& paths_;
  TableInput input_;
  AuditOptions options_;
  std::function<void(const CheckedTable&)> take_;
  bool checks_releases_;
  std::map<std::string, Table> wholes_;  // by release
  std::size_t matrices_ = 0;
  CheckResult result_;
};

}  // namespace

bool CheckResult::meets(const std::string& level) const {
  if (level == "never") return false;
  return level == "invalid" ? is_invalid : gravest >= from_name<Severity>(level);
}

CheckResult check_files(const CheckRequest& request, const std::function<void(const CheckedTable&)>& take) {
  return FileChecks(request, take).run();
}

Json json_of(const CheckResult& result) {
  Json json = {
      {"tables", Json::array()}, {"value_tables", Json::array()}, {"passed_over", result.passed_over}};
  for (const auto& [table, audit] : result.tables) json["tables"].push_back(audit_json(table, audit));
  for (const auto& [table, audit] : result.value_tables) {
    json["value_tables"].push_back({{"name", table.id.name},
                                    {"release", table.id.release},
                                    {"n", table.size()},
                                    {"reading", table.reading},
                                    {"findings", audit_json(table, audit)["findings"]}});
  }
  return json;
}

}  // namespace constaudit
