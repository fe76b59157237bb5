#include "pipeline/names.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/runtime/log.hpp"
#include "ingest/formats/catalogue.hpp"

namespace constaudit {

std::string key_for(const std::string& name) {
  const std::vector<const Constant*> meanings = builtin_glossary().meanings(name);
  if (meanings.empty())
    fail("no constant has the name or key {}{}", quote(name), builtin_glossary().suggestion(name));
  return meanings.front()->key;
}

std::string caution_about(const std::string& name) {
  const std::vector<const Constant*> meanings = builtin_glossary().meanings(name);
  for (std::size_t k = 1; k < meanings.size(); ++k) {
    if (std::ranges::count(meanings[k]->everyday_names, name) == 0) continue;
    return fmt::format("{} is NIST's key for the {}; for the {}, write {}", quote(name),
                       meanings.front()->names.front(), meanings[k]->names.front(), quote(meanings[k]->key));
  }
  return {};
}

std::vector<std::string> keys_for(const std::vector<std::string>& names, const Releases& known,
                                  const std::vector<Release>& releases, bool says_always) {
  if (!releases.empty() && releases.front().source != kCodata) return names;
  std::vector<std::string> keys;
  std::vector<std::string> taken;
  for (const std::string& name : names) {
    const std::vector<const Constant*> meanings = builtin_glossary().meanings(name);
    const auto has_it = [&](const Release& release) { return known.has_label(release, name); };
    keys.push_back(meanings.empty() && std::any_of(releases.begin(), releases.end(), has_it) ? name
                                                                                             : key_for(name));
    if (!meanings.empty() && (says_always || keys.back() != name))
      taken.push_back(fmt::format("{} is the {}", quote(name), meanings.front()->names.front()));
    if (const std::string caution = caution_about(name); !caution.empty()) log_warning(caution);
  }
  if (!taken.empty()) log_note(list_in_words(taken, taken.size()));
  return keys;
}

}  // namespace constaudit
