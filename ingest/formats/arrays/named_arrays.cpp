#include "ingest/formats/arrays/named_arrays.hpp"

#include <algorithm>
#include <set>

#include "core/base/text.hpp"
#include "ingest/grid/qualifiers.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostSkipsNamed = 5;

std::string_view last_part(std::string_view path) { return path.substr(path.rfind('/') + 1); }

/// The first child with one of these keys, and with `count` children of its own.
const TreeNode* list_among(const TreeNode& map, std::string_view keys, std::size_t count) {
  for (const std::string_view key : words(keys)) {
    if (map[key].children.size() == count) return &map[key];
  }
  return nullptr;
}

constexpr std::string_view kLabelKeys = "observables names labels parameters params keys columns values";
constexpr std::string_view kValueKeys = "values means mean central central_values centrals best_fit popt";

/// A flavio observable is a name with its bin: "<FL>(B0->K*mumu) 0.1 0.98".
std::string label_of(const TreeNode& entry, bool is_value) {
  if (!entry.key.empty() || entry.children.empty())
    return std::string(!entry.key.empty() ? entry.key : is_value ? "" : entry.text);
  std::vector<std::string> parts;
  if (entry.has("name")) parts.emplace_back(entry["name"].text);
  for (const TreeNode& field : entry.children) {
    if (!contains(" name value error uncertainty unit ", fmt::format(" {} ", field.key)) &&
        !field.text.empty())
      parts.emplace_back(field.text);
  }
  return join(parts, " ");
}

void take_labels(const TreeNode& neighbours, Table& table) {
  const TreeNode* list = list_among(neighbours, kLabelKeys, table.size());
  if (list == nullptr) return;
  std::vector<std::string> labels;
  for (const TreeNode& entry : list->children)
    labels.push_back(squeeze(label_of(entry, list->key == "values")));
  if (std::find(labels.begin(), labels.end(), "") != labels.end()) return;
  const bool repeat = std::set(labels.begin(), labels.end()).size() < labels.size();
  for (std::size_t i = 0; i < table.size(); ++i)
    table.quantities[i].key = table.quantities[i].published_key =
        repeat ? fmt::format("{} [{}]", labels[i], i + 1) : labels[i];
}

/// EOS keeps an upper and a lower statistical error, and a systematic one.
std::vector<ErrorBar> bars_of(const TreeNode& neighbours, std::size_t i, std::size_t count) {
  const auto size = [&](std::string_view keys) {
    const TreeNode* list = list_among(neighbours, keys, count);
    return list != nullptr ? parse_decimal(list->children[i].text) : std::nullopt;
  };
  if (const auto total = size("uncertainties uncertainty errors error sigma sigmas std perr"))
    return {{*total, *total}};
  std::vector<ErrorBar> bars;
  if (const auto up = size("sigma-stat-hi sigma-stat stat"), down = size("sigma-stat-lo sigma-stat stat");
      up && down)
    bars.push_back({*up, *down});
  if (const auto systematic = size("sigma-sys syst sys"); systematic && !systematic->is_zero())
    bars.push_back({*systematic, *systematic});
  return bars;
}

void take_values(const TreeNode& neighbours, Table& table) {
  const TreeNode* list = list_among(neighbours, kValueKeys, table.size());
  std::size_t unread = 0;
  for (std::size_t i = 0; i < table.size() && list != nullptr; ++i) {
    const TreeNode& entry = list->children[i];
    auto& measured = table.quantities[i].measured =
        parse_measurement(entry.has("value") ? entry["value"].text : entry.text);
    unread += measured ? 0 : 1;
    std::vector<ErrorBar> bars = bars_of(neighbours, i, table.size());
    if (const auto own = parse_decimal(entry[entry.has("error") ? "error" : "uncertainty"].text))
      bars = {{*own, *own}};
    if (measured && !measured->uncertainty && !bars.empty())
      measured = combined_measurement(measured->value, bars);
  }
  if (list != nullptr)
    table.reading.push_back(
        fmt::format("with the values under {}{}", quote(list->key),
                    unread == 0 ? "" : fmt::format(", of which {} could not be read", unread)));
  note_combined_errors(table);
  note_unused_uncertainties(table);
  for (const TreeNode& other : neighbours.children) {
    if (has_word(other.key, "scale factor multiplier unit units exponent"))
      table.reading.push_back(fmt::format("the key {} beside it was not applied", quote(other.key)));
  }
}

}  // namespace

bool is_named_like_matrix(std::string_view path) {
  const Hints hints = Hints::from(last_part(path));
  return (hints.correlation || hints.covariance) && !has_word(last_part(path), "inverse inv");
}

std::size_t count_described(const TreeNode& neighbours) {
  for (const std::string_view keys : {kLabelKeys, kValueKeys}) {
    for (const std::string_view key : words(keys)) {
      if (!neighbours[key].children.empty()) return neighbours[key].children.size();
    }
  }
  return 0;
}

void NamedArrays::add(const std::string& path, Grid grid, const TreeNode& neighbours) {
  grid.title += std::string(last_part(path)) + '\n';
  // The number of labels says whether a triangle has its diagonal.
  ReadOptions options = options_;
  if (const std::size_t count = count_described(neighbours);
      grid.is_bare && !options.diagonal && is_named_like_matrix(path) && grid.rows() > 0 &&
      grid.row(0).size() != grid.row(grid.rows() - 1).size() &&
      (count == grid.rows() || count == grid.rows() + 1))
    options.diagonal = count == grid.rows();
  try {
    for (Table& table : read_grids(unnamed(std::move(grid)), options).tables) {
      if (!table.has_matrix() && !is_named_like_matrix(path) && !path.empty())
        throw NotATable("it is no matrix");
      take_labels(neighbours, table);
      take_values(neighbours, table);
      table.path_in_file = path;
      contents_.tables.push_back(std::move(table));
    }
  } catch (const NotATable& error) {
    contents_.notes.push_back((path.empty() ? "" : path + ": ") + error.what());
  } catch (const Error& error) {
    contents_.problems.push_back((path.empty() ? "" : path + ": ") + error.what());
  }
}

void NamedArrays::refuse(const std::string& path, const std::string& reason, bool looks_like_matrix) {
  const bool is_problem = looks_like_matrix || is_named_like_matrix(path) || path.empty();
  std::vector<std::string>& messages = is_problem ? contents_.problems : contents_.notes;
  messages.push_back((path.empty() ? "" : path + ": ") + reason);
}

Contents NamedArrays::finish() {
  std::vector<std::string>& notes = contents_.notes;
  if (contents_.tables.empty() && !contents_.problems.empty()) throw Error(contents_.problems.front());
  if (contents_.tables.empty()) throw NotATable(notes.empty() ? "there is no matrix in it" : notes.front());
  if (notes.size() > kMostSkipsNamed + 1) {
    const std::size_t more = notes.size() - kMostSkipsNamed;
    notes.resize(kMostSkipsNamed);
    notes.push_back(fmt::format("{} more arrays were skipped, as they are no matrices", more));
  }
  return std::move(contents_);
}

}  // namespace constaudit
