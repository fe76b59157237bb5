#pragma once

#include <map>
#include <optional>
#include <valarray>
#include <vector>

#include "core/model/customs.hpp"

namespace constaudit {

/// A value with its standard uncertainty, as estimates.
struct RoughValue {
  Extended value = 0;
  Extended spread = 0;
};

/// The values of each release: those that it lists, and those that follow from them by the formulas.
class ReleaseValues {
 public:
  /// Oldest first.
  ReleaseValues(std::vector<Table> releases, const Glossary& glossary);

  const std::vector<Table>& releases() const { return releases_; }

  /// Null if that release does not list it.
  const Quantity* listed(std::size_t release, const std::string& key) const;

  /// From the release's independent constants, whose correlations are left out of the spread. Nothing if it
  /// lacks one.
  std::optional<RoughValue> derived(std::size_t release, const Formula& formula);

 private:
  /// A value, and then what it becomes as each independent constant moves by its uncertainty.
  using Shifted = std::valarray<double>;

  struct Known {
    std::map<std::string, std::optional<Shifted>> by_key;
    std::size_t independents = 0;
  };

  std::optional<Shifted> shifted(std::size_t release, const Formula& formula);
  const std::optional<Shifted>& shifted(std::size_t release, const std::string& key);

  std::vector<Table> releases_;
  const Glossary& glossary_;
  std::vector<Known> known_;
};

}  // namespace constaudit
