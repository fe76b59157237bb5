#include "cli/support/command.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "cli/support/console.hpp"
#include "cli/support/manual.hpp"
#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/runtime/parallel.hpp"
#include "pipeline/requests.hpp"

namespace constaudit {
namespace {

constexpr const char* kPurpose =
    "Audits published correlation tables: is each one valid, can rounding explain it, and what should be "
    "published instead?";

void declare_common(Command& command, std::optional<int>& jobs) {
  command.section("Common options");
  command.flag("--json", console().json, "Print the result as JSON");
  command.integer("-j,--jobs", jobs,
                  "Threads to use (default: one for each core); results do not depend on it");
  command.flag("-q,--quiet", console().quiet, "Log only errors");
  command.flag("-v,--verbose", console().verbose, "Log each step");
  command.flag("--progress", console().progress, "Show progress even when stderr is not a terminal");
}

std::vector<ManualPage> describe(const CLI::App& app, const std::vector<CommandSpec>& commands) {
  std::vector<ManualPage> pages;
  for (const CommandSpec& spec : commands) {
    ManualPage& page = pages.emplace_back(ManualPage{spec.name, spec.summary, spec.example, {}});
    for (const CLI::Option* option : std::as_const(*app.get_subcommand(spec.name)).get_options()) {
      std::vector<std::string> names;
      for (const std::string& name : option->get_snames()) names.push_back("-" + name);
      for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
      const std::string value = option->get_positional() ? option->get_name() : option->get_option_text();
      page.options.push_back({names, value, option->get_description(),
                              option->get_group() == "Common options" ||
                                  option == app.get_subcommand(spec.name)->get_help_ptr()});
    }
  }
  return pages;
}

bool is_command(std::string_view word, const std::vector<Task>& tasks) {
  return std::ranges::any_of(tasks, [&](const Task& task) {
    return std::ranges::any_of(task.commands, [&](const CommandSpec& spec) { return spec.name == word; });
  });
}

}  // namespace

void Command::argument(const std::string& name, std::string& target, const std::string& help, bool required) {
  app_.add_option(name, target, help)->required(required)->option_text(" ");
}

void Command::arguments(const std::string& name, std::vector<std::string>& target, const std::string& help,
                        bool required) {
  app_.add_option(name, target, help)->required(required)->option_text("...");
}

void Command::flag(const std::string& names, bool& target, const std::string& help) {
  app_.add_flag_callback(
          names, [&target] { target = true; }, help)
      ->group(section_);
}

void Command::toggle(const std::string& name, std::optional<bool>& target, const std::string& help) {
  app_.add_flag_callback(
          "--" + name, [&target] { target = true; }, help)
      ->group(section_);
  app_.add_flag_callback(
          "--no-" + name, [&target] { target = false; }, "The opposite")
      ->group(section_)
      ->excludes("--" + name)
      ->option_text(" ");
  app_.get_option("--" + name)->option_text(" ");
}

void Command::text(const std::string& names, const std::string& value, std::string& target,
                   const std::string& help, bool required) {
  const std::string with_default = target.empty() ? help : fmt::format("{} (default: {})", help, target);
  app_.add_option(names, target, with_default)->group(section_)->required(required)->option_text(value);
}

void Command::list(const std::string& names, const std::string& value, std::vector<std::string>& target,
                   const std::string& help, bool commas) {
  const auto take = [&target, commas](const CLI::results_t& values) {
    for (const std::string& given : values) {
      for (std::string& item : commas ? split(given, ',') : std::vector{given})
        target.push_back(std::move(item));
    }
    return true;
  };
  app_.add_option(names, CLI::callback_t(take), help)
      ->group(section_)
      ->take_all()
      ->option_text(commas ? value + ",..." : value);
}

void Command::choice(const std::string& names, const std::vector<std::string>& choices,
                     const std::function<void(const std::string&)>& take, const std::string& help) {
  app_.add_option_function<std::string>(names, take, fmt::format("{}: {}", help, join(choices, ", ")))
      ->group(section_)
      ->check(CLI::IsMember(choices))
      ->option_text("WORD");
}

void Command::integer(const std::string& names, std::optional<int>& target, const std::string& help) {
  const auto take = [=, &target](const std::string& text) {
    target = parse_int(text);
    if (!target) throw CLI::ValidationError(names, quote(text) + " is not a whole number");
  };
  app_.add_option_function<std::string>(names, take, help)->group(section_)->option_text("N");
}

void Command::real(const std::string& names, const std::string& value, std::optional<double>& target,
                   const std::string& help) {
  app_.add_option_function<double>(
          names, [&target](const double& number) { target = number; }, help)
      ->group(section_)
      ->option_text(value);
}

Exit dispatch(const std::vector<Task>& tasks, int argc, const char* const* argv) {
  CLI::App app(kPurpose, "constaudit");
  app.set_version_flag("--version", fmt::format("constaudit {}", version()));
  app.footer(
      "Examples:\n"
      "  constaudit show m_e\n"
      "  constaudit propagate --release 2022 -f 'Ry = alph^2*me*c/(2*h)'\n"
      "  constaudit check table.csv\n"
      "  constaudit run\n\n"
      "Exit status: 0 done; 1 an invalid table was found; 2 bad usage, unusable input or a failed step.");
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(28);
#if CLI11_VERSION_MAJOR * 100 + CLI11_VERSION_MINOR >= 206
  app.get_formatter()->enable_footer_formatting(
      false);  // it would break an example's line, and drop its indent
#endif
  std::optional<int> jobs;
  std::string generated;
  Command top(app);
  declare_common(top, jobs);
  top.section("");
  top.choice(
      "--generate", {"man", "bash"}, [&](const std::string& what) { generated = what; },
      "Print the man page or the shell completion");

  std::function<Exit()> chosen;
  std::vector<CommandSpec> commands;
  // Declaring every command's options would be a tenth of the time of a small check.
  const bool starts_with_command = argc > 1 && is_command(argv[1], tasks);
  for (const Task& task : tasks) {
    for (const CommandSpec& spec : task.commands) {
      if (starts_with_command && spec.name != std::string_view(argv[1])) continue;
      CLI::App* sub = app.add_subcommand(spec.name, spec.summary)->group(task.title);
      sub->footer("Example:\n  " + spec.example);
      Command command(*sub);
      sub->callback([&chosen, action = spec.declare(command)] { chosen = action; });
      declare_common(command, jobs);
      commands.push_back(spec);
    }
  }
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? Exit::done : Exit::failed;
  }
  if (!generated.empty()) {
    print(generated == "man" ? man_page(kPurpose, describe(app, commands))
                             : bash_completion(describe(app, commands)));
    return Exit::done;
  }
  if (!chosen) {
    fmt::print(stderr, "{}", app.help());
    return Exit::failed;
  }
  require_within("jobs", jobs, 1, 1024);
  if (jobs) set_jobs(*jobs);
  const ProgressDisplay display;
  return chosen();
}

}  // namespace constaudit
