#include "ingest/formats/catalogue.hpp"

#include <filesystem>
#include <set>

#include "core/base/text.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/adjustment/bars.hpp"
#include "ingest/adjustment/list_errors.hpp"
#include "ingest/formats/sections.hpp"
#include "ingest/matrix_builder.hpp"

namespace constaudit {
namespace {

std::vector<std::string> fields_of(const Section::Entry& entry, std::size_t least, std::size_t most,
                                   std::string_view form) {
  std::vector<std::string> fields = split(entry.value, '|');
  if (fields.size() < least || fields.size() > most || fields[0].empty())
    fail("expected '{} = {}'", entry.key, form);
  fields.resize(most);
  return fields;
}

/// Calls `read` for each entry with one of the space-separated keys, and gives its errors their line.
template <typename Read>
void for_each_entry(const Section& section, std::string_view keys, const Read& read) {
  for (const Section::Entry& entry : section.entries) {
    if (has_word(entry.key, keys)) on_line(entry.line, [&] { read(entry); });
  }
}

void read_unknowns(const Section& section, AdjustmentProblem& problem) {
  section.allow_only("citation unknown auxiliary");
  for_each_entry(section, "unknown auxiliary", [&](const Section::Entry& entry) {
    const auto fields = fields_of(entry, 1, 4, "keys | starting value | unit | name");
    for (const std::string& key : split(fields[0], ',')) {
      for (const Unknown& earlier : problem.unknowns) {
        if (earlier.key == key) fail("the unknown {} is declared twice", quote(key));
      }
      const Constant* constant = problem.release.empty() ? nullptr : builtin_glossary().find(key);
      problem.unknowns.push_back({key, fields[1].empty() ? std::nullopt : std::optional(decimal(fields[1])),
                                  fields[2], constant != nullptr ? constant->names.front() : fields[3],
                                  entry.key == "auxiliary"});
    }
  });
}

/// A line that begins with "more" goes on with the definition before it.
void read_definitions(const Section& section, Definitions& definitions) {
  section.allow_only("citation define more");
  std::vector<Section::Entry> whole;
  for_each_entry(section, "define more", [&](const Section::Entry& entry) {
    if (entry.key == "define") return whole.push_back(entry);
    if (whole.empty()) fail("'more' needs a 'define' before it");
    whole.back().value += " " + entry.value;
  });
  for (const Section::Entry& entry : whole) on_line(entry.line, [&] { definitions.add(entry.value); });
}

void read_coefficients(const Section& section, Definitions& definitions) {
  section.allow_only("citation columns row");
  const std::vector<std::string> columns = split(section.required("columns"), '|');
  for_each_entry(section, "row", [&](const Section::Entry& entry) {
    const auto cells = fields_of(entry, columns.size(), columns.size(), section.required("columns"));
    for (std::size_t c = 1; c < cells.size(); ++c) {
      if (!cells[c].empty()) definitions.add(fmt::format("{}({}) = {}", columns[c], cells[0], cells[c]));
    }
  });
}

/// Where the unknowns are declared, any other name is a slip.
void read_data(const Section& section, bool are_declared, AdjustmentProblem& problem) {
  section.allow_only("citation group expansion datum");
  const std::string group = section.optional("group");
  const std::string expansion = section.optional("expansion");
  for_each_entry(section, "datum", [&](const Section::Entry& entry) {
    const auto fields =
        fields_of(entry, 4, 6, "label | value(uncertainty) | unit | equation | source | what was measured");
    Datum datum{fields[0], {}, Formula::parse_with_functions(fields[3]), fields[2], fields[4], group};
    datum.description = fields[5];
    const ValueWithBars measured = read_value_with_bars(fields[1]);
    set_errors(datum, measured.value, measured.bars);
    weighable(datum.measured);
    datum.line = entry.line;
    const std::vector<std::string> added = problem.add({std::move(datum)});
    if (are_declared && !added.empty())
      fail("{} is neither defined nor among the unknowns", quote(added.front()));
    if (!expansion.empty()) problem.expand(fields[0] + "=" + expansion);
  });
}

void read_constraints(const Section& section, bool are_declared, AdjustmentProblem& problem) {
  section.allow_only("citation constraint");
  for_each_entry(section, "constraint", [&](const Section::Entry& entry) {
    const std::vector<std::string> added = problem.constrain(Constraint::parse(entry.value, entry.line));
    if (are_declared && !added.empty())
      fail("{} is neither defined nor among the unknowns", quote(added.front()));
  });
}

Table read_pairs(const Section& section) {
  section.allow_only("name citation limit pairs");
  LongForm form;
  for (const Section::Entry& entry : section.all("pairs")) {
    const auto fields =
        on_line(entry.line, [&] { return fields_of(entry, 2, 2, "label | label r, label r, ..."); });
    for (const std::string_view pair : split(fields[1], ',')) {
      const std::size_t space = pair.rfind(' ');
      if (space == std::string_view::npos) fail_at(entry.line, "{} is not a label and a number", quote(pair));
      form.add(fields[0], trim(pair.substr(0, space)), pair.substr(space + 1), entry.line);
    }
  }
  ReadOptions known;
  known.kind = TableKind::correlation;
  known.percent = false;
  known.missing_zero = true;
  Table table = form.build().finish(known, {});
  table.id.name = section.required("name");
  table.citation = section.optional("citation");
  for_each_entry(section, "limit", [&](const Section::Entry& entry) {
    table.printing.caption_zero_limit = decimal(entry.value);
  });
  return table;
}

}  // namespace

Measurement weighable(Measurement measured) {
  if (!measured.uncertain() || measured.uncertainty->sign() < 0)
    fail("the value {} needs an uncertainty above zero", measured.value.str());
  return measured;
}

AdjustmentProblem read_adjustment(std::string_view text, const IncludeReader& read) {
  const std::vector<IncludedSection> sections = sections_with_includes(text, read);
  if (sections.empty() || sections.front().section.name != "adjustment")
    fail("an adjustment's file begins with the section [adjustment]");
  const Section& head = sections.front().section;
  head.allow_only("name title citation release");
  AdjustmentProblem problem{head.required("name"), head.optional("title"), head.optional("citation"),
                            head.optional("release")};
  const auto for_each_section = [&](const auto& step) {
    for (const IncludedSection& part : std::span(sections).subspan(1)) {
      if (part.file.empty()) {
        step(part.section);
      } else {
        within(part.file, [&] { step(part.section); });
      }
    }
  };
  // Whatever their order in the file, data need the definitions, and correlations need the data.
  for_each_section([&](const Section& section) {
    if (section.name == "unknowns") {
      read_unknowns(section, problem);
    } else if (section.name == "definitions") {
      read_definitions(section, problem.definitions);
    } else if (section.name == "coefficients") {
      read_coefficients(section, problem.definitions);
    } else if (section.name != "data" && section.name != "correlations" && section.name != "constraints") {
      fail_at(section.line,
              "expected [include], [unknowns], [definitions], [coefficients], [data], [constraints] or "
              "[correlations], not {}",
              quote(section.name));
    }
  });
  for (const Unknown& unknown : problem.unknowns) {
    if (problem.definitions.find(unknown.key) != nullptr)
      fail("{} is both an unknown and defined", quote(unknown.key));
  }
  const bool are_declared = !problem.unknowns.empty();
  for_each_section([&](const Section& section) {
    if (section.name == "data") read_data(section, are_declared, problem);
  });
  for_each_section([&](const Section& section) {
    if (section.name == "constraints") read_constraints(section, are_declared, problem);
    if (section.name != "correlations") return;
    Table table = read_pairs(section);
    on_line(section.line, [&] { problem.correlate(std::move(table)); });
  });
  return problem;
}

std::vector<std::string> builtin_adjustment_names() {
  std::set<std::string> names;
  for (const EmbeddedFile& file : builtin_adjustment_files())
    names.insert(std::filesystem::path(file.name).stem().string());
  return {names.begin(), names.end()};
}

std::vector<std::string> builtin_adjustments_of(std::string_view release) {
  std::vector<std::string> names = builtin_adjustment_names();
  std::erase_if(names, [&](const std::string& name) {
    return !(name + "-").starts_with(fmt::format("codata-{}-", release));
  });
  return names;
}

std::optional<AdjustmentProblem> builtin_adjustment(std::string_view name, const std::string& more) {
  for (const EmbeddedFile& file : builtin_adjustment_files()) {
    if (std::filesystem::path(file.name).stem() == lower(name))
      return read_adjustment(std::string(file.content) + more);
  }
  return std::nullopt;
}

}  // namespace constaudit
