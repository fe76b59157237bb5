#pragma once

namespace constaudit {

/// Sets up the allocator and OpenBLAS for short runs. Call it before any thread starts. It changes no result.
void tune_process();

}  // namespace constaudit
