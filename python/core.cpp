// The library as Python sees it. Options come as keywords and results go as plain dicts; the package in
// python/constaudit gives them their shape.

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <atomic>
#include <chrono>
#include <future>

#include "constaudit/constaudit.hpp"
#include "python/keywords.hpp"

namespace constaudit::python {
namespace {

using namespace py::literals;

struct Stopped {};

std::string as_keyword(std::string_view name, std::string_view value) {
  std::string keyword(name);
  std::replace(keyword.begin(), keyword.end(), '-', '_');
  if (keyword == "input" || keyword == "formula") keyword += 's';
  if (keyword == "with") keyword += '_';
  const bool is_literal = value.empty() || value.front() == '\'' ||
                          value.find_first_not_of("0123456789.") == std::string_view::npos;
  return keyword + '=' + (is_literal ? std::string(value) : '\'' + std::string(value) + '\'');
}

/// Python runs signal handlers only in its main thread, and only while that holds the interpreter's lock. So
/// the work gets a thread of its own, and this one waits without the lock, waking now and then to look for
/// Ctrl-C.
template <typename Work>
auto interruptibly(const Work& work) {
  constexpr auto kBetweenLooks = std::chrono::milliseconds(50);
  std::atomic<bool> is_stopped{false};
  auto result = std::async(std::launch::async, [&] {
    const api::OptionSpelling spelling(as_keyword);
    const api::Checkpoint checkpoint([&] {
      if (is_stopped)
        throw Stopped();  // NOLINT(hicpp-exception-baseclass): a std::exception could be swallowed
    });
    return work();
  });
  const auto is_done = [&] {
    const py::gil_scoped_release unlocked;
    return result.wait_for(kBetweenLooks) == std::future_status::ready;
  };
  while (!is_done()) {
    if (!is_stopped && PyErr_CheckSignals() != 0) is_stopped = true;
  }
  if (is_stopped) throw py::error_already_set();
  return result.get();
}

/// A file's own bytes may be quoted in a message.
py::str text_of(const std::string& bytes) {
  return py::reinterpret_steal<py::str>(
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "replace"));
}

py::list texts_of(const std::vector<std::string>& all) {
  py::list texts;
  for (const std::string& bytes : all) texts.append(text_of(bytes));
  return texts;
}

py::dict dict_of(const api::Quantity& quantity) {
  return py::dict("key"_a = quantity.key, "name"_a = quantity.name, "unit"_a = quantity.unit,
                  "value"_a = quantity.value, "uncertainty"_a = quantity.uncertainty,
                  "value_text"_a = quantity.value_text, "uncertainty_text"_a = quantity.uncertainty_text,
                  "concise"_a = quantity.concise);
}

py::dict dict_of(const api::Answer& answer) {
  return py::dict("json"_a = answer.json, "notes"_a = texts_of(answer.notes),
                  "warnings"_a = texts_of(answer.warnings));
}

py::dict dict_of(const api::Estimates& estimates) {
  py::list quantities;
  for (const api::Quantity& quantity : estimates.quantities) quantities.append(dict_of(quantity));
  return py::dict(**dict_of(static_cast<const api::Answer&>(estimates)), "quantities"_a = quantities,
                  "matrix"_a = estimates.matrix, "is_covariance"_a = estimates.kind == api::Kind::covariance,
                  "csv"_a = estimates.csv);
}

py::dict propagate(const std::vector<std::string>& formulas, const py::kwargs& keywords) {
  const auto options = Keywords(keywords).finish<api::PropagateOptions>();
  return dict_of(interruptibly([&] { return api::propagate(formulas, options); }));
}

py::dict adjust(const std::string& source, const py::kwargs& keywords) {
  const auto options = Keywords(keywords).finish<api::AdjustOptions>();
  const api::Adjusted fit = interruptibly([&] { return api::adjust(source, options); });
  return py::dict(**dict_of(fit), "shares"_a = fit.shares);
}

py::dict check(const std::vector<std::string>& paths, const py::kwargs& keywords) {
  const auto options = Keywords(keywords).finish<api::CheckOptions>();
  const api::Checked checked = interruptibly([&] { return api::check_files(paths, options); });
  return py::dict(**dict_of(checked), "failures"_a = texts_of(checked.failures));
}

py::dict repair(const std::string& path, const py::kwargs& keywords) {
  const auto options = Keywords(keywords).finish<api::RepairOptions>();
  const api::Repaired repaired = interruptibly([&] { return api::repair_file(path, options); });
  return py::dict(**dict_of(repaired), "labels"_a = repaired.labels, "matrix"_a = repaired.matrix);
}

py::dict round_safely(const std::string& path, const py::kwargs& keywords) {
  const auto options = Keywords(keywords).finish<api::RoundOptions>();
  const api::Rounded rounded = interruptibly([&] { return api::round_file(path, options); });
  return py::dict(**dict_of(rounded), "is_safe"_a = rounded.is_safe);
}

py::dict check_code(const std::vector<std::string>& paths, const py::kwargs& keywords) {
  const auto options = Keywords(keywords).finish<api::CodeOptions>();
  const api::CheckedCode checked = interruptibly([&] { return api::check_code(paths, options); });
  py::list constants;
  for (const api::ConstantInCode& found : checked.constants) {
    constants.append(py::dict("file"_a = text_of(found.file), "line"_a = found.line,
                              "label"_a = text_of(found.label), "key"_a = found.key,
                              "status"_a = found.status, "is_wrong"_a = found.is_wrong,
                              "message"_a = text_of(found.message)));
  }
  return py::dict(**dict_of(checked), "constants"_a = constants, "failures"_a = texts_of(checked.failures));
}

py::dict run(const std::vector<std::string>& paths, const py::kwargs& keywords) {
  const auto options = Keywords(keywords).finish<api::RunOptions>();
  const api::Run done = interruptibly([&] { return api::run_files(paths, options); });
  py::list news;
  for (const api::NewFinding& found : done.new_findings) {
    news.append(py::dict("code"_a = found.finding.code, "severity"_a = found.finding.severity,
                         "message"_a = text_of(found.finding.message),
                         "table"_a = text_of(found.source + " " + found.release + " " + found.table)));
  }
  return py::dict(**dict_of(done), "tables_stored"_a = done.tables_stored,
                  "tables_audited"_a = done.tables_audited, "new_findings"_a = news,
                  "failures"_a = texts_of(done.failures));
}

py::dict export_release(const std::string& release, const std::string& output, const py::kwargs& keywords) {
  const auto options = Keywords(keywords).finish<api::ExportOptions>();
  return dict_of(interruptibly([&] { return api::export_release(release, output, options); }));
}

api::Constants constants_of(const std::string& release, const std::string& database,
                            const py::kwargs& keywords) {
  const auto draft = Keywords(keywords).finish<api::Draft>();
  return interruptibly(
      [&] { return draft.adjustment.empty() ? api::Constants(release, database) : api::Constants(draft); });
}

void add_error(py::module_& module) {
  static PyObject* error = PyErr_NewExceptionWithDoc(
      "constaudit.Error", "Bad input, or a step that failed. An invalid table is a result, not an error.",
      PyExc_ValueError, nullptr);
  module.attr("Error") = py::handle(error);
  py::register_local_exception_translator(
      [](std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param)
        try {
          std::rethrow_exception(thrown);
        } catch (const py::builtin_exception&) {
          throw;
        } catch (const std::runtime_error& failure) {
          PyErr_SetObject(error, text_of(failure.what()).ptr());
        }
      });
}

void define(py::module_& module) {
  add_error(module);
  module.def("version", api::version);
  module.def("propagate", propagate)
      .def("adjust", adjust)
      .def("check", check)
      .def("repair", repair)
      .def("round", round_safely);
  module.def("check_code", check_code).def("run", run).def("export", export_release);
  py::class_<api::Constants>(module, "Constants")
      .def(py::init(&constants_of))
      .def("release", &api::Constants::release)
      .def("note", &api::Constants::note)
      .def("warning", &api::Constants::warning)
      .def("citation", &api::Constants::citation)
      .def("is_recovered", &api::Constants::is_recovered)
      .def("keys", &api::Constants::keys)
      .def_static("caution", &api::Constants::caution)
      .def("quantity",
           [](const api::Constants& constants, const std::string& name) { return dict_of(constants[name]); })
      .def("correlation", &api::Constants::correlation)
      .def("factor", &api::Constants::factor);
}

}  // namespace
}  // namespace constaudit::python

PYBIND11_MODULE(_core, module) { constaudit::python::define(module); }  // NOLINT: the macro's own style
