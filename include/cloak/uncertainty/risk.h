#pragma once

#include <cloak/base/dense.h>
#include <cloak/uncertainty/objective_settings.h>

namespace cloak
{
  /// What the random conditions add to Q: s θ + ½ h θ² for each, where θ is standard normal.
  struct ConditionTerms
  {
    double mean_change() const { return total(curvatures) / 2; }
    double variance() const { return total(slopes * slopes + curvatures * curvatures / 2.); }
    /// These return the terms of first and of second order at the sample with the index m.
    double linear_change(int m) const;
    double quadratic_change(int m) const;

    Vector slopes = {};
    Vector curvatures = {};
    /// The values of θ, with a row for each condition and a column for each sample.
    Matrix draws = {};
  };

  /// What is known of one wave's Q under the noise. An approximation uses only some of it.
  struct Expansion
  {
    /// These return the linear and the quadratic Taylor model of Q at the sample with the index m.
    double linear_model(const int m) const
    {
      return q - slopes(0, m) + conditions.linear_change(m);
    }
    double quadratic_model(int m) const;
    /// These return the exact moments of the quadratic model on the whole subspace.
    double model_mean() const { return q + hessian.trace() / 2 + conditions.mean_change(); }
    double model_variance() const
    {
      return linear_variance + hessian.squaredNorm() / 2 + conditions.variance();
    }

    double q = 0;
    /// The variance gᵀCg of the linear model.
    double linear_variance = 0;
    /// The Hessian B = VᵀQ''V on the subspace V.
    Matrix hessian;
    /// Eigenvalues beyond that subspace, as an earlier design had them. They count as constants.
    std::vector<double> lagged_eigenvalues;
    /// These have an entry or a column for each sample ζ_m. They hold Q there, gᵀζ_m in a single
    /// row, and ξ_m = Zᵀζ_m with a row for each vector of the subspace.
    Vector sampled;
    Matrix slopes;
    Matrix coordinates;
    ConditionTerms conditions = {};
  };

  /// One wave's moments and its term of the objective. Each `by_x` is that term's derivative in the
  /// member x of the Expansion.
  struct Risk
  {
    double mean = 0;
    double variance = 0;
    double value = 0;
    Vector eigenvalues;
    /// Where the moments come from samples: the larger relative standard error of the mean and of
    /// the standard deviation.
    double sampling_error = 0;

    double by_q = 0;
    double by_linear_variance = 0;
    Matrix by_hessian;
    Vector by_sampled;
    Vector by_slopes;
    Vector by_condition_slopes;
    Vector by_condition_curvatures;
  };

  /// An estimate that a control variate has corrected, kept from falling below zero. It is
  /// unchanged down to a quarter of the plain estimate, and below that falls off exponentially,
  /// with a continuous slope.
  struct Guarded
  {
    Guarded(double corrected, double plain);
    double value;
    double by_corrected = 1;
    double by_plain = 0;
  };

  /// Returns one wave's risk, without communication. `sign` is -1 where Q is to be large, else 1.
  Risk compute_risk(const ObjectiveSettings &settings, double sign, const Expansion &expansion);

  /// The objective made of the waves' terms, and its derivative in each.
  struct Combination
  {
    double value = 0;
    Vector factors;
  };

  /// Returns the weighted sum or the smooth maximum of the terms. Each vector has an entry a wave.
  Combination combine_waves(const ObjectiveSettings &settings, double sign, const Vector &terms,
                            const Vector &weights, const Vector &bare_q);

  inline double average(const Vector &values)
  {
    return values.sum() / count(values);
  }
} // namespace cloak
