#include "pipeline/commands/repair.hpp"

#include <nlohmann/json.hpp>

#include "audit/remedy/repair.hpp"
#include "audit/remedy/written.hpp"
#include "audit/structure.hpp"
#include "pipeline/computed.hpp"
#include "pipeline/requests.hpp"
#include "reports/csv.hpp"

namespace constaudit {
namespace {

std::vector<std::pair<std::size_t, std::size_t>> read_mask(const std::string& path, const Table& table) {
  TableInput input;
  input.reading.kind = TableKind::covariance;
  const Table mask = input.read_matrix(path);
  if (!mask.has_matrix() || mask.size() != table.size())
    fail("{}: the mask must be {} × {}, as the table is", path, table.size(), table.size());
  const bool same_labels =
      std::is_permutation(mask.quantities.begin(), mask.quantities.end(), table.quantities.begin(),
                          [](const Quantity& a, const Quantity& b) { return a.key == b.key; });
  Indices rows = all_indices(table.size());
  for (std::size_t i = 0; i < rows.size() && same_labels; ++i) rows[i] = *table.find(mask.quantities[i].key);
  std::vector<std::pair<std::size_t, std::size_t>> fixed;
  for (std::size_t i = 0; i < mask.size(); ++i) {
    for (std::size_t j = 0; j < mask.size(); ++j) {
      if (mask.matrix.is_zero(i, j)) continue;
      if (mask.matrix(i, j) != Decimal(1))
        fail("{}: line {}: a mask holds only 0 and 1, not {}", path, mask.line(i, j), mask.text(i, j));
      fixed.emplace_back(rows[i], rows[j]);
    }
  }
  return fixed;
}

}  // namespace

RepairResult repair_table(const RepairRequest& request) {
  const Caller renaming = with_published_digits();
  Table table = [&] {
    const OnBehalfOf about_the_input(renaming);
    return request.table.read_matrix(request.file);
  }();
  return repair_table(std::move(table), request);
}

RepairResult repair_table(Table table, const RepairRequest& request) {
  require_within("digits", request.digits, 1, 15);
  require_within("floor", request.floor, 0.0, 0.999);
  const auto output = csv_output(request.output, {request.mask, request.table.values});
  const Caller renaming = with_published_digits();
  const OnBehalfOf about_the_input(renaming);
  require_symmetric_matrix(table);
  RepairOptions options{request.method, request.digits, request.floor.value_or(0), {}, request.keep_aliases};
  if (!request.mask.empty()) options.fixed = read_mask(request.mask, table);
  Remedy remedy = within(table.origin, [&] { return repair(table, options); });
  std::string csv = square_csv(table.labels(), remedy.matrix);
  prove_as_written(csv, table.size(), remedy.verdict);
  if (output) output->write(csv);
  std::string printing = remedy.printing ? in_words(*remedy.printing, table.matrix) : "";
  return {std::move(table), std::move(remedy), std::move(printing), std::move(csv), request.output};
}

Json json_of(const RepairResult& result) {
  Json json = {{"name", result.original.id.name}, {"n", result.original.size()}, {"output", result.output}};
  json.update(remedy_json(result.remedy));
  json["printing"] = result.printing.empty() ? Json() : Json(result.printing);
  return json;
}

}  // namespace constaudit
