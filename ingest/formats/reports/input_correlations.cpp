#include <algorithm>
#include <set>

#include "core/base/text.hpp"
#include "ingest/formats/reports/reports.hpp"
#include "ingest/matrix_builder.hpp"

namespace constaudit {
namespace {

/// So many lines without a pair end a table. It is enough to cross a page's foot and the next one's head.
constexpr std::size_t kLinesThatEndATable = 5;
constexpr std::size_t kMostCaptionLines = 5;

/// "A2", "B38.1".
bool is_item_number(std::string_view label) {
  return label.size() > 1 && label[0] >= 'A' && label[0] <= 'Z' && is_digit(label[1]) &&
         label.find_first_not_of("0123456789.", 1) == std::string_view::npos;
}

struct PrintedPair {
  std::string first;
  std::string second;
  std::string coefficient;  ///< As it stands, so that a sign that was not understood is refused.
};

/// Each "r(A1, A2) = 0.348" that is set apart as a cell, and is not part of a sentence.
std::vector<PrintedPair> pairs_in(std::string_view line) {
  std::vector<PrintedPair> pairs;
  std::size_t end_of_last = 0;
  for (std::size_t at = line.find("r("); at != std::string_view::npos; at = line.find("r(", at + 1)) {
    const std::size_t close = line.find(')', at);
    if (close == std::string_view::npos) break;
    const std::string_view before = line.substr(end_of_last, at - end_of_last);
    const auto labels = split(replace_all(line.substr(at + 2, close - at - 2), ";", ","), ',');
    if (!(trim(before).empty() || before.ends_with("  ")) || labels.size() != 2 ||
        !is_item_number(labels[0]) || !is_item_number(labels[1]))
      continue;
    end_of_last = std::min({line.find("  ", close), line.find(" r(", close), line.size()});
    std::string_view value = trim(line.substr(close + 1, end_of_last - close - 1));
    consume(value, "=");
    pairs.push_back({labels[0], labels[1], std::string(trim(value))});
  }
  return pairs;
}

struct ReportCaption {
  std::string number;  ///< "XIV.A.2"
  std::string text;    ///< In lower case. It may run into the other column of its page.
  std::size_t at;      ///< Its first line.
};

std::vector<ReportCaption> captions_in(const std::vector<ReportLine>& lines) {
  std::vector<ReportCaption> captions;
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const std::string_view line = lines[k].text;
    for (std::size_t at = line.find("TABLE "); at != std::string_view::npos;
         at = line.find("TABLE ", at + 1)) {
      const std::string_view number = words(line.substr(at)).at(1);  // the line is trimmed, so there is one
      if (!number.ends_with('.')) continue;
      std::string text(line.substr(at));
      for (std::size_t next = k + 1; next < std::min(k + kMostCaptionLines, lines.size()); ++next) {
        if (!pairs_in(lines[next].text).empty() || contains(lines[next].text, "TABLE ")) break;
        text += " " + lines[next].text;
      }
      captions.push_back(
          {std::string(number.substr(0, number.size() - 1)), replace_all(lower(squeeze(text)), "- ", ""), k});
    }
  }
  return captions;
}

bool announces_input_correlations(const ReportCaption& caption) {
  const std::string_view start = std::string_view(caption.text).substr(0, caption.number.size() + 50);
  return contains(start, "correlation coefficients") && !contains(start, "the ") &&
         contains(caption.text, "input data");
}

/// The 0.0001 of "r(xi, xj) > 0.0001", whatever has become of the sign.
std::optional<Decimal> limit_in(const ReportCaption& caption) {
  const std::string_view start = std::string_view(caption.text).substr(0, caption.text.find("input data"));
  const std::size_t at = start.find("0.0");
  return at == std::string_view::npos ? std::nullopt : parse_decimal(words(start.substr(at)).front());
}

struct InputKind {
  std::string_view name;
  std::string_view title;
};

/// By its own caption or, where that is silent, by the caption of the table of data that it refers to.
InputKind kind_of(const ReportCaption& caption, const std::vector<ReportCaption>& captions) {
  constexpr InputKind kOther{"other", "the other input data"};
  std::vector<std::string_view> texts = {caption.text};
  for (const ReportCaption& data : captions) {
    if (&data != &caption && contains(caption.text, fmt::format("in table {}.", lower(data.number))))
      texts.push_back(std::string_view(data.text).substr(0, data.text.find(". ", data.number.size() + 8)));
  }
  for (const std::string_view text : texts) {
    if (contains(text, "excepted") || contains(text, "fine-structure")) return kOther;
    if (contains(text, "antiprotonic"))
      return {"antiprotonic_helium", "the input data on antiprotonic helium"};
    if (contains(text, "lattice spacing"))
      return {"silicon", "the input data on silicon and the x-ray units"};
    if (contains(text, "related to r") || contains(text, "rydberg") ||
        contains(text, "hydrogen and deuterium"))
      return {"rydberg", "the input data for the Rydberg constant"};
  }
  return kOther;
}

/// A2 before A10, and B2.1 before B2.2.
bool precedes_in_report(const std::string& a, const std::string& b) {
  const auto order = [](const std::string& label) {
    std::vector<int> numbers = {label[0]};
    for (const std::string& part : split(label.substr(1), '.'))
      numbers.push_back(parse_int(part).value_or(0));
    return std::pair(numbers, label);
  };
  return order(a) < order(b);
}

/// Nothing if no pair stands under the caption.
std::optional<Table> table_under(const ReportCaption& caption, const std::vector<ReportLine>& lines) {
  std::vector<std::pair<PrintedPair, std::size_t>> pairs;
  std::set<std::string, decltype(&precedes_in_report)> labels(precedes_in_report);
  for (std::size_t k = caption.at + 1, gap = 0; k < lines.size() && gap++ <= kLinesThatEndATable; ++k) {
    if (contains(lines[k].text, "TABLE ") && contains(lines[k].text, "oefficients")) break;
    const std::vector<PrintedPair> row = pairs_in(lines[k].text);
    // After a gap, a lone pair is an equation of the text, unless a new page has begun.
    if (row.size() == 1 && !pairs.empty() && gap > 2 && lines[k].page == lines[caption.at].page) break;
    for (const PrintedPair& pair : row) {
      pairs.emplace_back(pair, lines[k].number);
      labels.insert({pair.first, pair.second});
      gap = 0;
    }
  }
  if (pairs.empty()) return std::nullopt;
  LongForm form;
  for (const std::string& label : labels) form.label(label, lines[caption.at].number);
  for (const auto& [pair, line] : pairs) form.add(pair.first, pair.second, pair.coefficient, line);
  ReadOptions known;
  known.kind = TableKind::correlation;
  known.percent = false;
  known.missing_zero = true;
  Table table = form.build().finish(known, {});
  table.printing.caption_zero_limit = limit_in(caption);
  table.reading = {fmt::format("{} in the text of a CODATA report", counted(pairs.size(), "pair")),
                   limit_in(caption)
                       ? fmt::format("pairs that are not printed are below {} in size, as the caption says",
                                     limit_in(caption)->str())
                       : "pairs that are not printed are taken as negligible, as the caption gives no limit"};
  return table;
}

}  // namespace

Contents read_input_correlations(const std::vector<ReportLine>& lines, const std::string& release) {
  const std::vector<ReportCaption> captions = captions_in(lines);
  Contents contents;
  std::set<std::string_view> found;
  for (const ReportCaption& caption : captions) {
    if (!announces_input_correlations(caption)) continue;
    const std::string place = fmt::format("table {}, page {}", caption.number, lines[caption.at].page);
    const InputKind kind = kind_of(caption, captions);
    try {
      std::optional<Table> table = within(place, [&] { return table_under(caption, lines); });
      if (!table) {
        contents.notes.push_back(place + ", was not read, as it has no pairs of the form r(A1, A2) = 0.123");
        continue;
      }
      table->id = {std::string(kCodata), release, fmt::format("{}{}", kInputsPrefix, kind.name)};
      table->title = fmt::format("Correlations of {} ({})", kind.title, place);
      table->citation = fmt::format("CODATA recommended values of the fundamental physical constants: {}, {}",
                                    release, place);
      contents.tables.push_back(std::move(*table));
      found.insert(kind.name);
    } catch (const Error& error) {
      contents.problems.emplace_back(error.what());
    }
  }
  for (const std::string_view name : {"rydberg", "other"}) {
    if (!found.contains(name))
      contents.notes.push_back(fmt::format(
          "the table {}{}, which every report from 1998 to 2018 has, was not found", kInputsPrefix, name));
  }
  return contents;
}

}  // namespace constaudit
