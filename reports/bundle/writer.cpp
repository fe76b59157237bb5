#include "reports/bundle/writer.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <set>

#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/json/recovery_json.hpp"
#include "core/runtime/parallel.hpp"
#include "reports/csv.hpp"

namespace constaudit {
std::string slug(std::string_view label) {
  constexpr std::size_t kLongest = 80;
  std::string spaced = lower(label.substr(0, kLongest));
  std::replace_if(
      spaced.begin(), spaced.end(), [](char c) { return !is_letter(c) && !is_digit(c); }, ' ');
  return trim(spaced).empty() ? "table" : replace_all(squeeze(spaced), " ", "-");
}

BundleWriter::BundleWriter(OutputFolder& output, const std::vector<TableId>& tables, ProveWritten prove)
    : output_(output), prove_(std::move(prove)) {
  std::set<std::string> taken;
  for (const TableId& table : tables) {
    std::string name = slug(table.label());
    for (int count = 2; !taken.insert(name).second; ++count)
      name = fmt::format("{}-{}", slug(table.label()), count);
    parts_.push_back({"tables/" + name});
  }
}

BundleWriter::Resource BundleWriter::put(const std::string& path, std::string bytes) {
  constexpr std::size_t kLargestHeldBack = std::size_t{8} << 10U;
  constexpr std::size_t kMostHeldBack = std::size_t{6} << 20U;
  Resource resource{path, bytes.size(), sha256(bytes)};
  if (const std::lock_guard lock(guard_);
      bytes.size() <= kLargestHeldBack && bytes_held_back_ < kMostHeldBack) {
    bytes_held_back_ += bytes.size();
    held_back_.emplace_back(path, std::move(bytes));
    return resource;
  }
  output_.write("bundle/" + path, bytes);
  return resource;
}

void BundleWriter::write(std::size_t index, const Table& table, const Audit& audit,
                         const std::string& source_sha256) {
  Part& part = parts_[index];
  part.rows.add(table, audit, part.folder);
  part.resources.push_back(
      put(part.folder + "/result.json", pretty(result_json(table, audit, source_sha256))));
  for (auto& [name, bytes] : table_files(table, audit)) {
    if (name == "remedy.csv") prove_(bytes, table.size(), audit.remedy->verdict);
    part.resources.push_back(put(part.folder + "/" + name, std::move(bytes)));
  }
}

void BundleWriter::write(std::size_t index, const Recovery& recovery) {
  Part& part = parts_[index];
  part.resources.push_back(put(part.folder + "/recovery.json", pretty(recovery_json(recovery))));
}

void BundleWriter::write_recommended(const Table& table, const Recovery& recovery) {
  const std::string title =
      fmt::format("The independent constants of {} {}", recovery.source, recovery.release);
  const std::string bytes = annotated_csv(table, {title, fmt::format("This is {}.", recovery.disclosure())});
  prove_(bytes, table.size(), Verdict::positive_definite);
  recommended_ = put(kRecommendedFile, bytes);
}

void BundleWriter::finish(const std::string& title, const std::string& date,
                          const std::vector<std::string>& skipped) {
  Indexes indexes = Indexes::with_headings(kBundleVersion);
  std::vector<Resource> resources(2);
  for (const Part& part : parts_) {
    indexes.summary += part.rows.summary;
    indexes.findings += part.rows.findings;
    resources.insert(resources.end(), part.resources.begin(), part.resources.end());
  }
  resources[0] = put("summary.csv", indexes.summary);
  resources[1] = put("findings.csv", indexes.findings);

  if (recommended_) resources.push_back(*recommended_);
  std::string reasons = "file_and_reason\n";
  for (const std::string& reason : skipped) reasons += csv_row({reason});
  if (!skipped.empty()) resources.push_back(put("skipped.csv", reasons));
  Json package = {{"profile", "data-package"},
                  {"name", "constaudit-bundle"},
                  {"title", title},
                  {"created", date + "T00:00:00Z"},
                  {"format_version", kBundleVersion},
                  {"generator", fmt::format("constaudit {}", version())},
                  {"resources", Json::array()}};
  for (const Resource& resource : resources) {
    const bool csv = resource.path.ends_with(".csv");
    package["resources"].push_back({{"name", replace_all(resource.path, "/", ".")},
                                    {"path", resource.path},
                                    {"format", csv ? "csv" : "json"},
                                    {"mediatype", csv ? "text/csv" : "application/json"},
                                    {"encoding", "utf-8"},
                                    {"bytes", resource.bytes},
                                    {"hash", "sha256:" + resource.sha256}});
  }
  output_.write("bundle/datapackage.json", pretty(package));
  parallel_for(held_back_.size(), [&](std::size_t k) {
    const auto& [path, bytes] = held_back_[k];
    output_.write("bundle/" + path, bytes);
  });
}

}  // namespace constaudit
