#pragma once

#include "reports/content/entry.hpp"

/// The sections of the report, in their order. Every sentence of fact comes from the material.
namespace constaudit {

Blocks summary_section(const Material& material, const Wording& wording);
Blocks overview_section(const Material& material, const Wording& wording);
Blocks group_section(const Material& material, const Group& group, const Wording& wording);
Blocks tables_section(const Material& material, const Wording& wording);
Blocks changes_section(const Material& material, const Wording& wording);
Blocks method_section();

/// "(e, h, mₑ, α⁻¹)".
Text group_title(const Group& group, const Wording& wording);

/// One sentence on a group's verdicts through the releases, and one on its exact members.
Text group_story(const Material& material, const Group& group, const Wording& wording);

/// Size, digits, threshold, negative eigenvalues, the smallest, and the rounding answer.
Listing side_by_side(const std::vector<const Entry*>& entries, Text caption, const Wording& wording,
                     int digits = 3);

/// The changes between two releases or files. `most` limits the rows of each kind.
Blocks describe_changes(const std::vector<Change>& changes, bool of_constants, std::size_t most,
                        const Wording& wording);

/// The tables and the findings of some weight that are new.
Blocks describe_news(const std::vector<News>& news, const Wording& wording);

}  // namespace constaudit
