#include "reports/bundle/format.hpp"

#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "core/printing/carried.hpp"
#include "reports/csv.hpp"

namespace constaudit {
namespace {

/// Σ k·xₖ over the numbers in their order, counted from 1.
class ControlSum {
 public:
  ControlSum& add(const Decimal& number) {
    sum_ = sum_ + number * Decimal(Integer(++count_));
    return *this;
  }
  ControlSum& add(const IntegerVector& vector) {
    for (const Integer& entry : vector) add(Decimal(entry));
    return *this;
  }
  ControlSum& add(const DecimalMatrix& matrix) {
    std::vector<std::uint64_t> weights(matrix.pool().size());
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      for (std::size_t j = 0; j < matrix.size(); ++j) weights[matrix.id(i, j)] += ++count_;
    }
    for (std::size_t id = 0; id < weights.size(); ++id)
      sum_ = sum_ + matrix.pool()[id] * Decimal(Integer(weights[id]));
    return *this;
  }
  std::string str() const { return sum_.trimmed().str(); }

 private:
  Decimal sum_;
  std::uint64_t count_ = 0;
};

Json control_sums(const Table& table, const Audit& audit) {
  ControlSum values;
  for (const Quantity& quantity : table.quantities) {
    if (quantity.measured)
      values.add(quantity.measured->value).add(quantity.measured->uncertainty.value_or(Decimal()));
  }
  ControlSum certificates;
  if (audit.spectrum) certificates.add(audit.spectrum->witness);
  if (audit.rounding && audit.rounding->valid_matrix) certificates.add(*audit.rounding->valid_matrix);
  for (const IntegerVector& vector : audit.rounding ? audit.rounding->vectors : std::vector<IntegerVector>{})
    certificates.add(vector);
  for (const OffendingSet& set : audit.census.value_or(Census{}).worst)
    certificates.add(set.witness).add(set.consequence.coefficients);
  if (audit.remedy) certificates.add(audit.remedy->matrix);
  if (audit.rebuilt) certificates.add(audit.rebuilt->correlations);
  if (const auto& carried = table.printing.carried) {
    for (const CarriedBox::Way& way : carried->ways) certificates.add(way.radius);
    for (const std::size_t row : carried->open_rows) certificates.add(Decimal(Integer(row + 1)));
  }
  return {{"table", ControlSum().add(table.matrix).str()},
          {"values", values.str()},
          {"certificates", certificates.str()}};
}

template <typename Number>
std::string text_of(const std::optional<Number>& number) {
  return number ? fmt::format("{}", *number) : "";
}

}  // namespace

Files table_files(const Table& table, const Audit& audit, int version) {
  const std::vector<std::string> labels = table.labels();
  std::string corner = version == 1 ? "" : "quantity";
  while (version > 1 && std::find(labels.begin(), labels.end(), corner) != labels.end()) corner += '_';
  Files files;
  if (table.has_matrix()) files["table.csv"] = square_csv(labels, table.matrix, corner, !table.texts.empty());
  if (audit.remedy) files["remedy.csv"] = square_csv(labels, audit.remedy->matrix, corner);
  std::string& quantities = files["quantities.csv"] = "key,published_key,name,value,uncertainty,unit\n";
  for (const Quantity& quantity : table.quantities) {
    const auto& measured = quantity.measured;
    quantities +=
        csv_row({quantity.key, quantity.published_key, quantity.name, measured ? measured->value.str() : "",
                 measured && measured->uncertainty ? measured->uncertainty->str() : "", quantity.unit});
  }
  if (audit.spectrum) {
    std::string& eigenvalues = files["eigenvalues.csv"] = "eigenvalue\n";
    for (const double value : audit.spectrum->eigenvalues) eigenvalues += fmt::format("{}\n", value);
  }
  return files;
}

Json result_json(const Table& table, const Audit& audit, const std::string& source_sha256) {
  Json json = audit_json(table, audit);
  json["citation"] = table.citation;
  json["source_sha256"] = source_sha256;
  if (!table.member_sha256.empty()) json["member_sha256"] = table.member_sha256;
  json["percent"] = table.percent;
  json["precision"] = audit.printing ? precision_json(audit.printing->uniform) : Json();
  json["printing_notes"] = printing_notes_json(table.printing);
  json["observations"] = table.observations;
  json["values"] = Json::array();
  for (const Quantity& quantity : table.quantities) json["values"].push_back(quantity_json(quantity));
  json["aliases"] = Json::object();
  for (const Alias& alias : table.aliases) json["aliases"][alias.key] = alias.position;
  json["control_sums"] = control_sums(table, audit);
  return json;
}

// The numbers are a line's last n fields, whatever its label holds.
void read_square(std::string_view csv, Table& table) {
  const auto lines = lines_of(csv);
  const std::size_t n = table.size();
  if (lines.size() != n + 1)
    fail("it has {} for {}", counted(lines.size(), "line"), counted(n, "quantity", "quantities"));
  table.matrix = DecimalMatrix(n);
  table.texts = {""};
  std::map<std::string_view, DecimalMatrix::Id> ids = {{"", DecimalMatrix::kUnset}};
  for (std::size_t i = 0; i < n; ++i) {
    std::string_view line = lines[i + 1];
    for (std::size_t j = n; j-- > 0;) {
      const std::size_t comma = line.rfind(',');
      if (comma == std::string_view::npos) fail_at(i + 2, "the row is too short");
      const auto [entry, is_new] = ids.try_emplace(line.substr(comma + 1));
      if (is_new) {
        entry->second = table.matrix.add_to_pool(
            on_line(i + 2, [&, text = entry->first] { return Decimal::from_str(text); }));
        table.texts.emplace_back(entry->first);
      }
      table.matrix.set(i, j, entry->second);
      line = line.substr(0, comma);
    }
  }
}

Table table_described_by(const Json& result, int version) {
  Table table;
  table.id = {result.at("source"), result.at("release"), result.at("name")};
  table.kind = from_name<TableKind>(result.at("kind").get<std::string>());
  table.citation = result.at("citation");
  table.member_sha256 = result.value("member_sha256", "");
  table.percent = result.at("percent");
  result.at("reading").get_to(table.reading);
  if (version > 1) {
    table.printing = printing_notes_from_json(result.at("printing_notes"));
    table.observations = result.at("observations");
  } else if (table.has_matrix()) {
    const Precision precision = precision_from_json(result.at("precision"));
    table.printing.of_whole = {precision, precision.digits()};
  }
  for (const Json& value : result.at("values")) table.quantities.push_back(quantity_from_json(value));
  for (const auto& alias : result.at("aliases").items()) {
    if (alias.value() >= table.size()) fail("the alias {} is outside the table", quote(alias.key()));
    table.aliases.push_back({alias.key(), alias.value().get<std::size_t>()});
  }
  return table;
}

Indexes Indexes::with_headings(int version) {
  return {
      version,
      fmt::format("source,release,table_name,n,published_digits,verdict,negative_eigenvalues,min_eigenvalue,"
                  "rounding,threshold_digits,threshold_is_lower_bound,folder{}\n",
                  version > 1 ? ",printing" : ""),
      "source,release,table_name,code,severity,quantities,message\n"};
}

void Indexes::add(const Table& table, const Audit& audit, const std::string& folder) {
  const TableId& id = table.id;
  const auto& spectrum = audit.spectrum;
  std::vector<std::string> row = {id.source,
                                  id.release,
                                  id.name,
                                  std::to_string(table.size()),
                                  text_of(audit.published_digits),
                                  spectrum ? name_of(spectrum->inertia.verdict()) : "",
                                  spectrum ? std::to_string(spectrum->inertia.negative) : "",
                                  spectrum ? fmt::format("{}", spectrum->eigenvalues.front()) : "",
                                  audit.rounding ? name_of(audit.rounding->answer) : "",
                                  text_of(audit.thresholds.digits),
                                  audit.thresholds.is_lower_bound ? "true" : "false",
                                  folder};
  if (version > 1) row.push_back(audit.printing ? in_words(*audit.printing, table.matrix) : "");
  summary += csv_row(row);
  for (const Finding& found : audit.findings) {
    findings += csv_row({id.source, id.release, id.name, found.code, name_of(found.severity),
                         join(found.quantities, ","), found.message});
  }
}

}  // namespace constaudit
