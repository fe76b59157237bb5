#include "ingest/formats/pdg.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/base/text.hpp"
#include "ingest/formats/formats.hpp"
#include "ingest/formats/pdg_text.hpp"
#include "ingest/matrix_builder.hpp"

namespace constaudit {
namespace {

using Words = std::vector<std::string_view>;

bool is_fit_label(std::string_view word) {
  if (word == "Γ") return true;
  return (consume(word, "x") || consume(word, "Γ")) && !word.empty() &&
         std::all_of(word.begin(), word.end(), is_digit);
}

bool is_footnote_label(std::string_view word) {
  return word.size() > 2 && word.starts_with('(') && word.ends_with(')') &&
         parse_int(word.substr(1, word.size() - 2));
}

bool is_number(std::string_view word) {
  return word.size() < 20 && parse_decimal(word.substr(0, word.find_first_of("eEdDx*")));
}

/// A label, and then mostly numbers: a damaged row still counts, so that it is reported.
template <typename IsLabel>
bool is_row(const Words& cells, const IsLabel& is_label) {
  return cells.size() > 1 && is_label(cells[0]) &&
         2 * static_cast<std::size_t>(std::count_if(cells.begin() + 1, cells.end(), is_number)) + 1 >=
             cells.size();
}

/// The number after `word` in a sentence, if there is one.
std::optional<int> number_after(std::string_view sentence, std::string_view word) {
  const Words all = words(sentence);
  const auto at = std::find(all.rbegin(), all.rend(), word);
  return at == all.rend() || at == all.rbegin() ? std::nullopt : parse_int(*(at - 1));
}

class ListingReader {
 public:
  ListingReader(std::string_view text, const std::string& file_name) : text_(text) {
    for (const PdgLine& line : text_.lines) cells_.push_back(replace_all(line.text, " - ", " -"));
    identify(file_name);
  }

  Contents run() {
    for (at_ = 0; at_ < text_.lines.size();) {
      const std::size_t start = at_;
      try {
        step();
      } catch (const Error& error) {
        contents_.problems.push_back(fmt::format("the matrix that starts on line {} cannot be read: {}",
                                                 text_.lines[start].number, error.what()));
        for (++at_; at_ < text_.lines.size() && is_part_of_matrix(at_);) ++at_;
      }
    }
    if (contents_.tables.empty() && contents_.problems.empty())
      contents_.notes.emplace_back("this PDG listing has no correlation matrix");
    return std::move(contents_);
  }

 private:
  void identify(const std::string& file_name) {
    std::string_view name = file_name;
    if (consume(name, "rpp") && name.size() > 5 && parse_int(name.substr(0, 4))) {
      edition_ = name.substr(0, 4);
      name.remove_prefix(5);
      consume(name, "list-");
      particle_ = name.substr(0, name.find('.'));
      return;
    }
    particle_ = name.substr(0, name.find('.'));
    const std::string citation = replace_all(replace_all(text_.citation, "(", " "), ")", " ");
    for (const std::string_view word : words(citation)) {
      if (word.size() == 4 && parse_int(word) >= 1990) edition_ = word;
    }
  }

  Words cells(std::size_t k) const { return k < cells_.size() ? words(cells_[k]) : Words{}; }
  std::size_t line(std::size_t k) const { return text_.lines[std::min(k, cells_.size() - 1)].number; }

  template <typename IsLabel>
  bool is_label_line(std::size_t k, const IsLabel& is_label) const {
    const Words all = cells(k);
    return !all.empty() && std::all_of(all.begin(), all.end(), is_label);
  }

  bool is_fit_row(std::size_t k) const { return is_row(cells(k), is_fit_label); }
  bool is_part_of_matrix(std::size_t k) const {
    return is_fit_row(k) || is_label_line(k, is_fit_label) || is_row(cells(k), is_footnote_label);
  }
  bool starts_footnote_matrix(std::size_t k) const {
    return is_label_line(k, is_footnote_label) && is_row(cells(k + 1), is_footnote_label);
  }
  bool announces_fit(std::size_t k) const { return contains(text_.lines[k].text, "off-diagonal array"); }

  void step() {
    const std::string& text = text_.lines[at_].text;
    if (announces_fit(at_) || (text.starts_with('x') && is_fit_row(at_) && is_part_of_matrix(at_ + 1))) {
      read_fit();
    } else if (starts_footnote_matrix(at_) || contains(text, "Correlation matrix for")) {
      read_footnote();
    } else {
      ++at_;
    }
  }

  /// The rows of a strict lower triangle under `columns`: each stops short of the diagonal.
  void add_rows(LongForm& pairs, std::size_t first, std::size_t last, const Words& columns) const {
    for (const std::string_view label : columns) pairs.label(label, line(first));
    for (std::size_t k = first; k < last; ++k) {
      const Words row = cells(k);
      const std::size_t expected = std::min(k - first + 1, columns.size());
      if (row.size() != expected + 1)
        fail_at(line(k), "row {} has {}, where {} belong", row[0], counted(row.size() - 1, "number"),
                expected);
      if (k - first + 1 < columns.size() && row[0] != columns[k - first + 1])
        fail_at(line(k), "row {} stands where {} belongs", row[0], columns[k - first + 1]);
      for (std::size_t c = 0; c < expected; ++c) pairs.add(row[0], columns[c], row[c + 1], line(k));
    }
  }

  Table finish(const LongForm& pairs, bool percent, const std::string& name, std::string_view what) {
    ReadOptions options;
    options.kind = TableKind::correlation;
    options.percent = percent;
    Table table = pairs.build().finish(options, {});
    for (std::size_t i = 0; i < table.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (table.is_missing(i, j))
          fail_at(line(at_), "the matrix ends without the pair ({}, {})", table.quantities[j].key,
                  table.quantities[i].key);
      }
    }
    const std::size_t count = ++names_[name];
    table.id = {"PDG", edition_,
                squeeze(fmt::format("{} {} {}", particle_, name, count > 1 ? std::to_string(count) : ""))};
    table.citation =
        fmt::format("{}, {} listing, {}",
                    text_.citation.empty() ? squeeze("Particle Data Group " + edition_) : text_.citation,
                    particle_, what);
    table.title = fmt::format("{} listing, {}", particle_, what);
    table.reading.insert(table.reading.begin(), "a PDG listing");
    return table;
  }

  void read_fit() {
    constexpr std::size_t kLinesOfPreamble = 14;
    const std::size_t start = at_;
    std::size_t heading = start;
    while (heading > start - std::min(start, kLinesOfPreamble) &&
           !contains(text_.lines[heading].text, "FIT INFORMATION"))
      --heading;
    while (at_ < start + kLinesOfPreamble && at_ < cells_.size() && !is_fit_row(at_)) ++at_;
    if (!is_fit_row(at_)) fail("no row follows the announcement of an array");
    const std::string preamble = replace_all(text_.joined(heading, at_), "- ", "");

    LongForm pairs;
    do {
      const std::size_t first = at_;
      while (is_fit_row(at_)) ++at_;
      if (!is_label_line(at_, is_fit_label)) fail_at(line(at_), "the labels of the columns are missing");
      add_rows(pairs, first, at_, cells(at_));
    } while (is_fit_row(++at_));

    Table table = finish(pairs, true, "fit", "fit of the branching fractions");
    table.sums_to_one = contains(preamble, "sum to one");
    for (Quantity& quantity : table.quantities) text_.describe(quantity, heading);
    const auto parameters = number_after(preamble, "determine");
    if (parameters && static_cast<std::size_t>(*parameters) != table.size()) {
      table.defects.push_back(finding::kSizeMismatch(
          {}, fmt::format("The fit is said to determine {} parameters, but {} were read from its "
                          "matrix. Compare the listing from line {} of its text.",
                          *parameters, table.size(), line(start))));
    }
    contents_.tables.push_back(std::move(table));
  }

  void read_footnote() {
    constexpr std::size_t kLinesOfLegend = 100;
    const std::size_t start = at_;
    std::map<std::string, std::string, std::less<>> legend;
    std::size_t header = start;
    for (; !starts_footnote_matrix(header); ++header) {
      if (header == start + kLinesOfLegend || header + 1 >= cells_.size() ||
          (header > start && contains(cells_[header], "Correlation matrix for"))) {
        fail("no labels (1), (2), ... with rows of numbers follow it");
      }
      const Words row = cells(header);
      if (row.size() > 1 && is_footnote_label(row[0]))
        legend[std::string(row[0])] = typeset_mode(text_.lines[header].text.substr(row[0].size()));
    }
    for (at_ = header + 1; is_row(cells(at_), is_footnote_label);) ++at_;
    LongForm pairs;
    add_rows(pairs, header + 1, at_, cells(header));

    const std::string title = text_.joined(start, std::min(start + 2, header));
    std::string name = fmt::format("line {}", line(start));
    if (const std::size_t at = title.find("matrix for "); at != std::string::npos) {
      Words paper = words(std::string_view(title).substr(at + 11));
      paper.erase(
          std::find_if(paper.begin(), paper.end(),
                       [](std::string_view word) { return lower(word) == word && !is_digit(word[0]); }),
          paper.end());
      if (!paper.empty()) name = join({paper.begin(), paper.end()}, " ");
    }
    const bool has_points = contains(text_.joined(header + 1, at_), ".");
    Table table = finish(pairs, contains(title, "percent") || !has_points, name, "footnote to " + name);
    if (legend.size() > table.size())
      fail_at(line(at_), "it names {} quantities but has rows for {}", legend.size(), table.size());
    for (Quantity& quantity : table.quantities) quantity.name = legend[quantity.key];
    contents_.tables.push_back(std::move(table));
  }

  PdgText text_;
  std::vector<std::string> cells_;  // the lines again, with each minus joined to its number
  std::string edition_;
  std::string particle_;
  std::map<std::string, std::size_t> names_;
  std::size_t at_ = 0;
  Contents contents_;
};

}  // namespace

bool is_pdg_listing(std::string_view text) {
  const std::string_view start = text.substr(0, 1U << 22U);
  const bool describes_fit = contains(start, "An overall ") || contains(start, "A multiparticle ") ||
                             contains(start, "diagonal array");
  return (contains(start, "FIT INFORMATION") && describes_fit) ||
         (contains(start, "Citation: ") && contains(start, "(Particle Data Group)")) ||
         (contains(start, "Correlation matrix for") && contains(start, "branching fractions") &&
          contains(start, "(1) Γ"));
}

Contents read_pdg_listing(std::string_view text, const std::string& file_name) {
  return ListingReader(text, file_name).run();
}

Format pdg_text_format() {
  return {"pdg", "a PDG listing", Medium::text,
          [](const Input& input) {
            return Fit::when(is_pdg_listing(input.text), Fit::likely, "it has a listing's headings");
          },
          [](const Input& input) {
            Contents contents =
                read_pdg_listing(input.text, std::filesystem::path(input.origin).filename().string());
            // A text with no pages may only cite PDG, and hold a table of its own.
            if (contents.tables.empty() && contents.problems.empty() && !contents.notes.empty() &&
                !contains(input.text, "\f"))
              throw NotATable(contents.notes.front());
            return contents;
          }};
}

Format pdg_pdf_format() {
  Format format = pdg_text_format();
  format.medium = Medium::pdf;
  return format;
}

}  // namespace constaudit
