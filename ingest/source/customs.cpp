#include "ingest/source/customs.hpp"

#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/sections.hpp"

namespace constaudit {
namespace {

void add_to_customs(const Section::Entry& entry, Customs& customs) {
  const std::vector<std::string> fields = split(entry.value, '|');
  const std::string& first = fields.front();
  const std::vector<std::string> rest(fields.begin() + 1, fields.end());
  const std::map<std::string_view, std::set<std::string>*> sets = {{"common", &customs.common},
                                                                   {"loose", &customs.loose_names},
                                                                   {"filler", &customs.fillers},
                                                                   {"link", &customs.links},
                                                                   {"qualifier", &customs.qualifiers}};
  const std::map<std::string_view, std::multimap<std::string, std::string>*> by_key = {
      {"name", &customs.names}, {"symbol", &customs.symbols}, {"measure", &customs.measures}};
  if (sets.contains(entry.key)) {
    sets.at(entry.key)->insert(fields.begin(), fields.end());
  } else if (by_key.contains(entry.key)) {
    if (customs.glossary.find(first) == nullptr)
      fail_at(entry.line, "no constant has the key {}", quote(first));
    for (const std::string& text : rest) by_key.at(entry.key)->emplace(first, text);
  } else if (entry.key == "customary") {
    customs.units[first] = rest;
  } else if (entry.key == "bridge") {
    customs.bridges.push_back({first, Formula::parse(fields.at(1))});
  } else if (entry.key == "variant") {
    customs.variants.push_back({first, fields.at(1), measurement_from_columns(fields.at(2), "")});
  } else if (entry.key == "derived") {
    customs.glossary.add(Constant{first, "", {fields.begin() + 3, fields.end()}, {}, fields.at(1)});
    customs.glossary.define(first, {Formula::parse(fields.at(2)), {}});
  } else if (entry.key == "unit") {
    for (const std::string& spelling : fields) customs.unit_words[spelling] = first;
  } else if (entry.key == "word") {
    for (const std::string& spelling : rest) customs.words.emplace(spelling, first);
  } else if (entry.key != "citation") {
    fail_at(entry.line, "{} is not known", quote(entry.key));
  }
}

}  // namespace

const Customs& builtin_customs() {
  static const Customs kCustoms = [] {
    Customs customs;
    customs.glossary = builtin_glossary();
    for (const EmbeddedFile& file : builtin_customs_files()) {
      for (const Section& section : parse_sections(file.content)) {
        for (const Section::Entry& entry : section.entries) add_to_customs(entry, customs);
      }
    }
    return customs;
  }();
  return kCustoms;
}

}  // namespace constaudit
