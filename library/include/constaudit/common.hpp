#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// What the parts of the library share.
#pragma GCC visibility push(default)
namespace constaudit::api {

/// The rows of a square, or of a lower triangle with its diagonal.
using Matrix = std::vector<std::vector<std::string>>;

enum class Kind { correlation, covariance };
enum class Verdict { positive_definite, singular, indefinite };
enum class Rounding { explains, cannot_explain, undecided };

struct Finding {
  std::string code;
  std::string severity;  ///< "info", "warning" or "error".
  std::string message;
};

/// The part of every command's result that is the same.
struct Answer {
  std::string json;                   ///< All of the result, exactly as the command prints it with --json.
  std::vector<std::string> notes;     ///< What the command logs, such as how it understood a file.
  std::vector<std::string> warnings;  ///< Do not drop these: each says why a number may be wrong.
};

/// A value with its standard uncertainty. The texts have all the digits, which a double may not hold.
struct Quantity {
  std::string key;
  std::string name;
  std::string unit;
  double value = 0;
  double uncertainty = 0;
  std::string value_text;  ///< Empty, like the next, where there is no such number.
  std::string uncertainty_text;
  std::string concise{};  ///< To two digits of the uncertainty: "9.109 383 7139(28)e-31".
};

/// How to read a file, as the command line's options of the same names say. Empty means: work it out.
struct FileOptions {
  std::string format;
  std::string layout;
  std::optional<Kind> kind;
  std::optional<bool> percent;
  std::optional<bool> diagonal;
  std::optional<int> digits;
  std::string step;
  bool symmetrize = false;
  bool uncertainties_on_diagonal = false;
  bool missing_zero = false;
  std::vector<std::string> columns;
  std::string encoding;
  std::string delimiter;
  std::string decimal;
  std::string sheet;

  std::string source;  ///< These four say whose the tables are.
  std::string release;
  std::string name;
  std::string copied_by;

  std::string table;  ///< These three choose among a file's tables and quantities, and add their values.
  std::vector<std::string> only;
  std::string values;

  /// For a table that is in memory. This is read in place of the file, whose path then only names it.
  std::optional<std::string> content;
  /// They replace its quantities, in their order. Only their keys, units and texts count.
  std::vector<Quantity> quantities;
};

/// In place of a release: the constants that follow from an adjustment. Such a draft is not CODATA's.
struct Draft {
  std::string adjustment;            ///< A file, or a name such as "codata-2018".
  std::vector<std::string> with;     ///< Files of further measurements.
  std::vector<std::string> without;  ///< Labels or groups.
};

/// Quantities that were computed together.
struct Estimates : Answer {
  std::vector<Quantity> quantities;
  Kind kind = Kind::correlation;  ///< A singular result is given as a covariance.
  Matrix matrix;                  ///< A square, proved valid as it stands.
  std::string csv;                ///< As the command writes it.

  /// Both throw if a key is not there.
  const Quantity& operator[](std::string_view key) const;
  double correlation(std::string_view key, std::string_view other) const;
};

/// Messages name options as the command line does: "say so with --kind covariance". While this object lives,
/// those from its thread name them in your way. `value` may be empty.
class OptionSpelling {
 public:
  explicit OptionSpelling(std::function<std::string(std::string_view name, std::string_view value)> spell);
  ~OptionSpelling();
  OptionSpelling(const OptionSpelling&) = delete;
  OptionSpelling& operator=(const OptionSpelling&) = delete;

 private:
  struct Scope;
  std::unique_ptr<Scope> scope_;
};

/// While this object lives, long work that its thread starts calls `check` now and then, from any of its
/// threads. To stop the work, `check` throws something that is no std::exception. A database is left whole.
class Checkpoint {
 public:
  explicit Checkpoint(std::function<void()> check);
  ~Checkpoint();
  Checkpoint(const Checkpoint&) = delete;
  Checkpoint& operator=(const Checkpoint&) = delete;

 private:
  struct Scope;
  std::unique_ptr<Scope> scope_;
};

std::string version();

}  // namespace constaudit::api
#pragma GCC visibility pop
