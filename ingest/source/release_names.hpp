#pragma once

#include <string_view>
#include <vector>

#include "core/model/mention.hpp"

namespace constaudit {

/// Which release the lines of a file say that their values are from.
///
///     "CODATA 2010": 6.62606957e-34,     this line
///     '2010': {                          this line, and those indented under it
///     namespace codata2010 {             up to its end; so too a module
///     # From CODATA 2010                 up to the next blank line after some code
///
/// A file named like codata2010.py is that release's throughout. The nearest of these decides.
class ReleaseNames {
 public:
  explicit ReleaseNames(std::string_view file_name);

  /// Each line must be given, in order. Its comment starts at `comment`, which may be its end.
  NamedRelease of_next(std::string_view line, std::size_t comment);

 private:
  struct Scope {
    enum class End { file, outdent, brace, end_module, blank_line };

    NamedRelease release;
    End end = End::file;
    std::size_t indent = 0;
    std::ptrdiff_t braces = 0;
    bool has_begun = false;  ///< Some code has been met.
  };

  static bool is_ended_by(std::string_view code, std::size_t indent, bool is_blank_line, Scope& scope);

  std::vector<Scope> scopes_;
};

}  // namespace constaudit
