// MF32 (ENDF-102, chapter 32). Every form is walked through, since a compact range may follow any other.
// A compact range lists its resonances, and then their correlations as integers, by row and first column:
//
//        95   39   2  0  1  0  3

#include <array>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "core/printing/carried.hpp"
#include "ingest/formats/endf/material.hpp"

namespace constaudit::endf {
namespace {

constexpr long kReichMoore = 3;  // values of LRF
constexpr long kRMatrix = 7;
constexpr std::size_t kNumbersPerLine = 6;

class ResonanceReader {
 public:
  ResonanceReader(const Section& section, Covariances& material)
      : section_(section), records_(section), material_(material) {}

  void run() {
    for (std::size_t isotopes = records_.count(records_.control().n1, "NIS"); isotopes > 0; --isotopes) {
      for (std::size_t ranges = records_.count(records_.control().n1, "NER"); ranges > 0; --ranges)
        read_range();
    }
    records_.require_end();
    if (tables_.size() == 1) tables_.front().id.name = section_.name();
    std::ranges::move(tables_, std::back_inserter(material_.tables));
  }

 private:
  void skip_lists(long count, std::string_view name) {
    for (std::size_t left = records_.count(count, name); left > 0; --left) records_.list();
  }

  void read_range() {
    const Control range = records_.control();
    const long formalism = range.l2;
    ++ranges_;
    material_.resonances.push_back(
        {{range.c1, range.c2, "covariances of resonance parameters (MF32)"}, formalism == kRMatrix});
    if (range.l1 != 1 && range.l1 != 2)
      records_.refuse(fmt::format("LRU is {}, and must be 1 or 2", range.l1));
    if (range.n1 != 0) {
      skip_lists(records_.control().n2, "NI");
      material_.pass_over(section_, "scattering radius");
    }
    const Control head = records_.control();
    if (range.l1 == 2) {
      skip_lists(head.n1, "NLS");
      records_.list();
      material_.pass_over(section_, "unresolved resonances");
      return;
    }
    if (head.l2 < 0 || head.l2 > 2)
      records_.refuse(fmt::format("LCOMP is {}, and must be 0, 1 or 2", head.l2));
    if (head.n2 != 0) skip_radius_uncertainty(formalism);
    if (head.l2 == 2)
      return read_compact(range, formalism == kRMatrix ? r_matrix_parameters(head) : parameters(formalism));
    if (head.l2 == 0) skip_lists(head.n1, "NLS");
    if (head.l2 == 1) skip_general(formalism);
    material_.pass_over(section_, fmt::format("LCOMP={}", head.l2));
  }

  void skip_radius_uncertainty(long formalism) {
    if (formalism == kReichMoore || formalism == kRMatrix) {
      records_.list();
    } else {
      records_.control();
    }
  }

  void skip_general(long formalism) {
    const Control counts = records_.control();
    for (std::size_t left = records_.count(counts.n1, "NSRS"); left > 0; --left) {
      if (formalism == kRMatrix) skip_lists(records_.control().l1, "NJSX");
      records_.list();
    }
    skip_lists(counts.n2, "NLRS");
  }

  struct Resonance {
    Decimal energy;
    std::vector<std::string> parameters;
  };

  /// Each resonance has a line of values and a line of uncertainties.
  std::vector<Resonance> parameters(long formalism) {
    const List list = records_.list();
    std::vector<Resonance> resonances;
    for (std::size_t k = 0; k < list.numbers.size(); k += 2 * kNumbersPerLine)
      resonances.push_back({list.numbers[k].exact(),
                            {"ER", "GN", "GG", formalism == kReichMoore ? "GFA" : "GF",
                             formalism == kReichMoore ? "GFB" : "GX"}});
    return resonances;
  }

  /// By spin group, with a width for each of the group's channels.
  std::vector<Resonance> r_matrix_parameters(const Control& head) {
    std::vector<Resonance> resonances;
    records_.list();  // the pairs of particles
    for (std::size_t groups = records_.count(head.n1, "NJS"); groups > 0; --groups) {
      const std::size_t channels = records_.list().numbers.size() / kNumbersPerLine;
      std::vector<std::string> names = {"ER"};
      for (std::size_t k = 1; k <= channels; ++k) names.push_back(fmt::format("GAM{}", k));
      const List list = records_.list();
      const std::size_t stride = 2 * kNumbersPerLine * (channels / kNumbersPerLine + 1);
      for (std::size_t k = 0; list.l2 > 0 && k + stride <= list.numbers.size(); k += stride)
        resonances.push_back({list.numbers[k].exact(), names});
    }
    return resonances;
  }

  /// Outside the R-matrix form, every resonance has the same first few of its parameters. Where no such count
  /// gives n, the rows are only numbered.
  std::vector<Quantity> quantities_of(const std::vector<Resonance>& resonances, std::size_t n,
                                      bool has_all) const {
    std::vector<Quantity> quantities;
    std::size_t available = 0;
    for (std::size_t k = 0; k < resonances.size(); ++k) {
      const auto& [energy, names] = resonances[k];
      available += names.size();
      for (std::size_t p = 0; p < std::min(names.size(), has_all ? n : n / resonances.size()); ++p)
        quantities.push_back(
            {fmt::format("{} of resonance {} at {} eV", names[p], k + 1, energy_in_words(energy))});
    }
    if (n > available)
      records_.refuse(
          fmt::format("NNN is {}, but the resonances have only {}", n, counted(available, "parameter")));
    if (quantities.size() == n) return quantities;
    quantities.clear();
    for (std::size_t k = 1; k <= n; ++k) quantities.push_back({fmt::format("parameter {}", k)});
    return quantities;
  }

  void read_compact(const Control& range, const std::vector<Resonance>& resonances) {
    const Control head = records_.control();
    const int digits = head.l1 == 0 ? kFewestCompactDigits : static_cast<int>(std::clamp(head.l1, -1L, 99L));
    if (digits < kFewestCompactDigits || digits > kMostCompactDigits)
      records_.refuse(fmt::format("NDIGIT is {}, and must be from 2 to 6", head.l1));
    if (head.l2 < 0) records_.refuse(fmt::format("NNN is {}", head.l2));
    const auto n = static_cast<std::size_t>(head.l2);
    const std::size_t lines = records_.count(head.n1, "NM");
    std::vector<Quantity> quantities = quantities_of(resonances, n, range.l2 == kRMatrix);
    if (n == 0 || n > limits::kQuantities || !material_.budget.take(n * n)) {
      for (std::size_t k = 0; k < lines; ++k) records_.text();
      material_.pass_over(
          section_, n == 0 ? "no parameters" : fmt::format("{} parameters, which is past the limit", n));
      return;
    }
    Table table = computed_table(std::move(quantities), DecimalMatrix(n), TableKind::correlation);
    table.lines.assign(n * n, 0);
    const auto one = table.matrix.add_to_pool(Decimal(1));
    const auto zero = table.matrix.add_to_pool(Decimal());
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < n; ++j) table.matrix.set(i, j, i == j ? one : zero);
    }
    std::map<long, DecimalMatrix::Id> ids;
    for (std::size_t k = 0; k < lines; ++k) read_integers(digits, ids, table);
    table.printing.carried = box_of_compact(table.matrix, digits);
    table.id.name = fmt::format("{} range {}", section_.name(), ranges_);
    table.reading = {fmt::format("compact correlations of the resonances from {} to {} eV",
                                 energy_in_words(range.c1), energy_in_words(range.c2)),
                     fmt::format("integers of {} digits, each read at the middle of its step", digits)};
    tables_.push_back(std::move(table));
  }

  /// One INTG record: 2I5, a blank unless the integers have six digits, and as many of them as fit.
  void read_integers(int digits, std::map<long, DecimalMatrix::Id>& ids, Table& table) {
    constexpr std::array<long, 5> kIntegersPerLine = {18, 13, 11, 9, 8};
    const std::string_view line = records_.text();
    const long row = records_.integer(line.substr(0, 5));
    const long first = records_.integer(line.substr(5, 5));
    if (first < 1 || first >= row || static_cast<std::size_t>(row) > table.size())
      records_.refuse(fmt::format("({}, {}) is not below the diagonal of a matrix of {}", row, first,
                                  counted(table.size(), "row")));
    const auto width = static_cast<std::size_t>(digits) + 1;
    const long count =
        std::min(kIntegersPerLine.at(static_cast<std::size_t>(digits - kFewestCompactDigits)), row - first);
    for (std::size_t k = 0; k < static_cast<std::size_t>(count); ++k) {
      const long integer =
          records_.integer(line.substr((digits == kMostCompactDigits ? 10 : 11) + k * width, width));
      if (integer == 0) continue;
      const auto [id, is_new] = ids.try_emplace(integer);
      if (is_new) id->second = table.matrix.add_to_pool(compact_correlation(integer, digits));
      const auto i = static_cast<std::size_t>(row - 1);
      const auto j = static_cast<std::size_t>(first - 1) + k;
      table.matrix.set_pair(i, j, id->second);
      table.lines[i * table.size() + j] = table.lines[j * table.size() + i] =
          static_cast<std::uint32_t>(records_.line());
    }
  }

  /// The step of a zero is twice as wide as the others, as it has both signs.
  static std::shared_ptr<const CarriedBox> box_of_compact(const DecimalMatrix& matrix, int digits) {
    DecimalMatrix radius =
        matrix.map([&](const Decimal& r) { return r.is_zero() ? Decimal(1, -digits) : half_unit(-digits); });
    const auto exact = radius.add_to_pool(Decimal());
    for (std::size_t i = 0; i < matrix.size(); ++i) radius.set(i, i, exact);
    CarriedBox box{{}, {true, digits, 0, false}};
    box.ways.push_back(
        {fmt::format("cut off, not rounded, to {}, as the compact form is", counted(digits, "decimal")),
         std::move(radius)});
    return std::make_shared<const CarriedBox>(std::move(box));
  }

  const Section& section_;
  Records records_;
  Covariances& material_;
  std::vector<Table> tables_;
  std::size_t ranges_ = 0;
};

}  // namespace

void read_resonances(const Section& section, Covariances& material) {
  try {
    ResonanceReader(section, material).run();
  } catch (const Error&) {
    material.resonances.push_back({Omission::everywhere("covariances of resonance parameters (MF32)"), true});
    throw;
  }
}

}  // namespace constaudit::endf
