#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/verdict.h>

#include <iomanip>
#include <map>

namespace cloak
{
  namespace
  {
    std::string against_bare(const double value, const double bare)
    {
      const double decibels = reduction_db(value, bare);
      if (!std::isfinite(decibels))
        return "";
      return text(", ", std::fixed, std::setprecision(1), std::abs(decibels), " dB ",
                  decibels > -0.05 ? "below" : "above");
    }

    /// The waves see the same samples, so at worst their errors add.
    Estimate validated_mean(const Results &results)
    {
      Estimate sum;
      for (int w = 0; w < count(results.validation); ++w)
      {
        sum.value += results.waves.weights[w] * results.validation[w].best_mean().value;
        sum.error += results.waves.weights[w] * results.validation[w].best_mean().error;
      }
      return sum;
    }

    std::optional<double> drawing_q(const Results &results)
    {
      if (!results.materials || results.materials->q.size() == 0)
        return {};
      return total(as_vector(results.waves.weights) * results.materials->q);
    }

    /// What is absorbed is missing from the wave too, although Q does not count it.
    std::string absorption_line(const Results &results)
    {
      const Vector weights = as_vector(results.waves.weights);
      const double absorbed = total(weights * results.absorption);
      const double taken = absorbed + results.weighted(&WaveMoments::cross_section);
      const double bare = total(weights * (results.bare_absorption + results.bare_cross_section));
      return text("Sound is absorbed, with a cross-section of ", rounded_text(absorbed),
                  ". With the scattering, the wave loses ", rounded_text(taken),
                  against_bare(taken, bare), bare > 0 && taken > 0 ? " the bare value." : ".");
    }

    bool contradicts(const Estimate &sampled, const double claimed, const double allowance)
    {
      return std::abs(sampled.value - claimed) >
             3 * sampled.error + allowance * std::abs(sampled.value);
    }

    bool has_decayed(const std::vector<double> &eigenvalues)
    {
      // As many again of the last one's size stand for those that are left out.
      const Vector sizes = std::abs(as_vector(eigenvalues));
      return eigenvalues.empty() || count(sizes) * sizes.min() <= 0.1 * sizes.sum();
    }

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

    /// Of all waves and the sweep, or 0 if none has more than one.
    double largest_last_harmonic(const Results &results)
    {
      double largest = 0;
      for (const double share : results.far_field.last_harmonic)
        largest = std::max(largest, share);
      for (const SweepPoint &point : results.sweep)
        largest = std::max(largest, point.last_harmonic);
      return largest;
    }

    void add_accuracy_lines(const Results &results, std::vector<std::string> &lines)
    {
      if (const double share = largest_last_harmonic(results); share > 0)
        lines.push_back(text("The last harmonic about the axis scatters at most ",
                             rounded_text(share, 1), " of a wave's power."));
      if (!results.cycles.empty() &&
          std::isfinite(results.cycles.back().values[CycleRecord::estimated_error]))
        lines.push_back(
          "The estimated discretization error in Q is " +
          rounded_text(results.cycles.back().values[CycleRecord::estimated_error], 2) + ".");
    }

    std::vector<std::string> bare_verdict(const Results &results)
    {
      const auto decibels = [&](const Complex &echo)
      { return text(std::fixed, std::setprecision(2), target_strength(echo), " dB"); };
      std::vector<std::string> lines;
      if (!results.far_field.echo.empty())
        lines.push_back(text("At ", wave_name(results, 0), ", the target strength is ",
                             decibels(results.far_field.echo[0]), " and the cross-section ",
                             rounded_text(results.bare_cross_section[0]), "."));
      if (!results.sweep.empty())
      {
        const auto [weakest, strongest] =
          std::minmax_element(results.sweep.begin(), results.sweep.end(),
                              [](const SweepPoint &a, const SweepPoint &b)
                              { return std::norm(a.echo) < std::norm(b.echo); });
        lines.push_back(text("Over the ", results.sweep.size(),
                             " waves of sweep.csv it reaches from ", decibels(weakest->echo),
                             " to ", decibels(strongest->echo), ", the latter at frequency ",
                             rounded_text(strongest->frequency, 6), " and angle ",
                             rounded_text(strongest->angle), "°."));
      }
      add_accuracy_lines(results, lines);
      return lines;
    }

    std::string stretches(const std::map<double, bool> &is_useful)
    {
      std::string words;
      for (auto first = is_useful.begin(); first != is_useful.end();)
      {
        const auto end = std::find_if(
          first, is_useful.end(), [&](const auto &entry) { return entry.second != first->second; });
        if (first->second)
          words += (words.empty() ? "" : ", ") + rounded_text(first->first, 6) +
                   (std::next(first) == end ? "" : " to " + rounded_text(std::prev(end)->first, 6));
        first = end;
      }
      return words;
    }
  } // namespace

  std::string wave_name(const Results &results, const int wave)
  {
    const Source &source = results.source_of(wave);
    const std::string frequency = "frequency " + rounded_text(results.frequency_of(wave), 6);
    if (source.position)
      return frequency + ", source at " + point_text(*source.position, results.dimension);
    if (source.direction[2] != 0)
      return frequency + ", direction " + point_text(source.direction, 3);
    return frequency + ", angle " + rounded_text(angle_of(source.direction)) + "°";
  }

  std::vector<std::string> verdict(const Results &results, const Parameters &parameters)
  {
    if (results.is_bare)
      return bare_verdict(results);
    const double bare = results.weighted_bare_q();
    const double q = results.weighted(&WaveMoments::q);
    const bool hides = parameters.goal.kind == GoalKind::hide;
    const int n_waves = count(results.design.waves);
    std::vector<std::string> lines{text(
      hides ? "The scattered energy Q" : "The energy Q in the target",
      n_waves > 1 ? text(", summed over ", n_waves, " waves,") : "", " is ", rounded_text(q),
      against_bare(q, bare), bare > 0 && q > 0 ? " the " : ", beside the ", rounded_text(bare),
      results.obstacle_measure > 0 ? " of the bare obstacle" : " of the empty host",
      parameters.goal.kind == GoalKind::focus ? text(": a gain of ", rounded_text(q / bare, 3), ".")
                                              : ".")};
    if (results.absorbs())
      lines.push_back(absorption_line(results));
    if (results.parts)
    {
      const auto width = [&](const char *what, const double value)
      {
        return std::isfinite(value) ? text(" The narrowest ", what, " is ", rounded_text(value, 3),
                                           parameters.geometry.unit.name.empty() ? "" : " ",
                                           parameters.geometry.unit.name, " wide.")
                                    : "";
      };
      lines.push_back(text(
        "That is for the ", results.parts->parts.size(), results.is_axial ? " rings" : " parts",
        " of parts.csv, on a mesh that follows their edges.",
        width("part", results.parts->narrowest.part), width("gap", results.parts->narrowest.gap)));
    }
    if (const auto drawn_q = drawing_q(results))
      lines.push_back(
        text("That is for the cells of design.csv. The smooth outlines of materials.dxf give ",
             rounded_text(*drawn_q), against_bare(*drawn_q, bare),
             bare > 0 && *drawn_q > 0 ? " the bare value" : "", ", on a mesh that follows them."));
    if (parameters.objective.approximation != Approximation::deterministic)
    {
      const double mean = results.weighted(&WaveMoments::mean);
      lines.push_back(
        text("Under the noise its mean is ", rounded_text(mean), against_bare(mean, bare),
             bare > 0 && mean > 0 ? " the bare value" : "",
             n_waves > 1 ? ", and the sum of the waves' variances is " : ", and its variance is ",
             rounded_text(results.weighted(&WaveMoments::variance)),
             " (approximation: ", parameters.values.text_of("Objective/Approximation"), ")."));
    }
    if (!results.validation.empty())
    {
      const Estimate mean = validated_mean(results);
      lines.push_back(text("On ", parameters.validation.samples, " fresh samples the mean is ",
                           rounded_text(mean.value), " ± ", rounded_text(mean.error, 2),
                           against_bare(mean.value, bare),
                           bare > 0 && mean.value > 0 ? " the bare value." : "."));
    }
    add_accuracy_lines(results, lines);
    return lines;
  }

  std::vector<std::string> doubts(const Results &results, const Parameters &parameters)
  {
    std::vector<std::string> lines;
    if (!results.cycles.empty())
    {
      const auto &last = results.cycles.back().values;
      if (last[CycleRecord::estimated_error] > 0.1 * std::abs(last[CycleRecord::mean]))
        lines.push_back(text("The estimated discretization error is not small beside the result: "
                             "at one degree higher, Q is ",
                             rounded_text(last[CycleRecord::richer_q]), " and not ",
                             rounded_text(last[CycleRecord::q]),
                             ". The design may be exploiting the mesh. Raise Discretization/Degree",
                             results.parts ? "." : " or Adaptivity/Cycles."));
    }
    if (const std::string mismatch = worst_mismatch(results); !mismatch.empty())
      lines.push_back("The run failed its own check: the mesh and Green's formula give scattered "
                      "waves whose power differs by " +
                      mismatch +
                      ". The mesh is too coarse, or its PML reflects. Raise Discretization/Degree "
                      "or Cells per wavelength, and check PML thickness and PML reflection.");
    if (const double share = largest_last_harmonic(results);
        share > 1e-3 || parameters.medium.harmonics == 1)
      lines.push_back(text("The harmonics about the axis have not died away, so part of an oblique "
                           "wave is missing. Raise Discretization/Harmonics",
                           parameters.medium.harmonics ? ", or leave it blank." : "."));
    if (results.materials && !results.materials->why_unchecked.empty())
      lines.push_back(
        "The outlines of the two materials were not checked on a mesh of their own. " +
        results.materials->why_unchecked);
    if (const auto drawn_q = drawing_q(results);
        drawn_q && parameters.optimizes() &&
        std::abs(*drawn_q - results.weighted(&WaveMoments::q)) >
          0.01 * results.weighted_bare_q() + 0.2 * *drawn_q &&
        (*drawn_q > results.weighted(&WaveMoments::q)) == (results.goal != GoalKind::focus))
      lines.emplace_back("The outlines of materials.dxf do much worse than the cells of "
                         "design.csv. Use a Design/Minimum feature size of three cells or more.");

    if (const double ratio = parameters.objective.variance_weight *
                             results.weighted(&WaveMoments::variance) /
                             std::abs(results.weighted(&WaveMoments::mean));
        parameters.optimizes() && !parameters.objective.cvar &&
        !parameters.values.is_given("Objective/Variance weight") && ratio > 10)
      lines.push_back(
        text("The variance weighs ", rounded_text(ratio, 2),
             " times as much as the mean in the objective, so the design hardly improves "
             "the mean. Objective/Variance weight has the unit of 1/Q: try ",
             rounded_text(std::min(1 / ratio, 10 / results.weighted_bare_q()), 1), "."));

    if (parameters.optimizes() && results.status != "interrupted" &&
        results.goal != GoalKind::focus && results.weighted_bare_q() > 0 &&
        results.weighted(&WaveMoments::q) > 1.1 * results.weighted_bare_q())
      lines.push_back(
        text("The design does worse than no cloak. ",
             parameters.design.two_materials
               ? "Bring the two bounds closer together, and let one be the host's."
               : "Try more Optimizer/Iterations or Starts, or bounds that include the host."));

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
      if (samples != nullptr && (contradicts(samples->best_mean(), wave.mean, 0.05) ||
                                 contradicts(samples->best_variance(), wave.variance, 0.2)))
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
    return lines;
  }

  std::vector<std::string> useful_bands(const Results &results)
  {
    const std::vector<SweepPoint> &sweep = results.sweep;
    if (sweep.empty() || results.is_bare)
      return {};
    std::map<double, std::map<double, bool>> by_angle;
    std::map<double, std::map<double, bool>> by_frequency;
    for (const SweepPoint &point : sweep)
      by_angle[point.angle][point.frequency] = by_frequency[point.frequency][point.angle] =
        gain_db(point, results.goal) >= useful_gain_db;
    std::vector<std::string> lines;
    const auto describe =
      [&](const auto &cuts, const auto &distance, const char *fixed, const char *varied)
    {
      const auto &[place, cut] = *std::min_element(
        cuts.begin(), cuts.end(),
        [&](const auto &a, const auto &b) { return distance(a.first) < distance(b.first); });
      const std::string words = stretches(cut);
      const std::string line = text(
        "At ", fixed, " ", rounded_text(place, 6), " the cloak gains at least 10 dB ",
        results.goal == GoalKind::hide ? "at " : "in the target at ",
        words.empty() ? "none of the swept " : "", varied, words.empty() ? "" : " ", words, ".");
      if (cut.size() > 1 && std::count(lines.begin(), lines.end(), line) == 0)
        lines.push_back(line);
    };
    constexpr int most_waves = 16;
    for (int w = 0; w < std::min(count(results.design.waves), most_waves); ++w)
    {
      describe(
        by_angle,
        [&](const double angle)
        { return norm(direction_at(angle) - results.source_of(w).direction); },
        "angle", "frequencies");
      describe(
        by_frequency,
        [&](const double frequency) { return std::abs(frequency - results.frequency_of(w)); },
        "frequency", "angles");
    }
    return lines;
  }
} // namespace cloak
