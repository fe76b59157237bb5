#pragma once

#include "reports/content/entry.hpp"

/// The sections of the report, in their order. Every sentence of fact comes from the material.
namespace constaudit {

Blocks summary_section(const Material& material, const Wording& wording);
Blocks terms_section();
Blocks recommendation_section(const Material& material, const Wording& wording);
Blocks harm_section(const Material& material, const Wording& wording);
Blocks group_section(const Material& material, const Group& group, const Wording& wording);
Blocks releases_section(const Material& material, const Wording& wording);
Blocks movement_section(const Material& material, const Wording& wording);
Blocks errors_section(const Material& material, const Wording& wording);
Blocks incomplete_section(const Material& material, const Wording& wording);
Blocks other_sources_section(const Material& material, const Wording& wording);
Blocks changes_section(const Material& material, const Wording& wording);
Blocks method_section();
Blocks commands_section(const Material& material);
Blocks sources_section(const Material& material, const Wording& wording);

/// The summary's answer to "Does it matter?", for the latest release.
Blocks harm_in_summary(const Material& material);

/// The tables of other sources that the report lists one by one.
std::vector<const Entry*> listed_of_other_sources(const Material& material);

/// What the tables with an error have wrong, by kind: "11 are not symmetric, and ...".
std::string errors_in_words(const Material& material);

/// "(e, h, mₑ, α⁻¹)".
Text group_title(const Group& group, const Wording& wording);

/// One sentence on a group's verdicts through the releases, and one on its exact members.
Text group_story(const Material& material, const Group& group, const Wording& wording);

/// A row for each table: its size, digits, threshold, smallest eigenvalue and result.
Listing side_by_side(const std::vector<const Entry*>& entries, Text caption, const Wording& wording,
                     int digits = 3);

/// Marks each row of `side_by_side` that has too few digits with the way of printing that this assumes, and
/// returns the note that explains the marks.
Blocks note_printings(const std::vector<const Entry*>& entries, Listing& listing, const Wording& wording);

/// For each source, how many tables have each result.
Listing tally_by_source(const Material& material);

/// The state of the database in a screenful.
Blocks overview_for_terminal(const Material& material, const Wording& wording);

/// The changes between two releases or files. `most` limits the rows of each kind.
Blocks describe_changes(const std::vector<Change>& changes, bool of_constants, std::size_t most,
                        const Wording& wording);

/// The tables and the findings of some weight that are new.
Blocks describe_news(const std::vector<News>& news, std::size_t most, const Wording& wording);

}  // namespace constaudit
