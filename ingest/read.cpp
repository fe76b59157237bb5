#include "ingest/read.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/limits.hpp"
#include "core/text.hpp"
#include "ingest/bytes/decode.hpp"
#include "ingest/bytes/html.hpp"
#include "ingest/bytes/pdf_text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/hepdata.hpp"
#include "ingest/formats/nist.hpp"
#include "ingest/formats/own_json.hpp"
#include "ingest/formats/pdg.hpp"
#include "ingest/formats/sections.hpp"
#include "ingest/grid/delimited.hpp"
#include "ingest/grid/interpret.hpp"
#include "ingest/grid/markup.hpp"
#include "ingest/grid/printout.hpp"
#include "ingest/grid/xlsx.hpp"
#include "ingest/identity.hpp"

namespace constaudit {
namespace {

namespace fs = std::filesystem;

constexpr int kDeepestArchive = 3;

Contents only(Table table) {
  Contents contents;
  contents.tables.push_back(std::move(table));
  return contents;
}

std::vector<Sheet> unnamed(std::vector<Grid> grids) {
  std::vector<Sheet> sheets;
  sheets.reserve(grids.size());
  for (Grid& grid : grids) sheets.push_back({"", std::move(grid)});
  return sheets;
}

std::vector<Sheet> text_grids(std::string_view text, const ReadOptions& options) {
  if (options.delimiter.empty() && looks_like_html(text)) return unnamed(html_grids(text));
  if (options.delimiter.empty() && looks_like_latex(text)) return unnamed(latex_grids(text));
  std::vector<Sheet> sheets;
  sheets.push_back({"", split_text(text, options.delimiter)});
  return sheets;
}

std::vector<Sheet> chosen_sheets(const std::vector<Member>& members, const ReadOptions& options) {
  std::vector<Sheet> sheets = read_workbook(members);
  if (options.sheet.empty()) return sheets;
  std::erase_if(sheets, [&](const Sheet& sheet) { return sheet.name != options.sheet; });
  if (sheets.empty()) fail("there is no sheet {}", quote(options.sheet));
  return sheets;
}

/// Of several grids, those with no matrix are notes or layout, and are passed over if another has one.
Contents read_grids(std::vector<Sheet> sheets, const ReadOptions& options) {
  if (sheets.size() == 1) return only(interpret_grid(sheets.front().grid, options));
  Contents contents;
  for (std::size_t k = 0; k < sheets.size(); ++k) {
    const std::string place =
        sheets[k].name.empty() ? fmt::format("table {}", k + 1) : "sheet " + quote(sheets[k].name);
    try {
      contents.tables.push_back(interpret_grid(sheets[k].grid, options));
      contents.tables.back().title = sheets[k].name;
    } catch (const NotATable& error) {
      contents.notes.push_back(fmt::format("{}: {}", place, error.what()));
    } catch (const Error& error) {
      contents.problems.push_back(fmt::format("{}: {}", place, error.what()));
    }
  }
  if (contents.tables.empty()) {
    if (contents.problems.empty()) throw NotATable("there is no table of numbers in it");
    throw Error(contents.problems.front());
  }
  const auto is_matrix = [](const Table& table) { return table.has_matrix() && table.size() > 1; };
  if (std::any_of(contents.tables.begin(), contents.tables.end(), is_matrix)) {
    const auto passed_over = std::erase_if(contents.tables, std::not_fn(is_matrix));
    if (passed_over > 0)
      contents.notes.push_back(
          fmt::format("{} with no matrix passed over", counted(passed_over, "other table")));
  }
  return contents;
}

/// Python's "[[1., 0.5], ...]" is not.
bool is_json(std::string_view text) {
  const bool has_rows = trim(text).starts_with('[') && trim(trim(text).substr(1)).starts_with('[');
  return trim(text).starts_with('{') || (has_rows && contains(text, ",") && !contains(text, ".,") &&
                                         !contains(text, ". ") && !contains(text, ".]"));
}

Contents read_text(std::string_view text, const std::string& origin, const ReadOptions& options) {
  if (is_catalogue(text)) return read_catalogue(text);
  if (!looks_like_html(text)) {
    if (is_nist_correlations(text)) return only(read_nist_correlations(text, options, builtin_glossary()));
    if (is_nist_listing(text)) return only(read_nist_listing(text, builtin_glossary()));
    if (is_hepdata_csv(text)) return read_hepdata_csv(text, options);
    if (is_json(text)) {
      const TreeNode tree = parse_json_tree(text);
      if (auto grids = json_grids(tree.children.front()))
        return read_grids(unnamed(std::move(*grids)), options);
      return read_hepdata_tree(tree, options);
    }
    if (const auto rows = rows_of_printout(text)) return read_grids(text_grids(*rows, options), options);
    if (is_hepdata_yaml(text)) return read_hepdata_tree(parse_yaml_tree(text), options);
    if (is_pdg_listing(text)) return read_pdg_listing(text, fs::path(origin).filename().string());
  }
  return read_grids(text_grids(text, options), options);
}

class Reader {
 public:
  Contents read(std::string_view bytes, const std::string& origin, const ReadOptions& options, int depth) {
    if (is_archive(bytes)) {
      if (depth == kDeepestArchive)
        fail("archives are nested more than {} deep, which is the limit", kDeepestArchive);
      const std::vector<Member> members = unpack(bytes, unpacked_);
      if (members.size() == 1 && members[0].name.empty())
        return read(members[0].bytes, origin, options, depth + 1);
      if (!is_workbook(members)) return read_members(members, origin, options, depth + 1);
      return identified(read_grids(chosen_sheets(members, options), options), origin, options);
    }
    if (bytes.starts_with("%PDF")) {
      const std::string text = pdf_text(bytes);
      if (!is_pdg_listing(text)) throw NotATable("it is a PDF, but not a listing of the Particle Data Group");
      return identified(read_pdg_listing(text, fs::path(origin).filename().string()), origin, options);
    }
    if (bytes.starts_with("\xD0\xCF\x11\xE0"))
      fail("this is the old binary format of Excel; save it as .xlsx or .csv");
    std::vector<std::string> reading;
    const std::string text = decode_text(bytes, options.encoding, reading);
    Contents contents = read_text(text, origin, options);
    for (Table& table : contents.tables)
      table.reading.insert(table.reading.begin(), reading.begin(), reading.end());
    ReadOptions naming = options;
    naming.overrides_id = options.overrides_id && !is_catalogue(text);
    return identified(std::move(contents), origin, naming);
  }

 private:
  static Contents identified(Contents contents, const std::string& origin, const ReadOptions& options) {
    identify_tables(contents.tables, origin, options);
    return contents;
  }

  Contents read_members(const std::vector<Member>& members, const std::string& origin,
                        const ReadOptions& options, int depth) {
    std::map<std::string, std::string> titles;
    for (const Member& member : members) {
      if (fs::path(member.name).filename() == "submission.yaml")
        titles.merge(within(member.name, [&] { return titles_in_submission(member.bytes); }));
    }
    Contents all;
    for (const Member& member : members) {
      const std::string name = fs::path(member.name).filename().string();
      if (name.starts_with('.') || member.name.starts_with("__MACOSX")) continue;
      ReadOptions own = options;
      own.title = titles.contains(name) ? titles[name] : options.title;
      own.overrides_id = options.overrides_id && members.size() == 1;
      if (!titles.empty() && !titles.contains(name)) continue;  // a record's pictures and scripts
      const auto add = [&](std::vector<std::string>& list, const std::string& text) {
        list.push_back(member.name + ": " + text);
      };
      try {
        Contents part = read(member.bytes, origin + "/" + member.name, own, depth);
        std::move(part.tables.begin(), part.tables.end(), std::back_inserter(all.tables));
        all.groups.insert(all.groups.end(), part.groups.begin(), part.groups.end());
        for (const std::string& note : part.notes) add(all.notes, note);
        for (const std::string& problem : part.problems) add(all.problems, problem);
      } catch (const NotATable& error) {
        add(all.notes, error.what());
      } catch (const Error& error) {
        add(is_data_file_name(name) ? all.problems : all.notes, error.what());
      }
    }
    if (all.tables.empty() && !all.problems.empty()) throw Error(all.problems.front());
    if (all.tables.empty() && all.groups.empty() && all.notes.empty())
      throw NotATable("the archive holds no table");
    return all;
  }

  std::size_t unpacked_ = 0;
};

}  // namespace

Contents read_tables(std::string_view bytes, const std::string& origin, const ReadOptions& options) {
  try {
    limits::check_bytes(bytes.size());
    Contents contents = Reader().read(bytes, origin, options, 0);
    make_names_distinct(contents.tables);
    for (auto* list : {&contents.notes, &contents.problems}) {
      for (std::string& text : *list) text.insert(0, origin + ": ");
    }
    return contents;
  } catch (const NotATable& error) {
    throw NotATable(origin + ": " + error.what());
  } catch (const Error& error) {
    throw Error(origin + ": " + error.what());
  }
}

Columns read_observations(std::string_view bytes, const std::string& origin, const ReadOptions& options) {
  return within(origin, [&] {
    std::size_t unpacked = 0;
    const std::vector<Member> members = is_archive(bytes) ? unpack(bytes, unpacked) : std::vector<Member>{};
    std::vector<std::string> reading;
    std::vector<Sheet> sheets = is_workbook(members)
                                    ? chosen_sheets(members, options)
                                    : text_grids(decode_text(members.size() == 1 ? members[0].bytes : bytes,
                                                             options.encoding, reading),
                                                 options);
    if (sheets.size() != 1)
      fail("there must be one table of observations, but there are {}; see --sheet", sheets.size());
    return grid_columns(sheets.front().grid, options);
  });
}

}  // namespace constaudit
