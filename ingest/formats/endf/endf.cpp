// The covariances of evaluated nuclear data, in the format ENDF-6. docs/nuclear-data.md gives the rules in
// words.

#include <filesystem>

#include "core/base/text.hpp"
#include "ingest/formats/endf/header.hpp"
#include "ingest/formats/endf/material.hpp"
#include "ingest/formats/formats.hpp"

namespace constaudit {
namespace endf {
namespace {

/// "MF33 MT2, MT4 (derived); MF34 MT2".
std::string unread_in_words(const Covariances& material) {
  std::vector<std::string> groups;
  for (const auto& [kind, reactions] : material.unread) {
    std::vector<std::string> names;
    for (const int mt : reactions) names.push_back(fmt::format("MT{}", mt));
    groups.push_back(fmt::format("MF{} {}{}", kind.first, join(names, ", "),
                                 kind.second.empty() ? "" : " (" + kind.second + ")"));
  }
  return join(groups, "; ");
}

/// A damaged section costs only its own tables, and the joined one.
Covariances read_covariances(const std::vector<Section>& sections, std::vector<std::string>& problems) {
  Covariances material;
  for (const Section& section : sections) {
    if (section.mf == 3) material.cross_sections[section.mt] = section;
  }
  for (int mf = 30; mf <= 40; ++mf) {  // in this order, as MF33 needs the ranges of MF32
    Reactions reactions(material);
    bool is_whole = true;
    for (const Section& section : sections) {
      if (section.mf != mf) continue;
      try {
        if (mf == 31 || mf == 33) {
          reactions.read(section);
        } else if (mf == 32) {
          read_resonances(section, material);
        } else if (mf == 35) {
          read_spectra(section, material);
        } else {
          material.pass_over(section, "");
        }
      } catch (const Error& error) {
        problems.emplace_back(error.what());
        material.pass_over(section, "damaged");
        is_whole = false;
      }
    }
    if (is_whole) reactions.join();
  }
  return material;
}

void add_material(const std::vector<Section>& sections, const TableId& id, Contents& contents) {
  Covariances material = read_covariances(sections, contents.problems);
  const std::string unread = unread_in_words(material);
  if (material.tables.empty()) {
    contents.skipped.push_back(fmt::format("{} has no covariances{}", id.name,
                                           unread.empty() ? "" : " that are read, only " + unread));
    return;
  }
  if (!unread.empty())
    material.tables.front().defects.push_back(finding::kSectionsNotRead(
        {}, fmt::format("These covariances of {} were not read: {}.", id.name, unread)));
  for (Table& table : material.tables) {
    table.reading.insert(table.reading.begin(), fmt::format("ENDF-6, MAT {}", sections.front().mat));
    table.id = {id.source, id.release, id.name + " " + table.id.name};
    contents.tables.push_back(std::move(table));
  }
}

Contents read_tape(const Input& input) {
  std::string_view text = input.text;
  consume(text, "\xEF\xBB\xBF");
  Tape tape(text);
  const std::string hints =
      fmt::format("{} {}", tape.label(), std::filesystem::path(input.origin).filename().string());
  Contents contents;
  std::map<TableId, int> seen;
  while (tape.has_more()) {
    try {
      const std::vector<Section> sections = tape.next_material();
      TableId id = identify_material(sections, hints);
      if (input.options.overrides_id && !input.options.id.name.empty()) id.name = input.options.id.name;
      if (const int count = ++seen[id]; count > 1) id.name += fmt::format(" ({})", count);
      add_material(sections, id, contents);
    } catch (const NotATable&) {
      throw;
    } catch (const Error& error) {
      contents.problems.emplace_back(error.what());
    }
  }
  if (contents.tables.empty() && contents.problems.empty())
    throw NotATable(contents.skipped.empty() ? "there is no ENDF material in it"
                                             : join(contents.skipped, "; "));
  return contents;
}

}  // namespace
}  // namespace endf

// It takes the bytes as they are, since decoding a comment would shift the columns.
Format endf_format() {
  const auto fit = [](const Input& input) {
    return Fit::when(endf::starts_like_tape(input.text), Fit::certain,
                     "its lines end in a MAT, an MF and an MT");
  };
  return {"endf", "ENDF-6", Medium::bytes, fit, endf::read_tape};
}

}  // namespace constaudit
