#pragma once

#include <string>

#include "core/base/embedded.hpp"
#include "core/model/recovery.hpp"

namespace constaudit {

/// The release of data/releases, or null if there is none of that name. It is read when first asked for.
const Recovery* built_in_release(const std::string& name);

/// "2014" for "codata-2014.catalogue", and empty for a file of any other kind.
std::string year_in_name(const EmbeddedFile& file);

}  // namespace constaudit
