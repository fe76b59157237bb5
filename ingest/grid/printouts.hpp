#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Square matrices as R and pandas print them. Labels may have spaces and numbers, and a wide matrix is cut
/// into slices:
///
///              mass 1    mass 2  \                    [,1]  [,2]
///     mass 1  1.000000  0.024054                [1,]  1.00 -0.85
///     mass 2  0.024054  1.000000                [2,] -0.85  1.00
///     width  -0.035415 -0.020434                [3,]  0.68 -0.70
///                                                     [,3]
///                width                          [1,]  0.68
///     mass 1 -0.035415                          ...
///
/// A printout is taken for one only if its heads, slice after slice, spell the labels of its rows.
namespace constaudit {

struct Unwrapped {
  std::string text;  ///< Each matrix is one slice, with quoted labels. Every line keeps its number.
  std::vector<std::string> reading;
};

/// Nothing if no matrix in the text needs it. Throws if the program has left out part of a matrix.
std::optional<Unwrapped> unwrap_printouts(std::string_view text);

}  // namespace constaudit
