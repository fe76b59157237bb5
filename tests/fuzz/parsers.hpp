#pragma once

#include <map>
#include <string>
#include <string_view>

namespace constaudit::testing {

/// Takes any bytes. It may refuse them with an Error; any other exception is a fault.
using Parser = void (*)(std::string_view bytes);

/// By the name of their folder in tests/fuzz/corpus.
const std::map<std::string, Parser, std::less<>>& parsers();

}  // namespace constaudit::testing
