// Pairs that are written as calls, one to a line. A heading may say which pairs are left out.
//
//     Correlations above 25%
//     corr(a, b)   0.90
//     corr(b, c) = 0.90

#include <algorithm>
#include <map>

#include "core/base/text.hpp"
#include "ingest/caption.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/grid/sheets.hpp"

namespace constaudit {
namespace {

struct PairLine {
  std::string_view kind;  ///< What the function's name says, as a word of a title.
  std::string_view first;
  std::string_view second;
  std::string_view number;
};

std::optional<std::string_view> kind_of_function(std::string_view name) {
  static const std::map<std::string, std::string_view, std::less<>> kKinds = {{"c", ""},
                                                                              {"r", "correlation"},
                                                                              {"rho", "correlation"},
                                                                              {"ρ", "correlation"},
                                                                              {"cor", "correlation"},
                                                                              {"corr", "correlation"},
                                                                              {"correl", "correlation"},
                                                                              {"correlation", "correlation"},
                                                                              {"cov", "covariance"},
                                                                              {"covar", "covariance"},
                                                                              {"covariance", "covariance"}};
  const auto found = kKinds.find(lower(trim(name)));
  return found == kKinds.end() ? std::nullopt : std::optional(found->second);
}

/// A label may have brackets of its own, as B(e) has.
std::optional<PairLine> pair_on(std::string_view line) {
  const std::size_t open = line.find('(');
  const auto kind = open == std::string_view::npos ? std::nullopt : kind_of_function(line.substr(0, open));
  std::size_t comma = 0;
  int depth = 0;
  for (std::size_t at = open; kind && at < line.size(); ++at) {
    depth += static_cast<int>(line[at] == '(') - static_cast<int>(line[at] == ')');
    if (line[at] == ',' && depth == 1 && std::exchange(comma, at) != 0) break;
    if (depth > 0) continue;
    if (comma == 0) break;
    std::string_view number = trim(line.substr(at + 1));
    if (!consume(number, "=")) consume(number, ":");
    if (number.ends_with(';')) number.remove_suffix(1);
    return PairLine{*kind, trim(line.substr(open + 1, comma - open - 1)),
                    trim(line.substr(comma + 1, at - comma - 1)), trim(number)};
  }
  return std::nullopt;
}

bool has_a_digit(std::string_view line) { return std::any_of(line.begin(), line.end(), is_digit); }

/// Most of the lines that have digits must be pairs, or they are only remarks on another table.
Fit fit_of_named_pairs(const Input& input) {
  std::size_t pairs = 0;
  std::size_t others = 0;
  // Each pair has a bracket, so a long file of another kind is soon seen to have too few.
  std::size_t brackets = 0;
  for (auto at = input.text.find('('); at != std::string_view::npos; at = input.text.find('(', at + 1))
    ++brackets;
  for (std::string_view rest = input.text; !rest.empty() && others <= brackets;) {
    const std::string_view line = take_line(rest);
    const auto pair = pair_on(line);
    const bool is_pair =
        pair && pair->number.find_first_of("(*/") == std::string_view::npos && has_a_digit(pair->number);
    pairs += is_pair ? 1 : 0;
    others += !is_pair && has_a_digit(line) ? 1 : 0;
  }
  return Fit::when(pairs > 0 && pairs >= others, Fit::likely, "its lines are of the form corr(a, b) = 0.5");
}

Contents read_named_pairs(const Input& input) {
  std::map<std::string_view, Grid> grids;
  std::string heading;
  std::vector<std::string> unused;
  std::size_t number = 0;
  for (const std::string_view line : lines_of(input.text)) {
    ++number;
    const auto pair = pair_on(line);
    if (!pair && grids.empty()) heading.append(line) += '\n';
    if (!pair && has_a_digit(line) && !limit_of_listed_pairs(line)) unused.push_back(std::to_string(number));
    if (!pair) continue;
    Grid& grid = grids[pair->kind];
    if (pair->number.empty()) fail_at(number, "the pair has no number");
    for (const std::string_view cell : {pair->first, pair->second, pair->number}) grid.add(cell, number);
    grid.end_row(number);
  }
  if (grids.empty()) throw WrongFormat("no line is of the form corr(a, b) = 0.5");
  const std::optional<Decimal> limit = limit_of_listed_pairs(heading);
  ReadOptions options = input.options;
  options.layout = Layout::long_form;
  options.missing_zero = options.missing_zero || limit;
  std::vector<Sheet> sheets;
  for (auto& [kind, grid] : grids) {
    grid.title = (grids.size() == 1 && !limit ? heading : "") + std::string(kind) + '\n';
    sheets.push_back({grids.size() > 1 ? std::string(kind) : "", std::move(grid)});
  }
  Contents contents = read_grids(std::move(sheets), options);
  for (Table& table : contents.tables) {
    if (limit) {
      table.printing.caption_zero_limit = limit;
      table.reading.push_back(fmt::format(
          "a pair that is not printed is taken as 0, and stands for anything below {}", limit->str()));
    }
    if (!unused.empty())
      table.reading.push_back(fmt::format("the numbers on line{} {} set aside", unused.size() > 1 ? "s" : "",
                                          list_in_words(unused)));
  }
  return contents;
}

}  // namespace

Format named_pairs_format() {
  return {"pairs", "a list of pairs", Medium::text, fit_of_named_pairs, read_named_pairs};
}

}  // namespace constaudit
