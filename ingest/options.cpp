#include "ingest/options.hpp"

#include "core/base/text.hpp"
#include "core/model/names.hpp"

namespace constaudit {

std::vector<std::pair<std::string_view, std::string>> ReadOptions::given() const {
  std::vector<std::pair<std::string_view, std::string>> options;
  const auto add = [&](std::string_view name, const std::string& value) {
    if (!value.empty()) options.emplace_back(name, value);
  };
  const auto yes_or_no = [](const std::optional<bool>& choice) -> std::string {
    if (!choice) return "";
    return *choice ? "yes" : "no";
  };
  add("source", id.source);
  add("release", id.release);
  add("name", id.name);
  add("copied-by", copied_by);
  add("format", format);
  add("layout", layout == Layout::automatic ? "" : name_of(layout));
  add("kind", kind ? name_of(*kind) : "");
  add("percent", yes_or_no(percent));
  add("diagonal", yes_or_no(diagonal));
  add("digits", digits ? std::to_string(*digits) : "");
  add("step", step);
  add("encoding", encoding);
  add("delimiter", delimiter);
  add("decimal", decimal_mark);
  add("sheet", sheet);
  add("columns", join(columns, ","));
  add("uncertainties-on-diagonal", uncertainties_on_diagonal ? "yes" : "");
  add("missing-zero", missing_zero ? "yes" : "");
  add("symmetrize", symmetrize ? "yes" : "");
  return options;
}

std::string ReadOptions::describe() const {
  std::vector<std::string> parts;
  for (const auto& [name, value] : given()) parts.push_back(fmt::format("{}={}", name, value));
  return join(parts, " ");
}

}  // namespace constaudit
