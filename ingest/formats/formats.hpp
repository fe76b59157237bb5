#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ingest/bytes/archive.hpp"
#include "ingest/options.hpp"

/// The list of formats. Each says how well it fits a file, and why; the best fit reads it.
///
/// If that reader finds that the file is not in its format after all (WrongFormat), or holds no table
/// (NotATable), the next is tried. Any other Error is a fault in a file of that format, and is final: another
/// reader might make numbers of it, but not the right ones.
namespace constaudit {

/// What a file is once it is unpacked or decoded.
enum class Medium { bytes, archive, pdf, text };

struct Input {
  Medium medium;
  std::string_view text;  ///< The bytes, the text of a PDF, or the text in UTF-8.
  const std::vector<Member>& members;
  const std::string& origin;
  const ReadOptions& options;
};

struct Fit {
  enum Strength { none, possible, likely, certain };  ///< After a certain fit no other is tried.

  Strength strength = none;
  std::string reason{};   ///< "it starts with '{'"
  bool is_hunch = false;  ///< If it is wrong, that says nothing about the file.

  static Fit when(bool holds, Strength strength, std::string_view reason) {
    return holds ? Fit{strength, std::string(reason)} : Fit{};
  }
};

struct Format {
  std::string_view name;   ///< For `--format`.
  std::string_view title;  ///< For messages.
  Medium medium;
  Fit (*fit)(const Input&);
  Contents (*read)(const Input&);
  bool names_itself = false;  ///< `--source`, `--release` and `--name` do not overrule its tables.
};

std::vector<std::string> format_names();

/// Nothing if no format of this medium fits.
std::optional<Contents> read_as_best_fit(const Input& input);

}  // namespace constaudit
