#include "reports/report.hpp"

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <ctime>
#include <functional>

#include "core/base/error.hpp"
#include "core/base/sha256.hpp"
#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/runtime/parallel.hpp"
#include "core/runtime/progress.hpp"
#include "db/files.hpp"
#include "reports/bundle/writer.hpp"
#include "reports/content/lookup.hpp"
#include "reports/content/notice.hpp"
#include "reports/content/nuclear_data.hpp"
#include "reports/content/pdg_fit.hpp"
#include "reports/content/sections.hpp"
#include "reports/content/table_details.hpp"
#include "reports/gathering.hpp"
#include "reports/render/render.hpp"

namespace constaudit {
namespace {

std::string date_of(std::time_t seconds) {
  const std::chrono::year_month_day day(
      std::chrono::floor<std::chrono::days>(std::chrono::sys_seconds(std::chrono::seconds(seconds))));
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
                     static_cast<unsigned>(day.day()));
}

/// The date that was asked for, if one was.
std::string fixed_date(const ReportOptions& options) {
  if (!options.date.empty()) {
    const std::vector<std::string> parts = split(options.date, '-');
    const auto part = [&](std::size_t k) { return parts.size() == 3 ? parse_int(parts[k]).value_or(0) : 0; };
    const std::chrono::year_month_day day{std::chrono::year(part(0)), std::chrono::month(part(1)),
                                          std::chrono::day(part(2))};
    if (!day.ok() || options.date != fmt::format("{:04}-{:02}-{:02}", part(0), part(1), part(2)))
      fail("the date {} is not YYYY-MM-DD", quote(options.date));
    return options.date;
  }
  const char* epoch = std::getenv("SOURCE_DATE_EPOCH");
  if (epoch == nullptr || *epoch == 0) return {};
  const std::string_view digits = epoch;
  if (digits.size() > 11 || !std::all_of(digits.begin(), digits.end(), is_digit))
    fail("SOURCE_DATE_EPOCH is {}, not a number of seconds", quote(digits));
  return date_of(std::stol(epoch));
}

Document composed(Document document, const Material& material, const Wording& wording) {
  document.add(summary_section(material, wording));
  document.add({TableOfContents{}});
  document.add(terms_section());
  document.add(recommendation_section(material, wording));
  document.add(harm_section(material, wording));
  for (const Group& group : material.groups) document.add(group_section(material, group, wording));
  document.add(releases_section(material, wording));
  document.add(movement_section(material, wording));
  document.add(errors_section(material, wording));
  document.add(incomplete_section(material, wording));
  document.add(nuclear_data_section(material, wording));
  document.add(other_sources_section(material, wording));
  document.add(redone_fits_section(material));
  document.add(changes_section(material, wording));
  document.add(method_section());
  document.add(commands_section(material));
  document.add(sources_section(material, wording));
  std::vector<std::string> releases;
  for (const auto& [name, extras] : material.extras) {
    if (!extras.lookup.empty()) releases.push_back(extras.lookup);
  }
  if (!releases.empty()) document.lookup = lookup_of(releases, wording.glossary);
  return document;
}

void write_other_formats(const Document& document, OutputFolder& output) {
  output.write("report.html", render_html(document));
  output.write("report.tex", render_latex(document));
  output.write("report.md", render_markdown(document));
  for (const Block& block : document.blocks) {
    if (const auto* figure = std::get_if<Figure>(&block))
      output.write(figure_path(figure->number), render_svg(*figure));
  }
}

void write_document(const Document& document, OutputFolder& output) {
  Progress progress("writing the report", 2);
  parallel_for(2, [&](std::size_t task) {
    if (task == 0) output.write("report.pdf", render_pdf(document));
    if (task == 1) write_other_formats(document, output);
    progress.advance();
  });
}

Document blank_document(const ReportOptions& options, std::string title) {
  Document document;
  document.title = std::move(title);
  document.organisation = options.organisation;
  document.date = fixed_date(options).empty() ? date_of(std::time(nullptr)) : fixed_date(options);
  return document;
}

/// An exact name wins over a part of one.
SelectedTable table_named(const std::string& name, const std::vector<SelectedTable>& tables) {
  const auto names_of_table = [](const TableId& id) {
    return std::vector{lower(id.name), lower(id.label()), lower(title_of(id)),
                       lower(id.release + ":" + id.name),
                       lower(fmt::format("{}:{}:{}", id.source, id.release, id.name))};
  };
  for (const bool exactly : {true, false}) {
    std::vector<SelectedTable> found;
    std::vector<std::string> labels;
    for (const SelectedTable& table : tables) {
      const TableId& id = table.revision->table;
      const std::vector<std::string> names = names_of_table(id);
      if (std::none_of(names.begin(), names.end(), [&](const std::string& known) {
            return exactly ? known == lower(name) : contains(known, lower(name));
          }))
        continue;
      found.push_back(table);
      labels.push_back(fmt::format("'{}:{}:{}'", id.source, id.release, id.name));
    }
    if (found.size() > 1) fail("{} could be {}", quote(name), list_in_words(labels, 6));
    if (found.size() == 1) return found.front();
  }
  fail("the database has no table {}; the view audit_summary lists them", quote(name));
}

/// A file's name has only plain letters and digits. Where those do not tell two tables apart, as for "D+" and
/// "D-", it gets some digits of the hash of the whole name too.
std::string notice_name(const TableId& id, const std::vector<Release>& releases) {
  constexpr std::size_t kDigits = 8;
  const std::string name = slug(id.label());
  const bool is_shared = std::any_of(releases.begin(), releases.end(), [&](const Release& release) {
    return std::any_of(release.revisions.begin(), release.revisions.end(), [&](const Revision& other) {
      return other.table != id && slug(other.table.label()) == name;
    });
  });
  return "notice-" + name + (is_shared ? "-" + sha256(id.label()).substr(0, kDigits) : "");
}

}  // namespace

std::function<void()> prepare_report(Database& database, const ReportOptions& options,
                                     const ReportHelpers& helpers, bool only_if_stale) {
  const std::string date = fixed_date(options);
  const Mark previous = last_reported(database, present_mark(database));
  const std::vector<Release> releases = list_releases(database);
  const std::vector<SelectedTable> selected = select_tables(database, releases, options);
  if (selected.empty())
    fail("the database has no table{}", releases.empty() ? "" : " of these sources and releases");

  std::vector<std::string> basis = {std::string(version()), options.title, options.organisation, date,
                                    fmt::format("{} {}", previous.audit, previous.withdrawal)};
  std::vector<TableId> ids;
  for (const SelectedTable& table : selected) {
    ids.push_back(table.revision->table);
    basis.insert(basis.end(), {ids.back().label(), table.summary.fingerprint});
  }
  // A skipped file belongs to no source, so only a report on everything speaks of them.
  const std::vector<std::string> skipped = options.sources.empty() && options.releases.empty()
                                               ? all_skipped(database)
                                               : std::vector<std::string>{};
  basis.insert(basis.end(), skipped.begin(), skipped.end());
  const std::string fingerprint = sha256(join(basis, "\n"));
  const auto output = std::make_shared<OutputFolder>(options.folder, options.inputs);
  if (only_if_stale && output->is_current(fingerprint)) return {};

  const Document blank = blank_document(options, options.title);
  const auto bundle = std::make_shared<BundleWriter>(*output, ids, helpers.prove);
  const auto material = std::make_shared<Material>(gather(database, selected, helpers, *bundle));
  material->skipped = skipped.size();
  add_history(database, releases, options, previous, *material);
  return [output, blank, bundle, material, skipped, fingerprint, &glossary = helpers.glossary] {
    parallel_for(2, [&](std::size_t task) {
      if (task == 1) return bundle->finish(blank.title, blank.date, skipped);
      const Document document = composed(blank, *material, {glossary});
      *material = {};  // its memory is needed for the PDF
      write_document(document, *output);
    });
    output->publish(fingerprint);
  };
}

std::string write_notice(Database& database, const std::string& name, const ReportOptions& options,
                         const Glossary& glossary) {
  const std::vector<Release> releases = list_releases(database);
  const SelectedTable selected = table_named(name, select_tables(database, releases, options));
  const auto [table, audit] = load_selected(database, selected);
  if (!audit.is_invalid())
    fail("{} is not invalid, so there is nothing to tell its authors", table.id.label());
  const Wording wording{glossary};
  Document document = blank_document(options, "A note on the table " + clipped(title_of(table.id), 80));
  document.add(notice_of(table, audit,
                         make_entry(*selected.revision, selected.summary, table, audit, "", wording).source,
                         wording));
  std::error_code ignored;  // writing will say what is wrong
  std::filesystem::create_directories(options.folder, ignored);
  std::string stem = (std::filesystem::path(options.folder) / notice_name(table.id, releases)).string();
  for (const auto& [ending, render] : {std::pair(".pdf", &render_pdf), std::pair(".html", &render_html),
                                       std::pair(".md", &render_markdown), std::pair(".tex", &render_latex)})
    OutputFile(stem + ending, options.inputs).write(render(document));
  return stem;
}

Blocks terminal_overview(Database& database, const std::vector<Release>& releases, const Summaries& summaries,
                         const Glossary& glossary) {
  const Wording wording{glossary, false};
  Material material;
  material.groups = list_groups(database);
  material.entries.reserve(summaries.size());
  for (const auto& [revision, summary] : summaries)
    material.entries.push_back({revision, summary, {}, {}, {}, {}});
  for (const Release& release : releases) {
    const Revision* values = release.source == kCodata ? release.values() : nullptr;
    for (std::size_t k = 0; values != nullptr && k < summaries.size(); ++k) {
      if (summaries[k].first.id == values->id) material.entries[k].table = load_table(database, *values);
    }
  }
  Blocks blocks = overview_for_terminal(material, wording);
  append(blocks, lines_of_materials(material, wording));
  return blocks;
}

}  // namespace constaudit
