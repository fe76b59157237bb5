#include "ingest/grid/printouts.hpp"

#include <algorithm>
#include <span>

#include "core/base/error.hpp"
#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

using PrintedWords = std::vector<std::string_view>;

/// So many of the numbers at the start of every row are tried as the end of its label.
constexpr std::size_t kMostNumbersInLabel = 3;

bool is_not_available(std::string_view word) { return word == "NA" || word == "NaN"; }

bool is_printed_entry(std::string_view word) {
  return is_not_available(word) || (word.find_first_not_of("+-.0123456789eE") == std::string_view::npos &&
                                    std::any_of(word.begin(), word.end(), is_digit));
}

std::size_t printed_indent(std::string_view line) { return line.find_first_not_of(' '); }

std::string_view first_word(std::string_view line) { return trim(line).substr(0, trim(line).find(' ')); }

/// "3" for R's "[3,]" and "[,3]".
std::string_view plain_label(std::string_view word) {
  if (word.size() < 4 || !word.starts_with('[') || !word.ends_with(']')) return word;
  std::string_view number = word.substr(1, word.size() - 2);
  if (!consume(number, ",") && number.ends_with(',')) number.remove_suffix(1);
  return number.size() + 3 == word.size() && parse_int(number) ? number : word;
}

std::string label_from(std::span<const std::string_view> label_words) {
  std::vector<std::string> parts;
  for (const std::string_view word : label_words) parts.emplace_back(plain_label(word));
  return join(parts, " ");
}

struct Printout {
  std::vector<std::string> labels;
  std::vector<PrintedWords> rows;
  std::size_t slices = 0;
  std::size_t end = 0;  ///< The line after it.

  std::size_t columns() const { return rows.empty() ? 0 : rows.front().size(); }
};

class Unwrapper {
 public:
  explicit Unwrapper(std::string_view text) : lines_(lines_of(text)) {}

  std::optional<Unwrapped> run() {
    Unwrapped result;
    std::size_t copied = 0;
    for (std::size_t k = 0; k < lines_.size(); ++k) {
      if (trim(lines_[k]).starts_with("[ reached ") && contains(lines_[k], "max.print"))
        fail_at(k + 1, "R has left out the rest of the matrix; raise the option max.print, or use write.csv");
      std::optional<Printout> printout = starts_printout(k) ? printout_at(k) : std::nullopt;
      if (!printout) continue;
      if (needs_rewriting(*printout, k)) {
        for (; copied < k; ++copied) result.text.append(lines_[copied]) += '\n';
        rewrite(*printout, k, result);
        copied = printout->end;
      }
      k = printout->end - 1;
    }
    if (copied == 0) return std::nullopt;
    for (; copied < lines_.size(); ++copied) result.text.append(lines_[copied]) += '\n';
    return result;
  }

 private:
  bool starts_printout(std::size_t k) const {
    return k + 2 < lines_.size() && printed_indent(lines_[k + 1]) < printed_indent(lines_[k]) &&
           plain_label(first_word(lines_[k])) == plain_label(first_word(lines_[k + 1]));
  }

  /// The rows begin further left than their head, and none further right than the first.
  std::vector<PrintedWords> rows_under(std::size_t head) const {
    std::vector<PrintedWords> rows;
    for (std::size_t k = head + 1;
         k < lines_.size() && printed_indent(lines_[k]) < printed_indent(lines_[head]) &&
         printed_indent(lines_[k]) <= printed_indent(lines_[head + 1]);
         ++k) {
      PrintedWords row = words(lines_[k]);
      if (row.size() > 2 && std::count(row.begin(), row.end(), "...") > 0 && contains(lines_[head], "..."))
        fail_at(k + 1, "pandas has left out columns of the matrix; print it with to_string(), or use to_csv");
      if (row.size() > 2 && row[0].starts_with("..") && row.back() == "...")
        fail_at(k + 1, "pandas has left out rows of the matrix; print it with to_string(), or use to_csv");
      if (row.size() < 2 || !is_printed_entry(row.back()) || rows.size() > limits::kQuantities) break;
      rows.push_back(std::move(row));
    }
    return rows;
  }

  /// Adds the slice under `head`, if it has the printout's rows and its next columns.
  bool add_slice(std::size_t head, Printout& printout) const {
    const std::vector<PrintedWords> rows = rows_under(head);
    if (rows.size() < 2 || (printout.slices > 0 && rows.size() != printout.rows.size())) return false;
    PrintedWords heads = words(lines_[head]);
    if (heads.back() == "\\") heads.pop_back();
    std::size_t most = SIZE_MAX;
    for (const PrintedWords& row : rows)
      most = std::min(
          most, static_cast<std::size_t>(std::find_if_not(row.rbegin(), row.rend() - 1, is_printed_entry) -
                                         row.rbegin()));
    const std::size_t done = printout.columns();
    for (std::size_t count = most; count > 0 && count + kMostNumbersInLabel >= most; --count) {
      if (done + count > rows.size()) continue;
      std::vector<std::string> labels;
      labels.reserve(rows.size());
      for (const PrintedWords& row : rows)
        labels.push_back(label_from(std::span(row).first(row.size() - count)));
      const auto own = std::span(labels).subspan(done, count);
      if (label_from(heads) != join({own.begin(), own.end()}, " ") || (done > 0 && labels != printout.labels))
        continue;
      printout.labels = std::move(labels);
      printout.rows.resize(rows.size());
      for (std::size_t i = 0; i < rows.size(); ++i)
        printout.rows[i].insert(printout.rows[i].end(), rows[i].end() - static_cast<std::ptrdiff_t>(count),
                                rows[i].end());
      printout.end = head + 1 + rows.size();
      ++printout.slices;
      return true;
    }
    return false;
  }

  std::optional<Printout> printout_at(std::size_t head) const {
    Printout printout;
    while (head < lines_.size() && add_slice(head, printout)) {
      if (printout.columns() == printout.rows.size()) return printout;
      for (head = printout.end; head < lines_.size() && trim(lines_[head]).empty();) ++head;
    }
    if (printout.slices > 0 && trim(lines_[printout.end - printout.rows.size() - 1]).ends_with('\\'))
      fail_at(printout.end, "the printout stops after {} of its {} columns", printout.columns(),
              printout.rows.size());
    return std::nullopt;
  }

  static bool has_no_entries(const PrintedWords& row) {
    return std::all_of(row.begin(), row.end(), is_not_available);
  }

  bool needs_rewriting(const Printout& printout, std::size_t head) const {
    const auto is_hard = [](const std::string& label) {
      return label.find_first_of(" ,;|#") != std::string::npos;
    };
    return printout.slices > 1 || first_word(lines_[head]) == "[,1]" ||
           std::any_of(printout.labels.begin(), printout.labels.end(), is_hard) ||
           std::any_of(printout.rows.begin(), printout.rows.end(), has_no_entries);
  }

  /// An aliased coefficient in R, or a constant column in pandas, has no entries at all, and is left out.
  static void rewrite(const Printout& printout, std::size_t head, Unwrapped& result) {
    const std::size_t n = printout.rows.size();
    const auto label = [&](std::size_t i) {
      return '"' + replace_all(printout.labels[i], "\"", "\"\"") + '"';
    };
    std::vector<bool> is_kept;
    std::vector<std::string> left_out;
    for (std::size_t i = 0; i < n; ++i) {
      const auto is_empty_at = [&](const PrintedWords& row) { return is_not_available(row[i]); };
      is_kept.push_back(!has_no_entries(printout.rows[i]) ||
                        !std::all_of(printout.rows.begin(), printout.rows.end(), is_empty_at));
      if (is_kept.back()) {
        result.text += "  " + label(i);
      } else {
        left_out.push_back(quote(printout.labels[i]));
      }
    }
    for (std::size_t i = 0; i < n; ++i) {
      result.text += '\n' + (is_kept[i] ? label(i) : "");
      for (std::size_t j = 0; j < n && is_kept[i]; ++j) {
        if (is_kept[j]) result.text.append("  ").append(printout.rows[i][j]);
      }
    }
    result.text.append(printout.end - head - n, '\n');
    if (printout.slices > 1)
      result.reading.push_back(
          fmt::format("the {} slices from line {} on were joined", printout.slices, head + 1));
    if (!left_out.empty())
      result.reading.push_back(
          fmt::format("without {}, for which there are no numbers", list_in_words(left_out)));
  }

  std::vector<std::string_view> lines_;
};

}  // namespace

std::optional<Unwrapped> unwrap_printouts(std::string_view text) { return Unwrapper(text).run(); }

}  // namespace constaudit
