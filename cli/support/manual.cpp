#include "cli/support/manual.hpp"

#include <fmt/format.h>

#include "core/base/text.hpp"
#include "core/base/version.hpp"

namespace constaudit {
namespace {

std::string roff(std::string_view text) {
  std::string result = "\\&";
  while (!text.empty()) {
    const char32_t c = take_code_point(text);
    if (c == U'-' || c == U'\\' || c == U'\'') {
      result += c == U'-' ? "\\-" : c == U'\\' ? "\\e" : "\\(aq";
    } else {
      result += c < 0x80 ? std::string(1, static_cast<char>(c))
                         : fmt::format("\\[u{:04X}]", static_cast<unsigned>(c));
    }
  }
  return result;
}

std::string option_list(const ManualPage& page, bool common) {
  std::string text;
  for (const ManualPage::Option& option : page.options) {
    if (option.is_common == common)
      text += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(join(option.names, ", ")),
                          roff(option.value), roff(option.help));
  }
  return text;
}

}  // namespace

std::string man_page(const std::string& purpose, const std::vector<ManualPage>& pages) {
  std::string text = fmt::format(
      ".TH CONSTAUDIT 1 \"\" \"constaudit {}\"\n.SH NAME\nconstaudit \\- audit published correlation tables\n"
      ".SH SYNOPSIS\n.B constaudit\n.I command\n.RI [ options ]\n.SH DESCRIPTION\n{}\n"
      "Results go to standard output, and logs to standard error.\n.SH COMMON OPTIONS\n{}.SH COMMANDS\n",
      version(), roff(purpose), option_list(pages.front(), true));
  for (const ManualPage& page : pages) {
    text += fmt::format(".SS {}\n{}.\n.PP\n.EX\n{}\n.EE\n{}", page.command, roff(page.summary),
                        roff(page.example), option_list(page, false));
  }
  return text +
         ".SH EXIT STATUS\n0 done; 1 an invalid table was found; 2 bad usage, unusable input or a failed "
         "step.\n"
         ".SH ENVIRONMENT\n.B SOURCE_DATE_EPOCH\nfixes the date of a report. The usual proxy variables apply "
         "to downloads.\n"
         ".SH SEE ALSO\nThe manual in /usr/share/doc/constaudit.\n";
}

std::string bash_completion(const std::vector<ManualPage>& pages) {
  std::string commands = "--help --version";
  std::string cases;
  for (const ManualPage& page : pages) {
    commands += " " + page.command;
    std::vector<std::string> names;
    for (const ManualPage::Option& option : page.options)
      names.insert(names.end(), option.names.begin(), option.names.end());
    cases += fmt::format("      {}) words='{}' ;;\n", page.command, join(names, " "));
  }
  return fmt::format(R"(# shellcheck shell=bash
_constaudit() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} words=''
  if ((COMP_CWORD == 1)); then
    words='{}'
  elif [[ $current == -* ]]; then
    case ${{COMP_WORDS[1]}} in
{}    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _constaudit constaudit
)",
                     commands, cases);
}

}  // namespace constaudit
