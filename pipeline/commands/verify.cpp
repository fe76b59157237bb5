#include "pipeline/commands/verify.hpp"

#include <nlohmann/json.hpp>

#include <filesystem>

#include "audit/claims/claims.hpp"
#include "audit/recovery/recover.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/release_file.hpp"

namespace constaudit {

VerifyResult verify_bundle(std::string folder) {
  std::error_code ignored;
  if (std::filesystem::exists(folder + "/bundle/datapackage.json", ignored)) folder += "/bundle";
  const auto of_recovery = [](const Recovery& recovery, const Table& listing, const Table& whole,
                              const std::vector<Finding>& findings) {
    const auto covariances =
        recovery.agreement.covariances > 0 ? report_covariances(recovery.release) : std::nullopt;
    return recheck_recovery(recovery, {listing, whole, covariances ? &*covariances : nullptr}, findings,
                            builtin_glossary());
  };
  return {folder, check_bundle(folder, read_file, {recheck, of_recovery})};
}

Json json_of(const VerifyResult& result) {
  const BundleCheck& check = result.check;
  Json json = {{"ok", check.faults.empty()},
               {"files", check.files},
               {"tables", check.tables},
               {"faults", Json::array()}};
  for (const BundleFault& fault : check.faults)
    json["faults"].push_back({{"file", fault.file}, {"message", fault.message}});
  json["unchecked"] = Json::array();
  for (const auto& [claim, tables] : check.unchecked)
    json["unchecked"].push_back({{"claim", claim}, {"tables", tables}});
  return json;
}

}  // namespace constaudit
