#include "pipeline/audit_method.hpp"

#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"

namespace constaudit {

std::string identity_of(const Revision* revision) {
  return revision == nullptr
             ? "none\n"
             : fmt::format("{} {} {}\n", revision->table.label(), revision->number, revision->sha256);
}

std::string identity_of(const Release& release) {
  std::string text;
  for (const Revision& revision : release.revisions) text += revision.parent ? "" : identity_of(&revision);
  return text;
}

AuditMethod::AuditMethod(Database& database, bool cramer)
    : options{true, true, true, cramer},
      groups(list_groups(database)),
      identity(fmt::format("{} {}\n", kMethodVersion, options.describe())) {
  for (const EmbeddedFiles files :
       {builtin_glossary_files(), builtin_release_files(), builtin_report_covariances()}) {
    for (const EmbeddedFile& file : files) identity += sha256(file.content);
  }
}

std::string AuditMethod::fingerprint_of(const Release& release) const {
  std::string text = identity + identity_of(release);
  for (const Group& group : groups) text += fmt::format("{}: {}\n", group.name, join(group.keys, ","));
  return sha256(text);
}

}  // namespace constaudit
