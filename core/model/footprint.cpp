#include "core/model/footprint.hpp"

#include "core/printing/carried.hpp"

namespace constaudit {
namespace {

std::size_t footprint_of_box(const std::shared_ptr<const CarriedBox>& box) {
  std::size_t bytes = 0;
  for (std::size_t k = 0; box && k < box->ways.size(); ++k) bytes += footprint(box->ways[k].radius);
  return bytes;
}

}  // namespace

std::size_t footprint(const DecimalMatrix& matrix) {
  return sizeof(DecimalMatrix::Id) * matrix.size() * matrix.size() +
         (sizeof(Decimal) + sizeof(Extended)) * matrix.pool().size();
}

std::size_t footprint(const Table& table) {
  return sizeof table + sizeof(Quantity) * table.size() + footprint(table.matrix) +
         sizeof(std::string) * table.texts.size() + sizeof(std::uint32_t) * table.lines.size() +
         footprint_of_box(table.printing.carried);
}

std::size_t footprint(const std::vector<Table>& tables) {
  std::size_t bytes = 0;
  for (const Table& table : tables) bytes += footprint(table);
  return bytes;
}

std::size_t footprint(const Audit& audit) {
  constexpr std::size_t kBytesOfAnInteger = sizeof(Integer) + 32;  // with the least that malloc gives
  std::size_t bytes = sizeof audit + sizeof(ValueThreshold) * audit.thresholds.values.size();
  if (audit.spectrum) bytes += (sizeof(double) + kBytesOfAnInteger) * audit.spectrum->eigenvalues.size();
  if (audit.printing) bytes += footprint_of_box(audit.printing->carried);
  if (audit.remedy) bytes += footprint(audit.remedy->matrix);
  if (!audit.rounding) return bytes;
  for (const IntegerVector& vector : audit.rounding->vectors) bytes += kBytesOfAnInteger * vector.size();
  return bytes + (audit.rounding->valid_matrix ? footprint(*audit.rounding->valid_matrix) : 0);
}

}  // namespace constaudit
