#include <csignal>
#include <exception>
#include <new>

#include "cli/commands/commands.hpp"
#include "cli/support/console.hpp"
#include "cli/support/process.hpp"
#include "core/runtime/interrupt.hpp"

int main(int argc, char** argv) {
  using namespace constaudit;
  tune_process();
  handle_interrupts();
  send_logs_to(log_to_stderr);
  std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size is an error that can be reported
  try {
    return static_cast<int>(
        dispatch({{"Compute with the constants",
                   {show_command(), propagate_command(), export_command(), diff_command()}},
                  {"Check a table, or your code", {check_command(), repair_command(), round_command()}},
                  {"Keep an audit of published tables",
                   {run_command(), sql_command(), verify_command(), withdraw_command()}},
                  {"The steps of run, one at a time",
                   {fetch_command(), ingest_command(), audit_command(), report_command()}},
                  {"Look behind a release", {adjust_command(), recover_command(), rebuild_command()}}},
                 argc, argv));
  } catch (const std::bad_alloc&) {
    log_error("out of memory");
  } catch (const std::exception& error) {
    log_error(error.what());
  }
  return static_cast<int>(Exit::failed);
}
