#include "constaudit/constants.hpp"

#include <numeric>

#include "core/model/names.hpp"
#include "core/model/recovered_figures.hpp"
#include "library/translation.hpp"
#include "pipeline/commands/check_constants.hpp"
#include "pipeline/commands/export.hpp"
#include "pipeline/commands/propagate.hpp"
#include "pipeline/commands/recover.hpp"
#include "pipeline/commands/show.hpp"
#include "pipeline/names.hpp"

namespace constaudit::api {

struct Constants::Content {
  Recovery recovery;

  /// One name at a time, as the same constant may be asked for twice.
  constaudit::Exported one(const std::string& name) const {
    return exported(recovery, {recovery.find(name) ? name : key_for(name)});
  }
};

Constants::Constants(const std::string& release, const std::string& database) {
  const Releases releases(database);
  content_ = std::make_shared<const Content>(
      Content{releases.recovered(release.empty() ? releases.latest() : releases.find(release))});
}

std::string Constants::release() const { return content_->recovery.release; }
std::string Constants::note() const { return content_->recovery.note(); }
std::string Constants::warning() const { return content_->recovery.warning(); }

std::vector<std::string> Constants::keys() const {
  std::vector<std::string> keys;
  for (const RecoveredConstant& constant : content_->recovery.constants) {
    if (constant.value) keys.push_back(constant.key);
  }
  return keys;
}

Quantity Constants::operator[](const std::string& name) const {
  return quantity_of(content_->one(name).quantities.front());
}

double Constants::correlation(const std::string& name, const std::string& other) const {
  const Recovery& recovery = content_->recovery;
  const auto response = [&](const std::string& of) {
    return Response(recovery, recovery.constants[recovery.require((*this)[of].key)].sensitivities);
  };
  const Response first = response(name);
  const Response second = response(other);
  const bool is_exact = first.relative_uncertainty().value == 0 || second.relative_uncertainty().value == 0;
  return is_exact ? 0 : static_cast<double>(first.correlation(second));
}

std::vector<std::vector<double>> Constants::factor(const std::vector<std::string>& names) const {
  std::vector<std::vector<double>> rows;
  rows.reserve(names.size());
  for (const std::string& name : names) rows.push_back(content_->one(name).factor.front());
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
    return export_constants(
        {release, options.database, options.only, options.as_published, options.format, output});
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
