#include "ingest/formats/catalogue.hpp"

#include <set>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/model/gram.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/sections.hpp"
#include "ingest/matrix_builder.hpp"

namespace constaudit {
namespace {

/// "key | value | unit | name", of which only the key is needed.
std::vector<Quantity> quantities_of(const Section& section) {
  std::vector<Quantity> quantities;
  std::set<std::string> keys;
  const auto add = [&](std::vector<std::string> fields, std::size_t line) {
    if (fields.size() > 4 || fields[0].empty()) fail_at(line, "a quantity is 'key | value | unit | name'");
    if (!keys.insert(fields[0]).second) fail_at(line, "the key {} is used twice", quote(fields[0]));
    fields.resize(4);
    Quantity& quantity =
        quantities.emplace_back(Quantity{fields[0], fields[0], fields[3], fields[2], std::nullopt, line});
    if (!fields[1].empty())
      quantity.measured = on_line(line, [&] { return measurement_from_columns(fields[1], ""); });
    limits::check_quantities(quantities.size());
  };
  for (const Section::Entry& entry : section.all("quantity")) add(split(entry.value, '|'), entry.line);
  if (quantities.empty()) fail_at(section.line, "this [table] needs a 'quantity' for each of its rows");
  return quantities;
}

Table read_triangle(const Section& section, TableKind kind) {
  std::vector<Quantity> quantities = quantities_of(section);
  const std::vector<Section::Entry> rows = section.all("row");
  if (rows.size() != quantities.size()) {
    fail_at(section.line, "the table has {} but {}", counted(quantities.size(), "quantity", "quantities"),
            counted(rows.size(), "row"));
  }
  MatrixBuilder builder(std::move(quantities));
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto cells = words(rows[i].value);
    if (cells.size() != i + 1 && cells.size() != rows.size()) {
      fail_at(rows[i].line, "row {} needs {} up to the diagonal, but has {}", i + 1, counted(i + 1, "number"),
              cells.size());
    }
    for (std::size_t j = 0; j < cells.size(); ++j) {
      if (cells[j] == "?") continue;
      builder.set(
          i, j,
          builder.add_number(std::string(cells[j]), on_line(rows[i].line, [&] { return decimal(cells[j]); })),
          rows[i].line);
    }
  }
  ReadOptions options;
  options.kind = kind;
  return builder.finish(options, {});
}

Columns read_columns(const Section& section) {
  Columns columns{quantities_of(section), {}};
  for (const Section::Entry& entry : section.all("row")) {
    auto& row = columns.rows.emplace_back();
    for (const std::string_view cell : words(entry.value))
      row.push_back(on_line(entry.line, [&] { return decimal(cell); }));
    if (row.size() != columns.quantities.size())
      fail_at(entry.line, "the row needs one number for each of the {} quantities",
              columns.quantities.size());
  }
  return columns;
}

Table read_body(const Section& section) {
  const std::string kind = lower(section.optional("kind"));
  if (kind.empty() || kind == "correlation") return read_triangle(section, TableKind::correlation);
  if (kind == "covariance") return read_triangle(section, TableKind::covariance);
  if (kind == "values") return computed_table(quantities_of(section), {}, TableKind::values);
  if (kind == "shifts") return covariance_of_shifts(read_columns(section));
  if (kind == "observations") return means_of_observations(read_columns(section));
  fail_at(section.line, "the kind {} is not one of correlation, covariance, values, observations, shifts",
          quote(kind));
}

Table read_table(const Section& section) {
  section.allow_only("source release name title citation kind constraint quantity row");
  Table table = read_body(section);
  table.id = {section.required("source"), section.required("release"), section.required("name")};
  table.title = section.optional("title");
  table.citation = section.required("citation");
  const std::string constraint = lower(section.optional("constraint"));
  if (!constraint.empty() && constraint != "sum to one")
    fail_at(section.line, "the only constraint is 'sum to one'");
  table.sums_to_one = !constraint.empty();
  table.reading.emplace(table.reading.begin(), "a catalogue entry");
  return table;
}

Group read_group(const Section& section) {
  section.allow_only("name keys");
  Group group{section.required("name"), split(section.required("keys"), ',')};
  const std::set<std::string> distinct(group.keys.begin(), group.keys.end());
  if (distinct.size() < 2 || distinct.size() < group.keys.size() || distinct.contains("")) {
    fail_at(section.line, "a group needs two or more different keys, separated by commas");
  }
  return group;
}

Era era_of(const Section& section) {
  const std::vector<std::string> years = split(section.optional("releases"), '-');
  return {parse_int(years.front()).value_or(Era{}.first), parse_int(years.back()).value_or(Era{}.last)};
}

void add_to_glossary(const Section& section, Glossary& glossary) {
  const Era era = era_of(section);
  const bool takes_prefixes = section.optional("prefixes") != "no";
  for (const Section::Entry& entry : section.entries) {
    std::vector<std::string> fields = split(entry.value, '|');
    if (entry.key == "constant") {
      glossary.add(Constant{fields.at(0), fields.at(1), {fields.begin() + 2, fields.end()}});
    } else if (entry.key == "same" || entry.key == "inverse") {
      glossary.add(
          StandIn{fields.at(0), fields.at(1), entry.key == "inverse", fields.size() > 2 ? fields[2] : ""});
    } else if (entry.key == "called") {
      for (std::size_t k = 1; k < fields.size(); ++k) glossary.add_everyday_name(fields[0], fields[k]);
    } else if (entry.key == "formula") {
      glossary.define(fields.at(0), {Formula::parse(fields.at(1)), era});
    } else if (entry.key == "independent") {
      for (const std::string& key : split(entry.value, ',')) glossary.define(key, {std::nullopt, era});
    } else if (entry.key == "given_in") {
      for (const std::string& key : split(fields.at(1), ',')) glossary.set_unit(key, fields[0]);
    } else if (entry.key == "prefix") {
      glossary.units().add_prefix(split(fields.at(0), ','), fields.at(1), std::stoi(fields.at(2)));
    } else if (entry.key == "base" || entry.key == "unit") {
      glossary.units().add(split(fields.at(0), ','), split(fields.at(1), ','),
                           entry.key == "base" ? "" : fields.at(2), takes_prefixes);
    } else if (section.name == "principal") {
      for (std::string& key : split(entry.value, ',')) glossary.add_principal(std::move(key));
    }
  }
}

}  // namespace

Contents read_catalogue(std::string_view text) {
  Contents contents;
  for (const Section& section : parse_sections(text)) {
    if (section.name == "table") {
      contents.tables.push_back(read_table(section));
    } else if (section.name == "group") {
      contents.groups.push_back(read_group(section));
    } else {
      fail_at(section.line, "a catalogue has [table] and [group] sections, not {}", quote(section.name));
    }
  }
  return contents;
}

const Glossary& builtin_glossary() {
  static const Glossary kGlossary = [] {
    Glossary glossary;
    for (const EmbeddedFile& file : builtin_glossary_files()) {
      for (const Section& section : parse_sections(file.content)) add_to_glossary(section, glossary);
    }
    return glossary;
  }();
  return kGlossary;
}

Format catalogue_format() {
  return {"catalogue",
          "a catalogue file",
          Medium::text,
          [](const Input& input) {
            return Fit::when(is_catalogue(input.text), Fit::certain, "its first line says so");
          },
          [](const Input& input) { return read_catalogue(input.text); },
          true};
}

}  // namespace constaudit
