#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/doubts.h>
#include <cloak/output/sweep_verdict.h>
#include <cloak/output/verdict.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    using Lines = std::vector<std::string>;

    /// How large it is and for which wave, if it is beyond what the default resolution leaves.
    std::string worst_mismatch(const Results &results)
    {
      double worst = results.dimension == 2 || results.is_axial ? 0.02 : 0.04;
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
          wave = "the sweep's frequency " + rounded_text(point.frequency, 6);
        }
      return wave.empty() ? "" : text(std::lround(100 * worst), "% for ", wave);
    }

    /// The figures that are in doubt, or nothing.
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

    void add_mesh_doubts(const Results &results, const Parameters &parameters, Lines &lines)
    {
      if (const std::string changes = changes_at_higher_degree(results.errors); !changes.empty())
        lines.push_back(
          text("The estimated discretization error is not small beside the result: ", changes, ". ",
               parameters.optimizes() || !parameters.design.file.empty()
                 ? "The design may be exploiting the mesh. "
                 : "",
               "Raise Discretization/Degree or Adaptivity/Cycles."));
      if (const std::string changes = changes_at_higher_degree(results.sweep_errors);
          !changes.empty())
        lines.push_back(
          text("The sweep's discretization error is not small: ", changes,
               ". Raise Discretization/Degree",
               results.is_bare
                 ? ", or add that frequency to Waves/Frequencies, for which the mesh is refined."
                 : " or Cells per wavelength."));
      if (const std::string mismatch = worst_mismatch(results); !mismatch.empty())
        lines.push_back(
          "The run failed its own check: the mesh and Green's formula give scattered waves whose "
          "power differs by " +
          mismatch +
          ". The mesh is too coarse, or its PML reflects. Raise Discretization/Degree or Cells per "
          "wavelength, and check PML thickness and PML reflection.");
      if (largest_last_harmonic(results) > 1e-3 || parameters.medium.harmonics == 1)
        lines.push_back(text("The harmonics about the axis have not died away, so part of an "
                             "oblique wave is missing. Raise Discretization/Harmonics",
                             parameters.medium.harmonics ? ", or leave it blank." : "."));
    }

    void add_design_doubts(const Results &results, const Parameters &parameters, Lines &lines)
    {
      const double q = results.weighted(&WaveMoments::q);
      const double bare = results.weighted_bare_q();
      if (results.materials && !results.materials->why_unchecked.empty())
        lines.push_back(
          "The outlines of the two materials were not checked on a mesh of their own. " +
          results.materials->why_unchecked);
      if (!parameters.optimizes())
        return;
      if (const auto drawn_q = drawing_q(results);
          drawn_q && std::abs(*drawn_q - q) > 0.01 * bare + 0.2 * *drawn_q &&
          (*drawn_q > q) == (results.goal != GoalKind::focus))
        lines.emplace_back("The outlines of materials.dxf do much worse than the cells of "
                           "design.csv. Use a Design/Minimum feature size of three cells or more.");
      if (const double ratio = parameters.objective.variance_weight *
                               results.weighted(&WaveMoments::variance) /
                               std::abs(results.weighted(&WaveMoments::mean));
          !parameters.objective.cvar && !parameters.values.is_given("Objective/Variance weight") &&
          ratio > 10)
        lines.push_back(text(
          "The variance weighs ", rounded_text(ratio, 2),
          " times as much as the mean in the objective, so the design hardly improves the mean. "
          "Objective/Variance weight has the unit of 1/Q: try ",
          rounded_text(std::min(parameters.objective.variance_weight / ratio, 10 / bare), 1), "."));
      if (results.status != "interrupted" && results.goal != GoalKind::focus && bare > 0 &&
          q > 1.1 * bare)
        lines.push_back(
          text("The design does worse than no ", device_name(results), ". ",
               parameters.design.two_materials
                 ? "Bring the two bounds closer together, and let one be the host's."
                 : "Try more Optimizer/Iterations or Starts, or bounds that include the host."));
    }

    /// Frequencies that lie close together stand for a band. Those far apart are separate tones.
    void add_band_doubt(const Results &results, Lines &lines)
    {
      const std::optional<BandGain> band = band_gain(results);
      if (!band)
        return;
      const double spacing =
        std::pow(band->highest / band->lowest, 1. / (count(results.waves.frequencies) - 1));
      const bool falls_short =
        results.goal == GoalKind::focus
          ? band->mean_db < band->design_db - 3
          : band->mean_db < band->design_db - 6 && band->mean_db < 2 * band->design_db / 3;
      if (spacing < 1.3 && falls_short)
        lines.push_back(
          text("The sweep contradicts the design's frequencies. At those the gain is ",
               rounded_text(band->design_db, 3), " dB, but between them it falls to ",
               rounded_text(band->least_db, 2), " dB, and the sweep's mean over the band is ",
               rounded_text(band->mean_db, 2),
               " dB. For the whole band, give more Waves/Frequencies, closer together."));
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

    bool has_decayed(const std::vector<double> &eigenvalues)
    {
      // As many again of the last one's size stand for those that are left out.
      const Vector sizes = std::abs(as_vector(eigenvalues));
      return eigenvalues.empty() || count(sizes) * sizes.min() <= 0.1 * sizes.sum();
    }

    void add_moment_doubts(const Results &results, const Parameters &parameters, Lines &lines)
    {
      // An optimizer also lowers the spread of its few samples, which hides their error.
      constexpr int fewest_to_optimize_on = 20;
      if (parameters.objective.uses_samples() &&
          (results.design.sampling_error > 0.3 ||
           (parameters.optimizes() && parameters.objective.samples < fewest_to_optimize_on)))
        lines.push_back(text("The ", parameters.objective.samples,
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
        if (!has_decayed(samples != nullptr ? samples->eigenvalues : wave.eigenvalues) &&
            parameters.objective.eigenvalues < results.noise_unknowns)
          undecayed = w;
      }
      if (contradicted >= 0)
      {
        const SampleStatistics &samples = results.validation[contradicted];
        const WaveMoments &wave = results.design.waves[contradicted];
        lines.push_back(
          text("The samples contradict the approximation (",
               parameters.values.text_of("Objective/Approximation"), "): for ",
               wave_name(results, contradicted), " they give mean ",
               rounded_text(samples.best_mean().value), " and variance ",
               rounded_text(samples.best_variance().value), ", not ", rounded_text(wave.mean),
               " and ", rounded_text(wave.variance), ". Trust the samples, and optimize with ",
               results.parts ? "a larger Objective/Variance weight if they are too high."
               : parameters.objective.uses_samples() ? "more Objective/Samples."
                                                     : "Approximation = control variate."));
      }
      if (undecayed >= 0)
        lines.push_back(
          "The eigenvalues have not decayed for " + wave_name(results, undecayed) +
          ", so the quadratic moments miss part of the trace. Raise Objective/Eigenvalues.");
    }
  } // namespace

  std::vector<std::string> doubts(const Results &results, const Parameters &parameters)
  {
    Lines lines;
    add_mesh_doubts(results, parameters, lines);
    add_design_doubts(results, parameters, lines);
    add_band_doubt(results, lines);
    add_moment_doubts(results, parameters, lines);
    return lines;
  }
} // namespace cloak
