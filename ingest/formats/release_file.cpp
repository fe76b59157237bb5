#include "ingest/formats/release_file.hpp"

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "core/model/names.hpp"
#include "ingest/formats/catalogue.hpp"
#include "ingest/formats/sections.hpp"

namespace constaudit {
namespace {

constexpr int kPowerOfReportCovariances = -16;

constexpr const char* kAboutRelease = R"(constaudit catalogue 1

# This is constaudit's reconstruction of {0} {1}. These are our own results, and not the publisher's
# figures. scripts/remake-releases writes this file, and docs/recovery.md gives the method.
#
#   file = a file that it was proved against | its SHA-256
#   checked = how many printed values | uncertainties | coefficients | relative covariances were compared
#   outlier = a printed number that it does not give back: its kind | key | other key | as printed
#             | as recovered | the gap, in units of the last place | coefficients in the row | line
#   harm = products and quotients that were tried | those that the printed table gets wrong
#   example = one of those: a | times or over | b | what that determines | computed over listed uncertainty
[release]
source = {0}
release = {1}
)";

constexpr const char* kAboutIndependent = R"(
# The independent constants. The relative covariance of two of them is the dot product of their rows of
# the factor; a row ends in as many zeros as it lacks.
[independent]
)";

constexpr const char* kAboutConstants = R"(
# Every constant of the release. data/glossary/formulas.catalogue gives it its value.
#
#   constant = key | unit | significant digits as printed | "cut" if it ends in dots, or "no row" if it
#              has no printed correlations | its name at the time, if that has changed
[constants]
)";

constexpr const char* kAboutPinning = R"(
# How far the publisher's unrounded numbers may lie from ours, as root mean squares. This is an estimate.
# The lines of one kind are numbered from 0, and "2e-5 3:0.5" is an error of its own of 2e-5, plus half
# the error of line 3.
#
#   value = the relative error of each independent constant
#   row = the errors E in one row of a lower triangle, for which the true covariance is L(1 + E)L'
[pinning]
)";

std::string entry(std::string_view key, std::vector<std::string> fields) {
  while (fields.size() > 1 && fields.back().empty()) fields.pop_back();
  return squeeze(fmt::format("{} = {}", key, join(fields, " | "))) + "\n";
}

std::string text_of(const Play& play) {
  std::string text = fmt::format("{}", play.own);
  for (const auto& [earlier, multiple] : play.follows) text += fmt::format(" {}:{}", earlier, multiple);
  return replace_all(text, "e-0", "e-");
}

std::string release_section(const Recovery& recovery) {
  using std::to_string;
  std::string text = fmt::format(fmt::runtime(kAboutRelease), recovery.source, recovery.release);
  for (const SourceFile& file : recovery.files) text += entry("file", {file.origin, file.sha256});
  if (recovery.is_from_copy) text += entry("correlations", {"from a third party's copy"});
  text += entry("decimals", {to_string(recovery.coefficient_decimals)});
  const Agreement& found = recovery.agreement;
  text += entry("checked", {to_string(found.values), to_string(found.uncertainties),
                            to_string(found.coefficients), to_string(found.covariances)});
  for (const Outlier& outlier : found.outliers) {
    text += entry("outlier", {std::string(name_of(outlier.kind)), outlier.key, outlier.other_key,
                              outlier.printed, outlier.recovered, fmt::format("{}", outlier.units),
                              to_string(outlier.count), to_string(outlier.line)});
  }
  text += entry("harm", {to_string(recovery.harm.tried), to_string(recovery.harm.wrong)});
  if (const auto& example = recovery.harm.example) {
    text += entry("example", {example->first, example->is_quotient ? "over" : "times", example->second,
                              example->result, fmt::format("{}", example->ratio)});
  }
  return text;
}

std::string independent_section(const Recovery& recovery) {
  std::string text = kAboutIndependent;
  for (std::size_t j = 0; j < recovery.independent(); ++j) {
    const RecoveredConstant& constant = recovery.constants[j];
    std::vector<std::string> row;
    for (const Decimal& shift : recovery.factor[j]) row.push_back(shift.is_zero() ? "0" : shift.str());
    while (row.back() == "0") row.pop_back();
    if (constant.value) text += entry("value", {constant.key, constant.value->str()});
    text += entry("factor", {constant.key, join(row, " ")});
  }
  return text;
}

std::string constants_section(const Recovery& recovery) {
  std::string text = kAboutConstants;
  for (const RecoveredConstant& constant : recovery.constants) {
    const PrintedForm& form = constant.printed;
    const bool lacks_row = !form.has_row && form.digits > 0 && !constant.sensitivities.empty();
    text +=
        entry("constant", {constant.key, constant.unit, form.digits > 0 ? std::to_string(form.digits) : "",
                           form.is_cut ? "cut"
                           : lacks_row ? "no row"
                                       : "",
                           form.name});
  }
  return text;
}

std::string pinning_section(const Recovery& recovery) {
  std::string text = kAboutPinning;
  for (const Play& play : recovery.value_spread) text += entry("value", {text_of(play)});
  auto play = recovery.covariance_spread.begin();
  for (std::size_t i = 0; i < recovery.independent(); ++i) {
    std::vector<std::string> row;
    while (row.size() <= i) row.push_back(text_of(*play++));
    text += entry("row", row);
  }
  return text;
}

/// Calls `take` with the fields of each entry of this key, of which there are at least `count`.
template <typename Take>
void for_each_entry(const Section& section, std::string_view key, std::size_t count, const Take& take) {
  for (const Section::Entry& found : section.entries) {
    if (found.key != key) continue;
    std::vector<std::string> fields = split(found.value, '|');
    fields.resize(std::max(fields.size(), count));
    on_line(found.line, [&] { take(fields); });
  }
}

std::size_t count_in(std::string_view text) {
  const auto number = parse_int(text);
  if (!number || *number < 0) fail("{} is not a count", quote(text));
  return static_cast<std::size_t>(*number);
}

double estimate_in(std::string_view text) { return decimal(text).to_double(); }

void add_play(std::string_view text, Spread& spread) {
  const std::vector<std::string_view> parts = words(text);
  Play play{estimate_in(parts.empty() ? "" : parts[0])};
  for (std::size_t k = 1; k < parts.size(); ++k) {
    const std::size_t colon = parts[k].find(':');
    const std::size_t earlier = count_in(parts[k].substr(0, colon));
    if (earlier >= spread.size()) fail("{} does not name an earlier error", quote(parts[k]));
    play.follows.emplace_back(earlier, estimate_in(parts[k].substr(colon + 1)));
  }
  spread.push_back(std::move(play));
}

void read_release_section(const Section& section, Recovery& recovery) {
  section.allow_only("source release file correlations decimals checked outlier harm example");
  recovery.source = section.required("source");
  recovery.release = section.required("release");
  recovery.is_from_copy = !section.optional("correlations").empty();
  recovery.coefficient_decimals = static_cast<int>(count_in(section.required("decimals")));
  for_each_entry(section, "file", 2, [&](auto& field) { recovery.files.push_back({field[0], field[1]}); });
  for_each_entry(section, "checked", 4, [&](auto& field) {
    recovery.agreement = {count_in(field[0]), count_in(field[1]), count_in(field[2]), {}, count_in(field[3])};
  });
  for_each_entry(section, "outlier", 8, [&](auto& field) {
    recovery.agreement.outliers.push_back({from_name<Outlier::Kind>(field[0]), field[1], field[2], field[3],
                                           field[4], estimate_in(field[5]), count_in(field[6]),
                                           count_in(field[7])});
  });
  for_each_entry(section, "harm", 2, [&](auto& field) {
    recovery.harm = {count_in(field[0]), count_in(field[1]), std::nullopt};
  });
  for_each_entry(section, "example", 5, [&](auto& field) {
    recovery.harm.example = {field[0], field[2], field[1] == "over", field[3], estimate_in(field[4])};
  });
}

void read_constants_section(const Section& section, const Glossary& glossary, Recovery& recovery) {
  section.allow_only("constant");
  for_each_entry(section, "constant", 5, [&](auto& field) {
    const Constant* known = glossary.find(field[0]);
    if (known == nullptr) fail("the glossary has no constant {}", quote(field[0]));
    const auto digits = static_cast<int>(field[2].empty() ? 0 : count_in(field[2]));
    recovery.constants.push_back({field[0],
                                  known->names.front(),
                                  field[1],
                                  std::nullopt,
                                  {},
                                  {field[4], digits, field[3] == "cut", field[3] != "no row"}});
  });
}

void read_independent_section(const Section& section, Recovery& recovery) {
  section.allow_only("value factor");
  for_each_entry(section, "factor", 2, [&](auto& field) {
    if (recovery.find(field[0]) != recovery.factor.size())
      fail("the independent constants must come first in [constants], and in this order");
    std::vector<Decimal>& row = recovery.factor.emplace_back();
    for (const std::string_view shift : words(field[1])) row.push_back(decimal(shift));
  });
  for (std::vector<Decimal>& row : recovery.factor) {
    if (row.size() > recovery.independent()) fail_at(section.line, "the factor is not square");
    row.resize(recovery.independent());
  }
  for_each_entry(section, "value", 2, [&](auto& field) {
    const std::size_t j = recovery.find(field[0]).value_or(SIZE_MAX);
    if (j >= recovery.independent()) fail("{} has no row of the factor", quote(field[0]));
    recovery.constants[j].value = decimal(field[1]);
  });
}

void read_pinning_section(const Section& section, Recovery& recovery) {
  section.allow_only("value row");
  for_each_entry(section, "value", 1, [&](auto& field) { add_play(field[0], recovery.value_spread); });
  for_each_entry(section, "row", 1, [&](auto& fields) {
    for (const std::string& field : fields) add_play(field, recovery.covariance_spread);
  });
  const std::size_t m = recovery.independent();
  if (recovery.value_spread.size() != m || recovery.covariance_spread.size() != m * (m + 1) / 2)
    fail_at(section.line, "[pinning] needs a value and a row for each of the {} independent constants", m);
  recovery.draw_doubts();
}

}  // namespace

std::string release_file_text(const Recovery& recovery) {
  if (!recovery.taken_as_independent.empty() || !recovery.left_out.empty() || recovery.is_from_part)
    fail(
        "only a release whose constants all have formulas, recovered from its whole matrix, can be built in");
  return release_section(recovery) + independent_section(recovery) + constants_section(recovery) +
         pinning_section(recovery);
}

Recovery read_release_file(std::string_view text, const Glossary& glossary) {
  const std::vector<Section> sections = parse_sections(text);
  const auto named = [&](std::string_view name) -> const Section& {
    for (const Section& section : sections) {
      if (section.name == name) return section;
    }
    fail("a release needs the section [{}]", name);
  };
  Recovery recovery;
  recovery.provenance = Provenance::built_in;
  read_release_section(named("release"), recovery);
  read_constants_section(named("constants"), glossary, recovery);
  read_independent_section(named("independent"), recovery);
  read_pinning_section(named("pinning"), recovery);
  return recovery;
}

std::optional<Table> report_covariances(const std::string& release) {
  for (Table& table : read_catalogue(builtin_report_covariances().front().content).tables) {
    if (table.id.release != release) continue;
    table.matrix =
        table.matrix.map([](const Decimal& entry) { return entry.times_ten_to(kPowerOfReportCovariances); });
    return std::move(table);
  }
  return std::nullopt;
}

}  // namespace constaudit
