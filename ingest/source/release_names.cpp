#include "ingest/source/release_names.hpp"

#include <algorithm>

#include "core/base/limits.hpp"
#include "core/base/text.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kReachOfCodata = 26;  // "CODATA recommended values: 2014"
constexpr std::size_t kLongestNamedLine = 400;
constexpr int kFirstRelease = 1969;

/// Or of a standard that is older than those which are known.
bool is_year_of_a_release(int year) { return year <= 1986 || (year >= 1998 && (year - 1998) % 4 == 0); }

/// As '2014', h_2014 and `year == 2014` are, and a date or a quantity is not.
bool is_used_as_a_name(std::string_view before, std::string_view after) {
  const bool is_quoted = (before.ends_with('"') && after.starts_with('"')) ||
                         (before.ends_with('\'') && after.starts_with('\''));
  const bool is_key = trim(before).empty() && after.starts_with(':');
  const bool ends_a_name = !before.empty() && (is_letter(before.back()) || before.back() == '_');
  return is_quoted || is_key || ends_a_name || trim(before).ends_with("==") || before.ends_with("case ");
}

/// Nothing if the text names two releases.
NamedRelease release_in(std::string_view text) {
  NamedRelease found;
  for (std::size_t at = 0, end = 0; at < text.size(); at = std::max(end, at + 1)) {
    for (end = at; end < text.size() && is_digit(text[end]);) ++end;
    const bool is_short = end - at == 2 && at > 0 && (text[at - 1] == 'a' || text[at - 1] == 'A');
    const bool is_long = end - at == 4 && (text.substr(at, 2) == "19" || text.substr(at, 2) == "20");
    if (!is_short && !is_long) continue;
    const std::string before =
        lower(text.substr(at - std::min(at, kReachOfCodata), std::min(at, kReachOfCodata)));
    const std::string after = lower(text.substr(end, kReachOfCodata));
    const bool is_fraction =
        before.ends_with('.') || (after.size() > 1 && after[0] == '.' && is_digit(after[1]));
    if (is_fraction || (is_short && !before.ends_with("codata"))) continue;
    int year = parse_int(text.substr(at, end - at)).value_or(0);
    if (is_short) year += year + 1900 >= kFirstRelease ? 1900 : 2000;
    const bool says_codata = contains(before, "codata") || contains(after, "codata");
    const bool may_be_one =
        is_year_of_a_release(year) && (contains(before, "nist ") || is_used_as_a_name(before, after));
    if (year < kFirstRelease || !(says_codata || may_be_one)) continue;
    if (!found.year.empty() && found.year != std::to_string(year)) return {};
    found = {std::to_string(year), says_codata};
  }
  return found;
}

}  // namespace

ReleaseNames::ReleaseNames(std::string_view file_name) {
  if (NamedRelease named = release_in(file_name); named.is_firm) scopes_.push_back({std::move(named)});
}

bool ReleaseNames::is_ended_by(std::string_view code, std::size_t indent, bool is_blank_line, Scope& scope) {
  switch (scope.end) {
    case Scope::End::file:
      return false;
    case Scope::End::outdent:
      return !code.empty() && indent <= scope.indent && code != "{";
    case Scope::End::brace:
      scope.braces += std::count(code.begin(), code.end(), '{') - std::count(code.begin(), code.end(), '}');
      return contains(code, "}") && scope.braces <= 0;
    case Scope::End::end_module:
      return (lower(code) == "end" && indent <= scope.indent) || lower(code).starts_with("end module");
    case Scope::End::blank_line:
      scope.has_begun |= !code.empty();
      return is_blank_line && scope.has_begun;
  }
  return false;
}

NamedRelease ReleaseNames::of_next(std::string_view line, std::size_t comment) {
  const std::string_view code = trim(line.substr(0, comment));
  const std::size_t indent = line.find_first_not_of(" \t");
  for (auto scope = scopes_.begin(); scope != scopes_.end();)
    scope = is_ended_by(code, indent, indent == std::string_view::npos, *scope) ? scopes_.erase(scope)
                                                                                : scope + 1;
  if (line.size() > kLongestNamedLine) return scopes_.empty() ? NamedRelease() : scopes_.back().release;

  NamedRelease named = release_in(code);
  const bool is_in_code = !named.year.empty();
  if (!is_in_code) named = {release_in(line.substr(comment)).year, false};
  if (named.year.empty()) return scopes_.empty() ? named : scopes_.back().release;
  if (scopes_.size() >= limits::kNesting) scopes_.pop_back();
  if (code.empty()) {
    scopes_.push_back({named, Scope::End::blank_line});
  } else if (is_in_code) {
    const bool is_namespace = contains(code, "namespace ") && !contains(code, ";");
    const Scope::End end = is_namespace                         ? Scope::End::brace
                           : lower(code).starts_with("module ") ? Scope::End::end_module
                                                                : Scope::End::outdent;
    Scope scope{named, end, indent};
    if (!is_namespace || !is_ended_by(code, indent, false, scope)) scopes_.push_back(std::move(scope));
  }
  return named;
}

}  // namespace constaudit
