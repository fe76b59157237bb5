#include "ingest/formats/latex/latex.hpp"

#include <algorithm>
#include <utility>

#include "core/base/text.hpp"
#include "ingest/formats/factors.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/latex/commands.hpp"
#include "ingest/formats/latex/source.hpp"
#include "ingest/grid/inverse.hpp"
#include "ingest/grid/sheets.hpp"

namespace constaudit {
namespace {

constexpr char kEndOfCaption = '\x01';
constexpr char kEndOfEquation = '\x02';

bool is_one_of(std::string_view word, std::string_view list) {
  const auto members = words(list);
  return std::find(members.begin(), members.end(), word) != members.end();
}

bool has_tabular(std::string_view text) {
  return contains(text, "\\begin{") || contains(text, "\\startdata");
}

class LatexReader {
 public:
  explicit LatexReader(std::string_view text) : source_(text), depth_(has_tabular(text) ? 0 : 1) {}

  std::vector<Grid> run() {
    while (!source_.at_end()) {
      const char c = source_.take();
      if (c == '%' && !follows_number()) {
        source_.skip_line();
      } else if (c == '\\') {
        command(source_.take_name());
      } else if (c == '&' && depth_ == 1) {
        end_cell();
      } else if (c == '&') {
        append(" ");
      } else if (c == kEndOfCaption) {
        in_caption_ = false;
        captions_ += '\n';
      } else if (c == '$' && depth_ == 0) {
        outside_ += kEndOfEquation;
      } else if (c != '$' && c != '{' && c != '}') {
        append(c == '~' ? " " : std::string_view(&c, 1));
      }
    }
    end_table();
    finish_equation();
    give_captions();
    return std::move(grids_);
  }

 private:
  /// An unescaped "45%" is a slip of pasting, not a comment that swallows the row.
  bool follows_number() const {
    return !cell_.empty() && is_digit(cell_.back()) && source_.peek_past_spaces() == '&';
  }

  void append(std::string_view text) {
    if (!in_caption_ && depth_ > 0 && row_line_ == 0 && !trim(text).empty()) row_line_ = source_.line();
    if (in_caption_) {
      captions_ += text;
    } else if (depth_ > 0) {
      cell_ += text;
    } else {
      outside_ += text;
    }
  }

  void command(const std::string& name) {
    if (source_.expand(name)) return;
    if (const auto printed = printed_by(name)) {
      append(*printed);
    } else if (const auto accent = accent_of(name)) {
      source_.put_back(source_.take_argument() + "{}" + std::string(*accent));
    } else if (!structure(name) && !rewritten(name)) {
      const auto count = unprinted_arguments(name);
      if (!count) return append("\\" + name + (depth_ > 0 ? "" : " "));
      if (depth_ == 0 && (name == "[" || name == "]" || name == "(" || name == ")"))
        outside_ += kEndOfEquation;
      skip_arguments(name, *count);
    }
  }

  void skip_arguments(const std::string& name, int count) {
    const auto skip_options = [&] {
      while (source_.peek() == '[' &&
             (count > 0 ||
              is_one_of(name, "toprule midrule bottomrule addlinespace makebox makecell num tablenum")))
        source_.take_group('[', ']');
    };
    if (count > 0 && source_.peek() == '*') source_.take();
    skip_options();
    if (name == "cmidrule") source_.take_group('(', ')');
    for (int k = 0; k < count; ++k) {
      source_.take_argument();
      if (name == "scalebox" || name == "raisebox" || name == "multirow") skip_options();
    }
  }

  /// Commands that stand for other source.
  bool rewritten(const std::string& name) {
    if (is_one_of(name, "frac tfrac dfrac nicefrac")) {
      const std::string above = source_.take_argument();
      source_.put_back(above + "{}/" + source_.take_argument() + "{}");
    } else if (is_one_of(name, "tnote tablenotemark tablefootmark footnotemark footnote sym")) {
      source_.take_group('[', ']');
      if (name != "footnotemark") source_.take_group();
      if (!trim(cell_).empty() && parse_measurement(cell_)) append("*");
    } else if (name == "textsuperscript" || name == "textsubscript") {
      append(name == "textsuperscript" ? "^" : "_");
    } else if (name == "tablehead") {
      source_.put_back(source_.take_argument() + "\\\\");
    } else if (name == "colhead") {
      source_.put_back(source_.take_argument() + "{}");
    } else if (is_one_of(name, "caption tablecaption")) {
      source_.take_group('[', ']');
      source_.put_back(source_.take_argument() + kEndOfCaption);
      in_caption_ = true;
    } else {
      return false;
    }
    return true;
  }

  bool structure(const std::string& name) {
    if (is_one_of(name, "\\ cr tabularnewline")) {
      if (source_.peek() == '*') source_.take();
      if (source_.peek() == '[') source_.take_group('[', ']');
      if (depth_ == 1 && !in_caption_) {
        end_row();
      } else {
        append(depth_ == 0 ? std::string(1, kEndOfEquation) : " ");
      }
    } else if (name == "begin" || name == "end") {
      environment(source_.take_group(), name == "begin");
    } else if (name == "startdata" || name == "enddata") {
      if (depth_ == 0 && name == "startdata") depth_ = 1;
      end_row();
    } else if (name == "multicolumn") {
      span_ = std::clamp(parse_int(source_.take_argument()).value_or(1), 1, 100);
      source_.take_argument();
    } else if (is_one_of(name, "newcommand renewcommand providecommand def")) {
      source_.define(name == "def");
    } else {
      return false;
    }
    return true;
  }

  void environment(const std::string& name, bool begins) {
    const bool has_columns =
        contains(name, "tabular") || contains(name, "deluxetable") || is_one_of(name, "array longtable tblr");
    if (!has_columns && !contains(name, "matrix")) {
      if (begins) source_.take_group('[', ']');
      if (depth_ == 0) outside_ += kEndOfEquation;
      if (depth_ == 0 && contains(name, "table")) give_captions();
      return;
    }
    if (begins && has_columns) {
      if (is_one_of(name, "tabular* tabularx tabulary")) source_.take_argument();
      source_.take_group('[', ']');
      source_.take_argument();
    }
    if (begins && name.ends_with("matrix*")) source_.take_group('[', ']');
    depth_ = std::max(depth_ + (begins ? 1 : -1), 0);
    if (begins && depth_ == 1) {
      finish_equation();
      is_equation_ = !contains(name, "tab") && name != "tblr";
      before_ = outside_.substr(outside_.rfind(kEndOfEquation) + 1);
      lead_in_ = outside_.substr(outside_.rfind(". ") + 1);
      outside_.clear();
    } else if (!begins && depth_ == 0) {
      end_table();
      if (contains(name, "table")) give_captions();
    }
  }

  /// A matrix in an equation may have a factor on either side, which is known once the text after it has been
  /// read.
  void finish_equation() {
    if (!std::exchange(is_equation_, false) || grids_.empty()) return;
    const std::string after = outside_.substr(0, outside_.find(kEndOfEquation));
    const std::string before = squeeze(before_);
    Grid& grid = grids_.back();
    grid.title += before.substr(0, before.find('=')).starts_with("ρ") ? "correlation " : "";
    const Hints hints = Hints::from(before);
    grid.title += hints.covariance ? "covariance\n" : hints.correlation ? "correlation\n" : "";
    grid.title += speaks_of_inverse(squeeze(lead_in_)) ? "inverse covariance\n" : "";
    grid.title += on_line(grid.line(0), [&] { return factor_around(before, after); });
    const std::size_t next_statement = std::min(after.find_first_of(",;"), after.size());
    outside_.erase(0, next_statement);
  }

  /// A caption belongs to the tables of its own float.
  void give_captions() {
    for (; captioned_ < grids_.size(); ++captioned_) grids_[captioned_].title += captions_;
    captions_.clear();
  }

  void end_cell() {
    grid_.add(replace_all(replace_all(squeeze(std::exchange(cell_, {})), "---", "—"), "--", "-"),
              source_.line());
    for (; span_ > 1; --span_) grid_.add("", source_.line());
  }

  void end_row() {
    end_cell();
    grid_.end_row(std::max(std::exchange(row_line_, 0), std::size_t{1}));
  }

  void end_table() {
    end_row();
    grid_.reading.emplace_back("a LaTeX table");
    is_equation_ = is_equation_ && (grid_.rows() > 0 || source_.at_end());
    if (grid_.rows() > 0) grids_.push_back(std::move(grid_));
    grid_ = Grid();
  }

  LatexSource source_;
  int depth_;  // of tables within tables; an inner one is just the text of a cell
  bool in_caption_ = false;
  bool is_equation_ = false;
  std::size_t row_line_ = 0;
  std::size_t captioned_ = 0;
  int span_ = 1;
  std::string cell_;
  std::string captions_;
  std::string before_;   // the equation up to the last matrix
  std::string lead_in_;  // likewise, from the start of its sentence
  std::string outside_;  // the text since the last table
  Grid grid_;
  std::vector<Grid> grids_;
};

}  // namespace

bool looks_like_latex(std::string_view text) {
  const std::string_view start = text.substr(0, 1U << 20U);
  return contains(start, "&") && (contains(start, "\\\\") || contains(start, "\\cr"));
}

std::vector<Grid> latex_grids(std::string_view text) { return LatexReader(text).run(); }

Format latex_format() {
  return {"latex", "LaTeX", Medium::text,
          [](const Input& input) {
            const bool is_latex = input.options.delimiter.empty() && looks_like_latex(input.text);
            return Fit::when(is_latex, Fit::likely, "it has '&' and '\\\\'");
          },
          [](const Input& input) { return read_grids(unnamed(latex_grids(input.text)), input.options); }};
}

}  // namespace constaudit
