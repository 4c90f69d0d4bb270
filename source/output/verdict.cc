#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/sweep_verdict.h>
#include <cloak/output/verdict.h>

#include <iomanip>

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
      {
        return text(std::fixed, std::setprecision(2), shown_strength(results, echo), " ",
                    strength_unit(results));
      };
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
                             rounded_text(strongest->frequency, 6), " and ",
                             sweep_source_name(results, strongest->angle), "."));
      }
      add_accuracy_lines(results, lines);
      return lines;
    }
  } // namespace

  std::optional<double> drawing_q(const Results &results)
  {
    if (!results.materials || results.materials->q.size() == 0)
      return {};
    return total(as_vector(results.waves.weights) * results.materials->q);
  }

  double largest_last_harmonic(const Results &results)
  {
    double largest = 0;
    for (const double share : results.far_field.last_harmonic)
      largest = std::max(largest, share);
    for (const SweepPoint &point : results.sweep)
      largest = std::max(largest, point.last_harmonic);
    return largest;
  }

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
        "That is for the ", results.parts->parts.size(), results.is_axial ? " ring" : " part",
        results.parts->parts.size() == 1 ? "" : "s",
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
    if (const auto band = band_gain(results))
      lines.push_back(text("From frequency ", rounded_text(band->lowest, 6), " to ",
                           rounded_text(band->highest, 6), " the sweep's mean gain is ", std::fixed,
                           std::setprecision(1), band->mean_db, " dB, and its least ",
                           band->least_db, " dB."));
    add_accuracy_lines(results, lines);
    return lines;
  }
} // namespace cloak
