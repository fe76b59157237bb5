#include "ingest/formats/endf/header.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "core/base/text.hpp"
#include "ingest/options.hpp"

namespace constaudit::endf {
namespace {

constexpr std::string_view kEndfB = "ENDF/B";
constexpr long kNeutronData = 10;  // NSUB, which is 10 times the projectile's 1000 Z + A

std::string printable(std::string_view text) {
  std::string result(trim(text));
  std::erase_if(result, [](char c) { return c < ' ' || c > '~'; });
  return result;
}

/// " 92-U -238 " is "U-238".
std::string nuclide_in(std::string_view field, long isomer) {
  std::string name = replace_all(printable(field), " ", "");
  const std::size_t dash = name.find('-');
  if (dash != std::string::npos && parse_int(name.substr(0, dash))) name.erase(0, dash + 1);
  if (isomer > 0 && !name.empty() && is_digit(name.back())) name += fmt::format("m{}", isomer);
  return name;
}

std::string with_projectile(const std::string& target, long sublibrary) {
  static const std::map<long, std::string_view> kProjectiles = {
      {0, "gamma"}, {10010, "p"}, {10020, "d"}, {10030, "t"}, {20030, "He-3"}, {20040, "alpha"}};
  if (sublibrary == kNeutronData) return target;
  const auto known = kProjectiles.find(sublibrary);
  return known != kProjectiles.end() ? fmt::format("{} + {}", known->second, target)
                                     : fmt::format("{} in sublibrary {}", target, sublibrary);
}

/// "----JEFF-3.3          MATERIAL 9237" names the library better than NLIB and NVER, which are often stale.
void read_label(std::string_view line, TableId& id) {
  if (!line.starts_with("--")) return;
  std::string label = printable(line.substr(0, lower(line).find("material")));
  label.erase(0, label.find_first_not_of("- "));
  const std::size_t end = label.find_first_of("- 0123456789");
  const std::size_t start = label.find_first_not_of("- ", end);
  if (end == 0 || start == std::string::npos) return;
  const std::string release = squeeze(label.substr(start));
  if (!contains("IVX", release.substr(0, 1)) && std::ranges::none_of(release, is_digit)) return;
  id.source = label.substr(0, end);
  id.release = release;
}

void read_numbers(long library, long version, long release, TableId& id) {
  static const std::map<long, std::string_view> kLibraries = {{0, kEndfB},   {1, "ENDF/A"}, {2, "JEFF"},
                                                              {3, "EFF"},    {5, "CENDL"},  {6, "JENDL"},
                                                              {17, "TENDL"}, {41, "BROND"}};
  constexpr std::array<std::string_view, 4> kRoman = {"VI", "VII", "VIII", "IX"};
  constexpr long kFirstYear = 1000;  // a greater version is a year, and has no releases
  const auto known = kLibraries.find(library);
  if (known == kLibraries.end() || version <= 0) return;
  id.source = known->second;
  const bool is_roman = id.source == kEndfB && version >= 6 && version < 6 + std::ssize(kRoman);
  id.release =
      is_roman ? std::string(kRoman.at(static_cast<std::size_t>(version - 6))) : std::to_string(version);
  if (version < kFirstYear) id.release += fmt::format(".{}", release);
}

bool says_beta(std::string_view text) {
  const std::string words = lower(text);
  for (std::size_t at = words.find("beta"); at != std::string::npos; at = words.find("beta", at + 1)) {
    if (at + 4 == words.size() || !is_letter(words[at + 4])) return true;
  }
  return false;
}

/// From VII.1 on, a released file of ENDF/B has its release in its label as well as in LREL. One that has it
/// only in LREL is on its way there.
void settle_release(long version, long release, const std::string& hints, TableId& id) {
  const bool lacks_release = id.source == kEndfB && id.release.find_first_not_of("IVX") == std::string::npos;
  if (lacks_release) id.release += fmt::format(".{}", release);
  if (id.release.empty() || says_beta(id.release)) return;
  if (says_beta(hints)) {
    id.release += " beta";
  } else if (lacks_release && version >= 7 && release > 0) {
    id.release += " unconfirmed";
  }
}

}  // namespace

TableId identify_material(const std::vector<Section>& sections, const std::string& hints) {
  constexpr std::size_t kControlRecords = 4;
  const Section& first = sections.front();
  TableId id{{}, {}, fmt::format("MAT {}", first.mat)};
  if (first.mf != 1 || first.mt != 451) return id;
  Records records(first);
  const Control head = records.control();
  if (head.n1 < 0)
    throw NotATable("it holds group data that NJOY has made from an evaluation, and those are not read");
  if (first.lines < kControlRecords) return id;
  const Control target = records.control();
  if (target.n2 != 6) return id;  // an older format, with another description but the same covariances
  const Control library = records.control();
  const auto lines =
      std::min(static_cast<std::size_t>(std::max(0L, records.control().n1)), first.lines - kControlRecords);
  std::array<std::string_view, 3> text;
  for (std::size_t k = 0; k < std::min(lines, text.size()); ++k) text.at(k) = records.text();

  const std::string nuclide = nuclide_in(text[0].substr(0, 11), target.l2);
  id.name = with_projectile(nuclide.empty() ? id.name : nuclide, library.n1);
  read_label(text[2], id);
  if (id.source.empty()) read_numbers(head.n1, library.n2, library.l1, id);
  settle_release(library.n2, library.l1, hints + " " + std::string(text[2]), id);
  return id;
}

}  // namespace constaudit::endf
