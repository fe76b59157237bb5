// The format of all the logs of fits: which programs there are, and how a log is gone through.

#include <algorithm>
#include <array>

#include "ingest/formats/fits/fit_log.hpp"
#include "ingest/formats/formats.hpp"

namespace constaudit {
namespace {

struct FittingProgram {
  std::optional<Table> (*read)(FitLog&);
  /// No other writer has its heading, so what cannot be read under it is a fault, and no other format.
  bool is_unmistakable;
};

constexpr std::array<FittingProgram, 7> kFittingPrograms = {{{read_gnuplot, true},
                                                             {read_lmfit, true},
                                                             {read_minuit, true},
                                                             {read_r_summary, true},
                                                             {read_iminuit, false},
                                                             {read_root_result, false},
                                                             {read_root_matrix, false}}};

class LogReader {
 public:
  explicit LogReader(const Input& input) : log_{lines_of(input.text), input.options} {}

  Contents run() {
    log_.lists = parameter_lists(log_.lines);
    while (log_.next++ < log_.lines.size()) {
      for (const FittingProgram& program : kFittingPrograms) {
        if (offer_line(program)) break;
      }
    }
    if (contents_.tables.empty()) refuse();
    if (contents_.tables.size() == 1) contents_.tables.front().title.clear();
    return std::move(contents_);
  }

 private:
  /// Returns whether the program took it.
  bool offer_line(const FittingProgram& program) {
    const std::size_t line = log_.next;
    const ParameterList& list = log_.last_list();
    bool is_certain = program.is_unmistakable;
    try {
      std::optional<Table> table = program.read(log_);
      if (!table) return false;
      is_certain = true;
      if (!table->quantities.front().measured) attach_parameters(list, *table);
      table->title = fmt::format("the matrix at line {}", line);
      table->printing.is_programs_output = true;
      contents_.tables.push_back(std::move(*table));
    } catch (const NotATable& error) {
      contents_.notes.push_back(fmt::format("the matrix at line {}: {}", line, error.what()));
    } catch (const Error& error) {
      contents_.problems.emplace_back(error.what());
      if (is_certain && !fault_) fault_ = error.what();
    }
    return true;
  }

  [[noreturn]] void refuse() const {
    if (fault_) throw Error(*fault_);
    if (!contents_.problems.empty()) throw WrongFormat(contents_.problems.front());
    if (!contents_.notes.empty()) throw NotATable(contents_.notes.front());
    const bool is_lmfit = std::any_of(log_.lines.begin(), log_.lines.end(),
                                      [](std::string_view line) { return trim(line) == "[[Variables]]"; });
    throw NotATable(is_lmfit ? "lmfit's report has no correlations; it leaves out all below min_correl, and "
                               "has none if it could not estimate the errors"
                             : "there is no matrix in it");
  }

  FitLog log_;
  Contents contents_;
  std::optional<std::string> fault_;
};

Fit fit_of_log(const Input& input) {
  const auto has = [&](std::string_view mark) { return contains(input.text, mark); };
  return Fit::when(has("  GLOBAL ") || has("NO. GLOBAL ") ||
                       has("correlation matrix of the fit parameters") || has("[[Variables]]") ||
                       has("[[Correlations]]") || has(" matrix is as follows") || has("─┬─") ||
                       ((has("Covariance Matrix:") || has("Correlation Matrix:")) && has("+/-")) ||
                       (has("Correlation of ") && has("Std. Error")),
                   Fit::likely, "it has the headings of one");
}

}  // namespace

Format fit_log_format() {
  return {"fit-log", "the log of a fit", Medium::text, fit_of_log,
          [](const Input& input) { return LogReader(input).run(); }};
}

}  // namespace constaudit
