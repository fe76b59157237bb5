#include "pipeline/built_in.hpp"

#include <mutex>

#include "audit/recovery/printed_release.hpp"
#include "core/base/error.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"

namespace constaudit {

const Recovery* built_in_release(const std::string& name) {
  struct Slot {
    std::mutex reading;
    std::optional<Recovery> recovery;
  };
  const EmbeddedFiles files = builtin_release_files();
  static std::vector<Slot> slots(files.size());
  for (std::size_t k = 0; k < files.size(); ++k) {
    if (year_in_name(files[k]) != name) continue;
    const std::lock_guard lock(slots[k].reading);
    if (!slots[k].recovery) {
      slots[k].recovery = within(fmt::format("data/releases/{}", files[k].name), [&] {
        Recovery recovery = read_release_file(files[k].content, builtin_glossary());
        update_constants(recovery, builtin_glossary());
        return recovery;
      });
    }
    return &*slots[k].recovery;
  }
  return nullptr;
}

std::string year_in_name(const EmbeddedFile& file) {
  std::string_view name = file.name;
  return consume(name, "codata-") ? std::string(name.substr(0, name.find('.'))) : "";
}

}  // namespace constaudit
