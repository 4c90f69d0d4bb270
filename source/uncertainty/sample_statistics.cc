#include <cloak/base/dense_algebra.h>
#include <cloak/uncertainty/sample_statistics.h>

namespace cloak
{
  namespace
  {
    double unbiased_variance(const Vector &values)
    {
      return total(std::pow(values - average(values), 2.)) / (count(values) - 1);
    }

    Estimate estimate_mean(const Vector &values)
    {
      return {average(values), std::sqrt(unbiased_variance(values) / count(values))};
    }

    double tail_mean(const std::vector<double> &sorted, const double level, const double sign)
    {
      const double size = (1 - level) * count(sorted);
      double sum = 0;
      for (int i = 0; i < size && i < count(sorted); ++i)
        sum += std::min(1., size - i) * sorted[sign > 0 ? count(sorted) - 1 - i : i];
      return sum / size;
    }
  } // namespace

  double quantile_of(const std::vector<double> &sorted, const double level)
  {
    const double place = level * (count(sorted) - 1);
    const int below = static_cast<int>(place);
    const int above = std::min(below + 1, count(sorted) - 1);
    return sorted[below] + (place - below) * (sorted[above] - sorted[below]);
  }

  SampleStatistics::SampleStatistics(const Expansion &expansion, const ObjectiveSettings &objective,
                                     const double sign, const std::optional<double> threshold)
    : samples(as_list(expansion.sampled)), mean(estimate_mean(expansion.sampled))
  {
    Assert(samples.size() >= 2, dealii::ExcMessage("A variance needs two samples."));
    const Vector &q = expansion.sampled;
    const int n = count(q);
    Vector linear(n);
    Vector quadratic(n);
    for (int m = 0; m < n; ++m)
    {
      linear[m] = expansion.linear_model(m);
      quadratic[m] = expansion.quadratic_model(m);
    }
    by_sample = side_by_side(as_column(q), side_by_side(as_column(linear), as_column(quadratic)));
    model_samples = as_list(quadratic);
    eigenvalues = as_list(eigenpairs(expansion.hessian).values);
    eigenvalues.resize(std::min(count(eigenvalues), objective.eigenvalues));

    variance = {unbiased_variance(q), estimate_mean(std::pow(q - mean.value, 2.)).error};
    const double centre = expansion.model_mean();
    const Estimate correction = estimate_mean(q - quadratic);
    const Estimate spread =
      estimate_mean(std::pow(q - centre - correction.value, 2.) - std::pow(quadratic - centre, 2.));
    corrected_mean = {Guarded(centre + correction.value, mean.value).value, correction.error};
    corrected_variance = {Guarded(expansion.model_variance() + spread.value, variance.value).value,
                          spread.error};

    std::sort(samples.begin(), samples.end());
    for (int i = 0; i < count(quantiles); ++i)
      quantiles[i] = quantile_of(samples, quantile_levels[i]);
    cvar = tail_mean(samples, objective.cvar_level, sign);
    if (threshold)
    {
      const double probability =
        static_cast<double>(samples.end() -
                            std::upper_bound(samples.begin(), samples.end(), *threshold)) /
        n;
      exceedance = Estimate{probability, std::sqrt(probability * (1 - probability) / n)};
    }

    const auto errors_of = [&](const double shift, const double power)
    {
      const Vector exact = std::pow(q - shift, power);
      return ExpansionErrors{average(exact), unbiased_variance(exact),
                             unbiased_variance(exact - std::pow(linear - shift, power)),
                             unbiased_variance(exact - std::pow(quadratic - shift, power))};
    };
    errors = {errors_of(0, 1), errors_of(0, 2), errors_of(expansion.q, 2)};
  }
} // namespace cloak
