#pragma once

#include <set>

#include "ingest/formats/endf/sum.hpp"

/// The readers of one material's covariances. Each throws for a damaged section.
namespace constaudit::endf {

/// Energies at which the covariances of resonance parameters add to those of MF33.
struct ResonanceRange {
  Omission energies;
  bool has_any_channel = false;  ///< Otherwise it has only scattering, capture and fission.
};

/// What has been read of a material.
struct Covariances {
  std::vector<Table> tables;  ///< Named as "MF33 MT4".
  std::vector<ResonanceRange> resonances;
  std::map<int, Section> cross_sections;  ///< MF3, by MT.
  CellBudget budget;

  /// For each file and reason, the MTs that were not read.
  std::map<std::pair<int, std::string>, std::set<int>> unread;
  void pass_over(const Section& section, const std::string& reason) {
    unread[{section.mf, reason}].insert(section.mt);
  }

  /// Adds the sum as a table, or names it as unread. Returns the table, if there is one.
  Table* add_sum(const TermsByPair& pairs, const Section& section, const std::string& name);
};

/// MF32. Only the compact form, LCOMP = 2, gives tables.
void read_resonances(const Section& section, Covariances& material);

/// MF35: a matrix for each range of incident energy.
void read_spectra(const Section& section, Covariances& material);

/// The sections of MF31, or of MF33.
class Reactions {
 public:
  explicit Reactions(Covariances& material) : material_(material) {}

  /// Adds the reaction's own matrix, and keeps its terms.
  void read(const Section& section);

  /// Adds the matrix of all the reactions that have cross blocks, if any do.
  void join();

 private:
  Terms read_terms(Records& records, const Control& head, bool is_own);
  void add_other_files(const Section& section, Terms& own) const;

  Covariances& material_;
  std::map<int, Section> sections_;
  std::map<std::pair<int, int>, Terms> terms_;
};

}  // namespace constaudit::endf
