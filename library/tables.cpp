#include "audit/mirrors.hpp"
#include "audit/release/release_audit.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "ingest/formats/catalogue.hpp"
#include "library/translation.hpp"
#include "pipeline/commands/check.hpp"
#include "pipeline/commands/diff.hpp"
#include "pipeline/commands/repair.hpp"
#include "pipeline/commands/round.hpp"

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
      table.matrix.set(i, j, id);
      if (triangle) table.matrix.set(j, i, id);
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
  TableInput input = input_of(widened(options));
  input.reading.overrides_id = true;
  Contents contents = input.read(path);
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

Result check(const Matrix& matrix, Kind kind) {
  const constaudit::Table table = table_of(matrix, kind);
  return result_of(table, audit_matrix(table));
}

Matrix repair(const Matrix& matrix, Kind kind, std::optional<int> digits) {
  RepairRequest request;
  request.digits = digits;
  return rows_of(repair_table(table_of(matrix, kind), request).remedy.matrix);
}

Checked check_files(const std::vector<std::string>& paths, const CheckOptions& options) {
  Checked answer;
  CheckResult result = run_for(answer, [&] {
    return constaudit::check_files({paths, input_of(options.file), options.checks, options.cramer});
  });
  for (CheckedTable& listed : result.value_tables) {
    if (!listed.audit.findings.empty()) result.tables.push_back(std::move(listed));
  }
  for (auto& [table, audit] : result.tables) {
    answer.results.push_back(result_of(table, audit));
    answer.tables.emplace_back(std::make_shared<const Table::Content>(Table::Content{std::move(table)}));
  }
  answer.is_invalid = result.is_invalid;
  answer.failures = std::move(result.failures);
  return answer;
}

Repaired repair_file(const std::string& path, const RepairOptions& options) {
  Repaired answer;
  const RepairResult result = run_for(answer, [&] {
    return repair_table({path, input_of(options.file), static_cast<constaudit::RepairMethod>(options.method),
                         options.digits, options.floor, options.fixed, options.keep_aliases, options.output});
  });
  answer.labels = result.original.labels();
  answer.matrix = rows_of(result.remedy.matrix);
  answer.distance = result.remedy.distance;
  return answer;
}

Rounded round_file(const std::string& path, const RoundOptions& options) {
  Rounded answer;
  const RoundResult result = run_for(answer, [&] {
    return round_table({path, input_of(options.file), options.cramer, options.expansion, options.output,
                        options.proposed, options.to_values, options.to_uncertainties, options.digits});
  });
  if (result.written) fill(answer, *result.written);
  answer.is_safe = result.judgement.is_safe();
  return answer;
}

Differences diff(const std::string& before, const std::string& after, const FileOptions& file,
                 const std::string& database) {
  Differences answer;
  const DiffResult result = run_for(answer, [&] {
    return compare_editions({before, after, input_of(file), database});
  });
  for (const constaudit::Change& change : result.changes)
    answer.changes.push_back(
        {name_of(change.kind), change.key, change.other_key, change.before, change.after, change.size});
  return answer;
}

}  // namespace constaudit::api
