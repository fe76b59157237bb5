#include "ingest/adjustment/includes.hpp"

#include <filesystem>
#include <set>

#include "core/base/text.hpp"

namespace constaudit {
namespace {

namespace fs = std::filesystem;

class Splicer {
 public:
  explicit Splicer(const IncludeReader& read) : read_(read) {}

  void add(std::string_view text, const fs::path& file, bool is_built_in) {
    seen_.emplace(text);
    for (Section& section : parse_sections(text)) {
      if (section.name == "include") {
        section.allow_only("file built-in");
        for (const Section::Entry& entry : section.entries)
          on_line(entry.line, [&] { include(entry, file.parent_path(), is_built_in); });
      } else if (section.name != "adjustment" || file.empty()) {
        sections.push_back({std::move(section), file.string()});
      }
    }
  }

  std::vector<IncludedSection> sections;

 private:
  void include(const Section::Entry& entry, const fs::path& folder, bool is_from_built_in) {
    const bool is_built_in = is_from_built_in || entry.key == "built-in";
    const fs::path file =
        is_built_in ? fs::path(entry.value).stem() : (folder / entry.value).lexically_normal();
    if (file.empty()) fail("'{}' needs a name", entry.key);
    const std::string text = is_built_in ? read_built_in_part(file.string()) : read_(file.string());
    // By its text, since one file may be reached by several paths, and may also be built in.
    if (seen_.contains(text)) return;
    within(file.string(), [&] { add(text, file, is_built_in); });
  }

  const IncludeReader& read_;
  std::set<std::string> seen_;
};

}  // namespace

std::string read_built_in_part(const std::string& path) {
  std::vector<std::string> names;
  for (const EmbeddedFiles files : {builtin_adjustment_parts(), builtin_adjustment_files()}) {
    for (const EmbeddedFile& file : files) {
      names.push_back(fs::path(file.name).stem().string());
      if (names.back() == fs::path(path).stem()) return std::string(file.content);
    }
  }
  fail("{} is not built in; these are: {}", quote(path), list_in_words(names));
}

std::vector<IncludedSection> sections_with_includes(std::string_view text, const IncludeReader& read) {
  Splicer splicer(read);
  splicer.add(text, {}, false);
  return std::move(splicer.sections);
}

}  // namespace constaudit
