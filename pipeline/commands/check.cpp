#include "pipeline/commands/check.hpp"

#include <nlohmann/json.hpp>

#include "audit/release/release_audit.hpp"
#include "core/base/text.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
namespace {

AuditOptions audit_options_of(const CheckRequest& request) {
  AuditOptions options;
  options.cramer = request.cramer;
  if (!request.checks.empty()) options.rounding = options.subsets = false;
  for (const std::string& name : request.checks) {
    if (name != "spectrum" && name != "rounding" && name != "subsets")
      fail("{}: {} is not one of spectrum, rounding, subsets", option("checks"), quote(name));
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
        take_(std::move(take)) {}

  CheckResult run() {
    require_sense(input_.reading);
    const std::vector<InputFile> files = list_files(paths_);
    input_.reading.overrides_id = files.size() == 1;
    for (const InputFile& file : files) {
      try {
        check_file(file);
      } catch (const Error& error) {
        file.is_skipped_for(error) ? skip(error.what()) : record_failure(error.what());
      } catch (const std::logic_error& fault) {
        record_failure(fault.what());
      }
    }
    if (matrices_ == 0 && result_.failures.empty())
      record_failure(fmt::format("{}: there is no correlation or covariance matrix to check",
                                 origin_of(join(paths_, ", "))));
    return std::move(result_);
  }

 private:
  void skip(const std::string& reason) {
    log_warning("skipped " + reason);
    result_.passed_over.push_back(reason);
  }

  void record_failure(const std::string& message) {
    log_error(message);
    result_.failures.push_back(message);
  }

  void check_file(const InputFile& file) {
    input_.reading.title = file.title;
    Contents contents = input_.read(file.path);
    ++result_.files_read;
    for (const std::string& note : contents.notes) log_note(note);
    for (const std::string& reason : contents.skipped) skip(reason);
    for (const std::string& problem : contents.problems) record_failure(problem);
    for (Table& table : contents.tables) {
      if (table.kind == TableKind::values) {
        log_note(fmt::format("{}: read as {}", table.origin, join(table.reading, "; ")));
        result_.value_tables.push_back(std::move(table));
      } else {
        check_table(std::move(table));
      }
    }
  }

  void check_table(Table table) {
    Audit audit = within(table.origin, [&] { return audit_table(table, options_, {builtin_glossary()}); });
    matrices_ += table.has_matrix() ? 1 : 0;
    result_.is_invalid = result_.is_invalid || audit.is_invalid();
    CheckedTable checked{std::move(table), std::move(audit)};
    take_ ? take_(checked) : result_.tables.push_back(std::move(checked));
  }

  const std::vector<std::string>& paths_;
  TableInput input_;
  AuditOptions options_;
  std::function<void(const CheckedTable&)> take_;
  std::size_t matrices_ = 0;
  CheckResult result_;
};

}  // namespace

CheckResult check_files(const CheckRequest& request, const std::function<void(const CheckedTable&)>& take) {
  return FileChecks(request, take).run();
}

Json json_of(const CheckResult& result) {
  Json json = {
      {"tables", Json::array()}, {"value_tables", Json::array()}, {"passed_over", result.passed_over}};
  for (const auto& [table, audit] : result.tables) json["tables"].push_back(audit_json(table, audit));
  for (const Table& table : result.value_tables)
    json["value_tables"].push_back(
        {{"name", table.id.name}, {"n", table.size()}, {"reading", table.reading}});
  return json;
}

}  // namespace constaudit
