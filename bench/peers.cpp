/// The peers that are C++. `bench_peers charpoly FILE` prints the seconds of FLINT's characteristic
/// polynomial. `bench_peers census FILE` prints those of a plain census and of ours, if they agree.
/// Reading the file is not timed.

#include <fmt/format.h>

#include <array>
#include <chrono>
#include <exception>

#include "audit/subsets/census.hpp"
#include "audit/subsets/minors.hpp"
#include "core/exact/wide.hpp"
#include "ingest/files.hpp"
#include "ingest/read.hpp"

// Last, since FLINT defines `ulong` as a macro.
#include <flint/fmpz.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly.h>

namespace constaudit {
namespace {

using Integers = std::vector<std::vector<std::int64_t>>;
using Counts = std::pair<std::uint64_t, std::uint64_t>;

template <typename Work>
double seconds(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

Integers in_last_places(const Table& table) {
  const int exponent = -printed_precision(table).decimals;
  Integers a(table.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < a.size(); ++j)
      a[i].push_back(table.matrix(i, j).trimmed().in_units_of(exponent).get_si());
  }
  return a;
}

double charpoly_seconds(const Integers& a) {
  const auto n = static_cast<slong>(a.size());
  fmpz_mat_struct matrix;
  fmpz_poly_struct polynomial;
  fmpz_mat_init(&matrix, n, n);
  fmpz_poly_init(&polynomial);
  for (slong i = 0; i < n; ++i) {
    for (slong j = 0; j < n; ++j) fmpz_set_si(fmpz_mat_entry(&matrix, i, j), a[i][j]);
  }
  const double time = seconds([&] { fmpz_mat_charpoly(&polynomial, &matrix); });
  fmpz_poly_clear(&polynomial);
  fmpz_mat_clear(&matrix);
  return time;
}

template <std::size_t N>
bool is_negative(const Integers& a, const std::array<std::size_t, N>& rows) {
  return small_determinant<N, std::int64_t, Wide>(
             [&](std::size_t i, std::size_t j) { return a[rows[i]][rows[j]]; }) < 0;
}

/// Every triple and quadruple in turn. The triples' signs are looked up, not computed again.
Counts plain_census(const Integers& a) {
  const std::size_t n = a.size();
  Counts counts;
  std::vector<char> signs(n * n * n);
  const auto is_bad = [&](std::size_t i, std::size_t j, std::size_t k) -> char& {
    return signs[(i * n + j) * n + k];
  };
  const auto for_each_triple = [&](const auto& visit) {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = i + 1; j < n; ++j) {
        for (std::size_t k = j + 1; k < n; ++k) visit(i, j, k);
      }
    }
  };
  for_each_triple([&](std::size_t i, std::size_t j, std::size_t k) {
    is_bad(i, j, k) = static_cast<char>(is_negative<3>(a, {i, j, k}));
    counts.first += is_bad(i, j, k);
  });
  for_each_triple([&](std::size_t i, std::size_t j, std::size_t k) {
    for (std::size_t l = k + 1; l < n && is_bad(i, j, k) == 0; ++l) {
      if ((is_bad(i, j, l) | is_bad(i, k, l) | is_bad(j, k, l)) == 0 && is_negative<4>(a, {i, j, k, l}))
        ++counts.second;
    }
  });
  return counts;
}

void compare_censuses(const Table& table) {
  const Integers a = in_last_places(table);
  Counts plain;
  const double theirs = seconds([&] { plain = plain_census(a); });
  SubsetCounts counts;
  const double ours = seconds([&] { counts = count_subsets(table.matrix, merge_equal_rows(table.matrix)); });
  if (counts.triples != plain.first || counts.quadruples != plain.second) fail("the two censuses differ");
  fmt::print("{} {}\n", theirs, ours);
}

void run(const std::vector<std::string>& arguments) {
  if (arguments.size() != 2) fail("usage: bench_peers charpoly|census FILE");
  const Table table = read_tables(read_file(arguments[1]), arguments[1], {}).tables.at(0);
  if (arguments[0] == "census") {
    compare_censuses(table);
  } else {
    fmt::print("{}\n", charpoly_seconds(in_last_places(table)));
  }
}

}  // namespace
}  // namespace constaudit

int main(int argc, char** argv) {
  try {
    constaudit::run({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
