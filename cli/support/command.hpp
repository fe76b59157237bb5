#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace constaudit {

/// The contract's exit statuses.
enum class Exit { done = 0, invalid = 1, failed = 2 };

/// One command's options. It keeps CLI11, which is slow to compile, out of the commands' files.
class Command {
 public:
  explicit Command(CLI::App& app) : app_(app) {}

  /// Options declared after this are listed under `title` in the help.
  void section(std::string title) { section_ = std::move(title); }

  void argument(const std::string& name, std::string& target, const std::string& help, bool required = true);
  void arguments(const std::string& name, std::vector<std::string>& target, const std::string& help,
                 bool required = true);

  void flag(const std::string& names, bool& target, const std::string& help);

  /// --NAME and --no-NAME.
  void toggle(const std::string& name, std::optional<bool>& target, const std::string& help);

  void text(const std::string& names, const std::string& value, std::string& target, const std::string& help,
            bool required = false);

  /// May be repeated; with `commas`, each value is a list too.
  void list(const std::string& names, const std::string& value, std::vector<std::string>& target,
            const std::string& help, bool commas = true);

  void choice(const std::string& names, const std::vector<std::string>& choices,
              const std::function<void(const std::string&)>& take, const std::string& help);
  /// The engine knows their ranges.
  void integer(const std::string& names, std::optional<int>& target, const std::string& help);
  void real(const std::string& names, const std::string& value, std::optional<double>& target,
            const std::string& help);

 private:
  CLI::App& app_;
  std::string section_ = "Options";
};

/// What a command's file provides.
struct CommandSpec {
  std::string name;
  std::string summary;
  std::string example;

  /// Declares the options, and returns what runs the command with them.
  std::function<std::function<Exit()>(Command&)> declare;
};

/// For a struct with `declare(Command&)` and `Exit run()`.
template <typename Implementation>
CommandSpec command_spec(std::string name, std::string summary, std::string example) {
  return {std::move(name), std::move(summary), std::move(example),
          [](Command& command) -> std::function<Exit()> {
            auto state = std::make_shared<Implementation>();
            state->declare(command);
            return [state] { return state->run(); };
          }};
}

/// The commands for one kind of work, which the help lists together.
struct Task {
  std::string title;
  std::vector<CommandSpec> commands;
};

/// Parses the command line and runs the command that it names.
Exit dispatch(const std::vector<Task>& tasks, int argc, const char* const* argv);

}  // namespace constaudit
