// This process plays a program that uses the library, and that uses OpenBLAS, MPFR and UDUNITS itself.

#include <cblas.h>
#include <constaudit/constaudit.hpp>
#include <dlfcn.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cfenv>
#include <clocale>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

#include "audit/propagation/propagate.hpp"
#include "core/platform/extended_mpfr.hpp"
#include "core/platform/system.hpp"
#include "core/runtime/openblas.hpp"
#include "ingest/bytes/pdf_text.hpp"
#include "ingest/fetch/http.hpp"
#include "ingest/files.hpp"
#include "tests/unit/support.hpp"

namespace constaudit::testing {
namespace {

template <typename Function>
const void* address_of(Function* function) {
  return reinterpret_cast<const void*>(function);
}

/// Every setting of the process that we know a library to be tempted by, one to a line.
std::vector<std::string> state_of_process() {
  std::vector<std::string> state;
  const auto note = [&](std::string_view name, const auto& value) {
    state.push_back(fmt::format("{}: {}", name, value));
  };
  for (char** entry = environment_for_child(); *entry != nullptr; ++entry) note("environment", *entry);
  sigset_t blocked;
  pthread_sigmask(SIG_BLOCK, nullptr, &blocked);
  for (int signal = 1; signal < 32; ++signal) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    note(fmt::format("signal {}, blocked {}", signal, sigismember(&blocked, signal)),
         address_of(action.sa_handler));
  }
  const mode_t mask = umask(0);
  umask(mask);
  note("umask", mask);
  note("folder", std::filesystem::current_path().string());
  note("C locale", std::setlocale(LC_ALL, nullptr));
  note("C++ locale", std::locale().name());
  note("rounding", std::fegetround());
  note("terminate", address_of(std::get_terminate()));
  note("OpenBLAS threads", openblas_get_num_threads());
  note("MPFR precision", mpfr_get_default_prec());
  note("MPFR rounding", static_cast<int>(mpfr_get_default_rounding_mode()));
  note("MPFR least exponent", mpfr_get_emin());
  note("MPFR greatest exponent", mpfr_get_emax());
  void* (*allocate)(std::size_t) = nullptr;
  mp_get_memory_functions(&allocate, nullptr, nullptr);
  note("GMP allocator", address_of(allocate));
  return state;
}

/// Brings in each library that we depend on.
void use_everything(const std::filesystem::path& folder) {
  std::ofstream(folder / "page.html") << "<html><table><tr><td>1<td>0.5<tr><td>0.5<td>1</table>";
  api::Job job;
  job.database = folder / "constaudit.db";
  job.paths = {folder / "page.html"};
  job.report_folder = folder / "report";
  CHECK(api::run(job).failures.empty());
  CHECK_FALSE(pdf_text(read_file(job.report_folder + "/report.pdf")).empty());
  CHECK(propagate(read("key,value,uncertainty,x\nx,1,0.1,1\n"), parse_outputs({"exp(pi*x)"}), {2})
            .table.size() == 1);
  const HttpClient client({});
}

/// The kernels that the stand-in for OpenBLAS ends up with, on what it takes for this processor.
std::string kernels_on(const char* processor) {
  setenv("FAKE_PROCESSOR", processor, 1);
  const LazyLibrary fake{CONSTAUDIT_FAKE_OPENBLAS};
  correct_kernels(fake);
  std::string kernels = reinterpret_cast<const char* (*)()>(fake.symbol("openblas_get_corename"))();
  while (void* loaded = dlopen(fake.file, RTLD_LAZY | RTLD_NOLOAD)) {
    dlclose(loaded);  // once for this look,
    dlclose(loaded);  // and once for an earlier one
  }
  return kernels;
}

}  // namespace

TEST_CASE("the library leaves its host's settings as they were") {
  const auto folder = std::filesystem::temp_directory_path() / fmt::format("constaudit-host-{}", getpid());
  std::filesystem::create_directory(folder);
  openblas_set_num_threads(3);
  mpfr_set_default_prec(77);

  const std::vector<std::string> before = state_of_process();
  use_everything(folder);
  CHECK(state_of_process() == before);
  std::filesystem::remove_all(folder);
}

TEST_CASE("threads: OpenBLAS has one thread until the last of our calls ends") {
  if (openblas_get_parallel() != OPENBLAS_THREAD) {
    WARN("this OpenBLAS has no threads of its own");
    return;
  }
  openblas_set_num_threads(3);
  {
    const OneBlasThread ours;
    std::thread([] { const OneBlasThread another; }).join();
    CHECK(openblas_get_num_threads() == 1);
  }
  CHECK(openblas_get_num_threads() == 3);
  {
    const OneBlasThread ours;
    openblas_set_num_threads(2);  // the host's choice, made meanwhile
  }
  CHECK(openblas_get_num_threads() == 2);
}

TEST_CASE("OpenBLAS is given kernels only by the program, and only if it does not know the processor") {
  unsetenv("OPENBLAS_CORETYPE");
  CHECK(kernels_on("Prescott") == "Prescott");

  setenv("OPENBLAS_CORETYPE", "Prescott", 1);  // the user's choice
  claim_openblas();
  CHECK(kernels_on("Zen") == "Prescott");

  unsetenv("OPENBLAS_CORETYPE");
  claim_openblas();
  CHECK(kernels_on("Zen") == "Zen");
  CHECK(std::getenv("OPENBLAS_CORETYPE") == nullptr);
  const std::array fitting = {"Prescott", "Haswell", "SkylakeX"};
  CHECK(kernels_on("Prescott") == fitting.at(static_cast<std::size_t>(widest_vectors())));
}

}  // namespace constaudit::testing
