#pragma once

#include "core/model/nuclear.hpp"
#include "reports/content/entry.hpp"

namespace constaudit {

/// One line for each material of an ENDF library. It keeps no matrix, so it can count a whole library.
class MaterialLines {
 public:
  /// These do nothing for a table that is not from an ENDF file.
  void add(const Table& table, const Audit& audit);
  void add(const Entry& entry);

  /// Nothing if no material was added.
  Blocks blocks(const Wording& wording) const;

 private:
  struct Outcome {
    std::optional<Verdict> verdict;
    std::optional<RoundingAnswer> rounding;
    std::optional<Severity> worst_finding;
    double min_eigenvalue = 0;
  };

  struct Line {
    std::size_t valid = 0;
    std::size_t explained = 0;
    std::size_t open = 0;
    std::size_t errors = 0;
    std::optional<double> lowest;
    std::string lowest_part;
    std::map<std::string, std::size_t> warnings;  ///< By code, but for those that the counts give.
    std::string unread;
  };

  void count(const TableId& id, const Outcome& outcome, const std::vector<Finding>& findings);

  std::map<TableId, Line> lines_;  // by source, release and material
};

/// The lines of all the entries that are from ENDF files.
Blocks lines_of_materials(const Material& material, const Wording& wording);

Blocks nuclear_data_section(const Material& material, const Wording& wording);

}  // namespace constaudit
