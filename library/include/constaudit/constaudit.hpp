#pragma once

/// constaudit as a library: each command is a function, whose options have the names of the command's, and
/// whose result has the command's JSON.
///
/// Numbers go in as text, because a verdict is about the decimals as printed, and their digits say
/// how precisely they were printed. Bad input throws std::runtime_error; an invalid matrix is a
/// result. The functions may be called from several threads.

#include "constaudit/computing.hpp"
#include "constaudit/constants.hpp"
#include "constaudit/job.hpp"
#include "constaudit/tables.hpp"
