#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/model/spread.hpp"
#include "core/model/table.hpp"

namespace constaudit {

/// A release of the constants, recovered: values x of the independent ones and a factor L of their relative
/// covariance. Every constant is a function f of x, with a row a of relative sensitivities, so that the
/// covariance of two of them is |f₁||f₂|·(a₁L)·(a₂L). It is constaudit's reconstruction, to first order.

/// xⱼ·(∂f/∂xⱼ)/|f| for each independent constant j on which f depends.
using Sensitivities = std::map<std::size_t, Decimal>;

/// How a release prints one constant.
struct PrintedForm {
  std::string name{};   ///< Only where the listing has an earlier name for it.
  int digits = 0;       ///< The significant digits of its value; 0 if it is not listed.
  bool is_cut = false;  ///< An exact value that ends in dots.
  bool has_row = true;  ///< Of correlations.

  bool operator==(const PrintedForm&) const = default;
};

struct RecoveredConstant {
  std::string key;
  std::string name;
  std::string unit;
  std::optional<Decimal> value;  ///< Absent where the release gives correlations, but no value.
  Sensitivities sensitivities;   ///< Empty for an exact constant.
  PrintedForm printed{};
};

/// A printed number that the recovered release does not round to.
struct Outlier {
  enum class Kind { value, uncertainty, coefficient, row, covariance };

  Kind kind = Kind::value;
  std::string key;
  std::string other_key{};  ///< Of a coefficient or covariance, or of the worst one of a row.
  std::string printed{};
  std::string recovered{};
  double units = 0;       ///< How far apart the two are, in units of the last printed place.
  std::size_t count = 1;  ///< How many coefficients of a row are off.
  std::size_t line = 0;   ///< In the listing.

  bool is_of_pair() const { return kind == Kind::coefficient || kind == Kind::covariance; }
  bool operator==(const Outlier&) const = default;
};

constexpr std::array<std::string_view, 5> names_of(Outlier::Kind /*tag*/) {
  return {"value", "uncertainty", "coefficient", "row", "covariance"};
}

/// How the printed numbers compare with a recovered release. It is proved, from x, A and L alone.
struct Agreement {
  std::size_t values = 0;
  std::size_t uncertainties = 0;
  std::size_t coefficients = 0;
  std::vector<Outlier> outliers;
  std::size_t covariances = 0;  ///< The relative ones that the release's report prints.

  bool operator==(const Agreement&) const = default;
};

/// A product or quotient of two constants that is, but for an exact factor, a third.
struct Identity {
  std::string first;
  std::string second;
  bool is_quotient = false;
  std::string result;
  double ratio = 0;  ///< Its uncertainty from the printed table, over the listed one.
};

/// What the rounding of the printed table does to calculations.
struct RoundingHarm {
  std::size_t tried = 0;
  std::size_t wrong = 0;  ///< By more than a factor of two.
  std::optional<Identity> example;
};

/// One way in which the truth may differ from the recovery, and still print the same. The spread of a number
/// over these says how well it is pinned.
struct Doubt {
  std::vector<float> values;      ///< The relative change of x.
  std::vector<float> covariance;  ///< The lower triangle, by rows, of an E with the change L·E·Lᵀ.
};

struct SourceFile {
  std::string origin;
  std::string sha256;
};

/// Where a recovery comes from, and how it stands to the files that are loaded.
enum class Provenance {
  files,         ///< Fitted to loaded files.
  built_in,      ///< Fitted to the publisher's files when the program was made.
  verified,      ///< Built in, and proved again against the loaded files.
  revised,       ///< Fitted to loaded files, as they differ from the built-in release.
  contradicted,  ///< Built in, although loaded files differ from it: they are too few for a fit.
  adjusted       ///< A draft: the result of an adjustment that constaudit made. Its release gives only the
                 ///< formulas.
};

constexpr std::array<std::string_view, 6> names_of(Provenance /*tag*/) {
  return {"files", "built_in", "verified", "revised", "contradicted", "adjusted"};
}

struct Recovery {
  std::string source;
  std::string release;
  Provenance provenance = Provenance::files;
  std::vector<SourceFile> files;
  std::string adjustment;     ///< Of a draft: "codata-2018, without muonic".
  bool is_from_copy = false;  ///< Its correlations were collected by a third party.
  bool is_from_part = false;  ///< Only some pairs of the constants were at hand.
  int coefficient_decimals = 0;
  std::vector<RecoveredConstant> constants;  ///< The independent ones come first.
  std::vector<std::vector<Decimal>> factor;  ///< L, which is square.
  std::vector<Doubt> doubts;
  Spread value_spread;  ///< What the doubts are drawn from. The JSON form keeps only the draws.
  Spread covariance_spread;
  Agreement agreement;
  RoundingHarm harm;
  std::vector<std::string> taken_as_independent;  ///< For want of a formula.
  std::vector<std::string> left_out;

  void draw_doubts();
  std::size_t independent() const { return factor.size(); }
  bool reproduces() const { return agreement.outliers.empty(); }
  /// So many numbers do not fit that the wrong ones cannot be told from the right.
  bool is_doubtful() const { return agreement.outliers.size() > 15; }
  /// A sentence on what does not fit or is left out; empty if nothing is.
  std::string caveat() const;
  /// The part of that which is about its files.
  std::string limits() const;
  /// A sentence for anyone who computes with it; empty unless it may not be the release that they want.
  std::string warning() const;
  bool is_draft() const { return provenance == Provenance::adjusted; }
  bool is_built_in() const {
    return provenance != Provenance::files && provenance != Provenance::revised && !is_draft();
  }
  std::optional<std::size_t> find(std::string_view key) const;
  /// Throws, naming the release, if it has no such constant.
  std::size_t require(const std::string& key) const;
  /// "constaudit's reconstruction of CODATA 2014, from ...".
  std::string disclosure() const;
  /// That, the caveat and the warning, as sentences for a file.
  std::string note() const;
};

/// Constants whose sensitivities are in proportion are perfectly correlated, and form a family.
struct Families {
  static constexpr std::size_t kExact = SIZE_MAX;

  Indices family_of;            ///< For each constant.
  std::vector<Rational> ratio;  ///< Its sensitivities over those of its family's first member.
  Indices first_members;

  explicit Families(const std::vector<RecoveredConstant>& constants);
  std::size_t size() const { return first_members.size(); }
};

}  // namespace constaudit
