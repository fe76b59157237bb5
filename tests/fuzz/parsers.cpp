#include "tests/fuzz/parsers.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <stdexcept>

#include "audit/adjustment/adjust.hpp"
#include "audit/claims/claims.hpp"
#include "audit/propagation/propagate.hpp"
#include "audit/release/release_audit.hpp"
#include "audit/reprints/reprints.hpp"
#include "core/base/text.hpp"
#include "core/json/json.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/bytes/decode.hpp"
#include "ingest/bytes/simple_yaml.hpp"
#include "ingest/bytes/tree_parsers.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/nist.hpp"
#include "ingest/formats/pdg.hpp"
#include "ingest/formats/workbooks/xlsx.hpp"
#include "ingest/read.hpp"
#include "ingest/source/customs.hpp"
#include "ingest/source/mentions.hpp"
#include "reports/bundle/format.hpp"

namespace constaudit::testing {
namespace {

void expect(bool holds, const std::string& what) {
  if (!holds) throw std::logic_error(what);
}

std::string text_of(std::string_view bytes) {
  std::vector<std::string> reading;
  return decode_text(bytes, "", reading);
}

/// Several files in one input are parted by form feeds.
std::vector<std::string> parts_of(std::string_view bytes, std::size_t count) {
  std::vector<std::string> parts(count);
  for (std::string& part : parts) {
    part = bytes.substr(0, bytes.find('\f'));
    bytes.remove_prefix(std::min(bytes.size(), part.size() + 1));
  }
  return parts;
}

/// The named format alone gets the bytes.
void as_format(std::string_view bytes, const char* format) {
  ReadOptions options;
  options.format = format;
  read_tables(bytes, "input", options);
}

void tree(std::string_view bytes) {
  if (const auto simple = parse_simple_yaml(bytes)) {
    try {
      expect(simple->root() == parse_with_libyaml(bytes).root(), "LibYAML reads this simple YAML otherwise");
    } catch (const Error& error) {
      expect(false, fmt::format("LibYAML refuses this simple YAML: {}", error.what()));
    }
  }
  as_format(bytes, "yaml");
}

void number(std::string_view bytes) {
  const std::string text = text_of(bytes);
  if (const auto value = parse_decimal(text))
    expect(Decimal::from_str(value->str()) == *value, "a number does not survive printing");
  if (const auto measured = parse_measurement(text)) concise(*measured, true);
}

void formula(std::string_view bytes) {
  static const Table kInputs =
      read_tables("name,value,u,x,y\nx,1.5,0.1,1,0.5\ny,2,0.2,0.5,1\n", "inputs", {}).tables.at(0);
  propagate(kInputs, parse_outputs(split(bytes, '\n')), {});
}

/// The length picks the scaling.
void measurements(std::string_view bytes) {
  AdjustmentProblem problem{"input"};
  add_measurements(bytes, {}, problem);
  adjust(problem, static_cast<Scaling>(bytes.size() % 3));
}

void pdg_fit(std::string_view bytes) {
  as_format(bytes, "pdg-fit");
  adjust(read_pdg_fit(text_of(bytes)), Scaling::pdg);
}

void source(std::string_view bytes) {
  static ReprintChecker checker(
      read_tables(
          "constaudit catalogue 1\n[table]\nsource = CODATA\nrelease = 2014\nname = a\ncitation = b\n"
          "kind = values\nquantity = me | 9.10938356(11)e-31 | kg\nquantity = c | 299792458 | m s^-1\n",
          "values", {})
          .tables,
      "", builtin_customs());
  scan_text(text_of(bytes), bytes.size() % 2 == 0 ? "a.c" : "a.f90",
            {[](const Mention& mention) { checker.check(mention); },
             [](std::string_view name) { return checker.may_name_a_constant(name); }});
}

void workbook(std::string_view bytes) {
  const std::vector<std::string> parts = parts_of(bytes, 5);
  read_grids(read_workbook({{"xl/workbook.xml", parts[0]},
                            {"xl/_rels/workbook.xml.rels", parts[1]},
                            {"xl/sharedStrings.xml", parts[2]},
                            {"xl/styles.xml", parts[3]},
                            {"xl/sheet.xml", parts[4]}}),
             {});
}

void numpy_archive(std::string_view bytes) {
  const std::vector<std::string> parts = parts_of(bytes, 2);
  read_as_best_fit({Medium::archive, {}, {{"cov.npy", parts[0]}, {"names.npy", parts[1]}}, "input", {}});
}

void nist(std::string_view bytes) {
  const std::string text = text_of(bytes);
  if (is_nist_listing(text)) {
    read_nist_listing(text, builtin_glossary());
  } else {
    read_nist_correlations(text, {}, builtin_glossary());
  }
}

/// The first byte picks the layout and the flags.
void with_options(std::string_view bytes) {
  if (bytes.empty()) return;
  const auto bits = static_cast<unsigned char>(bytes.front());
  ReadOptions options;
  options.layout = static_cast<Layout>(bits % 8 % 6);
  if ((bits & 8U) != 0) options.diagonal = (bits & 16U) != 0;
  if ((bits & 32U) != 0) options.kind = TableKind::covariance;
  if ((bits & 128U) != 0) options.decimal_mark = ",";
  options.missing_zero = (bits & 64U) != 0;
  read_tables(bytes.substr(1), "input", options);
}

/// Whatever the audit says of a small table must pass the exact checks, also after it is stored.
void audit_and_recheck(const Table& table) {
  if (table.size() > 5) return;
  const Audit result = audit_table(table, {.remedy = true}, {builtin_glossary()});
  const auto claims =
      recheck(table, deserialize_audit(serialize(table, result), table), kBundleVersion).faults;
  expect(claims.empty(), join(claims, "; "));
}

void audit(std::string_view bytes) {
  for (const Table& table : read_tables(bytes, "input", {}).tables) audit_and_recheck(table);
}

/// The box of every sum must pass the checks of `verify`.
void endf(std::string_view bytes) {
  ReadOptions options;
  options.format = "endf";
  const Contents contents = read_tables(bytes, "input", options);
  for (const Table& table : contents.tables) audit_and_recheck(table);
  if (!contents.problems.empty()) throw Error(contents.problems.front());
}

void bundle(std::string_view bytes) {
  const std::vector<std::string> parts = parts_of(bytes, 2);
  try {
    const Json result = parse_json(parts[0]);
    const int version = result.contains("printing_notes") ? kBundleVersion : 1;
    Table table = table_described_by(result, version);
    if (table.has_matrix()) read_square(parts[1], table);
    const Audit stated = audit_from_json(result, table);
    result_json(table, stated, "");
    recheck(table, stated, version);
    table_files(table, stated);
  } catch (const Json::exception& error) {  // as `verify` does
    throw Error(error.what());
  }
}

}  // namespace

const std::map<std::string, Parser, std::less<>>& parsers() {
  static const std::map<std::string, Parser, std::less<>> kParsers = {
      {"adjustment", [](std::string_view bytes) { adjust(read_adjustment(text_of(bytes))); }},
      {"audit", audit},
      {"bundle", bundle},
      {"catalogue", [](std::string_view bytes) { read_catalogue(text_of(bytes)); }},
      {"endf", endf},
      {"formula", formula},
      {"hepdata", [](std::string_view bytes) { read_tables(bytes, "ins1/Table1.yaml", {}); }},
      {"fit-log", [](std::string_view bytes) { as_format(bytes, "fit-log"); }},
      {"html", [](std::string_view bytes) { as_format(bytes, "html"); }},
      {"latex", [](std::string_view bytes) { as_format(bytes, "latex"); }},
      {"literal", [](std::string_view bytes) { as_format(bytes, "array"); }},
      {"measurements", measurements},
      {"report", [](std::string_view bytes) { as_format(bytes, "report"); }},
      {"source", source},
      {"npy", [](std::string_view bytes) { as_format(bytes, "npy"); }},
      {"npz", numpy_archive},
      {"ods",
       [](std::string_view bytes) {
         read_grids(read_open_document({{"content.xml", std::string(bytes)}}), {});
       }},
      {"tree", tree},
      {"nist", nist},
      {"number", number},
      {"pairs", [](std::string_view bytes) { as_format(bytes, "pairs"); }},
      {"printout", [](std::string_view bytes) { as_format(bytes, "text"); }},
      {"pdg", [](std::string_view bytes) { read_pdg_listing(text_of(bytes), "listing.txt"); }},
      {"pdg-fit", pdg_fit},
      {"text", with_options},
      {"xlsx", workbook}};
  return kParsers;
}

}  // namespace constaudit::testing
