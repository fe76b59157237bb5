#pragma once

#include <string>
#include <vector>

/// The man page and the shell completion, made from the commands' own declarations.
namespace constaudit {

struct ManualPage {
  struct Option {
    std::vector<std::string> names;  ///< None for a positional argument.
    std::string value;
    std::string help;
    bool is_common = false;
  };

  std::string command;
  std::string summary;
  std::string example;
  std::vector<Option> options;
};

std::string man_page(const std::string& purpose, const std::vector<ManualPage>& pages);
std::string bash_completion(const std::vector<ManualPage>& pages);

}  // namespace constaudit
