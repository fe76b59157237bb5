// MF35 (ENDF-102, chapter 35): the absolute covariances of the probabilities Yₖ that a particle leaves in
// each interval of energy. These sum to one, so each row must sum to zero. The manual allows 1e-5·Yₖ for row
// k.

#include "core/base/text.hpp"
#include "core/printing/carried.hpp"
#include "ingest/formats/endf/material.hpp"

namespace constaudit::endf {
namespace {

/// The sum of the manual's allowances for all rows, whatever the spectrum is.
constexpr double kAllowedInAll = 1e-5;

/// A row whose sum is this share of the sum of its magnitudes was not made to sum to zero, however small it
/// is.
constexpr double kPlainlyNotZero = 1e-2;

struct RowSums {
  Extended excess = 0;  // over all rows, beyond what rounding allows
  Extended worst_share = 0;
  Extended worst_sum = 0;
  std::size_t worst_row = 0;
  std::size_t rows = 0;
};

RowSums row_sums(const Table& table) {
  const DecimalMatrix& radius = table.printing.carried->ways.back().radius;
  RowSums sums;
  for (std::size_t i = 0; i < table.size(); ++i) {
    Extended sum = 0;
    Extended size = 0;
    Extended allowed = 0;
    for (std::size_t j = 0; j < table.size(); ++j) {
      sum += table.matrix.approximate(i, j);
      size += fabs(table.matrix.approximate(i, j));
      allowed += radius.approximate(i, j);
    }
    const Extended excess = fabs(sum) - allowed;
    if (excess <= 0) continue;
    ++sums.rows;
    sums.excess += excess;
    if (excess / size > sums.worst_share) sums = {sums.excess, excess / size, sum, i, sums.rows};
  }
  return sums;
}

void check_row_sums(Table& table) {
  const RowSums sums = row_sums(table);
  const bool breaks_rule = sums.excess > kAllowedInAll;
  if (!breaks_rule && sums.worst_share < kPlainlyNotZero) return;
  const std::string& key = table.quantities[sums.worst_row].key;
  table.defects.push_back(finding::kRowSums(
      {key},
      fmt::format("The rows of a spectrum's covariance must sum to zero, but {} of the {} miss it by more "
                  "than rounding allows. The row '{}' sums to {}, while its variance is {}. {}",
                  sums.rows, table.size(), key, estimate(sums.worst_sum),
                  estimate(table.matrix.approximate(sums.worst_row, sums.worst_row)),
                  breaks_rule ? "That is beyond the format's tolerance, whatever the spectrum is."
                              : "The numbers are so small that this may be within the format's tolerance. "
                                "They may be the covariances of a density, and not of probabilities.")));
}

}  // namespace

void read_spectra(const Section& section, Covariances& material) {
  Records records(section);
  std::vector<std::pair<Control, Terms>> ranges;
  for (std::size_t left = records.count(records.control().n1, "NK"); left > 0; --left) {
    const List list = records.list();
    if (list.l2 != 7 || list.l1 != 1)
      records.refuse(fmt::format("the list that ends here has LS={} and LB={}, but MF35 needs LS=1 and LB=7",
                                 list.l1, list.l2));
    add_term(list, true, records, material.budget,
             ranges.emplace_back(static_cast<const Control&>(list), Terms{}).second);
  }
  records.require_end();
  for (std::size_t k = 0; k < ranges.size(); ++k) {
    const auto& [range, terms] = ranges[k];
    Table* table = material.add_sum({{{section.mt, section.mt}, &terms}}, section,
                                    fmt::format("{} range {}", section.name(), k + 1));
    if (table == nullptr) continue;
    table->reading.insert(
        table->reading.begin(),
        fmt::format("absolute covariances of the spectrum, for incident energies from {} to {} eV",
                    energy_in_words(range.c1), energy_in_words(range.c2)));
    check_row_sums(*table);
  }
}

}  // namespace constaudit::endf
