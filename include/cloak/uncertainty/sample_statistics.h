#pragma once

#include <cloak/uncertainty/risk.h>

namespace cloak
{
  /// A Monte Carlo estimate and its standard error.
  struct Estimate
  {
    double value = 0;
    double error = 0;
  };

  /// The mean of a function of Q, and the variances per sample of it and of what each expansion
  /// leaves of it.
  struct ExpansionErrors
  {
    double mean = 0;
    double plain = 0;
    double linear = 0;
    double quadratic = 0;
  };

  /// What fresh samples say about one wave.
  struct SampleStatistics
  {
    SampleStatistics(const Expansion &expansion, const ObjectiveSettings &objective, double sign,
                     std::optional<double> threshold);

    static constexpr std::array<double, 7> quantile_levels{0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99};

    /// The values of Q at the samples, in rising order.
    std::vector<double> samples;
    /// Q and its linear and quadratic model, with a row for each sample in the order of their
    /// numbers.
    Matrix by_sample;
    Estimate mean;
    Estimate variance;
    /// These use the quadratic model as a control variate.
    Estimate corrected_mean;
    Estimate corrected_variance;
    std::array<double, quantile_levels.size()> quantiles{};
    /// The mean of the worst outcomes beyond the CVaR level.
    double cvar = 0;
    /// The probability that Q exceeds the threshold, if there is one.
    std::optional<Estimate> exceedance;
    /// The entries are for Q, Q² and (Q - Q at the mean)².
    std::array<ExpansionErrors, 3> errors;
    /// The quadratic model at the same samples, and the eigenvalues behind it.
    std::vector<double> model_samples;
    std::vector<double> eigenvalues;

    /// These return the plain or the corrected estimate, whichever is more precise.
    const Estimate &best_mean() const
    {
      return corrected_mean.error < mean.error ? corrected_mean : mean;
    }
    const Estimate &best_variance() const
    {
      return corrected_variance.error < variance.error ? corrected_variance : variance;
    }
  };

  /// Returns the value below which that share of the samples lies. There must be at least one.
  double quantile_of(const std::vector<double> &sorted, double level);
} // namespace cloak
