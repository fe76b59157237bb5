#include "constaudit/constants.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/model/names.hpp"
#include "library/translation.hpp"
#include "pipeline/commands/check_constants.hpp"
#include "pipeline/commands/export.hpp"
#include "pipeline/commands/propagate.hpp"
#include "pipeline/commands/recover.hpp"
#include "pipeline/commands/show.hpp"
#include "pipeline/names.hpp"

namespace constaudit::api {

struct Constants::Content {
  Releases releases;
  Release release{};
  std::optional<Recovery> recovery{};
  constaudit::Table printed{};  // if it cannot be recovered
  std::string warning{};

  std::string key_of(const std::string& name) const {
    return recovery && recovery->find(name) ? name : key_for(name);
  }
};

Constants::Constants(const std::string& release, const std::string& database) {
  auto content = std::make_shared<Content>(Content{Releases(database)});
  const Releases& releases = content->releases;
  content->release = release.empty() ? releases.latest() : releases.find(release);
  if (auto values = is_recoverable(content->release) ? std::nullopt : releases.values(content->release)) {
    content->printed = std::move(*values);
  } else {
    content->recovery = releases.recovered(content->release);
    content->warning = content->recovery->warning();
  }
  content_ = std::move(content);
}

Constants::Constants(const Draft& draft) {
  Answer heard;
  Recovery recovery = listen_to(heard, [&] { return draft_constants(request_of(draft)); });
  Release release{recovery.source, recovery.release, {}};
  content_ = std::make_shared<const Content>(
      Content{Releases(""), std::move(release), std::move(recovery), {}, join(heard.warnings, " ")});
}

std::string Constants::release() const { return content_->release.name; }

std::string Constants::note() const {
  return content_->recovery ? content_->recovery->note()
                            : fmt::format("These are the rounded numbers of {}.", content_->printed.citation);
}

std::string Constants::warning() const { return content_->warning; }

std::string Constants::citation() const {
  return how_to_cite(citation_of(content_->release, content_->recovery && content_->recovery->is_draft()));
}

bool Constants::is_recovered() const { return content_->recovery.has_value(); }

std::string Constants::caution(const std::string& name) { return caution_about(name); }

std::vector<std::string> Constants::keys() const {
  if (!content_->recovery) return content_->printed.keys();
  std::vector<std::string> keys;
  for (const RecoveredConstant& constant : content_->recovery->constants) {
    if (constant.value) keys.push_back(constant.key);
  }
  return keys;
}

Quantity Constants::operator[](const std::string& name) const {
  const std::string key = content_->key_of(name);
  if (content_->recovery) return quantity_of(exported(*content_->recovery, {key}).quantities.front());
  const auto position = content_->printed.find(key);
  if (!position) fail("constaudit has no value of {} for {}", quote(key), release());
  return quantity_of(content_->printed.quantities[*position]);
}

double Constants::correlation(const std::string& name, const std::string& other) const {
  const std::vector<std::vector<double>> products = covariance({name, other});
  const double uncertainties = std::sqrt(products[0][0]) * std::sqrt(products[1][1]);
  return uncertainties > 0 ? std::clamp(products[0][1] / uncertainties, -1.0, 1.0) : 0;
}

std::vector<std::vector<double>> Constants::factor(const std::vector<std::string>& names) const {
  std::vector<std::string> keys;  // the same constant may be asked for twice
  Indices positions;
  for (const std::string& name : names) {
    const std::string key = content_->key_of(name);
    positions.push_back(static_cast<std::size_t>(std::ranges::find(keys, key) - keys.begin()));
    if (positions.back() == keys.size()) keys.push_back(key);
  }
  if (keys.empty()) return {};
  const constaudit::Exported constants =
      content_->recovery ? exported(*content_->recovery, keys)
                         : exported_as_published(content_->releases, content_->release, keys);
  if (constants.factor.empty())
    fail("the correlations of {} are indefinite as printed in {}, so they have no covariance",
         list_in_words(keys), release());
  std::vector<std::vector<double>> rows;
  for (const std::size_t position : positions) rows.push_back(constants.factor[position]);
  return rows;
}

std::vector<std::vector<double>> Constants::covariance(const std::vector<std::string>& names) const {
  const std::vector<std::vector<double>> rows = factor(names);
  std::vector<std::vector<double>> products(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const std::vector<double>& other : rows)
      products[i].push_back(std::inner_product(other.begin(), other.end(), rows[i].begin(), 0.0));
  }
  return products;
}

History show(const std::vector<std::string>& names, const std::string& database) {
  History answer;
  const ShowResult result = run_for(answer, [&] { return show_constants({names, database}); });
  for (const ConstantInRelease& entry : result.history) {
    answer.releases.push_back({entry.release, {}, entry.is_our_rounding});
    for (const auto& value : entry.values)
      answer.releases.back().values.push_back(value ? std::optional(quantity_of(*value)) : std::nullopt);
  }
  return answer;
}

Recovered recover(const std::string& release, const RecoverOptions& options) {
  Recovered answer;
  const RecoverResult result = run_for(answer, [&] {
    return recover_release({release, options.database, options.afresh, options.output});
  });
  fill(answer, result.independent);
  answer.provenance = name_of(result.recovery.provenance);
  answer.outliers = result.outliers;
  if (!result.recovery.warning().empty()) answer.warnings.push_back(result.recovery.warning());
  return answer;
}

Estimates rebuild(const std::string& release, const RebuildOptions& options) {
  const std::string group = options.group.empty() ? RebuildRequest().group : options.group;
  Estimates answer;
  const PropagateResult result = run_for(answer, [&] {
    return rebuild_table({release, options.database, group, options.only, options.order, options.output});
  });
  fill(answer, result.written);
  return answer;
}

Exported export_release(const std::string& release, const std::string& output, const ExportOptions& options) {
  Exported answer;
  const ExportResult result = run_for(answer, [&] {
    return export_constants({release, options.database, options.only, options.as_published, options.format,
                             output, request_of(options.draft)});
  });
  for (const constaudit::Quantity& quantity : result.constants.quantities)
    answer.quantities.push_back(quantity_of(quantity));
  return answer;
}

CheckedCode check_code(const std::vector<std::string>& paths, const CodeOptions& options) {
  CheckedCode answer;
  const ConstantsCheckResult result = run_for(answer, [&] {
    return check_constants({paths, input_of(options.file).reading, options.against, options.database});
  });
  for (const auto& [file, name, check] : result.constants) {
    answer.constants.push_back(
        {file, check.line, check.label, check.key, name_of(check.status), check.is_wrong(), check.message});
  }
  answer.failures = result.failures;
  return answer;
}

}  // namespace constaudit::api
