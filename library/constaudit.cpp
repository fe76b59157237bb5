#include "constaudit/constaudit.hpp"

#include <algorithm>

#include "audit/mirrors.hpp"
#include "audit/release/release_audit.hpp"
#include "audit/remedy/repair.hpp"
#include "audit/remedy/written.hpp"
#include "audit/structure.hpp"
#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/json/json.hpp"
#include "core/model/names.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/formats.hpp"
#include "pipeline/commands/job.hpp"
#include "pipeline/reading.hpp"

namespace constaudit::api {
namespace {

constaudit::Table table_of(const Matrix& rows, Kind kind) {
  const std::size_t n = rows.size();
  if (n == 0) fail("the matrix has no rows");
  const bool triangle = rows.front().size() == 1;
  constaudit::Table table = computed_table(
      {}, DecimalMatrix(n), kind == Kind::correlation ? TableKind::correlation : TableKind::covariance);
  table.origin = table.id.name = "matrix";
  for (std::size_t i = 0; i < n; ++i) {
    table.quantities.push_back({std::to_string(i + 1)});
    if (rows[i].size() != (triangle ? i + 1 : n))
      fail("row {} has {}, where {} belong", i + 1, counted(rows[i].size(), "number"), triangle ? i + 1 : n);
    for (std::size_t j = 0; j < rows[i].size(); ++j) {
      const auto id = table.matrix.add_to_pool(
          within(fmt::format("row {}, column {}", i + 1, j + 1), [&] { return decimal(rows[i][j]); }));
      triangle ? table.matrix.set_pair(i, j, id) : table.matrix.set(i, j, id);
    }
  }
  reconcile_mirrored_cells(table);
  return table;
}

Result result_of(const constaudit::Table& table, const Audit& audit) {
  Result result;
  if (const auto& spectrum = audit.spectrum) {
    result.verdict = static_cast<Verdict>(spectrum->inertia.verdict());
    result.negative = spectrum->inertia.negative;
    result.zero = spectrum->inertia.zero;
    result.positive = spectrum->inertia.positive;
    result.eigenvalues = spectrum->eigenvalues;
    result.witness = to_strings(spectrum->witness);
  }
  result.threshold_digits = audit.thresholds.digits;
  result.threshold_is_lower_bound = audit.thresholds.is_lower_bound;
  if (audit.rounding) result.rounding = static_cast<Rounding>(audit.rounding->answer);
  for (const auto& found : audit.findings)
    result.findings.push_back({found.code, name_of(found.severity), found.message});
  result.json = serialize(table, audit);
  return result;
}

Matrix rows_of(const DecimalMatrix& matrix) {
  Matrix rows(matrix.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows.size(); ++j) rows[i].push_back(matrix(i, j).str());
  }
  return rows;
}

constaudit::ReadOptions options_of(const ReadOptions& given) {
  const std::vector<std::string> formats = format_names();
  if (!given.format.empty() && std::find(formats.begin(), formats.end(), given.format) == formats.end())
    fail("the format {} is not one of {}", quote(given.format), join(formats, ", "));
  if (given.digits && (*given.digits < 0 || *given.digits > 100)) fail("digits must be from 0 to 100");
  constaudit::ReadOptions options;
  options.format = given.format;
  options.id = {given.source, given.release, ""};
  options.overrides_id = true;
  if (given.kind) options.kind = static_cast<TableKind>(*given.kind);
  options.digits = given.digits;
  options.step = given.step;
  return options;
}

}  // namespace

struct Table::Content : constaudit::Table {};

std::string Table::source() const { return content_->id.source; }
std::string Table::release() const { return content_->id.release; }
std::string Table::name() const { return content_->id.name; }
std::vector<std::string> Table::labels() const { return content_->labels(); }
std::vector<std::string> Table::reading() const { return content_->reading; }
std::optional<Kind> Table::kind() const {
  return content_->has_matrix() ? std::optional(static_cast<Kind>(content_->kind)) : std::nullopt;
}

Matrix Table::matrix() const {
  Matrix rows = rows_of(content_->matrix);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < rows.size(); ++j) {
      if (content_->is_missing(i, j)) rows[i][j].clear();
    }
  }
  return rows;
}

std::vector<Table> read(const std::string& path, const ReadOptions& options) {
  Contents contents = read_contents(read_file(path), origin_of(path), options_of(options));
  if (!contents.problems.empty()) throw Error(contents.problems.front());
  std::vector<Table> tables;
  tables.reserve(contents.tables.size());
  for (constaudit::Table& table : contents.tables)
    tables.emplace_back(std::make_shared<const Table::Content>(Table::Content{std::move(table)}));
  return tables;
}

Result audit(const Table& table) {
  return result_of(table.content(), audit_table(table.content(), {}, {builtin_glossary()}));
}

Outcome run(const Job& job) {
  constaudit::Job whole{job.database};
  whole.catalogue = constaudit::Job::Catalogue::whole;
  whole.paths = job.paths;
  whole.reading = options_of(job.reading);
  whole.audits = true;
  if (job.fetch) whole.fetch.emplace();
  if (!job.report_folder.empty()) whole.report.emplace().folder = job.report_folder;
  const JobOutcome done = run_job(whole);
  Outcome outcome{done.loaded->stored.size(), *done.audited, {}, done.loaded->failures};
  for (const auto& [id, is_new_revision, is_first_audit, findings] : done.news) {
    for (const auto& found : findings)
      outcome.new_findings.push_back(
          {id.source, id.release, id.name, {found.code, name_of(found.severity), found.message}});
  }
  return outcome;
}

Result check(const Matrix& matrix, Kind kind) {
  const constaudit::Table table = table_of(matrix, kind);
  return result_of(table, audit_matrix(table));
}

Matrix repair(const Matrix& matrix, Kind kind, std::optional<int> digits) {
  const constaudit::Table table = table_of(matrix, kind);
  require_symmetric_matrix(table);
  if (digits && (*digits < 1 || *digits > 15)) fail("digits must be from 1 to 15");
  RepairOptions options;
  options.digits = digits;
  const Remedy remedy = constaudit::repair(table, options);
  Matrix rows = rows_of(remedy.matrix);
  std::string text = "\n";  // as a CSV file's heading
  for (const auto& row : rows) text += join(row, ",") + '\n';
  prove_as_written(text, table.size(), remedy.verdict);
  return rows;
}

std::string version() { return std::string(constaudit::version()); }

}  // namespace constaudit::api
