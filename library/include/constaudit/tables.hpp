#pragma once

#include <cstddef>

#include "constaudit/common.hpp"

/// Checking a table, and giving it a form that is valid as printed.
#pragma GCC visibility push(default)
namespace constaudit::api {

struct Result {
  std::optional<Verdict> verdict;  ///< Proved. Absent if the matrix is not symmetric; see the findings.
  std::size_t negative = 0;
  std::size_t zero = 0;
  std::size_t positive = 0;
  std::vector<double> eigenvalues;      ///< Estimates at unit diagonal, ascending.
  std::vector<std::string> witness;     ///< Integers v with vᵀRv < 0, if it is indefinite.
  std::optional<int> threshold_digits;  ///< The decimals that make rounding safe.
  bool threshold_is_lower_bound = false;
  std::optional<Rounding> rounding;  ///< Absent unless it is indefinite.
  std::vector<Finding> findings;
  std::string json;  ///< All of it, with the certificates, as `constaudit check --json` prints a table.
};

Result check(const Matrix& matrix, Kind kind = Kind::correlation);

/// The nearest matrix that is positive definite as printed, as a square. By default it has the fewest
/// digits that keep its distance within 1% of the optimum.
Matrix repair(const Matrix& matrix, Kind kind = Kind::correlation, std::optional<int> digits = std::nullopt);

/// What the command line's flags of the same names say about a file. Empty means: work it out.
struct ReadOptions {
  std::string format;
  std::string source;
  std::string release;
  std::optional<Kind> kind;
  std::optional<int> digits;
  std::string step;
};

/// A table as it was read. Copies share its content, which never changes.
class Table {
 public:
  std::string source() const;
  std::string release() const;
  std::string name() const;
  std::vector<std::string> labels() const;
  std::vector<std::string> reading() const;  ///< How the file was understood.
  std::optional<Kind> kind() const;          ///< Absent for a list of values, or a block.
  Matrix matrix() const;                     ///< A square at unit scale; a missing cell is "".

  struct Content;
  explicit Table(std::shared_ptr<const Content> content) : content_(std::move(content)) {}
  const Content& content() const { return *content_; }

 private:
  std::shared_ptr<const Content> content_;
};

/// Every table of a file, in any format that the program reads. Throws if a part cannot be read.
std::vector<Table> read(const std::string& path, const ReadOptions& options = {});

Result audit(const Table& table);

struct CheckOptions {
  FileOptions file;
  std::vector<std::string> checks;  ///< Of "spectrum", "rounding", "subsets" and "release"; all if empty.
  bool cramer = false;
};

struct Checked : Answer {
  std::vector<Table> tables;
  std::vector<Result> results;        ///< One for each table, and for each listing that has findings.
  bool is_invalid = false;            ///< Some table is indefinite, or has an error.
  std::vector<std::string> failures;  ///< Files that could not be read. The rest were.
};

/// What `constaudit check` does, for files or folders.
Checked check_files(const std::vector<std::string>& paths, const CheckOptions& options = {});

enum class RepairMethod { nearest, shrink, within_rounding };

struct RepairOptions {
  FileOptions file;
  RepairMethod method = RepairMethod::nearest;
  std::optional<int> digits;
  std::optional<double> floor;
  std::string fixed;  ///< A file with 1 for each entry to keep.
  bool keep_aliases = false;
  std::string output;  ///< Here and elsewhere, no file is written if this is empty.
};

struct Repaired : Answer {
  std::vector<std::string> labels;
  Matrix matrix;
  double distance = 0;  ///< In the Frobenius norm, at unit diagonal.
};

Repaired repair_file(const std::string& path, const RepairOptions& options = {});

struct RoundOptions {
  FileOptions file;
  bool cramer = false;
  std::string expansion = "2";
  std::string output;

  std::string proposed;  ///< Any of these four proposes a rounding, which is then judged instead.
  std::vector<std::string> to_values;
  std::vector<std::string> to_uncertainties;
  std::optional<int> digits;
};

/// It has no quantities if a rounding was proposed.
struct Rounded : Estimates {
  bool is_safe = false;
};

Rounded round_file(const std::string& path, const RoundOptions& options = {});

struct Change {
  std::string kind;
  std::string key;
  std::string other_key;
  std::string before;
  std::string after;
  std::optional<double> size;
};

struct Differences : Answer {
  std::vector<Change> changes;
};

/// Each of the two is a file, a year of CODATA's, or "SOURCE:RELEASE[:TABLE][@REVISION]" in the database.
Differences diff(const std::string& before, const std::string& after, const FileOptions& file = {},
                 const std::string& database = {});

}  // namespace constaudit::api
#pragma GCC visibility pop
