#pragma once

#include <map>
#include <string>
#include <string_view>

#include "ingest/bytes/tree.hpp"
#include "ingest/options.hpp"

/// HEPData tables. A table is a matrix if it has two axes with the same bins and no errors of its
/// own. Other tables of two axes are values, or off-diagonal blocks if they are called covariances
/// or correlations. Neither gets a verdict, for neither claims to be a valid matrix.
namespace constaudit {

bool is_hepdata_yaml(std::string_view text);
bool is_hepdata_csv(std::string_view text);

/// The documents of a data file in the submission layout, or in that of the site's JSON export.
Contents read_hepdata_tree(const TreeNode& documents, const ReadOptions& options);
Contents read_hepdata_csv(std::string_view text, const ReadOptions& options);

/// "Table 13: Full covariance matrix ..." for each data file that a submission.yaml names.
std::map<std::string, std::string> titles_in_submission(std::string_view text);

}  // namespace constaudit
