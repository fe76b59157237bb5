#include <constaudit/constaudit.hpp>

#include <iostream>

namespace ca = constaudit::api;

// Audits the tables of a file, then runs the whole job on it.
int audit_file(const char* path) {
  for (const ca::Table& table : ca::read(path)) {
    std::cout << table.name() << ": " << table.labels().size() << " quantities, " << ca::audit(table).negative
              << " negative eigenvalue(s)\n";
  }
  ca::Job job;
  job.paths = {path};
  const ca::Outcome outcome = ca::run(job);
  std::cout << outcome.tables_audited << " tables audited, " << outcome.new_findings.size()
            << " new findings\n";
  return outcome.failures.empty() ? 0 : 2;
}

// Looks constants up, and computes with them. The releases are built in, so this needs no file.
void compute_with_constants() {
  const ca::Constants codata("2022");
  const ca::Quantity mass = codata["electron mass"];
  std::cout << "m_e = " << mass.value << " +- " << mass.uncertainty << ' ' << mass.unit << '\n';
  std::cout << "r(m_e, alpha) = " << codata.correlation("m_e", "alpha") << '\n';

  ca::PropagateOptions options;
  options.release = "2022";
  const ca::Estimates found = ca::propagate({"Ry = alph^2*me*c/(2*h)"}, options);
  std::cout << "Ry = " << found["Ry"].value_text << " +- " << found["Ry"].uncertainty << '\n';
  for (const std::string& warning : found.warnings) std::cout << "warning: " << warning << '\n';
}

int main(int argc, char** argv) {
  if (argc > 1) return audit_file(argv[1]);
  const ca::Matrix gum = {{"1"}, {"-0.588", "1"}, {"-0.485", "0.993", "1"}};  // GUM example H.2

  const ca::Result result = ca::check(gum);
  if (result.verdict == ca::Verdict::indefinite) {
    std::cout << "indefinite: smallest eigenvalue " << result.eigenvalues.front() << '\n';
    if (result.rounding == ca::Rounding::explains) std::cout << "rounding explains it\n";
  }
  const ca::Matrix repaired = ca::repair(gum);
  std::cout << "repaired: r(X, Z) = " << repaired[2][1] << '\n';
  compute_with_constants();
  return ca::check(repaired).verdict == ca::Verdict::positive_definite ? 0 : 1;
}
