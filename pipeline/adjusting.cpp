#include "pipeline/adjusting.hpp"

#include <filesystem>

#include "core/base/text.hpp"
#include "core/runtime/log.hpp"
#include "ingest/adjustment/adjustment.hpp"
#include "ingest/bytes/archive.hpp"
#include "ingest/bytes/decode.hpp"
#include "ingest/files.hpp"
#include "ingest/formats/sections.hpp"
#include "pipeline/reading.hpp"

namespace constaudit {

AdjustmentProblem load_problem(const std::string& source, const ReadOptions& reading,
                               const std::vector<std::string>& parts) {
  const std::string more = parts.empty() ? "" : "\n[include]\nbuilt-in = " + join(parts, "\nbuilt-in = ");
  if (source != "-" && !std::filesystem::exists(source)) {
    if (auto builtin = builtin_adjustment(source, more)) return std::move(*builtin);
    fail("{}: there is no such file, and the built-in adjustments are {}", source,
         list_in_words(builtin_adjustment_names()));
  }
  const std::string bytes = read_file(source);
  return within(origin_of(source), [&] {
    std::vector<std::string> notes;
    const std::string text = is_archive(bytes) ? "" : decode_text(bytes, reading.encoding, notes);
    const auto read_beside = [&](const std::string& path) {
      const std::string file = (std::filesystem::path(source).parent_path() / path).string();
      return decode_text(read_file(file), reading.encoding, notes);
    };
    if (is_catalogue(text) || contains(text, "[adjustment]"))
      return read_adjustment(text + more, read_beside);
    AdjustmentProblem problem{std::filesystem::path(origin_of(source)).stem().string()};
    add_measurements(bytes, reading, problem);
    return problem;
  });
}

AdjustmentProblem changed_problem(AdjustmentProblem problem, const std::vector<std::string>& with,
                                  const std::vector<std::string>& without, const ReadOptions& reading) {
  problem.remove(without);
  for (const std::string& path : with) {
    const std::string bytes = read_file(path);
    const auto add = [&] { return add_measurements(bytes, reading, problem); };
    for (const std::string& key : within(origin_of(path), add))
      log_warning(fmt::format("{}: {} is taken as a new unknown", origin_of(path), quote(key)));
  }
  return problem;
}

}  // namespace constaudit
