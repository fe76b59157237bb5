#pragma once

#include <string>

#include "cli/support/command.hpp"
#include "pipeline/drafting.hpp"
#include "pipeline/reading.hpp"

/// The options that several commands share.
namespace constaudit {

/// `digits_flag` is another name where a command's own --digits is about its output.
void declare_reading(Command& command, ReadOptions& options, const std::string& digits_flag = "--digits");
void declare_input(Command& command, TableInput& input, const std::string& digits_flag = "--digits");
void declare_identity(Command& command, ReadOptions& options);
void declare_database(Command& command, std::string& path);
void declare_patience(Command& command, std::optional<int>& seconds);
/// For a command that can do with the built-in releases. The path stays empty unless it is given.
void declare_optional_database(Command& command, std::string& path);

/// --adjustment, --with and --without.
void declare_draft(Command& command, DraftRequest& draft);

}  // namespace constaudit
