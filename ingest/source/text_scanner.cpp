#include "ingest/source/text_scanner.hpp"

#include <algorithm>
#include <filesystem>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"
#include "ingest/matrix_builder.hpp"
#include "ingest/source/expressions.hpp"
#include "ingest/source/release_names.hpp"
#include "ingest/source/surroundings.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kReach = 200;  // characters on either side, for files that are one long line
constexpr std::size_t kLinesOfARecord = 6;
constexpr std::size_t kLinesOfAStatement = 4;
constexpr std::size_t kLinesOfAComment = 3;
constexpr std::string_view kIgnoreMark = "constaudit: ignore";

bool has_a_letter(std::string_view text) {
  return std::any_of(text.begin(), text.end(),
                     [](char c) { return is_letter(c) || static_cast<unsigned char>(c) >= 0x80; });
}

/// What follows the end of an earlier record or statement on the same line.
std::string_view last_record_of(std::string_view text) {
  for (const std::string_view end : {"},", "/>", ";"}) {
    if (const std::size_t at = text.rfind(end); at != std::string_view::npos)
      text.remove_prefix(at + end.size());
  }
  return text;
}

/// The text of the field `key` in `"key": "text"`, `key="text"` or `<key>text</key>`.
std::string field_in(std::string_view text, std::string_view key) {
  const std::size_t at = lower(text).find(key);
  if (at == std::string::npos) return "";
  std::string_view rest = text.substr(at + key.size());
  consume(rest, "s");
  rest = rest.substr(std::min(rest.find_first_not_of("\"' "), rest.size()));
  if (!consume(rest, ":") && !consume(rest, "=") && !consume(rest, ">")) return "";
  rest = rest.substr(std::min(rest.find_first_not_of("\"' "), rest.size()));
  return std::string(trim(rest.substr(0, rest.find_first_of("\"',<\n"))));
}

/// Whether it has enough digits to be known by them.
bool is_worth_a_look(const Literal& literal) {
  constexpr std::size_t kLeastOfAFraction = 3;
  constexpr std::size_t kLeastOfAnInteger = 5;
  return literal.digits >= (literal.has_exponent   ? 1
                            : literal.is_integer() ? kLeastOfAnInteger
                                                   : kLeastOfAFraction);
}

class TextScanner {
 public:
  TextScanner(std::string_view text, const std::string& path, const MentionSink& sink)
      : lines_(lines_of(text)),
        sink_(sink),
        releases_(std::filesystem::path(path).filename().string()),
        is_fortran_(has_ending(path, " .f .for .ftn .fpp .f77 .f90 .f95 .f03 .f08 .f18 ")) {}

  void run(const std::multimap<std::size_t, Mention>& rows) {
    for (at_ = 0; at_ < lines_.size(); ++at_) {
      comment_ = start_of_comment(line(), is_fortran_);
      release_ = releases_.of_next(line(), comment_);
      if (contains(line(), kIgnoreMark)) continue;
      if (!rows.contains(at_ + 1)) scan_line();
      for (auto [row, end] = rows.equal_range(at_ + 1); row != end; ++row) give(row->second);
    }
    for (const auto& [number, row] : rows) {
      if (number == 0 || number > lines_.size()) sink_.take(row);
    }
  }

 private:
  std::string_view line() const { return lines_[at_]; }
  std::string_view code() const { return line().substr(0, std::min(comment_, kReach)); }
  std::string_view code_of(std::size_t k) const {
    const std::string_view text = lines_[k].substr(0, kReach);
    return trim(text.substr(0, start_of_comment(text, is_fortran_)));
  }

  void give(Mention mention) const {
    mention.release = release_;
    for (Mention& operand : mention.operands) operand.release = release_;
    sink_.take(mention);
  }

  void scan_line() {
    bool has_number = false;
    std::size_t end_of_last = 0;
    for (std::size_t from = 0; const auto literal = next_literal(line(), from);) {
      const std::size_t start = std::max(end_of_last, literal->begin - std::min(literal->begin, kReach));
      const std::string_view before = line().substr(start, literal->begin - start);
      const bool is_factor = stripped(before, " ").ends_with('*') &&
                             has_a_letter(before.substr(start_of_value(before))) &&
                             !contains(lower(before), "pi");
      const std::size_t begin = is_factor ? literal->begin : start + start_of_value(before);
      const bool may_be_named = has_a_letter(before) || end_of_last == 0;
      const auto expression = may_be_named && begin >= from
                                  ? expression_at(line(), begin, is_single_by_default(begin))
                                  : std::nullopt;
      from = literal->end;
      if (expression && expression->end >= literal->end) {
        from = expression->end;
        give(mention_of(*expression, start, begin));
      } else if (is_worth_a_look(*literal) || (literal->digits > 0 && is_assigned_to_a_constant(before))) {
        give(mention_of(*literal, start));
      } else {
        continue;
      }
      end_of_last = from;
      has_number |= literal->begin < comment_;
    }
    if (!has_number) note_formula();
  }

  /// Where an expression would start that has the next number in it.
  static std::size_t start_of_value(std::string_view before) {
    if (const std::size_t directive = before.find("define");
        directive != std::string_view::npos && trim(before).starts_with('#'))
      return std::min(
          before.find_first_of(" \t", before.find_first_not_of(" \t", directive + sizeof "define")),
          before.size());
    const std::size_t mark = before.find_last_of("=,:{[\"'");
    return mark == std::string_view::npos ? 0 : mark + 1;
  }

  bool is_single_by_default(std::size_t place) const { return is_fortran_ && place < comment_; }

  bool is_assigned_to_a_constant(std::string_view before) const {
    const std::string_view text = stripped(before, " \t(-");
    const bool is_directive = text.starts_with('#') && contains(text, "define");
    return (text.ends_with('=') || text.ends_with(':') || is_directive) && sink_.is_wanted(text);
  }

  void note_formula() const {
    const std::size_t equals = code().find('=');
    if (equals == std::string_view::npos || code().find_first_of("*/^", equals) == std::string_view::npos ||
        !sink_.is_wanted(code().substr(0, equals)))
      return;
    Mention mention{at_ + 1};
    read_labels(code().substr(0, equals + 1), mention);
    mention.context = stripped(code().substr(equals + 1), " \t;");
    if (!mention.labels.empty()) mention.title = mention.labels.front();
    give(std::move(mention));
  }

  Mention mention_of(const Literal& literal, std::size_t start) const {
    Mention mention = surroundings_of(start, literal.begin, literal.end);
    try {
      mention.measured = parse_measurement(literal.spelled);
    } catch (const Error&) {
      mention.is_past_limits = true;
    }
    if (!mention.measured || literal.begin >= comment_) return mention;
    const SinglePrecision::Variable variable = literal.digits > 1 && mention.is_definition
                                                   ? variable_in(code())
                                                   : SinglePrecision::Variable::unstated;
    // Outside Fortran, a literal is single only where its author says so.
    const bool is_chosen =
        literal.type == Literal::Type::single && variable != SinglePrecision::Variable::wider;
    if (is_single(literal, is_fortran_) || variable == SinglePrecision::Variable::single)
      mention.single = {nearest_single(mention.measured->value),
                        is_chosen ? SinglePrecision::Variable::single : variable};
    return mention;
  }

  Mention mention_of(const Expression& expression, std::size_t start, std::size_t begin) const {
    Mention mention = surroundings_of(start, begin, expression.end);
    for (const Literal& literal : expression.operands) {
      Mention& operand = mention.operands.emplace_back(mention_of(literal, start));
      // In 1.380649 - 23, which has lost its "e", the first number is meant to have the constant's size.
      operand.is_operand =
          line().substr(begin, expression.end - begin).find_first_of("*/^") != std::string_view::npos;
      if (!mention.title.empty()) operand.title = mention.title;
    }
    mention.measured = Measurement{expression.value};
    mention.leeway = expression.leeway;
    const SinglePrecision::Variable variable = variable_in(code());
    const bool is_chosen = !is_fortran_ && variable != SinglePrecision::Variable::wider;
    if (expression.in_single)
      mention.single = {*expression.in_single, is_chosen ? SinglePrecision::Variable::single : variable};
    return mention;
  }

  /// Of the number from `begin` to `end`, whose names may go back to `start`.
  Mention surroundings_of(std::size_t start, std::size_t begin, std::size_t end) const {
    const bool is_in_comment = begin >= comment_;
    const bool is_first = start == 0;
    if (is_in_comment) start = std::max(start, comment_);
    std::string before(last_record_of(line().substr(start, begin - start)));
    if (before.starts_with('#')) std::replace(before.begin(), before.end(), '\t', ' ');
    std::size_t top = at_;
    if (is_first && !is_in_comment && !has_a_letter(before)) top = add_earlier_lines(before);

    Mention mention{at_ + 1};
    read_labels(
        is_in_comment ? before.substr(std::min(before.find_first_not_of(" /*#!%;"), before.size())) : before,
        mention);
    // In a sentence, a name before a number need not be given that value.
    if (is_in_comment && !contains(before, "=")) mention.is_definition = false;
    const std::string_view after = line().substr(end, kReach);
    const std::size_t code_size =
        is_in_comment || comment_ < end ? after.size() : std::min(comment_ - end, after.size());
    const std::string_view rest =
        after.substr(0, std::min({code_size, after.find("*/"), after.find(" %"), after.find(" !")}));
    const std::string_view comment = after.substr(rest.size());
    read_sequel(mention.labels.empty() ? std::string(rest) : with_later_lines(rest), mention);
    if (!is_in_comment && !mention.labels.empty() && stripped(rest, " \t&\\").empty() &&
        at_ + 1 < lines_.size()) {
      const std::string_view next = stripped(lines_[at_ + 1], " \t&");
      mention.is_operand |= (next.starts_with('*') && !next.starts_with("*/")) || next.starts_with("/ ");
    }
    mention.context = before + " " + std::string(comment);
    if (!comment.empty()) read_comment(comment, rest, mention);

    const std::string_view target = mention.is_definition || begin > kReach ? "" : target_of(code());
    if (!target.empty()) mention.headings.emplace_back(target);
    mention.title = !target.empty()          ? std::string(target)
                    : mention.labels.empty() ? ""
                                             : mention.labels.front();
    if (is_first && !is_in_comment) read_comment_above(top, mention);
    if (contains(before, "alue") || contains(before, "val") || contains(before, "magnitude"))
      read_record(before, after, mention);
    return mention;
  }

  /// Puts before a bare number the lines that its statement began with, and gives the first of them.
  std::size_t add_earlier_lines(std::string& before) const {
    std::size_t top = at_;
    while (top > 0 && at_ - top < kLinesOfAStatement) {
      const std::string_view text = stripped(code_of(top - 1), " \t&\\");
      const bool is_continued = code_of(top - 1).size() != text.size();
      const bool opens = !text.empty() && contains("([{=:", text.substr(text.size() - 1));
      const auto number = next_literal(text, 0);
      if (!(opens || is_continued || text.ends_with(',')) ||
          (number && (is_worth_a_look(*number) || !has_a_letter(text))))
        break;
      before = fmt::format("{} {}", text, before);
      --top;
      if (opens) break;
    }
    return top;
  }

  /// With the arguments that follow on the next lines.
  std::string with_later_lines(std::string_view rest) const {
    std::string text(trim(rest));
    for (std::size_t k = at_ + 1; k < std::min(lines_.size(), at_ + kLinesOfAStatement) &&
                                  text.starts_with(',') && text.ends_with(',');
         ++k)
      text += code_of(k);
    return text;
  }

  static void read_comment(std::string_view comment, std::string_view rest, Mention& mention) {
    // After several definitions on one line, it need not be about this one.
    std::vector<std::string>& phrases = contains(rest, "=") ? mention.headings : mention.remarks;
    for (std::string& phrase : phrases_of(comment)) phrases.push_back(std::move(phrase));
    mention.stated_power = power_stated_in(comment);
  }

  /// A blank line may stand between. Only its last line can be a name or a unit; the others are hints.
  void read_comment_above(std::size_t top, Mention& mention) const {
    if (top > 1 && trim(lines_[top - 1]).empty()) --top;
    if (top == 0 || mention.labels.empty() || !code_of(top - 1).empty()) return;
    if (top > 1 && trim(lines_[top - 1]) == "*/") --top;
    const std::string_view comment = lines_[top - 1].substr(0, kReach);
    mention.context += " " + std::string(comment);
    for (std::string& phrase : phrases_of(comment)) mention.headings.push_back(std::move(phrase));
    if (mention.stated_power == 0) mention.stated_power = power_stated_in(comment);
    for (std::size_t k = top - 1;
         k-- > 0 && top - k <= kLinesOfAComment && code_of(k).empty() && !lines_[k].empty();)
      mention.preamble += " " + std::string(lines_[k].substr(0, kReach));
  }

  /// A record is the lines that are indented as this one is, and the line that opens them.
  void read_record(std::string_view before, std::string_view after, Mention& mention) const {
    const std::string_view key = stripped(before, " \t\"':=>(");
    if (!has_word(key.substr(key.find_last_of(" \t\"'<{(,") + 1), "value val magnitude") ||
        contains(key.substr(key.find_last_of(" \t\"'<{(,") + 1), "_"))
      return;
    const auto indent = [&](std::size_t k) { return lines_[k].find_first_not_of(" \t"); };
    std::string record =
        fmt::format("{}\n{}\n", before, after.substr(0, std::min(after.find('}'), after.find("/>"))));
    const bool is_whole = contains(before, "{") || (contains(before, "<") && contains(before, "="));
    for (std::size_t k = at_; !is_whole && k-- > 0 && at_ - k <= kLinesOfARecord;) {
      const bool opens = indent(k) < indent(at_);
      if (!opens && (indent(k) != indent(at_) || indent(k) == 0)) break;
      const std::string_view text = lines_[k].substr(0, kReach);
      record += fmt::format("{}\n", text);
      if (opens || has_word(text, "name symbol description")) {
        Mention field;
        read_labels(text.substr(0, text.find("</")), field);
        mention.labels.insert(mention.labels.end(), field.labels.begin(), field.labels.end());
        mention.context += " " + std::string(text);
      }
      if (opens) break;
    }
    for (std::size_t k = at_ + 1; !is_whole && k < std::min(lines_.size(), at_ + kLinesOfARecord) &&
                                  indent(k) == indent(at_) && indent(k) > 0;
         ++k)
      record += fmt::format("{}\n", lines_[k].substr(0, kReach));
    if (const std::string name = field_in(record, "name"); !name.empty()) {
      mention.labels.insert(mention.labels.begin(), name);
      mention.context += " " + name;
    }
    if (const std::string unit = field_in(record, "unit"); !unit.empty()) mention.unit = unit;
    mention.is_definition = !mention.labels.empty();
    if (mention.is_definition) mention.title = mention.labels.front();
  }

  std::vector<std::string_view> lines_;
  const MentionSink& sink_;
  ReleaseNames releases_;
  bool is_fortran_;
  std::size_t at_ = 0;
  std::size_t comment_ = 0;  // where this line's starts
  NamedRelease release_;
};

}  // namespace

bool has_ending(const std::string& path, std::string_view endings) {
  const std::string ending = lower(std::filesystem::path(path).extension().string());
  return contains(endings, " " + (ending.empty() ? "none" : ending) + " ");
}

void scan_text(std::string_view text, const std::string& path, const MentionSink& sink,
               const std::multimap<std::size_t, Mention>& rows) {
  TextScanner(text, path, sink).run(rows);
}

}  // namespace constaudit
