// Prints the JSON that the installed library gives for one case of test_install.py.

#include <constaudit/constaudit.hpp>

#include <iostream>
#include <map>

namespace {

namespace ca = constaudit::api;

template <typename Options, typename Set>
Options with(const Set& set) {
  Options options;
  set(options);
  return options;
}

/// The error of a call that names an option, in a spelling of our own.
std::string respelled_error() {
  const ca::OptionSpelling spelling([](auto name, auto /*value*/) { return std::string(name) + "="; });
  try {
    return ca::propagate({"y = x"}, with<ca::PropagateOptions>([](auto& o) { o.inputs = {"z = 1(1)"}; }))
        .json;
  } catch (const std::runtime_error& error) {
    return error.what();
  }
}

std::string output_of(const std::string& name) {
  const std::map<std::string, std::function<std::string()>> cases = {
      {"check", [] { return ca::check_files({"examples/table.csv"}).json; }},
      {"check_code", [] { return ca::check_code({"examples/constants.h"}).json; }},
      {"show",
       [] {
         return ca::show({"e", "h"}).json;
       }},
      {"diff", [] { return ca::diff("2014", "2018").json; }},
      {"recover", [] { return ca::recover("1998").json; }},
      {"rebuild", [] { return ca::rebuild("2010").json; }},
      {"export", [] { return ca::export_release("2018", "out.npz").json; }},
      {"round", [] { return ca::round_file("examples/result.csv").json; }},
      {"judge",
       [] {
         return ca::round_file("examples/result.csv", with<ca::RoundOptions>([](auto& o) { o.digits = 2; }))
             .json;
       }},
      {"repair",
       [] {
         return ca::repair_file("examples/table.csv", with<ca::RepairOptions>([](auto& o) {
                                  o.method = ca::RepairMethod::within_rounding;
                                  o.file.digits = 3;
                                  o.output = "out.csv";
                                }))
             .json;
       }},
      {"propagate",
       [] {
         return ca::propagate({"V = k_B*T/e", "U = offset + T*slope"},
                              with<ca::PropagateOptions>([](auto& o) {
                                o.release = "2014";
                                o.inputs = {"T = 300.0(5)"};
                                o.path = "examples/result.csv";
                                o.coverage = 0.99;
                              }))
             .json;
       }},
      {"adjust",
       [] {
         return ca::adjust("codata-2018", with<ca::AdjustOptions>([](auto& o) { o.without = {"muonic"}; }))
             .json;
       }},
      {"run", [] { return ca::run_files({"examples/table.csv"}).json; }},
      {"sql", [] { return ca::query("SELECT release, min_eigenvalue FROM negative_cases").json; }},
      {"verify", [] { return ca::verify("report").json; }},
      {"withdraw", [] { return ca::withdraw("local", "examples", "table").json; }},
      {"respelled", respelled_error}};
  return cases.at(name)();
}

}  // namespace

int main(int argc, char** argv) {
  try {
    std::cout << output_of(argc > 1 ? argv[1] : "");
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
