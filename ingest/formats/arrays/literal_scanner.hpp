#pragma once

#include <string>
#include <string_view>
#include <vector>

/// Finds the matrices in a program's text, or in what it printed:
///
///     [[1, 2], [2, 5]]    {{1, 2}, {2, 5}}    [1 2; 2 5]    {1 2, 2 5}    (1, 2 \ 2, 5)
///     matrix(c(1, 2, 2, 5), 2)    reshape((/ 1, 2, 2, 5 /), (/2, 2/))
namespace constaudit {

struct LiteralRow {
  std::vector<std::string> cells;
  std::size_t line = 0;
};

/// The rest of a statement on either side of a matrix, or of a list of them.
struct LiteralContext {
  std::string_view before;
  std::string_view after;
};

struct ArrayLiteral {
  std::vector<LiteralRow> rows;
  /// Its own and then, from the inside out, that of each list in which it stands with other matrices.
  std::vector<LiteralContext> contexts;
  std::size_t place_in_list = 0;  ///< From 1, in the outermost list; 0 if it is in none.
  std::string fault;
};

/// The text with its comments, prompts, continuation marks and NumPy's wrappers of single numbers blanked
/// out.
std::string without_comments(std::string_view source);

/// The contexts point into `text`, which has been through `without_comments`.
std::vector<ArrayLiteral> find_array_literals(std::string_view text);

}  // namespace constaudit
