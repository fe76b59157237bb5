#include <map>

#include "core/base/text.hpp"
#include "core/runtime/log.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/adjustment/list_errors.hpp"
#include "ingest/formats/pdg_fit/report.hpp"

namespace constaudit {
namespace {

class FitInputs {
 public:
  explicit FitInputs(const FitReport& report) : report_(report) {}

  AdjustmentProblem read() {
    problem_.name = report_.title();
    problem_.title = "PDG's " + problem_.name;
    problem_.citation = "a working report of the Particle Data Group's fit program";
    problem_.printed = report_.printed();
    read_parameters();
    read_nodes();
    read_measurements();
    for (Table& table : report_.input_correlations()) {
      const std::size_t line = table.quantities.front().line;
      on_line(line, [&] { problem_.correlate(std::move(table)); });
    }
    add_constraint();
    return std::move(problem_);
  }

 private:
  using Line = FitReport::Line;

  /// A sum of parameters, or the ratio of two.
  struct Node {
    Line line;
    std::string type;
    std::string description;
    std::map<int, std::vector<std::string>> sums{};
  };

  struct Measured {
    Datum datum;
    Decimal value;
    std::vector<ErrorBar> bars{};
    Indices open{};  // the bars whose lower error is on the next line
  };

  void read_parameters() {
    const FitReport::Rows table = report_.rows_under("INPUT PARAMETERS");
    std::string_view particle;  // its code is printed only where it changes
    for (const Line& row : table.rows) {
      if (const auto own = table.between(row, " PAR_CODE", " PARAM."); !own.empty()) particle = own;
      const auto cells = words(table.between(row, " PARAM."));
      if (cells.size() < 2 || !parse_decimal(cells[1]))
        fail_at(row.number, "expected a parameter's code and its seed");
      const std::string key = fmt::format("P{}", problem_.unknowns.size() + 1);
      if (!keys_.emplace(fmt::format("{} {}", particle, cells[0]), key).second)
        fail_at(row.number, "the parameter {} {} is listed twice", particle, cells[0]);
      const Decimal seed = decimal(cells[1]);
      problem_.unknowns.push_back({key, seed.is_zero() ? std::nullopt : std::optional(seed), "",
                                   join({cells.begin() + 2, cells.end()}, " ")});
    }
    require_count("NUMBER OF PARAMETERS", problem_.unknowns.size());
  }

  /// "2 S035B21 /   1.     2 S035  115   1  1.    G(h- 2pi0 nu(tau))/G(h- pi0 nu(tau))", and a line for each
  /// further term. The node's unit is only that of PDG's listing: the measurements are printed without it.
  void read_nodes() {
    const FitReport::Rows table = report_.rows_under("INPUT NODES");
    Node* node = nullptr;
    for (const Line& row : table.rows) {
      const auto head = words(table.between(row, "", " COUNT"));
      const auto term = words(table.between(row, " COUNT", " COEFF-EXTRA"));
      const std::string_view rest = table.between(row, " COEFF-EXTRA");
      const std::size_t extra_column = table.heads.text.find("COEFF-EXTRA");
      if (head.size() >= 3) {
        const auto [at, is_new] = nodes_.emplace(head[1], Node{row, std::string(head[2]), squeeze(rest)});
        if (!is_new) fail_at(row.number, "the node {} is listed twice", head[1]);
        node = &at->second;
      }
      if (node == nullptr || (!head.empty() && head.size() < 3) || term.size() != 5 || !parse_int(term[3]) ||
          !parse_decimal(term[4]))
        fail_at(row.number,
                "expected a term of a node: a count, a parameter's two codes, a sum and a coefficient");
      if (!rest.empty() &&
          static_cast<std::size_t>(rest.data() - row.text.data()) < extra_column + kWidthOfExtra)
        log_warning(fmt::format("line {}: {} under COEFF-EXTRA was set aside", row.number,
                                quote(words(rest).front())));
      const auto key = keys_.find(fmt::format("{} {}", term[1], term[2]));
      if (key == keys_.end()) fail_at(row.number, "{} {} is not among the parameters", term[1], term[2]);
      const Decimal coefficient = decimal(term[4]);
      node->sums[*parse_int(term[3])].push_back(
          coefficient == Decimal(1) ? key->second : fmt::format("({})*{}", coefficient.str(), key->second));
    }
  }

  static Formula equation_of(const Node& node) {
    const auto sum = [&](int which) { return "(" + join(node.sums.at(which), " + ") + ")"; };
    const bool is_ratio = node.type == "/";
    if (!is_ratio && node.type != "+")
      fail_at(node.line.number, "the equation is of the type {}, and only sums (+) and ratios (/) are known",
              quote(node.type));
    if (node.sums.size() != (is_ratio ? 2U : 1U) || !node.sums.contains(1) ||
        node.sums.contains(2) != is_ratio)
      fail_at(node.line.number, "a node of the type {} must have {}", quote(node.type),
              is_ratio ? "the sums 1 and 2" : "the sum 1 alone");
    return on_line(node.line.number,
                   [&] { return Formula::parse(is_ratio ? sum(1) + "/" + sum(2) : sum(1)); });
  }

  /// "28 S035B37 BAUER  94   1.5000E-03  +9.00E-04 +-3.00E-04", and then a line with "-7.00E-04".
  void read_measurements() {
    const FitReport::Rows table = report_.rows_under("INPUT MEASUREMENTS");
    std::vector<Measured> found;
    std::string node;
    for (const Line& row : table.rows) {
      const auto cells = words(table.between(row, " VALUE", " CLUMP"));
      const std::string_view count = table.between(row, "", " NODE");
      if (count.empty() && !found.empty()) {
        on_line(row.number, [&] { add_lower_errors(cells, found.back()); });
        continue;
      }
      if (count != std::to_string(found.size() + 1))
        fail_at(row.number, "expected measurement {}", found.size() + 1);
      if (const std::string_view own = table.between(row, " NODE", " DOCUMENT"); !own.empty()) node = own;
      if (!nodes_.contains(node)) fail_at(row.number, "{} is not among the nodes", quote(node));
      const std::string document = squeeze(table.between(row, " DOCUMENT", "#"));
      Datum datum{fmt::format("M{}", count), {}, equation_of(nodes_.at(node)), "", document, document};
      datum.description = nodes_.at(node).description;
      datum.line = row.number;
      datum.node = node;
      found.push_back(on_line(row.number, [&] { return read_numbers(cells, std::move(datum)); }));
    }
    for (Measured& measured : found) {
      on_line(measured.datum.line, [&] {
        if (!measured.open.empty()) fail("the lower error is missing from the next line");
        set_errors(measured.datum, measured.value, measured.bars);
        weighable(measured.datum.measured);
        problem_.add({std::move(measured.datum)});
      });
    }
    require_count("NUMBER OF DATA POINTS", problem_.data.size());
  }

  static Measured read_numbers(const std::vector<std::string_view>& cells, Datum datum) {
    if (cells.size() < 2) fail("expected a value and its errors");
    Measured measured{std::move(datum), decimal(cells[0])};
    for (std::string_view cell : std::span(cells).subspan(1)) {
      if (!cell.starts_with('+')) fail("the error {} should begin with + or +-", quote(cell));
      if (!consume(cell, "+-")) measured.open.push_back(measured.bars.size());
      measured.bars.push_back({decimal(cell).abs(), decimal(cell).abs()});
    }
    return measured;
  }

  static void add_lower_errors(const std::vector<std::string_view>& cells, Measured& measured) {
    if (cells.size() != measured.open.size()) fail("expected a lower error under each upper one");
    for (std::size_t k = 0; k < cells.size(); ++k)
      measured.bars[measured.open[k]].down = decimal(cells[k]).abs();
    measured.open.clear();
  }

  void require_count(std::string_view heading, std::size_t count) const {
    if (report_.count_of(heading) != count)
      fail("the report gives the {} as {}, but lists {}", lower(heading), report_.count_of(heading), count);
  }

  void add_constraint() {
    const PrintedStage& first = problem_.printed->stages.front();
    if (first.parameters.sums_to_one) {
      Constraint sum = Constraint::parse(join(first.parameters.keys(), " + ") + " = 1");
      if (problem_.unknowns.size() > 3)
        sum.text = fmt::format("P1 + P2 + … + P{} = 1", problem_.unknowns.size());
      problem_.constrain(std::move(sum));
    } else if (first.degrees_of_freedom + problem_.unknowns.size() != problem_.data.size()) {
      fail(
          "the fit of {} to {} has {} degrees of freedom, so it has constraints; but the only one that is "
          "known is that all parameters sum to 1, and that does not account for them",
          counted(problem_.unknowns.size(), "parameter"), counted(problem_.data.size(), "datum", "data"),
          first.degrees_of_freedom);
    }
  }

  static constexpr std::size_t kWidthOfExtra = 12;  // the description follows

  const FitReport& report_;
  AdjustmentProblem problem_;
  std::map<std::string, std::string> keys_;  // by the two codes of a parameter
  std::map<std::string, Node, std::less<>> nodes_;
};

}  // namespace

AdjustmentProblem read_pdg_fit(std::string_view text) {
  const FitReport report(text);
  return FitInputs(report).read();
}

}  // namespace constaudit
