#include "reports/content/sources.hpp"

#include <algorithm>

#include "reports/content/sections.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kDigitsOfAHash = 12;  // enough to tell files apart; the bundle has them all

Text start_of_hash(const std::string& digest) { return Text(digest.substr(0, kDigitsOfAHash), Run::code); }

bool is_built_in(const Table& table) { return table.origin.starts_with("built-in"); }

/// What follows `marker`, up to the first character that cannot be part of an identifier.
std::string identifier_after(std::string_view text, std::string_view marker) {
  const std::size_t at = text.find(marker);
  if (at == std::string_view::npos) return {};
  text.remove_prefix(at + marker.size());
  return {text.begin(), std::find_if_not(text.begin(), text.end(), [](char c) {
            return is_letter(c) || is_digit(c) || contains("./-_", std::string_view(&c, 1));
          })};
}

/// The American Physical Society makes each DOI of the journal, the volume and the first page.
std::string doi_of_journal(std::string_view citation) {
  for (const auto& [journal, code] :
       {std::pair("Rev. Mod. Phys. ", "RevModPhys"), std::pair("Phys. Rev. D ", "PhysRevD")}) {
    const std::string volume = identifier_after(citation, journal);
    const std::string page = identifier_after(citation, journal + volume + ", ");
    if (parse_int(volume) && parse_int(page)) return fmt::format("10.1103/{}.{}.{}", code, volume, page);
  }
  return {};
}

}  // namespace

Text source_of(const Entry& entry) {
  const Revision& revision = entry.revision;
  const Table& table = entry.table;
  Text text = table.citation.empty() ? "" : table.citation + ". ";
  if (is_built_in(table)) return text + "As transcribed in constaudit's catalogue.";
  text += "File " + Text(public_origin(table.origin), Run::code);
  if (revision.number > 1) text += fmt::format(", revision {}", revision.number);
  if (!table.member_sha256.empty())
    text += ", with the hash " + start_of_hash(table.member_sha256) + "…, in an archive";
  text += (table.member_sha256.empty() ? ", with the hash " : " with the hash ") +
          start_of_hash(revision.sha256) + "…";
  if (!entry.is_original() && !entry.is_copy())
    text += " This is not one of NIST's own files: it was named as CODATA's when it was loaded.";
  return text;
}

std::string web_address(const Table& table) {
  std::string origin = public_origin(table.origin);
  if (origin.starts_with("https://") || origin.starts_with("http://")) return origin;
  const std::string& citation = table.citation;
  if (const std::string record = identifier_after(citation, "HEPData, record "); !record.empty())
    return "https://www.hepdata.net/record/" + record;
  if (citation.starts_with("NIST Standard Reference Database 121"))
    return "https://physics.nist.gov/cuu/Constants/";
  if (table.id.source == "PDG" && origin.starts_with("rpp" + table.id.release + "-list-") &&
      origin.ends_with(".pdf"))
    return fmt::format("https://pdg.lbl.gov/{}/listings/{}", table.id.release, origin);
  std::string doi = identifier_after(citation, "doi:");
  if (doi.ends_with('.')) doi.pop_back();
  if (doi.empty()) doi = doi_of_journal(citation);
  return doi.empty() ? "" : "https://doi.org/" + doi;
}

Text in_bundle(const std::string& path) { return Text("bundle/" + path, Run::code).linked("bundle/" + path); }

Blocks sources_section(const Material& material, const Wording& wording) {
  auto entries = material.where([](const Entry& entry) {
    return entry.id().source == kCodata && !entry.is_group() && entry.id().name != "selected values";
  });
  for (const Entry* entry : listed_of_other_sources(material)) {
    // A citation that only repeats the record's name adds nothing.
    const std::string& citation = entry->table.citation;
    if (!citation.empty() && !citation.ends_with(entry->id().release)) entries.push_back(entry);
  }
  if (entries.empty()) return {};
  Listing listing{
      "Where no file is named, the table is as transcribed in constaudit's catalogue. "
      "A hash is the start of a file's SHA-256, and the bundle has the whole of it.",
      {{"Table"}, {"Source"}}};
  listing.is_reference = true;
  for (const Entry* entry : entries) {
    listing.rows.push_back({entry->linked(wording.label(entry->title())),
                            is_built_in(entry->table) ? Text(entry->table.citation + ".") : entry->source});
  }
  return {Heading{1, "Sources"}, std::move(listing)};
}

}  // namespace constaudit
