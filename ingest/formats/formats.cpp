#include "ingest/formats/formats.hpp"

#include <algorithm>

#include "core/base/text.hpp"
#include "core/runtime/caller.hpp"
#include "ingest/identity.hpp"

namespace constaudit {

// Each is defined in the file of its reader. Of two equal fits, the earlier wins.
// clang-format off
#define CONSTAUDIT_FORMATS(X) \
  X(catalogue)                \
  X(pdg_fit)                  \
  X(html)                     \
  X(nist_correlations)        \
  X(nist_listing)             \
  X(hepdata_csv)              \
  X(json)                     \
  X(report_text)              \
  X(report_pdf)               \
  X(pdg_text)                 \
  X(pdg_pdf)                  \
  X(fit_log)                  \
  X(named_pairs)              \
  X(yaml)                     \
  X(latex)                    \
  X(literals)                 \
  X(matlab)                   \
  X(xlsx)                     \
  X(ods)                      \
  X(endf)                     \
  X(npy)                      \
  X(npz)                      \
  X(delimited)
// clang-format on

#define CONSTAUDIT_DECLARE(name) Format name##_format();
CONSTAUDIT_FORMATS(CONSTAUDIT_DECLARE)

namespace {

const std::vector<Format>& formats() {
#define CONSTAUDIT_LIST(name) name##_format(),
  static const std::vector<Format> kFormats = {CONSTAUDIT_FORMATS(CONSTAUDIT_LIST)};
  return kFormats;
}

using Bid = std::pair<Fit, const Format*>;

std::vector<Bid> bids_for(const Input& input) {
  const std::string& forced = input.options.format;
  std::vector<Bid> bids;
  for (const Format& format : formats()) {
    if (format.medium != input.medium || (!forced.empty() && forced != format.name)) continue;
    const Fit fit =
        forced.empty() ? format.fit(input) : Fit{Fit::certain, fmt::format("{} says so", option("format"))};
    if (fit.strength != Fit::none) bids.emplace_back(fit, &format);
    if (fit.strength == Fit::certain) break;
  }
  std::stable_sort(bids.begin(), bids.end(),
                   [](const Bid& a, const Bid& b) { return a.first.strength > b.first.strength; });
  return bids;
}

Contents read_as(const Format& format, const Input& input) {
  Contents contents = format.read(input);
  ReadOptions naming = input.options;
  naming.overrides_id = naming.overrides_id && !format.names_itself;
  identify_tables(contents.tables, input.origin, naming);
  return contents;
}

}  // namespace

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  for (const Format& format : formats()) {
    if (std::find(names.begin(), names.end(), format.name) == names.end()) names.emplace_back(format.name);
  }
  return names;
}

std::optional<Contents> read_as_best_fit(const Input& input) {
  std::optional<std::string> closest;
  std::optional<std::string> no_table;
  bool was_hunch = false;
  for (const auto& [fit, format] : bids_for(input)) {
    try {
      return read_as(*format, input);
    } catch (const WrongFormat& error) {
      if (!closest && !fit.is_hunch)
        closest = fmt::format("no format fits. The closest is {}, as {}; but {}", format->title, fit.reason,
                              error.what());
    } catch (const NotATable& error) {
      // A reader that has understood the file outweighs one that could not, but a last resort does not.
      if ((!no_table || was_hunch) && (!closest || fit.strength > Fit::possible)) no_table = error.what();
      was_hunch = fit.is_hunch;
    }
    if (fit.strength == Fit::certain) break;
  }
  if (no_table) throw NotATable(*no_table);
  if (closest) throw WrongFormat(*closest);
  return std::nullopt;
}

}  // namespace constaudit
