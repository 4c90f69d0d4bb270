#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/level_verdict.h>
#include <cloak/output/subject.h>
#include <cloak/output/sweep_verdict.h>
#include <cloak/output/warnings.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    using Lines = std::vector<std::string>;

    /// Names the largest mismatch and its wave, if it is beyond what the default resolution leaves.
    std::string worst_mismatch(const Results &results)
    {
      double worst = results.mesh_dimension == 2 ? 0.02 : 0.04;
      std::string wave;
      for (int w = 0; w < count(results.far_field.mismatch); ++w)
        if (results.far_field.mismatch[w] > worst)
        {
          worst = results.far_field.mismatch[w];
          wave = wave_name(results, w);
        }
      for (const SweepPoint &point : results.sweep)
        if (point.mismatch > worst)
        {
          worst = point.mismatch;
          wave = "the sweep's frequency " + frequency_text(results, point.frequency);
        }
      return wave.empty() ? "" : text(std::lround(100 * worst), "% for ", wave);
    }

    /// Describes the figures that change by more than is allowed, if there are any.
    std::string changes_at_higher_degree(const std::vector<FigureError> &errors)
    {
      std::string words;
      for (const FigureError &error : errors)
        if (error.excess() > 1)
          words += text(words.empty() ? "at one degree higher, " : "; ",
                        error.figure == "Q" ? "" : "the ", error.figure, " is ",
                        rounded_text(error.richer), " and not ", rounded_text(error.value),
                        words.empty() || error.wave != errors[0].wave ? " for " + error.wave : "");
      return words;
    }

    void add_mesh_warnings(const Results &results, Lines &lines)
    {
      if (const std::string changes = changes_at_higher_degree(results.errors); !changes.empty())
        lines.push_back(text("The estimated discretization error is not small beside the result: ",
                             changes, ". ", results.subject->mesh_advice()));
      if (const std::string changes = changes_at_higher_degree(results.sweep_errors);
          !changes.empty())
        lines.push_back(text("The sweep's discretization error is not small: ", changes, ". ",
                             results.subject->sweep_advice()));
      if (const std::string mismatch = worst_mismatch(results); !mismatch.empty())
        lines.push_back(
          "The run failed its own check: the mesh and Green's formula give scattered waves whose "
          "power differs by " +
          mismatch +
          ". The mesh is too coarse, or its PML reflects. Raise Discretization/Degree or Cells per "
          "wavelength, and check PML thickness and PML reflection.");
      if (largest_last_harmonic(results) > 1e-3 || results.settings.medium.harmonics == 1)
        lines.push_back(text("The harmonics about the axis have not died away, so part of an "
                             "oblique wave is missing. Raise Discretization/Harmonics",
                             results.settings.medium.harmonics ? ", or leave it blank." : "."));
    }

    /// A sampled variance is skewed, and its standard error grows with it. Ratios treat a claim
    /// that is too low and one that is too high alike.
    bool contradicts(const SampleStatistics &samples, const WaveMoments &claimed)
    {
      // Student's t, roughly: the standard errors of a few samples are uncertain themselves.
      const double errors = 3 * (1 + 5. / count(samples.samples));
      const Estimate &mean = samples.best_mean();
      const Estimate &variance = samples.best_variance();
      if (std::abs(mean.value - claimed.mean) > errors * mean.error + 0.02 * std::abs(mean.value))
        return true;
      const double difference = std::abs(variance.value - claimed.variance);
      if (!(claimed.variance > 0 && variance.value > claimed.variance))
        return difference > errors * variance.error + 0.2 * variance.value;
      return std::log(variance.value / claimed.variance) >
             errors * variance.error / variance.value + 0.2;
    }

    /// Warns of a predicted mean that is far off, even if chance could explain it.
    void add_prediction_warning(const Results &results, Lines &lines)
    {
      for (int w = 0; w < count(results.validation); ++w)
        for (const auto &[sampled, remark] :
             {std::pair(results.validation[w].best_mean(), ""),
              std::pair(results.validation[w].mean, ", taken without the control variate")})
          if (const double predicted = results.design.waves[w].mean;
              std::abs(predicted - sampled.value) > 0.15 * sampled.value)
            return lines.push_back(
              text("For ", wave_name(results, w), " the predicted mean, ", rounded_text(predicted),
                   ", is more than 15% off the samples' ", rounded_text(sampled.value), " ± ",
                   rounded_text(sampled.error, 2), remark,
                   ". More Validation/Samples would show whether that is chance."));
    }

    /// Fewer eigenvalues than were asked for are all that the noise has.
    bool has_decayed(const std::vector<double> &eigenvalues, const int asked_for)
    {
      // As many again of the last one's size stand for those that are left out.
      const Vector sizes = std::abs(as_vector(eigenvalues));
      return count(eigenvalues) < asked_for || count(sizes) * sizes.min() <= 0.1 * sizes.sum();
    }

    void add_moment_warnings(const Results &results, Lines &lines)
    {
      // An optimizer also lowers the spread of its few samples, which hides their error.
      constexpr int fewest_to_optimize_on = 20;
      if (results.settings.objective.uses_samples() &&
          (results.design.sampling_error > 0.3 ||
           (results.settings.run.optimizes &&
            results.settings.objective.samples < fewest_to_optimize_on)))
        lines.push_back(text("The ", results.settings.objective.samples,
                             " samples are too few to trust the mean and the variance. Raise "
                             "Objective/Samples, and check the result with Validation/Samples."));

      int contradicted = -1;
      int undecayed = -1;
      for (int w = count(results.design.waves) - 1; w >= 0; --w)
      {
        const WaveMoments &wave = results.design.waves[w];
        const SampleStatistics *samples =
          results.validation.empty() ? nullptr : &results.validation[w];
        if (samples != nullptr && contradicts(*samples, wave))
          contradicted = w;
        if (!has_decayed(samples != nullptr ? samples->eigenvalues : wave.eigenvalues,
                         results.settings.objective.eigenvalues) &&
            results.settings.objective.eigenvalues < results.noise_unknowns)
          undecayed = w;
      }
      if (contradicted >= 0)
      {
        const SampleStatistics &samples = results.validation[contradicted];
        const WaveMoments &wave = results.design.waves[contradicted];
        lines.push_back(
          text("The samples contradict the approximation (",
               results.settings.objective.approximation_name(), "): for ",
               wave_name(results, contradicted), " they give mean ",
               rounded_text(samples.best_mean().value), " and variance ",
               rounded_text(samples.best_variance().value), ", not ", rounded_text(wave.mean),
               " and ", rounded_text(wave.variance), ". Trust the samples, and optimize with ",
               results.parts ? "a larger Objective/Variance weight if they are too high."
               : results.settings.objective.uses_samples() ? "more Objective/Samples."
                                                           : "Approximation = control variate."));
      }
      else if (results.has_bench_errors)
        add_prediction_warning(results, lines);
      if (undecayed >= 0)
        lines.push_back(
          "The eigenvalues have not decayed for " + wave_name(results, undecayed) +
          ", so the quadratic moments miss part of the trace. Raise Objective/Eigenvalues.");
    }
  } // namespace

  std::vector<std::string> result_warnings(const Results &results)
  {
    Lines lines;
    add_mesh_warnings(results, lines);
    for (const std::string &line : results.subject->warnings(results))
      lines.push_back(line);
    for (const std::string &line : level_warnings(results))
      lines.push_back(line);
    add_moment_warnings(results, lines);
    return lines;
  }
} // namespace cloak
