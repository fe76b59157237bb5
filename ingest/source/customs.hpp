#pragma once

#include "core/base/embedded.hpp"
#include "core/model/customs.hpp"

namespace constaudit {

/// The files of data/code.
EmbeddedFiles builtin_customs_files();

const Customs& builtin_customs();

}  // namespace constaudit
