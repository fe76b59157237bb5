#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/error.hpp"
#include "core/model/glossary.hpp"

namespace constaudit {

enum class Layout { automatic, matrix, long_form, values, observations, shifts };

constexpr std::array<std::string_view, 6> names_of(Layout /*tag*/) {
  return {"auto", "matrix", "long", "values", "observations", "shifts"};
}

/// What the user says about a file. Whatever is left empty is worked out from its content.
struct ReadOptions {
  TableId id;                 ///< For files that do not say whose they are,
  bool overrides_id = false;  ///< and for those that do, too.
  std::string title;
  std::string copied_by;  ///< Who collected the tables, if that was not their publisher.
  std::string format;     ///< One of format_names().
  Layout layout = Layout::automatic;
  std::optional<TableKind> kind;
  std::optional<bool> percent;
  std::optional<bool> diagonal;  ///< Whether a triangle includes it.
  std::optional<int> digits;
  std::string step;  ///< As typed: "0.05" or "5%".
  std::string encoding;
  std::string delimiter;
  std::string decimal_mark;
  std::string sheet;
  std::vector<std::string> columns;  ///< The part that each column of a list of values plays.
  bool uncertainties_on_diagonal = false;
  bool missing_zero = false;
  bool symmetrize = false;  ///< Applied by the caller; it is here because it makes another reading.

  /// Whether the user has said that the numbers are a matrix.
  bool declares_matrix() const {
    return kind || percent || diagonal || digits || !step.empty() || layout == Layout::matrix ||
           layout == Layout::long_form || missing_zero || symmetrize || uncertainties_on_diagonal;
  }

  /// The name and the value of each option that is set.
  std::vector<std::pair<std::string_view, std::string>> given() const;
  /// Equal for options that read the same bytes in the same way.
  std::string describe() const;
};

/// What was found in a file.
struct Contents {
  std::vector<Table> tables;
  std::vector<Group> groups;
  std::vector<std::string> notes;     ///< Such as that a listing has no matrix.
  std::vector<std::string> skipped;   ///< Members of an archive that hold no matrix, each with the reason.
  std::vector<std::string> problems;  ///< Parts that could not be read, while others could.

  static Contents of(Table table) {
    Contents contents;
    contents.tables.push_back(std::move(table));
    return contents;
  }
};

/// A file that is in good order, but holds no table, or one that only might be a matrix. In a folder it is
/// skipped.
class NotATable : public Error {
 public:
  using Error::Error;
};

}  // namespace constaudit
