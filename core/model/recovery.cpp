#include "core/model/recovery.hpp"

#include <algorithm>

#include "core/base/error.hpp"
#include "core/base/text.hpp"

namespace constaudit {

void Recovery::draw_doubts() {
  constexpr int kDoubts = 32;  // which gives a range to an eighth of itself
  std::mt19937_64 random;      // NOLINT(cert-msc32-c,cert-msc51-cpp): a recovery must be repeatable
  doubts.clear();
  for (int k = 0; k < kDoubts; ++k)
    doubts.push_back({draw_errors(value_spread, random), draw_errors(covariance_spread, random)});
}

std::optional<std::size_t> Recovery::find(std::string_view key) const {
  const auto found = std::find_if(constants.begin(), constants.end(),
                                  [&](const RecoveredConstant& constant) { return constant.key == key; });
  return found == constants.end() ? std::nullopt : std::optional<std::size_t>(found - constants.begin());
}

std::size_t Recovery::require(const std::string& key) const {
  const auto position = find(key);
  if (!position && is_draft()) fail("the draft has no constant {}", quote(key));
  if (!position) fail("the recovered release {} {} has no constant {}", source, release, quote(key));
  if (!constants[*position].value) fail("{} {} lists no value for {}", source, release, quote(key));
  return *position;
}

std::string Recovery::disclosure() const {
  if (is_draft())
    return fmt::format(
        "a draft that constaudit computed from the adjustment {}, and not CODATA's recommended values",
        adjustment);
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const SourceFile& file : files)
    names.push_back(fmt::format("{} (SHA-256 {})", file.origin, file.sha256));
  const char* link = !is_built_in()                       ? "recovered from"
                     : provenance == Provenance::verified ? "built into the program and proved again against"
                                                          : "built into the program and proved against";
  return fmt::format("constaudit's reconstruction of {} {}, not the publisher's own figures, {} {}", source,
                     release, link, list_in_words(names));
}

std::string Recovery::caveat() const {
  if (is_draft())
    return left_out.empty() ? ""
                            : fmt::format("The draft leaves out {}, which the fit does not determine.",
                                          list_in_words(left_out));
  if (is_doubtful())
    return fmt::format(
        "The recovery cannot be trusted, as {} printed numbers or rows do not fit it; check that the files "
        "are whole and of one release.",
        agreement.outliers.size());
  std::vector<std::string> sentences;
  if (!reproduces() || !left_out.empty()) {
    sentences.push_back(
        fmt::format("The recovery departs from {}{}; `constaudit recover` lists them.",
                    counted(agreement.outliers.size(), "printed number or row", "printed numbers or rows"),
                    left_out.empty() ? "" : " and leaves out " + counted(left_out.size(), "constant")));
  }
  if (!limits().empty()) sentences.push_back(limits());
  return join(sentences, " ");
}

std::string Recovery::limits() const {
  std::vector<std::string> sentences;
  if (!reproduces() && is_from_copy)
    sentences.emplace_back("Its correlations are from a third party's copy, so a fault may be the copy's.");
  if (is_from_part) {
    sentences.push_back(fmt::format("It rests on only {} of the release's correlation coefficients.",
                                    agreement.coefficients));
  }
  return join(sentences, " ");
}

std::string Recovery::warning() const {
  if (is_doubtful()) return caveat();
  if (provenance == Provenance::revised) {
    return fmt::format(
        "The loaded files of {} {} differ from the built-in release, so it was recovered from those files.",
        source, release);
  }
  if (provenance != Provenance::contradicted) return {};
  return fmt::format(
      "What is loaded of {} {} differs from the built-in release, which is used all the same. To recover "
      "the release from your files, load both its listing and its correlations.",
      source, release);
}

std::string Recovery::note() const {
  std::string text = fmt::format("This is {}.", disclosure());
  if (!caveat().empty()) text += " " + caveat();
  if (!warning().empty() && !is_doubtful()) text += " " + warning();
  return text;
}

Families::Families(const std::vector<RecoveredConstant>& constants) {
  std::map<std::vector<std::pair<std::size_t, Rational>>, std::size_t> by_direction;
  std::vector<Rational> leads;  // the first sensitivity of each family's first member
  for (std::size_t i = 0; i < constants.size(); ++i) {
    family_of.push_back(kExact);
    ratio.emplace_back(0);
    if (constants[i].sensitivities.empty()) continue;
    const Rational lead = constants[i].sensitivities.begin()->second.rational();
    std::vector<std::pair<std::size_t, Rational>> direction;
    direction.reserve(constants[i].sensitivities.size());
    for (const auto& [j, sensitivity] : constants[i].sensitivities)
      direction.emplace_back(j, sensitivity.rational() / lead);
    const auto [family, is_new] = by_direction.emplace(std::move(direction), size());
    if (is_new) {
      first_members.push_back(i);
      leads.push_back(lead);
    }
    family_of[i] = family->second;
    ratio[i] = lead / leads[family->second];
  }
}

}  // namespace constaudit
