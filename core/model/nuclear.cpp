#include "core/model/nuclear.hpp"

#include "core/base/text.hpp"

namespace constaudit {

std::optional<NuclearName> nuclear_name(const TableId& id) {
  const std::string& name = id.name;
  const std::size_t start = name.find(" MF3");
  if (start == std::string::npos) return std::nullopt;
  const std::size_t end = std::min(name.find(" (", start), name.size());
  const std::string part = name.substr(start + 1, end - start - 1);
  const std::vector<std::string_view> parts = words(part);
  if (parts.size() < 2 || !(parts[1].starts_with("MT") || parts[1] == "all")) return std::nullopt;
  return NuclearName{name.substr(0, start) + name.substr(end), part};
}

}  // namespace constaudit
