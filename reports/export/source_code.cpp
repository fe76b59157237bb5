#include "reports/export/source_code.hpp"

#include <set>

#include "core/base/text.hpp"
#include "reports/export/siunitx.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kCommentWidth = 100;  // a line of Fortran may have 132 characters
constexpr std::size_t kNumbersInALine = 4;
constexpr std::size_t kLongestFortranName = 63;

std::string identifier_of(std::string_view name) {
  std::string spaced = lower(name);
  std::ranges::replace_if(
      spaced, [](char c) { return !is_letter(c) && !is_digit(c); }, ' ');
  const std::string identifier = replace_all(squeeze(spaced), " ", "_");
  return !identifier.empty() && is_letter(identifier.front()) ? identifier : "constant_" + identifier;
}

std::string module_name(const Exported& constants) {
  return replace_all(identifier_of((constants.is_draft ? "draft" : constants.source) + constants.release),
                     "_", "");
}

std::vector<std::string> identifiers_of(const Exported& constants) {
  std::vector<std::string> identifiers;
  std::set<std::string> taken;
  for (const Quantity& quantity : constants.quantities) {
    const Constant* known = constants.glossary->find(quantity.key);
    std::string identifier = identifier_of(known != nullptr        ? known->names.front()
                                           : quantity.name.empty() ? quantity.key
                                                                   : quantity.name);
    if (!taken.insert(identifier).second) identifier += fmt::format("_{}", identifiers.size() + 1);
    identifiers.push_back(std::move(identifier));
  }
  return identifiers;
}

/// A line break would end a comment, and a backslash would continue it.
std::string one_line(std::string_view text) { return squeeze(replace_all(text, "\\", "/")); }

std::string as_comment(std::string_view mark, const std::string& text) {
  const std::string plain = one_line(text);
  std::string comment;
  std::string line;
  for (const std::string_view word : words(plain)) {
    if (!line.empty() && line.size() + word.size() > kCommentWidth)
      comment += fmt::format("{}{}\n", mark, std::exchange(line, ""));
    line += " " + clipped(word, kCommentWidth);
  }
  return fmt::format("{}{}{}\n", comment, mark, line);
}

std::string unit_comment(std::string_view mark, const Quantity& quantity) {
  return quantity.unit.empty() ? "" : fmt::format("  {} {}", mark, one_line(quantity.unit));
}

std::string in_lines(const std::vector<double>& numbers, std::string_view suffix,
                     std::string_view line_break) {
  std::string text;
  for (std::size_t k = 0; k < numbers.size(); ++k)
    text += fmt::format("{}{}{}{}", k == 0 ? "" : ",", k % kNumbersInALine == 0 ? line_break : " ",
                        double_text(numbers[k]), suffix);
  return text;
}

/// NIST's own abbreviation makes room for the suffix.
std::string fortran_name(const std::string& identifier, std::string_view suffix) {
  const std::size_t room = kLongestFortranName - suffix.size();
  const std::string fitting =
      identifier.size() <= room
          ? identifier
          : replace_all(replace_all(identifier, "magnetic_moment", "mag_mom"), "difference", "diff");
  return fitting.substr(0, room) + std::string(suffix);
}

}  // namespace

std::string export_cpp(const Exported& constants) {
  const std::vector<std::string> names = identifiers_of(constants);
  std::string code =
      as_comment("//", constants.credit()) + fmt::format(R"(//
// Each constant NAME comes with NAME_uncertainty and NAME_factor, its row of a factor of the covariance.
// For two constants a and b, covariance(a_factor, b_factor) is their covariance. This needs C++17.
#pragma once

#include <array>
#include <cstddef>

namespace {} {{

using Factor = std::array<double, {}>;

constexpr double covariance(const Factor& a, const Factor& b) {{
  double sum = 0;
  for (std::size_t k = 0; k != a.size(); ++k) sum += a[k] * b[k];
  return sum;
}}
)",
                                                         module_name(constants), constants.sources());
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Quantity& quantity = constants.quantities[i];
    code += fmt::format(
        "\ninline constexpr double {0} = {1};{2}\ninline constexpr double {0}_uncertainty = {3};\ninline "
        "constexpr Factor {0}_factor = {{{4}}};\n",
        names[i], double_text(quantity.measured->value.to_double()), unit_comment("//", quantity),
        double_text(quantity.measured->uncertainty->to_double()),
        quantity.measured->exact() ? "" : in_lines(constants.factor[i], "", "\n    "));
  }
  return code + fmt::format("\n}}  // namespace {}\n", module_name(constants));
}

std::string export_fortran(const Exported& constants) {
  const std::vector<std::string> names = identifiers_of(constants);
  std::string code =
      as_comment("!", constants.credit()) + fmt::format(R"(!
! Each constant NAME comes with NAME_uncertainty and NAME_factor, its row of a factor of the covariance.
! For two constants a and b, dot_product(a_factor, b_factor) is their covariance. Where such a name would
! be too long, it has mag_mom for magnetic_moment, and diff for difference.
module {}
  use, intrinsic :: iso_fortran_env, only: dp => real64
  implicit none
  private :: dp

  integer, parameter :: factor_size = {}
)",
                                                        module_name(constants), constants.sources());
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Quantity& quantity = constants.quantities[i];
    code += fmt::format(
        "\n  real(dp), parameter :: {} = {}_dp{}\n  real(dp), parameter :: {} = {}_dp\n  real(dp), parameter "
        ":: {}(factor_size) = {}\n",
        fortran_name(names[i], ""), double_text(quantity.measured->value.to_double()),
        unit_comment("!", quantity), fortran_name(names[i], "_uncertainty"),
        double_text(quantity.measured->uncertainty->to_double()), fortran_name(names[i], "_factor"),
        quantity.measured->exact() ? "0.0_dp" : "[" + in_lines(constants.factor[i], "_dp", " &\n    ") + "]");
  }
  return code + fmt::format("end module {}\n", module_name(constants));
}

std::string export_latex(const Exported& constants) {
  const std::vector<std::string> names = identifiers_of(constants);
  const std::string set =
      constants.is_draft ? module_name(constants) : identifier_of("x" + constants.release).substr(1);
  std::string latex = as_comment("%", constants.credit()) + fmt::format(R"(%
% After \usepackage{{siunitx}}, \input this file. \codata{{electron_mass}} then prints that constant with two
% digits of its uncertainty and its unit, and \codataValue{{electron_mass}} is its bare number, for \fpeval.
% With several such files the first is the default, and \codata[{0}]{{electron_mass}} chooses this one.
\providecommand\codataLookUp[1]{{\ifcsname codata:#1\endcsname\csname codata:#1\expandafter\endcsname
  \else\errmessage{{There is no constant \detokenize{{#1}}}}\fi}}
\ProvideExpandableDocumentCommand\codata{{O{{{0}}}m}}{{\codataLookUp{{#1:#2}}}}
\ProvideExpandableDocumentCommand\codataValue{{O{{{0}}}m}}{{\codataLookUp{{#1:#2:value}}}}
)",
                                                                        set);
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Quantity& quantity = constants.quantities[i];
    latex += fmt::format(
        "\\expandafter\\def\\csname codata:{0}:{1}\\endcsname{{{2}}}\n\\expandafter\\def\\csname "
        "codata:{0}:{1}:value\\endcsname{{{3}}}\n",
        set, names[i], siunitx_quantity(quantity, constants.glossary->units()),
        double_text(quantity.measured->value.to_double()));
  }
  return latex;
}

}  // namespace constaudit
