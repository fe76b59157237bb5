#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>
#include <span>

#include "audit/numeric/lapack.hpp"
#include "audit/recovery/basis.hpp"
#include "audit/recovery/centre.hpp"
#include "audit/recovery/fits.hpp"
#include "audit/recovery/region.hpp"

namespace constaudit {
namespace {

constexpr int kFactorDigits = 13;

/// The unknowns are the lower triangle, by rows, of the covariance of the basis.
int unknown(int i, int j) { return i * (i + 1) / 2 + j; }

Dense unpacked(const Vector& x, int m) {
  return Dense::NullaryExpr(m, m, [&](Eigen::Index i, Eigen::Index j) {
    return x[unknown(static_cast<int>(std::max(i, j)), static_cast<int>(std::min(i, j)))];
  });
}

Vector packed(const Dense& matrix) {
  Vector x(matrix.rows() * (matrix.rows() + 1) / 2);
  for (int i = 0; i < matrix.rows(); ++i) x.segment(unknown(i, 0), i + 1) = matrix.row(i).head(i + 1);
  return x;
}

/// A printed number, about the first members of one family or of two.
struct Reading {
  enum class Of { uncertainty, correlation, covariance };

  Of what;
  std::size_t first;
  std::size_t second;
  double middle;
  double half;
  std::vector<int> support{};  // the members of the basis that either family depends on
};

/// For each family, the members whose rows speak for it. A row of zeros among filled ones was never filled
/// in.
std::vector<Indices> witnesses_of(const Families& families, const PrintedRelease& printed) {
  std::vector<Indices> witnesses(families.size());
  for (std::size_t i = 0; i < families.family_of.size(); ++i) {
    if (printed.row(i) && families.family_of[i] != Families::kExact)
      witnesses[families.family_of[i]].push_back(i);
  }
  const DecimalMatrix& r = printed.whole().matrix;
  const auto is_blank = [&](std::size_t constant) {
    const std::size_t row = *printed.row(constant);
    for (std::size_t other = 0; other < r.size(); ++other) {
      if (other != row && !r.is_zero(row, other)) return false;
    }
    return true;
  };
  for (Indices& members : witnesses) {
    if (!std::all_of(members.begin(), members.end(), is_blank)) std::erase_if(members, is_blank);
  }
  return witnesses;
}

class CovarianceProblem : public RoundingProblem {
 public:
  CovarianceProblem(const Recovery& recovery, const PrintedRelease& printed, Basis basis)
      : m_(static_cast<int>(recovery.independent())),
        families_(recovery.constants),
        basis_(std::move(basis)),
        directions_(Dense::Zero(m_, static_cast<Eigen::Index>(families_.size()))) {
    for (std::size_t family = 0; family < families_.size(); ++family) {
      for (const Basis::Term& term : terms_of(family))
        directions_(term.coordinate, index(family)) = term.weight;
    }
    add_uncertainties(recovery, printed);
    uncertainties_ = index(readings_.size());
    const std::vector<Indices> witnesses = witnesses_of(families_, printed);
    for (std::size_t a = 0; a < families_.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b) add_coefficient(printed, witnesses[a], witnesses[b]);
    }
    add_covariances(printed);
    for (Reading& reading : readings_) {
      for (int i = 0; i < m_; ++i) {
        if (directions_(i, index(reading.first)) != 0 || directions_(i, index(reading.second)) != 0)
          reading.support.push_back(i);
      }
      most_slopes_ += reading.support.size() * (reading.support.size() + 1) / 2;
    }
  }

  /// The printed correlations of the basis, shrunk until they are valid.
  Vector start() const {
    Dense between = Dense::Zero(directions_.cols(), directions_.cols());
    for (const Reading& reading : readings_) {
      const auto [a, b] = std::pair(index(reading.first), index(reading.second));
      if (reading.what == Reading::Of::correlation) between(a, b) = between(b, a) = reading.middle;
    }
    Dense r = Dense::NullaryExpr(m_, m_, [&](Eigen::Index i, Eigen::Index j) {
      const std::size_t a = basis_.members[i];
      const std::size_t b = basis_.members[j];
      return sgn(families_.ratio[a]) * sgn(families_.ratio[b]) *
             between(index(families_.family_of[a]), index(families_.family_of[b]));
    });
    while (!cholesky_succeeds(r, 1e-3 - 1)) r *= 0.99;
    return packed(r + Dense::Identity(m_, m_));
  }

  Eigen::Index settled_at_start() const override { return uncertainties_; }

  Vector residuals(const Vector& x) const override {
    const Dense covariances = of_families(x);
    const Vector spreads = covariances.diagonal().cwiseSqrt();
    Vector result(readings_.size());
    for (std::size_t k = 0; k < readings_.size(); ++k) {
      const auto [a, b] = std::pair(index(readings_[k].first), index(readings_[k].second));
      const double number = covariances(a, b) / divisor(readings_[k], spreads[a], spreads[b]);
      result[index(k)] = (number - readings_[k].middle) / readings_[k].half;
    }
    return result;
  }

  // With p and q scaled to unit variance, r = pᵀΣq has the gradient (pqᵀ + qpᵀ − r·ppᵀ − r·qqᵀ)/2.
  SparseRows gradients(const Vector& x) const override {
    const Dense covariances = of_families(x);
    const Vector spreads = covariances.diagonal().cwiseSqrt();
    const Dense units = directions_ * spreads.cwiseInverse().asDiagonal();
    SparseRows rows;
    rows.starts.reserve(readings_.size() + 1);
    rows.columns.resize(most_slopes_);
    rows.entries.resize(most_slopes_);
    std::size_t count = 0;
    for (const Reading& reading : readings_) {
      const auto [a, b] = std::pair(index(reading.first), index(reading.second));
      const auto p = units.col(a);
      const auto q = units.col(b);
      const bool is_correlation = reading.what == Reading::Of::correlation;
      const double r = is_correlation ? covariances(a, b) / (spreads[a] * spreads[b]) : 0;
      const double scale = spreads[a] * spreads[b] / divisor(reading, spreads[a], spreads[b]) / reading.half /
                           (reading.what == Reading::Of::uncertainty ? 2 : 1);
      for (std::size_t k = 0; k < reading.support.size(); ++k) {
        const int i = reading.support[k];
        for (const int j : std::span(reading.support).first(k + 1)) {
          const double slope = p[i] * q[j] + q[i] * p[j] - r * (p[i] * p[j] + q[i] * q[j]);
          rows.columns[count] = unknown(i, j);
          rows.entries[count] = slope * scale * (i == j ? 0.5 : 1);
          count += slope != 0 ? 1 : 0;  // a zero is written over
        }
      }
      rows.starts.push_back(count);
    }
    rows.columns.resize(count);
    rows.entries.resize(count);
    return rows;
  }

  /// −log det Σ, which keeps Σ positive definite.
  std::optional<double> barrier(const Vector& x) const override {
    const Eigen::LLT<Dense> cholesky(unpacked(x, m_));
    if (cholesky.info() != Eigen::Success) return std::nullopt;
    return -2 * cholesky.matrixLLT().diagonal().array().log().sum();
  }

  void add_barrier(const Vector& x, Vector& gradient, Dense& hessian) const override {
    const Dense w = unpacked(x, m_).llt().solve(Dense::Identity(m_, m_));
    const auto share = [](int i, int j) { return i == j ? 0.5 : 1.0; };
    for (int i = 0; i < m_; ++i) {
      for (int j = 0; j <= i; ++j) {
        gradient[unknown(i, j)] -= 2 * share(i, j) * w(i, j);
        for (int k = i; k < m_; ++k) {
          auto entries = hessian.col(unknown(i, j)).segment(unknown(k, 0), k + 1);
          entries.head(k) += 2 * share(i, j) * (w(k, i) * w.col(j).head(k) + w(k, j) * w.col(i).head(k));
          entries[k] += 2 * share(i, j) * w(k, i) * w(k, j);
        }
      }
    }
  }

 private:
  static Eigen::Index index(std::size_t position) { return static_cast<Eigen::Index>(position); }
  /// What turns the covariance of the two families into the printed number.
  static double divisor(const Reading& reading, double first_spread, double second_spread) {
    if (reading.what == Reading::Of::covariance) return 1;
    return reading.what == Reading::Of::uncertainty ? first_spread : first_spread * second_spread;
  }
  const Basis::Row& terms_of(std::size_t family) const {
    return basis_.rows[families_.first_members[family]];
  }
  Dense of_families(const Vector& x) const {
    return transposed_product(directions_, product(unpacked(x, m_), directions_));
  }

  void add_uncertainties(const Recovery& recovery, const PrintedRelease& printed) {
    for (std::size_t i = 0; i < recovery.constants.size(); ++i) {
      const std::size_t family = families_.family_of[i];
      const auto& value = recovery.constants[i].value;
      // A constant with correlations but no value has no scale either.
      if (!value) readings_.push_back({Reading::Of::uncertainty, family, family, 1, 0.01});
      if (family == Families::kExact || printed.relative_uncertainty(i) == 0 || !value) continue;
      const Decimal& listed = *printed.listed(i)->measured->uncertainty;
      const Rational unit = abs(value->rational() * families_.ratio[i]);
      readings_.push_back({Reading::Of::uncertainty, family, family,
                           Rational(listed.rational() / unit).get_d(),
                           Rational(half_unit(listed.exponent()).rational() / unit).get_d()});
    }
  }

  void add_covariances(const PrintedRelease& printed) {
    for (const auto& [a, b, value] : printed.covariances()) {
      const Rational unit = families_.ratio[a] * families_.ratio[b];
      if (unit == 0) continue;
      readings_.push_back({Reading::Of::covariance, families_.family_of[a], families_.family_of[b],
                           Rational(value.rational() / unit).get_d(),
                           Rational(half_unit(value.exponent()).rational() / abs(unit)).get_d()});
    }
  }

  /// All pairs from two families print one number. Where they do not, the commonest is taken.
  void add_coefficient(const PrintedRelease& printed, const Indices& some, const Indices& others) {
    const Table& whole = printed.whole();
    std::vector<std::pair<Reading, int>> votes;
    const auto vote = [&](std::size_t a, std::size_t b, std::size_t row, std::size_t column) {
      if (whole.is_missing(row, column)) return;
      const double r = sgn(families_.ratio[a]) * sgn(families_.ratio[b]) *
                       static_cast<double>(whole.matrix.approximate(row, column));
      const auto same = std::find_if(votes.begin(), votes.end(),
                                     [&](const auto& entry) { return entry.first.middle == r; });
      if (same != votes.end()) {
        ++same->second;
      } else {
        const double half = std::pow(10.0, printed.last_place(whole.matrix(row, column))) / 2;
        votes.push_back(
            {{Reading::Of::correlation, families_.family_of[a], families_.family_of[b], r, half}, 1});
      }
    };
    for (const std::size_t a : some) {
      for (const std::size_t b : others) {
        vote(a, b, *printed.row(a), *printed.row(b));
        vote(a, b, *printed.row(b), *printed.row(a));
      }
    }
    int most = 0;
    for (const auto& entry : votes) most = std::max(most, entry.second);
    for (const auto& [reading, count] : votes) {
      if (count == most) readings_.push_back(reading);
    }
  }

  int m_;
  Families families_;
  Basis basis_;
  Dense directions_;  // a column for each family
  std::vector<Reading> readings_;
  Eigen::Index uncertainties_ = 0;
  std::size_t most_slopes_ = 0;
};

/// Each change Δ of the covariance LLᵀ, as L⁻¹ΔL⁻ᵀ.
Dense whitened(Dense steps, const Dense& root) {
  const auto lower = root.triangularView<Eigen::Lower>();
  for (auto step : steps.colwise())
    step = packed(lower.solve(lower.solve(unpacked(step, static_cast<int>(root.rows()))).transpose()));
  return steps;
}

}  // namespace

SpreadMeasure fit_covariance(Recovery& recovery, const PrintedRelease& printed) {
  const Basis basis(recovery, printed);
  const auto problem = std::make_shared<CovarianceProblem>(recovery, printed, basis);
  const Centre centre = find_centre(problem, problem->start());
  const auto m = static_cast<int>(recovery.independent());
  const Dense root = unpacked(centre.x, m).llt().matrixL();
  const auto factor = (basis.to_independent * root.cast<Extended>()).eval();
  for (int i = 0; i < m; ++i) {
    const int decimals = kFactorDigits - 1 - static_cast<int>(floor(log10(factor.row(i).norm())));
    recovery.factor[i].clear();
    for (int k = 0; k < m; ++k) recovery.factor[i].push_back(Decimal::near(factor(i, k), decimals).trimmed());
  }
  return [centre, root] { return spread_of(whitened(centre.walk(), root)); };
}

}  // namespace constaudit
