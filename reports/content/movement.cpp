#include "reports/content/sections.hpp"

namespace constaudit {
namespace {

constexpr std::size_t kMostMovesListed = 12;

Listing listing_of_moves(const Movement& movement, const Wording& wording) {
  const std::size_t count = movement.moves.size();
  Listing listing{
      fmt::format(
          "From one release to the next, an independent constant has moved by more than three times its "
          "uncertainty {}{}. The last two columns give the datum with the largest share of its variance, "
          "where we have redone that adjustment. That says what a value rested on, "
          "and not which datum was at fault.",
          count == 1 ? "once" : fmt::format("{} times", count),
          count > kMostMovesListed ? fmt::format("; these are the {} largest moves", kMostMovesListed) : ""),
      {{"Constant"}, {"Release"}, {"Move", true}, {"Decided before by"}, {"Decided then by"}}};
  listing.is_reference = true;
  for (std::size_t k = 0; k < std::min(count, kMostMovesListed); ++k) {
    const Move& move = movement.moves[k];
    listing.rows.push_back({wording.constant(move.key), move.after,
                            wording.number(fmt::format("{:+.1f}", move.shift)), move.datum_before,
                            move.datum_after});
  }
  return listing;
}

Blocks hindsight_in_words(const Movement& movement) {
  Hindsight all;
  for (const Hindsight& release : movement.hindsight) {
    all.judged += release.judged;
    for (std::size_t n = 0; n < all.beyond.size(); ++n) all.beyond[n] += release.beyond[n];
  }
  if (all.judged == 0) return {};
  const auto share = [&](std::size_t n) {
    return fmt::format("{} ({:.0f}%)", all.beyond[n],
                       100 * static_cast<double>(all.beyond[n]) / static_cast<double>(all.judged));
  };
  return {Paragraph{fmt::format(
              "How often did a value lie outside its stated uncertainty? We judge each earlier value "
              "of an independent constant by that of {}, where that is at least twice as precise. "
              "Of {}, {} were off by more than their uncertainty, {} by more than twice that, "
              "and {} by more than three times. Normally distributed errors would give 32%, 5% and 0.3%.",
              movement.judge, counted(all.judged, "such value"), share(0), share(1), share(2))},
          Paragraph{"These are not independent trials. Successive releases share most of their data, "
                    "so one faulty measurement is counted in each release that rests on it, "
                    "and in each constant that it decides. The latest release may be off too. "
                    "The figures are from our built-in releases, and ignore changes of sign convention.",
                    true}};
}

}  // namespace

Blocks movement_section(const Material& material, const Wording& wording) {
  const Movement& movement = material.movement;
  if (movement.hindsight.empty()) return {};
  Blocks blocks = {Heading{1, "How the constants have moved"}};
  if (!movement.moves.empty()) blocks.emplace_back(listing_of_moves(movement, wording));
  append(blocks, hindsight_in_words(movement));
  return blocks.size() > 1 ? blocks : Blocks();
}

}  // namespace constaudit
