#pragma once

#include <cstddef>

#include "constaudit/common.hpp"

/// CODATA's constants. The releases of 1998 to 2022 are built in, as constaudit's reconstruction. Wherever a
/// `database` is empty, constaudit.db is used if it exists; none is ever created.
#pragma GCC visibility push(default)
namespace constaudit::api {

/// One recovered release, a draft, or the few printed constants of 1986. A constant is named by its key, name
/// or symbol: "me", "electron mass" or "m_e". Copies share their content, which never changes.
class Constants {
 public:
  /// By default the latest.
  explicit Constants(const std::string& release = {}, const std::string& database = {});
  explicit Constants(const Draft& draft);

  std::string release() const;
  std::string note() const;     ///< Whose numbers these are, and from which files.
  std::string warning() const;  ///< Empty unless this may not be the release that you want.
  std::string citation() const;
  /// If not, it has only printed numbers, and a factor is good only for the names that it was made for.
  bool is_recovered() const;
  std::vector<std::string> keys() const;
  /// Empty, unless people often use this name for another constant than the one that it gives, as with "amu".
  static std::string caution(const std::string& name);

  Quantity operator[](const std::string& name) const;
  /// 0 if either is exact.
  double correlation(const std::string& name, const std::string& other) const;
  /// An F with a row for each name. Their covariance is FFᵀ, which is valid however F is rounded.
  std::vector<std::vector<double>> factor(const std::vector<std::string>& names) const;
  std::vector<std::vector<double>> covariance(const std::vector<std::string>& names) const;

 private:
  struct Content;
  std::shared_ptr<const Content> content_;
};

struct History : Answer {
  struct Release {
    std::string name;
    std::vector<std::optional<Quantity>> values;  ///< For each constant that was asked for.
    bool is_our_rounding = false;                 ///< They are ours, rounded as NIST printed them.
  };
  std::vector<Release> releases;
};

/// One constant or two, through all releases.
History show(const std::vector<std::string>& names, const std::string& database = {});

struct RecoverOptions {
  std::string database;
  bool afresh = false;
  std::string output;
};

/// Its quantities are the independent constants.
struct Recovered : Estimates {
  std::string provenance;
  std::vector<std::string> outliers;  ///< The printed numbers that it does not give back, in words.
};

Recovered recover(const std::string& release, const RecoverOptions& options = {});

struct RebuildOptions {
  std::string database;
  std::string group;  ///< By default the four constants e, h, me and alphinv.
  std::vector<std::string> only;
  std::optional<int> order;
  std::string output;
};

Estimates rebuild(const std::string& release, const RebuildOptions& options = {});

struct ExportOptions {
  std::string database;
  std::string format;  ///< By default, that of the file's ending.
  std::vector<std::string> only;
  bool as_published = false;
  Draft draft;  ///< With an empty release.
};

struct Exported : Answer {
  std::vector<Quantity> quantities;
};

Exported export_release(const std::string& release, const std::string& output,
                        const ExportOptions& options = {});

struct CodeOptions {
  std::string against = "CODATA";  ///< Or "CODATA:2018".
  std::string database;
  FileOptions file;
};

struct ConstantInCode {
  std::string file;
  std::size_t line = 0;
  std::string label;
  std::string key;
  std::string status;
  bool is_wrong = false;
  std::string message;
};

struct CheckedCode : Answer {
  std::vector<ConstantInCode> constants;
  std::vector<std::string> failures;
};

/// What `constaudit check --against` does, for source code and lists.
CheckedCode check_code(const std::vector<std::string>& paths, const CodeOptions& options = {});

}  // namespace constaudit::api
#pragma GCC visibility pop
