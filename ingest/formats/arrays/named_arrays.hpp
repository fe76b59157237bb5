#pragma once

#include <functional>

#include "ingest/bytes/tree.hpp"
#include "ingest/grid/sheets.hpp"

namespace constaudit {

/// Arrays that a file keeps under names or paths. Those that are matrices become its tables.
class NamedArrays {
 public:
  explicit NamedArrays(const ReadOptions& options) : options_(options) {}

  /// Labels, values and uncertainties are taken from the usual keys of `neighbours`, the map that holds the
  /// array.
  void add(const std::string& path, Grid grid, const TreeNode& neighbours = {});
  /// Notes why the array at `path` was not read. That is a fault only if it is named like a matrix, or looks
  /// like one.
  void refuse(const std::string& path, const std::string& reason, bool looks_like_matrix = false);
  void skip(const std::string& path, const std::string& reason) {
    contents_.notes.push_back(path + ": " + reason);
  }
  /// Throws if there is no table.
  Contents finish();

 private:
  const ReadOptions& options_;
  Contents contents_;
};

/// Whether the last part of a path speaks of correlations or covariances.
bool is_named_like_matrix(std::string_view path);

/// How many quantities the usual keys of a map describe; 0 if none.
std::size_t count_described(const TreeNode& neighbours);

}  // namespace constaudit
