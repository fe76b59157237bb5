#include "ingest/read.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/base/limits.hpp"
#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/bytes/decode.hpp"
#include "ingest/bytes/html.hpp"
#include "ingest/bytes/pdf_text.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/hepdata/hepdata.hpp"
#include "ingest/formats/html_tables.hpp"
#include "ingest/formats/latex/latex.hpp"
#include "ingest/formats/workbooks/xlsx.hpp"
#include "ingest/grid/delimited.hpp"
#include "ingest/grid/interpret.hpp"
#include "ingest/identity.hpp"

namespace constaudit {
namespace {

namespace fs = std::filesystem;

constexpr int kDeepestArchive = 3;

std::vector<Sheet> text_grids(std::string_view text, const ReadOptions& options) {
  if (options.delimiter.empty() && looks_like_html(text)) return unnamed(html_grids(text));
  if (options.delimiter.empty() && looks_like_latex(text)) return unnamed(latex_grids(text));
  return unnamed(split_text(text, options.delimiter));
}

class Reader {
 public:
  Contents read(std::string_view bytes, const std::string& origin, const ReadOptions& options, int depth) {
    std::vector<Member> members;
    const auto read_as = [&](Medium medium, std::string_view text) {
      return read_as_best_fit({medium, text, members, origin, options});
    };
    if (is_archive(bytes)) {
      if (depth == kDeepestArchive)
        fail("archives are nested more than {} deep, which is the limit", kDeepestArchive);
      members = unpack(bytes, unpacked_);
      if (members.size() == 1 && members[0].name.empty())
        return read(members[0].bytes, origin, options, depth + 1);
      auto contents = read_as(Medium::archive, {});
      return contents ? std::move(*contents) : read_members(members, origin, options, depth + 1);
    }
    if (bytes.starts_with("%PDF")) {
      if (auto contents = read_as(Medium::pdf, pdf_text(bytes))) return std::move(*contents);
      throw NotATable("it is a PDF, but neither a CODATA report nor a listing of the Particle Data Group");
    }
    if (bytes.starts_with("\xD0\xCF\x11\xE0"))
      fail("this is the old binary format of Excel; save it as .xlsx or .csv");
    if (auto contents = read_as(Medium::bytes, bytes)) return std::move(*contents);
    std::vector<std::string> reading;
    auto contents = read_as(Medium::text, decode_text(bytes, options.encoding, reading));
    if (!contents && options.format.empty()) throw NotATable("there is no table of numbers in it");
    if (!contents) fail("it is text, and so not in the format {}", quote(options.format));
    for (Table& table : contents->tables)
      table.reading.insert(table.reading.begin(), reading.begin(), reading.end());
    return std::move(*contents);
  }

 private:
  Contents read_members(const std::vector<Member>& members, const std::string& origin,
                        const ReadOptions& options, int depth) {
    std::map<fs::path, std::string> titles;
    for (const Member& member : members) {
      if (fs::path(member.name).filename() != "submission.yaml") continue;
      for (auto& [name, title] : within(member.name, [&] { return titles_in_submission(member.bytes); }))
        titles[fs::path(member.name).parent_path() / name] = std::move(title);
    }
    Contents all;
    for (const Member& member : members) {
      const std::string name = fs::path(member.name).filename().string();
      if (name.starts_with('.') || member.name.starts_with("__MACOSX")) continue;
      ReadOptions own = options;
      own.title = titles.contains(member.name) ? titles[member.name] : options.title;
      own.overrides_id = options.overrides_id && members.size() == 1;
      const auto add = [&](std::vector<std::string>& list, const std::string& text) {
        list.push_back(member.name + ": " + text);
      };
      try {
        Contents part = read(member.bytes, origin + "/" + member.name, own, depth);
        const std::string digest = part.tables.empty() ? "" : sha256(member.bytes);
        for (Table& table : part.tables) {
          if (table.member_sha256.empty()) table.member_sha256 = digest;
          all.tables.push_back(std::move(table));
        }
        all.groups.insert(all.groups.end(), part.groups.begin(), part.groups.end());
        for (const std::string& note : part.notes) add(all.notes, note);
        for (const std::string& reason : part.skipped) add(all.skipped, reason);
        for (const std::string& problem : part.problems) add(all.problems, problem);
      } catch (const NotATable& error) {
        add(all.skipped, error.what());
      } catch (const WrongFormat& error) {
        add(is_data_file_name(name) ? all.problems : all.skipped, error.what());
      } catch (const Error& error) {
        add(is_data_file_name(name) || name.ends_with(".txt") ? all.problems : all.skipped, error.what());
      }
    }
    if (all.tables.empty() && !all.problems.empty()) throw Error(all.problems.front());
    if (all.tables.empty() && all.groups.empty() && all.notes.empty())
      throw NotATable("the archive holds no table" + (all.skipped.empty() ? "" : "; " + all.skipped.front()));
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
    for (auto* list : {&contents.notes, &contents.problems, &contents.skipped}) {
      for (std::string& text : *list) text.insert(0, origin + ": ");
    }
    return contents;
  } catch (const NotATable& error) {
    throw NotATable(origin + ": " + error.what());
  } catch (const WrongFormat& error) {
    throw WrongFormat(origin + ": " + error.what());
  } catch (const Error& error) {
    throw Error(origin + ": " + error.what());
  } catch (const std::logic_error& error) {
    // It must not become an Error, which a caller could take as a reason to skip the file.
    throw std::logic_error(fmt::format("{}: a fault in constaudit stopped the reading; please report it ({})",
                                       origin, error.what()));
  }
}

Grid read_only_grid(std::string_view bytes, const ReadOptions& options) {
  std::size_t unpacked = 0;
  const std::vector<Member> members = is_archive(bytes) ? unpack(bytes, unpacked) : std::vector<Member>{};
  std::vector<std::string> reading;
  std::vector<Sheet> sheets =
      is_any_workbook(members)
          ? read_sheets(members, options)
          : text_grids(decode_text(members.size() == 1 ? members[0].bytes : bytes, options.encoding, reading),
                       options);
  if (sheets.size() != 1)
    fail("there must be one table, but there are {}; see {}", sheets.size(), option("sheet"));
  return std::move(sheets.front().grid);
}

Columns read_observations(std::string_view bytes, const std::string& origin, const ReadOptions& options) {
  return within(origin, [&] {
    Grid grid = read_only_grid(bytes, options);
    return grid_columns(grid, options);
  });
}

}  // namespace constaudit
