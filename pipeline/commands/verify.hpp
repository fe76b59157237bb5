#pragma once

#include "core/json/json.hpp"
#include "reports/bundle/reader.hpp"

namespace constaudit {

struct VerifyResult {
  std::string folder;
  BundleCheck check;
};

/// `folder` is a bundle, or the report's folder that holds one.
VerifyResult verify_bundle(std::string folder);

Json json_of(const VerifyResult& result);

}  // namespace constaudit
